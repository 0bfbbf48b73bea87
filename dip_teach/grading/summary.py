"""What the command prints once the results are written."""

from pathlib import Path

from .gradebook import Gradebook
from .ledger import Entry
from .marks import MARKS
from .pages import CLASS_PAGE
from .platforms import Export

_MOST_LINES = 15


def print_summary(book: Gradebook, export: Export, out: Path) -> None:
    absent = f", and {len(book.absent)} with nothing graded" if book.absent else ""
    print(f"Students: {len(book.students) - len(book.absent)} graded{absent}.")
    if late := sum(work.paper.is_late for work in book.graded):
        share = book.record.rules.late_penalty
        cost = f"That costs {share:.0%} of their points." if share else "That costs nothing."
        print(f"Handed in late: {late}. {cost}")
    for line in book.mixed_editions + export.messages:
        print(_harmless(line))
    print_list([*(f"{MARKS}: {one}" for one in book.sheet.problems), *warnings_in(book.entries)])
    if unmarked := sum(work.unmarked for work in book.graded):
        print(f"Written answers to mark: {unmarked}.")
    typed = f'"{out}"' if " " in str(out) else out
    print(f"Open {out / CLASS_PAGE}. To mark, or to correct a score: dip-lab mark {typed}")


def warnings_in(entries: list[Entry]) -> list[str]:
    worst_first = sorted(entries, key=lambda entry: entry.urgency)
    return [f"{e.file}: {' '.join(e.notes)}" for e in worst_first if e.needs_a_look]


def print_list(lines: list[str]) -> None:
    if lines:
        print(f"To look at: {len(lines)}")
    for line in lines[:_MOST_LINES]:
        print(f"  {_harmless(line)}")
    if len(lines) > _MOST_LINES:
        print(f"  ... and {len(lines) - _MOST_LINES} more")


def _harmless(line: str) -> str:
    """A file's name must not be able to send commands to the terminal."""
    return "".join(character if character.isprintable() else " " for character in line)
