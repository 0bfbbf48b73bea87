"""``dip-lab start`` as a student meets it."""

import sys
from pathlib import Path

import pytest

from dip_teach.reading import read_notebook
from tests.browser import driving
from tests.shipped import LAB_PATHS
from tests.teach.building import INSTALL, serving
from tests.teach.watching import move_a_slider, requests_elsewhere

LAB = "03_spatial_mean_filters.ipynb"


@pytest.fixture(scope="module")
def course(browser, tmp_path_factory):
    """A running server, and the folder of a student who has worked on lab 00 before."""
    folder = tmp_path_factory.mktemp("start") / "我的 labs"
    folder.mkdir()
    (folder / LAB_PATHS[0].name).write_bytes(b"my work")
    with serving("start", folder, "--expose-app-in-browser") as server:
        yield server, folder


def test_without_the_token_there_is_only_a_login_page(course, page):
    server, _ = course
    page.goto(f"{server.origin}/lab/tree/Contents.md")
    assert page.url.startswith(f"{server.origin}/login")


def test_from_the_contents_page_to_a_live_slider_with_no_network(course, page):
    server, folder = course
    elsewhere = requests_elsewhere(page, server.origin)
    page.goto(server.address)
    page.get_by_role("link", name="Lab 03").click()
    driving.wait_until_idle(page)
    driving.run_all(page)

    prefix, package = driving.in_kernel(page, "[__import__('sys').prefix, dl.__file__]")
    assert Path(prefix).samefile(INSTALL or sys.prefix)
    assert not INSTALL or Path(package).is_relative_to(prefix)
    command = driving.in_kernel(page, "__import__('shutil').which('dip-lab')")
    assert Path(command).is_relative_to(prefix)

    cells = read_notebook(folder / LAB).cells
    driving.scroll_to_cell(page, ["dl.explore(" in cell.source for cell in cells].index(True))
    move_a_slider(page.locator(".dl-explorer").first)

    driving.run_command(page, "docmanager:save")
    saved = (folder / LAB).read_text("utf-8")
    assert "not attempted" in saved.lower()
    assert "BEGIN SOLUTION" not in saved
    assert (folder / LAB_PATHS[0].name).read_bytes() == b"my work"
    assert page.locator(".jp-Dialog").count() == 0
    assert elsewhere == []
