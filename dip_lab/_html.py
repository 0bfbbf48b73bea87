"""HTML from Jinja templates, in which every value is escaped unless it is `Markup`."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape


def templates(folder: Path) -> Environment:
    """Return the environment for the templates in a folder."""
    environment = Environment(
        loader=FileSystemLoader(folder, encoding="utf-8"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters["with_code"] = with_code
    return environment


@cache
def macros(template: str) -> Any:
    """Return the macros of one of this package's templates, as functions."""
    return templates(Path(__file__).with_name("templates")).get_template(template).module


def with_code(sentence: str, style: str = "") -> Markup:
    """Set the parts of a sentence that are between backticks as code."""
    opening = f'<code style="{escape(style)}">' if style else "<code>"
    return Markup(re.sub("`([^`]+)`", lambda part: f"{opening}{part[1]}</code>", escape(sentence)))
