"""Choose the statements that an answer depends on, so that no other can cost it marks.

A saved notebook does not say what the kernel held when the student saw their check pass: cells
get copied, moved and run out of order. So there may be several readings of one notebook. Nearly
always they come to the same statements, and the answer is run once.
"""

import builtins
from collections.abc import Iterator
from itertools import product

from .statements import ANSWER, Statement, statements_in

MOST_READINGS = 6

# A notebook whose import cell was deleted still works in the kernel that ran it.
_GIVEN = "import numpy as np\nimport dip_lab as dl"


def readings(statements: list[Statement], exercise: str) -> list[list[Statement]]:
    """Return the distinct programs that set ``ANSWER`` to the student's answer, likeliest first."""
    real = {name for item in statements if not item.is_placeholder for name in item.binds}
    kept = [item for item in statements if not (item.is_placeholder and item.binds <= real)]
    as_read = [*statements_in(_GIVEN, "<given>"), *kept]
    as_run = sorted(as_read, key=lambda item: item.execution_count)
    found: dict[tuple[object, ...], list[Statement]] = {}
    for order, eager in product((as_read, as_run), (False, True)):
        for place, fetch in _places(order, exercise):
            program = _Slice([*order[:place], fetch, *order[place:]], eager).program(place)
            found.setdefault((*program[:-1], _meaning(fetch)), program)
    return list(found.values())[:MOST_READINGS]


def _places(order: list[Statement], exercise: str) -> Iterator[tuple[int, Statement]]:
    """Yield where to fetch the answer, and how: by its name, or as a check was given it."""
    checks = [
        (place, fetch)
        for place, item in reversed(list(enumerate(order)))
        for checked, fetch in item.checks
        if checked == exercise
    ][:MOST_READINGS]
    if any(exercise in item.binds | item.may_bind for item in order):
        (by_name,) = statements_in(f"{ANSWER} = {exercise}", "<given>")
        yield from ((place, by_name) for place, _ in checks[:1])
        yield len(order), by_name
        yield from checks
    else:
        stars = any(item.imports_all for item in order)
        yield from (check for check in checks if stars or check[1].reads != {exercise})


def _meaning(fetch: Statement) -> object:
    code = fetch.code
    return code if isinstance(code, SyntaxError) else (code.co_code, code.co_names, code.co_consts)


class _Slice:
    """The statements that one of them needs. `eager` adds calls that might alter what it reads."""

    def __init__(self, order: list[Statement], eager: bool) -> None:
        self.order, self.eager = order, eager
        self.modules = {name for item in order if item.is_import for name in item.binds}
        self.writers = _writers(order)
        self.needs: dict[int, set[int]] = {}
        self.seen: set[tuple[str, int, int]] = set()

    def program(self, place: int) -> list[Statement]:
        self.needs[place] = set()
        pending = [(name, place, place) for name in self._reads(place, later=True)]
        while pending:
            pending += self._resolve(*pending.pop(), final=place)
        ordered: list[int] = []
        started = {place}
        for index in sorted(self.needs):
            self._schedule(index, started, ordered)
        return [self.order[index] for index in [*ordered, place]]

    def _resolve(self, name: str, at: int, user: int, final: int) -> list[tuple[str, int, int]]:
        """Note the sources of `name`, as seen from `at`; return the names that they need."""
        if (name, at, user) in self.seen:
            return []
        self.seen.add((name, at, user))
        further = []
        for index in self._sources(name, at):
            self.needs[user].add(index)
            self.needs.setdefault(index, set())
            further += [(read, index, index) for read in self._reads(index, later=False)]
            # A function looks up its globals when it is called: by this user, or by the checker.
            for read in self.order[index].reads_later:
                further += [(read, at, user), (read, final, final)]
        return further

    def _reads(self, index: int, later: bool) -> set[str]:
        item = self.order[index]
        return item.reads | item.reads_later if later else item.reads

    def _sources(self, name: str, at: int) -> list[int]:
        """Return what gave `name` its value at `at`; failing that, the cell was moved down."""
        above = self._history(name, at)
        if hasattr(builtins, name) or any(self._sets(self.order[i], name) for i in above):
            return above
        return self._history(name, len(self.order))

    def _history(self, name: str, at: int) -> list[int]:
        start = next((i for i in reversed(range(at)) if name in self.order[i].binds), 0)
        fixed = name in self.modules or (
            name in self.order[start].binds and self.order[start].is_fixed
        )
        return [i for i in range(start, at) if self._affects(self.order[i], name, fixed)]

    def _sets(self, item: Statement, name: str) -> bool:
        return name in item.binds or name in item.may_bind or self._writes_by_call(item, name)

    def _affects(self, item: Statement, name: str, fixed: bool) -> bool:
        return (
            self._sets(item, name)
            or item.imports_all
            or (name in item.alters and name not in self.modules)
            or (self.eager and name in item.hands_over and not fixed)
        )

    def _writes_by_call(self, item: Statement, name: str) -> bool:
        return self.eager and bool(item.calls & item.reads & self.writers.get(name, set()))

    def _schedule(self, index: int, started: set[int], ordered: list[int]) -> None:
        if index not in started:
            started.add(index)
            for needed in sorted(self.needs[index]):
                self._schedule(needed, started, ordered)
            ordered.append(index)


def _writers(order: list[Statement]) -> dict[str, set[str]]:
    """Map each global to the functions that write it, themselves or through others."""
    writers: dict[str, set[str]] = {}
    for item in order:
        for name in item.writes_later:
            writers.setdefault(name, set()).update(item.binds)
    for functions in writers.values():
        while callers := {
            name
            for item in order
            if item.calls & item.reads_later & functions
            for name in item.binds
        }.difference(functions):
            functions |= callers
    return writers
