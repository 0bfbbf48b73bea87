"""A student's Markdown and stored HTML, reduced to an allow-list: nothing in it runs or loads."""

import re
from pathlib import Path

import nh3
from markupsafe import Markup

from . import text
from .offline import Attachments, self_contained

_MATH_TAGS = """math menclose merror mfrac mi mmultiscripts mn mo mover mpadded mphantom mprescripts
    mroot mrow ms mspace msqrt mstyle msub msubsup msup mtable mtd mtext mtr munder munderover"""
_ATTRIBUTES = """align alt class color colspan height href open rowspan src start style title width
    accent accentunder columnspan depth display displaystyle form largeop linethickness lspace
    mathvariant maxsize minsize movablelimits rspace scriptlevel stretchy symmetric voffset"""
# Nothing that can take an address, or lift text out of its box.
_STYLES = """background-color border border-bottom border-collapse border-left border-right
    border-top color font-family font-style font-weight justify-items padding padding-left
    padding-right text-align vertical-align white-space"""
_OUR_CLASSES = ("missing-picture", "unreadable-formula")


def student_markdown(source: str, attachments: Attachments, folder: Path | None = None) -> Markup:
    """Render a Markdown cell with its formulas, tables and pasted pictures.

    A tag that does more than format is shown as it was typed. With a `folder`, pictures in it are
    embedded too.
    """
    markup = text.render(source, strict=True)
    return _allowed(self_contained(markup, folder, attachments, confined=True))


def student_html(markup: str) -> Markup:
    """Return what is safe of an output's HTML."""
    return _allowed(self_contained(markup, None, {}))


def _allowed(markup: str) -> Markup:
    return Markup(_CLEANER.clean(str(markup)))


def _vetted(tag: str, name: str, value: str) -> str | None:
    fits = {
        "src": tag == "img" and value.startswith("data:image/"),
        "href": tag == "a" and re.match("https?://", value),
        "class": value in _OUR_CLASSES,
    }
    return value if fits.get(name, True) else None


_CLEANER = nh3.Cleaner(
    tags={*text.FORMATTING_TAGS.split(), *_MATH_TAGS.split()},
    attributes={"*": set(_ATTRIBUTES.split())},
    attribute_filter=_vetted,
    filter_style_properties=set(_STYLES.split()),
    url_schemes={"data", "http", "https"},
)
