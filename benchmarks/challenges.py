"""Can every student reach each challenge? ``python benchmarks/challenges.py [COUNT [ID...]]``"""

import sys
import time
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from timing import print_table

from tests.labs.solutions import naive_answers, solution_of, verdict
from tests.shipped import CHALLENGES


def rows(count: int, names: list[str]) -> Iterator[list[object]]:
    for name in names or CHALLENGES:
        naive, passed, slipped, seconds = naive_answers(name), 0, 0, 0.0
        for number in range(count):
            student, start = f"2027{number:04d}", time.process_time()
            # The strict check of the notebook, on which an ID's luck is fixed.
            if result := verdict(name, solution_of(name), student):
                passed += 1
            else:
                print(student, result, file=sys.stderr)
            seconds += time.process_time() - start
            slipped += bool(verdict(name, naive[number % len(naive)], student))
        yield [f"`{name}`", passed, slipped, f"{seconds / count:.2f}"]


def main() -> None:
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    headings = ["Challenge", f"IDs of {count} that pass", "Naive passes", "CPU seconds a check"]
    print_table(headings, rows(count, sys.argv[2:]))


if __name__ == "__main__":
    main()
