"""The plots of a `dl.noise.profile`."""

from typing import Any

import numpy as np

from ._panels import Plot, Series


def is_profile(content: object) -> bool:
    return hasattr(content, "by_brightness")  # Importing its class would load all of dl.noise.


def profile_plots(noise: Any) -> dict[str, Plot]:
    curves = noise.by_frequency
    by_frequency = Plot(
        tuple(
            Series("colour" if name == "color" else name, noise.frequency, levels)
            for name, levels in curves.items()
        ),
        xlabel="cycles a pixel",
        ylabel="sigma",
        ylim=_from_zero(list(curves.values())),
        note="level, so white" if noise.white else "not level, so not white",
    )
    measured = Series("measured", noise.brightness, noise.by_brightness, "dots")
    overall = Series("whole photo", np.array([0.0, 1.0]), np.full(2, noise.sigma), "dashed")
    by_brightness = Plot(
        (measured, overall),
        xlabel="brightness",
        ylabel="sigma",
        ylim=_from_zero(noise.by_brightness),
        note=f"sigma {noise.sigma:.4f}, or {255 * noise.sigma:.1f} of 255",
    )
    return {"Noise by frequency": by_frequency, "Noise by brightness": by_brightness}


def _from_zero(levels: Any) -> tuple[float, float]:
    return 0.0, max(1.4 * float(np.max(levels)), 1e-4)
