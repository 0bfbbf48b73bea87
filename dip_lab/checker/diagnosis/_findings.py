"""What a diagnosis consists of."""

from dataclasses import dataclass

from .._trials import Trial


@dataclass(frozen=True)
class Finding:
    """A cause and a nudge, in plain sentences with `code` in backticks."""

    id: str | None
    cause: str
    nudge: str
    trial: Trial | None = None  # The call to show; the smallest that fails, unless one is named.
    detail: str = ""  # Shown word for word: an error and the line that raised it.
