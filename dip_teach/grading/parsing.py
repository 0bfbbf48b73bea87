"""Split a notebook's cell into top-level statements, saving what can be saved of a broken one."""

import ast
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

# These only measure or silence the Python below them, which is better run statement by statement.
_TRANSPARENT_MAGIC = re.compile(r"\A(\s*)%%(?:time|capture|prun)\b.*")
_CONTINUES = re.compile(r"$|[\s#)\]}]|(else|elif|except|finally)\b")
_DEFINES = re.compile(r"(?:def|class)\s+(\w+)|(\w+)\s*=(?!=)")
# How far to look for the end of a statement that has unindented lines inside it.
_MOST_PIECES = 40

Translate = Callable[[str], str]


@dataclass(frozen=True)
class Broken:
    """Lines that are not Python, and the name that they were meant to define, if any."""

    name: str
    error: SyntaxError


def parse_cell(source: str, to_python: Translate) -> Iterator[ast.stmt | Broken]:
    """Yield a cell's statements, with its own line numbers. `to_python` reads IPython's syntax."""
    lines = _TRANSPARENT_MAGIC.sub(r"\1", source).split("\n")
    try:
        yield from _parse(lines, 0, len(lines), to_python)
    except SyntaxError:
        yield from _salvage(lines, to_python)


def _parse(lines: list[str], start: int, end: int, to_python: Translate) -> list[ast.stmt]:
    start = next((at for at in range(start, end) if lines[at].strip()), start)
    above, text = "\n" * start, "\n".join(lines[start:end])
    try:
        try:
            # Python first: with no variables yet, IPython would take `hist[0] = 1` for %hist.
            return ast.parse(above + text).body
        except SyntaxError:
            return ast.parse(above + to_python(text)).body
    except SyntaxError:
        raise
    except Exception as error:  # A null byte, nesting without end, or whatever IPython trips on.
        raise SyntaxError(str(error), ("", start + 1, 0, "")) from None


def _salvage(lines: list[str], to_python: Translate) -> Iterator[ast.stmt | Broken]:
    starts = [at for at, line in enumerate(lines) if at == 0 or not _CONTINUES.match(line)]
    done = 0
    for index, start in enumerate(starts):
        if start < done:
            continue
        errors = []
        for end in [*starts[index + 1 : index + _MOST_PIECES], len(lines)]:
            try:
                statements = _parse(lines, start, end, to_python)
            except SyntaxError as error:
                errors.append(error)
            else:
                done = end
                yield from statements
                break
        else:
            name = _DEFINES.match(lines[start])
            yield Broken((name[1] or name[2]) if name else "", errors[0])
