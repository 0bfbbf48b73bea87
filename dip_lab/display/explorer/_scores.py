"""PSNR and SSIM of each photo, and the best setting so far."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ... import metrics
from ...images._pixels import Image
from ._evaluation import Evaluation
from ._wire import fingerprint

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
    psnr: float
    panel: str  # empty if there is only one result
    values: Mapping[str, Any]
    setting: str

    def __str__(self) -> str:
        panel = f" ({self.panel})" if self.panel else ""
        return f"Best so far{panel}: {self.psnr:.2f} dB at {self.setting}"


class Scoreboard:
    """Scores against one reference; a photo that has not changed is not measured again."""

    def __init__(self, reference: Image | None) -> None:
        self._reference = reference
        self._known: dict[str, Score] = {}
        self._source = ""
        self.scores: dict[str, Score] = {}
        self.best: Best | None = None

    def update(self, evaluation: Evaluation, values: Mapping[str, Any], setting: str) -> None:
        known, self._known, self.scores = self._known, {}, {}
        results = []
        for title, photo in evaluation.photos.items():
            if self._reference is not None and photo.values.shape == self._reference.shape:
                key = fingerprint(photo.values)
                score = known.get(key) or _measure(self._reference, photo.values)
                self.scores[title] = self._known[key] = score
                if photo.values is evaluation.source:
                    self._note_source(key)
                elif math.isfinite(score.psnr):  # the clean image is no result
                    results.append(title)
        if results:
            title, psnr = results[-1], self.scores[results[-1]].psnr
            if self.best is None or psnr > self.best.psnr:
                is_obvious = len(results) == 1 or title == "Result"
                self.best = Best(psnr, "" if is_obvious else title, values, setting)

    def _note_source(self, key: str) -> None:
        """A control that changes the noisy image starts a new contest: less noise is no merit."""
        if key != self._source:
            self._source, self.best = key, None


def _measure(reference: Image, image: Image) -> Score:
    psnr = metrics.psnr(reference, image)
    fits = min(image.shape[:2]) >= _SSIM_WINDOW and math.isfinite(psnr)
    return Score(psnr, metrics.ssim(reference, image) if fits else None)
