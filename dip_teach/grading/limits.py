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


@dataclass(frozen=True)
class Limits:
    """Time for one call of an answer, or for the code that it needs; memory for a submission."""

    seconds: float = 10.0
    megabytes: int = 1024
