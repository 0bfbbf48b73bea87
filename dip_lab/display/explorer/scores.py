"""PSNR and SSIM of each photo, and the best setting so far."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ... import metrics
from ...images.pixels import Image
from ..panels import Picture
from .wire import fingerprint

_SSIM_WINDOW = 11


@dataclass(frozen=True)
class Score:
    psnr: float
    ssim: float | None

    def rounded(self) -> str:
        """Few enough digits to come out the same on every machine."""
        return str(self) if self.psnr == math.inf else f"PSNR {self.psnr:.1f} dB"

    def __str__(self) -> str:
        if self.psnr == math.inf:
            return "the reference"
        similarity = "" if self.ssim is None else f" · SSIM {self.ssim:.3f}"
        return f"PSNR {self.psnr:.2f} dB{similarity}"


@dataclass(frozen=True)
class Best:
    score: Score
    values: Mapping[str, Any]
    setting: str


class Scoreboard:
    """Scores against one reference; a photo that has not changed is not measured again."""

    def __init__(self, reference: Image | None) -> None:
        self._reference = reference
        self._known: dict[str, Score] = {}
        self.scores: dict[str, Score] = {}
        self.best: Best | None = None

    def update(
        self, photos: Mapping[str, Picture], values: Mapping[str, Any], setting: str
    ) -> None:
        known, self._known, self.scores = self._known, {}, {}
        for title, photo in photos.items():
            if self._reference is not None and photo.values.shape == self._reference.shape:
                key = fingerprint(photo.values)
                score = known.get(key) or _measure(self._reference, photo.values)
                self.scores[title] = self._known[key] = score
        # The clean image, shown for comparison, is no result.
        results = [score for score in self.scores.values() if math.isfinite(score.psnr)]
        if results and (self.best is None or results[-1].psnr > self.best.score.psnr):
            self.best = Best(results[-1], values, setting)


def _measure(reference: Image, image: Image) -> Score:
    psnr = metrics.psnr(reference, image)
    fits = min(image.shape[:2]) >= _SSIM_WINDOW and math.isfinite(psnr)
    return Score(psnr, metrics.ssim(reference, image) if fits else None)
