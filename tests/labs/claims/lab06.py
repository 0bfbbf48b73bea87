from functools import partial

import numpy as np

import dip_lab as dl
from dip_lab.metrics import psnr
from tests.labs.claims.lab04 import switching_median


def by_the_rule(image):
    return dl.filters.bilateral(image, 1.5, 2.5 * dl.noise.estimate_sigma(image))


NAIVE = {
    "challenge_frames": [
        partial(dl.filters.gaussian, sigma=0.8),
        *(partial(dl.filters.bilateral, sigma_space=1.5, sigma_range=r) for r in (0.05, 0.3)),
        by_the_rule,
        lambda image: by_the_rule(dl.filters.median(image, 3)),
        lambda image: dl.filters.bilateral(switching_median(image), 1.5, 0.12),
        lambda image: dl.filters.bilateral(
            switching_median(image), 1.5, 2.5 * dl.noise.estimate_sigma(image)
        ),
    ]
}


def claim_the_best_range_sigma_follows_the_noise_and_matters_most(lab):
    for noise, table in zip((0.025, 0.05, 0.1), map(np.array, lab.scores.values()), strict=True):
        row, col = np.unravel_index(table.argmax(), table.shape)
        assert 2 <= lab.ranges[col] / noise <= 3 and lab.spaces[row] in (1, 1.5)
        assert np.ptp(table[row]) > 3 * np.ptp(table[:, col])


def claim_no_range_sigma_comes_near_the_median_on_impulses(lab):
    for sigma in np.arange(1, 21) / 20:
        _, bilateral, median = lab.on_impulses(lab.spotted, sigma).values()
        assert psnr(lab.photo, bilateral) < psnr(lab.photo, median) - 3, sigma


def claim_the_plate_is_best_near_0_16_and_3_db_above_any_gaussian(lab):
    def score(sigma):
        return psnr(lab.plate, lab.clean_plate(lab.night, 2, sigma)["Bilateral"])

    best = max(np.arange(1, 31) / 50, key=score)
    blur = max(psnr(lab.plate, dl.filters.gaussian(lab.night, s / 10)) for s in range(3, 21))
    assert abs(best - 0.16) < 0.03 and score(best) > blur + 3


def claim_the_larger_window_scores_lower(lab):
    assert psnr(lab.photo, lab.large) < psnr(lab.photo, lab.small)


def claim_joint_colour_has_the_higher_best_score(lab):
    _, name, sigma = max(
        (psnr(lab.colour, result), name, sigma)
        for sigma in np.arange(2, 16) / 50
        for name, result in lab.two_ways(lab.specks, sigma).items()
    )
    assert name == "Joint" and abs(sigma - 0.14) < 0.03


def claim_the_bilateral_error_is_smallest_at_high_frequencies(lab):
    top = {name: curve[100:].mean() for name, curve in lab.errors.items()}
    assert min(top, key=top.get) == "Bilateral" and top["Low-pass"] > 0.75 * top["Clean"], top
