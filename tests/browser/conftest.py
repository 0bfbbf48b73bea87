import itertools

import pytest

from tests.browser import driving

_numbers = itertools.count()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.slow)


# Playwright keeps an event loop running, so it must not outlive the module that uses it.
@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright", reason="the browser tests need the playwright package")
    if driving.find_chromium() is None:
        pytest.skip("the browser tests need Chromium or Chrome on PATH")
    with driving.headless_chromium() as chromium:
        yield chromium


@pytest.fixture
def page(browser):
    """A fresh page the size of a small laptop's screen."""
    with driving.new_page(browser) as fresh:
        yield fresh


@pytest.fixture(scope="module")
def lab_server(browser, tmp_path_factory):
    """A JupyterLab that serves an empty folder, `lab_server.root`."""
    with driving.jupyter_lab(tmp_path_factory.mktemp("notebooks")) as server:
        yield server


@pytest.fixture
def run_notebook(page, lab_server):
    """`run_notebook(*sources)` runs those cells in `page` and returns the notebook's path."""

    def run(*sources):
        path = lab_server.root / f"notebook-{next(_numbers)}.ipynb"
        driving.write_notebook(path, *sources)
        driving.open_notebook(page, lab_server, path.name)
        driving.run_all(page)
        return path

    yield run
    driving.shut_down_kernel(page)
