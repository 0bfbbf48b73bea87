"""How much a submission may take. docs/grading.md states these figures."""

from dataclasses import dataclass

MB = 2**20

NOTEBOOK_BYTES = 100 * MB
# For one zip, unpacked, together with the zips inside it.
ZIP_BYTES = 4096 * MB
ZIP_FILES = 100_000
ZIP_DEPTH = 4

PROCESSES = 32
WRITTEN_FILE_BYTES = 100 * MB
REPLY_BYTES = 8 * MB
# All the calls of one answer together may take this many times the limit for one.
CALLS_FACTOR = 4
# A notebook's statements that no answer seems to need are left out once this many have been
# stopped, or once the notebook has taken this many times the limit for one.
STOPS_BEFORE_HURRY, HURRY_FACTOR = 3, 6
# And at these, it is given up.
MOST_STOPS, NOTEBOOK_FACTOR, MOST_STEPS = 12, 40, 50_000
# The student's other files, for one notebook.
ENCLOSED_BYTES = 200 * MB


@dataclass(frozen=True)
class Limits:
    """Time for one call of an answer, or for one statement; memory for a submission."""

    seconds: float = 10.0
    megabytes: int = 1024
