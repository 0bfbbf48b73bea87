import pytest

from dip_lab.checker import _checking


@pytest.fixture(autouse=True)
def fresh_kernel():
    """Forget which exercises were checked and which hints were given."""
    _checking._statuses.clear()
    _checking._hints_given.clear()
