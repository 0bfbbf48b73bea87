"""An explorer's setting as its cell's metadata keeps it. page/keeper.js does the writing."""

import zlib
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ipywidgets import ValueWidget
from traitlets import TraitError

from .._lifetime import next_in_run
from .._live import kept_in_cell
from ..work._reading import field
from ._controls import position_of, trait_of


@dataclass(frozen=True)
class Memory:
    place: str  # among the explorers of its cell
    signature: int
    kept: Mapping[str, Any]  # empty if there is nothing for this explorer

    @classmethod
    def recall(
        cls, name: str, controls: Mapping[str, ValueWidget], borrowed: Collection[Any]
    ) -> "Memory":
        """Someone who edits a control's range or start wants to see that, not the old setting."""
        traits = ("min", "max", "step", "_options_labels")
        outline = [
            (key, [getattr(c, t, None) for t in traits], c in borrowed or position_of(c))
            for key, c in controls.items()
        ]
        signature = zlib.crc32(ascii([name, outline]).encode())
        place = str(next_in_run("explorer"))
        kept = field(kept_in_cell().get("explorers"), place)
        return cls(place, signature, kept if field(kept, "signature") == signature else {})

    def restore(self, widget: Any, trait: str, value: Any) -> None:
        """The file may have been edited, so a value that does not fit is passed over."""
        if value is not None:
            with suppress(TraitError, TypeError, ValueError, OverflowError):
                setattr(widget, trait, value)

    def restore_controls(self, controls: Mapping[str, ValueWidget]) -> None:
        for name, control in controls.items():
            self.restore(control, trait_of(control), field(self.kept.get("controls"), name))
