from functools import partial

import numpy as np

import dip_lab as dl
from dip_lab.metrics import psnr

NAIVE = {
    "challenge_cells": [
        *(partial(dl.filters.gaussian, sigma=sigma) for sigma in (0.6, 1, 2)),
        *(partial(dl.filters.mean, size=size) for size in (3, 5)),
        lambda image: dl.filters.contraharmonic_mean(image.clip(0, 1), 3, 0.5),
        lambda image: dl.filters.gaussian(image, 0.45 + 7.5 * dl.noise.estimate_sigma(image)),
        partial(dl.filters.median, size=3),
    ]
}


def claim_the_count_is_right_from_sigma_1_5_to_5(lab):
    for sigma in np.arange(0.5, 8.1, 0.5):
        count, _ = lab.spots(dl.filters.gaussian(lab.slide, sigma))
        assert np.sign(count - 32) == (1 if sigma < 1.5 else 0 if sigma <= 5 else -1), sigma


def claim_the_best_window_grows_with_the_noise(lab):
    def best(noise):
        return max(
            range(1, 16, 2), key=lambda n: psnr(lab.photo, lab.box(lab.photo, noise, n)["Mean"])
        )

    assert [best(noise) for noise in (0.01, 0.03, 0.05, 0.1, 0.15, 0.3)] == [1, 1, 3, 3, 5, 5]


def claim_constant_darkens_the_frame_and_wrap_brightens_the_bottom(lab):
    def bottom(border):
        return lab.borders(lab.photo, border)["31 × 31 mean"][-3:, 20:150].mean()

    assert bottom("constant") < 0.7 * bottom("symmetric") < 0.5 * bottom("wrap")
    assert abs(bottom("edge") - bottom("symmetric")) < 0.03


def claim_at_radius_3_a_wider_sigma_changes_next_to_nothing(lab):
    three, ten = (lab.bell(lab.noisy, sigma)["Result"] for sigma in (3, 10))
    assert psnr(three, ten) > 42 and psnr(ten, lab.bell(lab.noisy, 10, 30)["Result"]) < 25


def claim_the_gaussian_beats_the_mean_narrowly(lab):
    mean, bell = (max(psnr(lab.photo, r) for r in s.values()) for s in (lab.means, lab.bells))
    assert 0 < bell - mean < 1


def claim_no_q_cleans_both(lab):
    for q in np.arange(-4, 4.1, 0.25):
        pepper, salt, both = [
            psnr(lab.photo, result) for result in lab.contraharmonic(lab.photo, q).values()
        ]
        assert both < 25, q
        if abs(q) >= 1:
            assert (pepper - salt) * np.sign(q) > 5, q
