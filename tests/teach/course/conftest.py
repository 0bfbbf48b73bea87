import pytest

from tests.teach.course.authoring import OwnCourse


@pytest.fixture
def own(tmp_path):
    return OwnCourse.made_in(tmp_path / "我的 course")
