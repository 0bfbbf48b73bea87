"""What a notebook keeps of a student's work."""

import math
from dataclasses import dataclass

KEY = "dip_lab"  # in the metadata of a cell or of an output
FORMAT = 1


@dataclass(frozen=True)
class PanelScore:
    panel: str
    psnr: float
    ssim: float | None


@dataclass(frozen=True)
class KeptFigure:
    cell: int  # an index into the notebook's cells
    png: bytes
    caption: str  # Markdown; empty if the student wrote none
    function: str
    parameters: tuple[tuple[str, str], ...]  # each name, with its value in words
    scores: tuple[PanelScore, ...]
    view: str  # the region, zoom and clicked pixel in words; empty if there are none


@dataclass(frozen=True)
class Prediction:
    """With `options`, the answer and the choice are indexes into them; without, plain numbers."""

    question: str
    options: tuple[str, ...]
    answer: float
    tolerance: float = 0
    unit: str = ""
    why: str = ""
    tempting: tuple[tuple[float, str], ...] = ()  # wrong choices, each with its sentence
    choice: float | None = None
    cell: int = 0

    @property
    def is_right(self) -> bool:
        return self._choice_is_near(self.answer)

    @property
    def temptation(self) -> str:
        """Why the student's wrong choice was tempting; empty if the author did not foresee it."""
        near = [pair for pair in self.tempting if self._choice_is_near(pair[0])]
        if self.is_right or not near:
            return ""
        return min(near, key=lambda pair: abs(pair[0] - (self.choice or 0)))[1]

    def words(self, value: float, digits: int = 6) -> str:
        """The answer or a choice, as a reader sees it."""
        if self.options:
            return self.options[int(value)]
        digits = max(digits, len(f"{abs(value):.0f}")) if abs(value) < 1e15 else digits
        return f"{value:z.{digits}g} {self.unit}".rstrip()

    @property
    def answer_in_words(self) -> str:
        """A computed answer is rounded to what its tolerance makes worth saying."""
        if not (self.tolerance and self.answer):
            return self.words(self.answer, 12)
        orders = math.log10(abs(self.answer)) - math.log10(self.tolerance)
        return self.words(self.answer, min(max(math.ceil(orders) + 1, 3), 12))

    def _choice_is_near(self, value: float) -> bool:
        if self.choice is None:
            return False
        # The slack lets 0.4 count as within 0.1 of 0.3.
        return abs(self.choice - value) <= self.tolerance + 1e-9 * abs(value)


@dataclass(frozen=True)
class Cover:
    name: str = ""
    class_name: str = ""


@dataclass(frozen=True)
class Work:
    figures: tuple[KeptFigure, ...]
    predictions: tuple[Prediction, ...]  # also those that were shown and not answered
    cover: Cover
    unreadable: tuple[int, ...]  # cells with a record that is damaged, or of a later format
