import pytest

from tests.teach.grading.small_course import SmallCourse, judge_by_sight


@pytest.fixture
def small(tmp_path, monkeypatch):
    judge_by_sight(monkeypatch)
    return SmallCourse.made_in(tmp_path)
