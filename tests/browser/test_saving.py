"""No work is lost: not between two tabs, and not after an upload."""

import json
import re

import pytest
from playwright.sync_api import expect

from support.site import NOTEBOOK, cell, contents, text_file

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]

TOUR = "00-tour.ipynb"


def type_into(visit, words):
    cell(visit, 1).locator(".cm-content").click()
    visit.page.keyboard.press("Control+End")
    visit.page.keyboard.type(words)


def stored(visit, name=TOUR):
    return json.dumps(contents(visit, "get", name, {"content": True})["content"])


def until_stored(visit, words, name=TOUR):
    for _ in range(300):
        if words in stored(visit, name):
            return
        visit.page.wait_for_timeout(100)
    pytest.fail(f"{words!r} was not saved")


def deafen(visit):
    """As a tab that the browser has put to sleep, it hears nothing of the others."""
    visit.page.add_init_script("BroadcastChannel = class { postMessage() {} }")


def test_a_tab_with_no_edits_follows_the_other(visit):
    other = visit.another_tab()
    visit.open(TOUR)
    other.open(TOUR)
    type_into(other, " # first")
    until_stored(other, "# first")
    other.page.close()
    expect(cell(visit, 1)).to_contain_text("# first")
    type_into(visit, " and")
    until_stored(visit, "# first and")
    visit.page.keyboard.type(" the second")
    until_stored(visit, "# first and the second")
    assert visit.page.locator(".jp-Dialog").count() == 0
    assert not any("copy" in each["name"] for each in contents(visit, "get", "")["content"])


def test_two_tabs_come_to_rest(visit):
    other = visit.another_tab()
    visit.open(TOUR)
    other.open(TOUR)
    visit.run_all()
    expect(cell(other, 1).locator(".jp-OutputArea-output").first).to_be_attached()
    visit.page.wait_for_timeout(2_000)
    saved = contents(visit, "get", TOUR)["last_modified"]
    visit.page.wait_for_timeout(2_000)
    assert contents(visit, "get", TOUR)["last_modified"] == saved
    assert not any("copy" in each["name"] for each in contents(visit, "get", "")["content"])


def test_a_real_conflict_keeps_both_and_says_so(visit):
    deafen(visit)
    other = visit.another_tab()
    visit.open(TOUR)
    other.open(TOUR)
    type_into(other, " # theirs")
    until_stored(other, "# theirs")
    other.page.close()
    type_into(visit, " # ours")
    notice = visit.page.locator(".Toastify__toast", has_text="Both are kept")
    copy = re.search(r"is now (.*\.ipynb)", notice.inner_text())[1]
    visit.page.keyboard.type(" go on")
    until_stored(visit, "# ours go on")
    assert "# theirs" in stored(visit, copy)
    assert visit.page.locator(".jp-Dialog").count() == 0


def test_an_upload_replaces_what_is_on_the_screen(visit, tmp_path):
    visit.open()
    finished = visit.notebook()
    finished["cells"][1]["source"] = "mine := 41"
    (tmp_path / TOUR).write_text(json.dumps(finished))
    with visit.page.expect_file_chooser() as chooser:
        visit.page.get_by_title("Upload Files").click()
    chooser.value.set_files(tmp_path / TOUR)
    visit.page.get_by_role("button", name="Overwrite").click()
    expect(cell(visit, 1)).to_contain_text("mine := 41")
    cell(visit, 1).locator(".cm-content").click()
    visit.page.keyboard.press("Shift+Enter")
    until_stored(visit, "mine : int = 41")


def test_a_text_file_follows_too_and_may_be_renamed(visit):
    visit.open()
    contents(visit, "save", "a.wpp", text_file("old := 1"))
    visit.command("docmanager:open", {"path": "a.wpp"})
    editor = visit.page.locator(".jp-FileEditor .cm-content")
    expect(editor).to_have_text("old := 1")
    contents(visit, "save", "a.wpp", text_file("new := 2"))
    expect(editor).to_have_text("new := 2")
    editor.click()
    visit.page.keyboard.type("0")
    contents(visit, "rename", "a.wpp", "b.wpp")
    until_stored(visit, "new := 20", "b.wpp")
    assert not any("copy" in each["name"] for each in contents(visit, "get", "")["content"])


def test_a_save_that_fails_is_said_without_a_dialog(visit):
    visit.open()
    refuse = "() => Promise.reject(new Error('the storage is full'))"
    visit.page.evaluate(f"void (jupyterapp.serviceManager.contents.save = {refuse})")
    type_into(visit, " # mine")
    expect(visit.page.get_by_text("could not be saved: the storage is full")).to_be_visible()
    assert visit.page.locator(".jp-Dialog").count() == 0
    assert visit.page.evaluate(f"{NOTEBOOK}.context.model.dirty")
