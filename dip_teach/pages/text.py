"""Markdown as JupyterLab reads it, with formulas converted to MathML."""

import html
import re

import mistune
from math_core import LatexError, LatexToMathML

# Like JupyterLab, lift formulas out before the Markdown is parsed: then a | in a formula does not
# split a table's cell, and a _ or * does not start italics. Code is matched only to pass over it.
_CODE_OR_FORMULA = re.compile(
    r"""
      ^[ \t]*(?P<fence>`{3,}|~{3,})[^`\n]*\n.*?^[ \t]*(?P=fence)
    | (?P<ticks>`+)(?:(?!\n\n).)+?(?P=ticks)
    | \\\$
    | \$\$(?P<display>(?:(?!\n\n).)+?)\$\$
    | (?P<environment>\\begin\{(?P<name>[a-zA-Z]+\*?)\}.+?\\end\{(?P=name)\})
    | \$(?P<inline>(?:\\.|(?!\n\n)[^$\\`])+)\$
    """,
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)
_PLACEHOLDER = re.compile("\ufdd0([0-9]+)\ufdd1")  # Unicode keeps these two for internal use.
FORMATTING_TAGS = """a abbr b big blockquote br caption center cite code col colgroup dd del details
    div dl dt em figcaption figure font h1 h2 h3 h4 h5 h6 hr i img ins kbd li mark ol p pre s small
    span strike strong sub summary sup table tbody td tfoot th thead tr tt u ul"""
_TAG = f"/?(?:{'|'.join(FORMATTING_TAGS.split())})"
_OTHER_TAG = re.compile(rf"<(?!!--|{_TAG}[\s/>])", re.IGNORECASE)
# In a student's "a<b and c>d", the "and" shows that <b is no tag.
_LAYOUT = r"""\s+(?:align|alt|colspan|color|height|href|rowspan|src|style|title|width)\s*=\s*"""
_OTHER_TAG_OR_ATTRIBUTE = re.compile(
    rf"""<(?!!--[^>]*-->|{_TAG}(?:{_LAYOUT}(?:"[^"]*"|'[^']*'|[^\s"'<>]+))*\s*/?>)""", re.IGNORECASE
)


class _Renderer(mistune.HTMLRenderer):
    """Pass tags that format text, and show any other, such as <size> or <script>, as typed."""

    def __init__(self, as_typed: re.Pattern[str]) -> None:
        # Addresses are vetted in offline.py. Mistune's own rule would lose "attachment:" pictures.
        super().__init__(escape=False, allow_harmful_protocols=True)
        self._as_typed = as_typed

    def inline_html(self, html: str) -> str:
        return self._as_typed.sub("&lt;", html)

    def block_html(self, html: str) -> str:
        return self.inline_html(html) + "\n"


_markdown, _strict_markdown = (
    mistune.create_markdown(
        renderer=_Renderer(as_typed), plugins=["table", "strikethrough", "task_lists"]
    )
    for as_typed in (_OTHER_TAG, _OTHER_TAG_OR_ATTRIBUTE)
)
_converter = LatexToMathML(allow_unreliable_rendering=True, fancy_error=False)


def render(source: str, *, strict: bool = False) -> str:
    """Return the HTML of a Markdown cell. If `strict`, only attributes of layout make a tag."""
    formulas: list[str] = []

    def lift(match: re.Match[str]) -> str:
        latex = match["display"] or match["environment"] or match["inline"]
        if latex is None:
            return match[0]
        formulas.append(_formula(latex, match[0], display=match["inline"] is None))
        return f"\ufdd0{len(formulas) - 1}\ufdd1"

    source = re.sub("[\ufdd0\ufdd1]", "", source.replace("\r\n", "\n"))
    page = str((_strict_markdown if strict else _markdown)(_CODE_OR_FORMULA.sub(lift, source)))
    return _PLACEHOLDER.sub(lambda match: formulas[int(match[1])], page)


def _formula(latex: str, as_typed: str, *, display: bool) -> str:
    latex = re.sub(r"\n[ \t]*>+ ", "\n", latex)  # The marks of a quotation that it sits in.
    try:
        return _converter.convert_with_local_state(latex, displaystyle=display)
    except LatexError as error:
        reason = html.escape(str(error))
        return f'<code class="unreadable-formula" title="{reason}">{html.escape(as_typed)}</code>'
