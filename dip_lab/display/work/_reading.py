"""Read a student's work out of a notebook, which may hold anything at all."""

import base64
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from ._records import FORMAT, KEY, Cover, KeptFigure, PanelScore, Prediction, Work

_PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"


def read_work(notebook: Any) -> Work:
    """Return the work in a notebook's parsed JSON, in the order of its cells. Never raises.

    Every value has the type that its record declares, and every text is still the student's:
    escape it. What a student's file gives as the right answer is theirs to edit, too.
    """
    figures: list[KeptFigure] = []
    predictions: dict[tuple[Any, ...], Prediction] = {}
    cover, unreadable = Cover(), set()

    @contextmanager
    def noting_damage(index: int) -> Iterator[None]:
        try:
            yield
        except (TypeError, ValueError, LookupError, OverflowError):
            unreadable.add(index)

    for index, cell in enumerate(listed(notebook, "cells")):
        # The cell comes last, so that it wins: its outputs are remade by every run.
        for holder in [*listed(cell, "outputs"), cell]:
            if (stored := stored_in(holder)) is None:
                continue
            if field(stored, "format") != FORMAT:
                unreadable.add(index)
                continue
            for record in listed(stored, "predictions"):
                with noting_damage(index):
                    found = replace(prediction_from(record), cell=index)
                    key = index, found.question, found.options
                    if found.choice is not None or key not in predictions:
                        predictions[key] = found
            with noting_damage(index):
                if "figure" in stored:
                    figures.append(_figure(stored["figure"], holder, index))
            with noting_damage(index):
                if "cover" in stored:
                    cover = cover_from(stored["cover"])
    return Work(tuple(figures), tuple(predictions.values()), cover, tuple(sorted(unreadable)))


def field(holder: Any, name: str) -> Any:
    return holder.get(name) if isinstance(holder, Mapping) else None


def listed(holder: Any, name: str) -> list[Any]:
    return list(value) if isinstance(value := field(holder, name), list | tuple) else []


def stored_in(holder: Any) -> Any:
    """Our part of the metadata of a cell, an output or an execute request; or None."""
    return field(field(holder, "metadata"), KEY)


def prediction_from(record: Any) -> Prediction:
    options = tuple(map(_text, listed(record, "options")))

    def value(stored: Any) -> float:
        return range(len(options)).index(int(_number(stored))) if options else _number(stored)

    return Prediction(
        _text(record["question"]),
        options,
        value(record["answer"]),
        0 if options else abs(_number(record.get("tolerance", 0))),
        _text(record.get("unit", "")),
        _text(record.get("why", "")),
        tuple((value(wrong), _text(sentence)) for wrong, sentence in listed(record, "tempting")),
        None if record.get("choice") is None else value(record["choice"]),
    )


def cover_from(record: Any) -> Cover:
    return Cover(_text(record["name"]).strip(), _text(record["class"]).strip())


def _figure(record: Any, holder: Any, index: int) -> KeptFigure:
    if field(holder, "cell_type") is None:
        encoded, caption = holder["data"]["image/png"], _text(record["caption"])
    else:
        name = _text(record["attachment"])
        encoded = holder["attachments"][name]["image/png"]
        link = rf"!\[[^\[\]]*\]\(attachment:{re.escape(name)}\)"
        caption = re.sub(link, "", _lines(holder["source"]))
    png = base64.b64decode(_lines(encoded))
    if not png.startswith(_PNG_SIGNATURE):
        raise ValueError("not a PNG")
    return KeptFigure(
        index,
        png,
        caption.strip(),
        _text(record["function"]),
        tuple((_text(name), _text(value)) for name, value in listed(record, "parameters")),
        tuple(
            PanelScore(_text(panel), _number(psnr), None if ssim is None else _number(ssim))
            for panel, psnr, ssim in listed(record, "scores")
        ),
        _text(record.get("view", "")),
    )


def _lines(value: Any) -> str:
    """A notebook file may hold a long text as a list of its lines."""
    return _text("".join(value) if isinstance(value, list) else value)


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError("not text")
    # JSON can hold half of a surrogate pair, which no UTF-8 file can.
    return value.encode("utf-8", "replace").decode("utf-8")


def _number(value: Any) -> float:
    if isinstance(value, bool) or not math.isfinite(value):
        raise ValueError("not a finite number")
    return float(value)
