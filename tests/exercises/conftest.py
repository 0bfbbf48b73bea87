import pytest

from dip_lab.exercises import checking


@pytest.fixture(autouse=True)
def fresh_kernel():
    """Forget which exercises were checked and which hints were given."""
    checking._statuses.clear()
    checking._hints_given.clear()
