"""While the kernel loads: Stop, and downloads that fail, break off or stand still."""

import threading

import pytest
from playwright.sync_api import expect

from support.site import cell

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]


@pytest.fixture
def hold(visit):
    """The download of W++ stands still halfway, until the event is set."""
    event = visit.host.held["wpp.zip"] = threading.Event()
    yield event
    event.set()


@pytest.mark.parametrize("pause", [0, 3_500])
def test_stop_answers_at_once_and_the_cell_never_runs(pause, visit, hold):
    visit.create("wpp", ["while 1 do skip", "x := 1"])
    visit.page.wait_for_timeout(pause)
    visit.page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    expect(cell(visit, 0).locator(".jp-InputPrompt")).to_contain_text("*")
    visit.page.get_by_title("Interrupt the kernel").click()
    expect(cell(visit, 0)).to_contain_text("stopped while W++ was still loading")
    hold.set()
    assert visit.run("x")["ename"] == "unknown-name"


def test_a_missing_file_is_said_and_the_next_cell_tries_again(visit):
    visit.host.withheld.add("wpp.zip")
    visit.open()
    assert "wpp.zip gave status 404" in visit.run("1")["evalue"]
    visit.host.withheld.clear()
    assert visit.run("1")["text"] == "1"
    expect(visit.page.locator(".Toastify__toast")).to_have_count(0)


@pytest.mark.parametrize("name", ["pyodide.asm.wasm", "python_stdlib.zip", "pyodide.asm.js"])
def test_a_download_that_is_cut_is_said_with_a_button_to_try_again(name, visit):
    visit.host.cut.add(name)
    visit.open()
    notices = visit.page.locator(".Toastify__toast")
    expect(notices.filter(has_text="could not be started")).to_contain_text(name)
    expect(notices).to_have_count(1)
    visit.host.cut.clear()
    notices.get_by_role("button", name="Try again").click()
    assert visit.run("6 * 7")["text"] == "42"
    expect(notices).to_have_count(0)


def test_a_download_that_stands_still_can_be_started_again_and_the_cell_waits(visit, hold):
    visit.open()
    visit.start("6 * 7")
    notice = visit.page.locator(".Toastify__toast", has_text="nothing has come")
    expect(notice).to_be_visible()
    visit.host.held.clear()
    notice.get_by_role("button", name="Try again").click()
    assert visit.finish()["text"] == "42"
