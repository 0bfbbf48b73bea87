"""Split a notebook's cell into top-level statements, saving what can be saved of a broken one."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass

_TRANSPARENT_MAGICS = {"time", "capture", "prun"}
_LINE_MAGIC = re.compile(r"(\s*)(?:%time\s+(.*)|[%!?].*|[\w.]+\?\??\s*|[\w, ]+=\s*[%!].*)")
_CONTINUES = re.compile(r"$|[\s#)\]}]|(else|elif|except|finally)\b")
_DEFINES = re.compile(r"(?:def|class)\s+(\w+)|(\w+)\s*=(?!=)")
# How far to look for the end of a statement that has unindented lines inside it.
_MOST_PIECES = 40


@dataclass(frozen=True)
class Broken:
    """Lines that are not Python, and the name that they were meant to define, if any."""

    name: str
    error: SyntaxError


def parse_cell(source: str) -> Iterator[ast.stmt | Broken]:
    """Yield the statements of a cell, with its own line numbers."""
    lines = _as_ipython_reads(source)
    try:
        yield from _parse(lines, 0, len(lines))
    except SyntaxError:
        yield from _salvage(lines)


def written_file(source: str) -> tuple[str, str] | None:
    """Return the name and the text of the module that a ``%%writefile`` cell makes."""
    match = re.match(r"\s*%%(?:write)?file\s+(\w+\.py)[ \t]*\n", source)
    return (match[1], source[match.end() :]) if match else None


def _as_ipython_reads(source: str) -> list[str]:
    lines = source.split("\n")
    first = next((at for at, line in enumerate(lines) if line.strip()), 0)
    if magic := re.match(r"\s*%%(\w+)", lines[first]):
        lines[first] = ""
        return lines if magic[1] in _TRANSPARENT_MAGICS else []
    if lines[first].lstrip().startswith(">>>"):
        return [re.sub(r"^\s*(>>>|\.\.\.) ?", "", line) for line in lines]
    indent = lines[first].removesuffix(lines[first].lstrip())
    return [line.removeprefix(indent) for line in lines]


def _parse(lines: list[str], start: int, end: int) -> list[ast.stmt]:
    """Parse some lines, blanking the magics that Python objects to: ``% 2`` may be arithmetic."""
    lines = [""] * start + lines[start:end]
    while True:
        try:
            return ast.parse("\n".join(lines)).body
        except (ValueError, RecursionError, MemoryError) as error:
            raise SyntaxError(str(error), ("", start + 1, 0, "")) from None
        except SyntaxError as error:
            at = (error.lineno or 0) - 1
            if not (magic := 0 <= at < len(lines) and _LINE_MAGIC.fullmatch(lines[at])):
                raise
            lines[at] = magic[1] + (magic[2] or "pass")


def _salvage(lines: list[str]) -> Iterator[ast.stmt | Broken]:
    starts = [at for at, line in enumerate(lines) if at == 0 or not _CONTINUES.match(line)]
    done = 0
    for index, start in enumerate(starts):
        if start < done:
            continue
        errors = []
        for end in [*starts[index + 1 :], len(lines)][:_MOST_PIECES]:
            try:
                statements = _parse(lines, start, end)
            except SyntaxError as error:
                errors.append(error)
            else:
                done = end
                yield from statements
                break
        else:
            name = _DEFINES.match(lines[start])
            yield Broken((name[1] or name[2]) if name else "", errors[0])
