import time

import pytest

from dip_lab.checker import _checking
from dip_lab.checker.inquiry._repairs import Runner


@pytest.fixture(autouse=True)
def fresh_kernel():
    """Forget which exercises were checked and which hints were given."""
    _checking._statuses.clear()
    _checking._hints_given.clear()


@pytest.fixture(autouse=True)
def processor_time(monkeypatch):
    """Give the search for a repair the same time on a busy machine as on a quiet one."""
    monkeypatch.setattr(_checking, "Runner", lambda seconds: Runner(seconds, time.process_time))
