"""PSNR and SSIM of each photo, and the best setting so far."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ... import metrics
from ...images._pixels import Image, as_float
from ._evaluation import Evaluation
from ._subject import Subject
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

    def __init__(self) -> None:
        self._known: dict[str, Score] = {}
        self._damaged, self._damaged_psnr = "", math.inf
        self._leader: Best | None = None
        self._is_contest = False
        self.scores: dict[str, Score] = {}

    @property
    def best(self) -> Best | None:
        """None until settings have been compared on one damaged image, and one has improved it."""
        leader = self._leader
        return leader if leader and self._is_contest and leader.psnr > self._damaged_psnr else None

    def update(
        self, evaluation: Evaluation, subject: Subject, values: Mapping[str, Any], setting: str
    ) -> None:
        known, self._known, self.scores = self._known, {}, {}
        if (reference := subject.reference) is None:
            return
        photos = {}
        for title, photo in evaluation.photos.items():
            if photo.values.shape == reference.shape:
                key = fingerprint(photo.values)
                self.scores[title] = self._known[key] = known.get(key) or _measure(
                    reference, photo.values
                )
                if math.isfinite(self.scores[title].psnr):  # the clean image is no result
                    photos[title] = photo.values
        damaged = _damaged_image(evaluation, subject, list(photos.values()))
        results = [title for title, photo in photos.items() if photo is not damaged]
        if damaged is None or not results:
            return
        # Less noise always scores higher, so a control that changes the noise starts afresh.
        if (key := fingerprint(damaged)) != self._damaged:
            self._damaged, self._damaged_psnr = key, metrics.psnr(reference, damaged)
            self._leader, self._is_contest = None, False
        title, psnr = results[-1], self.scores[results[-1]].psnr
        self._is_contest |= self._leader is not None and self._leader.setting != setting
        if self._leader is None or psnr > self._leader.psnr:
            is_obvious = len(results) == 1 or title == "Result"
            self._leader = Best(psnr, "" if is_obvious else title, values, setting)


def _damaged_image(evaluation: Evaluation, subject: Subject, photos: list[Image]) -> Image | None:
    """What the function sets out to repair; None if it starts from the clean image."""
    source, reference = evaluation.source, subject.reference
    assert reference is not None
    shown = [photo for photo in photos if photo is source]
    candidates = (*shown, subject.image, source, *photos[:-1][:1])
    for image in (as_float(each) for each in candidates if each is not None):
        if image.shape == reference.shape and not np.array_equal(image, reference):
            return image
    return None


def _measure(reference: Image, image: Image) -> Score:
    psnr = metrics.psnr(reference, image)
    fits = min(image.shape[:2]) >= _SSIM_WINDOW and math.isfinite(psnr)
    return Score(psnr, metrics.ssim(reference, image) if fits else None)
