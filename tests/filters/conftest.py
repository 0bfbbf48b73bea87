import pytest

from tests.filters.cases import definitions


@pytest.fixture(params=["twin", "definition"])
def twin_and_definition(request):
    """Run the test as with OpenCV, and again as without."""
    if request.param == "twin":
        yield
    else:
        with definitions():
            yield
