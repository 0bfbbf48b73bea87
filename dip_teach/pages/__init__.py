"""Turn notebook cells into HTML that needs no script and no network."""

from pathlib import Path


def stylesheet(name: str) -> str:
    """Return one of the stylesheets beside this file."""
    return Path(__file__).with_name(f"{name}.css").read_text(encoding="utf-8")
