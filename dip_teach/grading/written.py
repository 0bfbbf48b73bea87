"""The written questions of a lab, and a student's answers to them."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from nbformat import NotebookNode

from ..notebooks import TEXT_STUB, is_solution
from .cells import Cell

_QUESTION = re.compile(r"^#+[ \t]*Question[ \t]+(\d+\.\d+)\b.*", re.MULTILINE)
_ANSWER = re.compile(
    r"^[#*_ \t]*Answer[ \t]+(\d+\.\d+)\b(?:[:：.]?(?:\*\*|__))?[:：]?", re.MULTILINE | re.IGNORECASE
)
_NEXT_PART = re.compile(r"#+[ \t]*(\d+\.|Exercise|Question|Summary|Lab \d)")
_FILLER = re.compile(rf"{TEXT_STUB}|<!--\s*(BEGIN|END) SOLUTION\s*-->")


@dataclass(frozen=True)
class Question:
    """A question that a person marks. `id` is its nbgrader id, and `number` is like "3.1"."""

    id: str
    number: str
    heading: str
    prompt: str
    model_answer: str
    points: float

    @property
    def title(self) -> str:
        return self.heading.lstrip("# ")


def questions_in(cells: Sequence[NotebookNode]) -> list[Question]:
    """Return the written questions of a solved lab."""
    questions, asked = [], None
    for cell in cells:
        if cell.cell_type != "markdown":
            continue
        if not is_solution(cell):
            asked = _QUESTION.search(cell.source) or asked
        elif asked:
            grading = cell.metadata.nbgrader
            prompt = asked.string[asked.end() :].strip()
            model, points = _own_words(cell.source), grading.get("points", 0)
            questions.append(Question(grading.grade_id, asked[1], asked[0], prompt, model, points))
    return questions


def find_answer(question: Question, cells: list[Cell], given: Collection[str]) -> str:
    """Return what the student wrote, or "". `given` holds the text of the lab's own cells."""
    by_metadata = [
        (index, cell.source) for index, cell in enumerate(cells) if cell.grade_id == question.id
    ]
    by_label, by_place = [], []
    for index, cell in enumerate(cells):
        if (rest := _after(_ANSWER, question.number, cell.source)) is not None:
            by_label.append((index, rest))
        elif (rest := _after(_QUESTION, question.number, cell.source)) is not None:
            asked = {line.strip() for line in question.prompt.split("\n")} - {""}
            added = [line for line in rest.split("\n") if line.strip() not in asked]
            by_place.append((index, "\n".join(added)))
    for starts in (by_metadata, by_label, by_place):
        texts = [
            _own_words("\n\n".join([text, *_continuation(cells[index + 1 :], given)]))
            for index, text in starts
            if not _is_for_another(question, text)
        ]
        # Where the cell was copied and both were filled in, the marker sees both.
        if answer := "\n\n".join(dict.fromkeys(filter(None, texts))):
            return answer
    return ""


def _after(label: re.Pattern[str], number: str, source: str) -> str | None:
    """Return the text from the label with this number up to the next label, if it is there."""
    for match in label.finditer(source):
        if match[1] == number:
            following = label.search(source, match.end())
            return source[match.end() : following.start() if following else None]
    return None


def _is_for_another(question: Question, text: str) -> bool:
    """A cell that was copied to answer another question still carries the first one's metadata."""
    labels = _ANSWER.findall(text)
    return bool(labels) and question.number not in labels


def _continuation(cells: list[Cell], given: Collection[str]) -> list[str]:
    """Return the words in the cells that the student added, up to where the lab goes on."""
    added = []
    for cell in cells:
        text = cell.source.strip()
        if text in given or _NEXT_PART.match(text) or _ANSWER.search(text):
            break
        if cell.kind != "code":
            added.append(text)
        elif all(line.startswith("#") for line in text.split("\n") if line):
            added.append(re.sub(r"(?m)^#+ ?", "", text))
    return added


def _own_words(text: str) -> str:
    return re.sub(r"\n{3,}", "\n\n", _FILLER.sub("", _ANSWER.sub("", text))).strip()
