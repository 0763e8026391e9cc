"""The explorer in real JupyterLab, and as a saved page, under Chromium."""

import re

import pytest
from playwright.sync_api import expect

from support.browser import Lab, chromium
from support.cases import wpp

pytestmark = pytest.mark.slow

PROGRAM = """function add(int a, int b) = vars() in { skip } return a + b; # </script><b>$x$
p := new 3;
x := add(*p, 4);
*p = case x {0 -> 0 | n -> n * 2}"""


@pytest.fixture
def page():
    with chromium() as browser:
        opened = browser.new_page(viewport={"width": 1280, "height": 1000})
        yield opened


class Screen:
    def __init__(self, root):
        self.root = root

    def press(self, label):
        self.root.get_by_role("button", name=label).or_(
            self.root.get_by_text(label, exact=True)
        ).last.click()

    def until(self, text):
        self.root.get_by_label("Run until").fill(text)
        self.root.get_by_label("Run until").press("Enter")

    def shows(self, pane, text):
        expect(self.root.locator(f".wpp-{pane}")).to_contain_text(text)


def exercise(screen, page, first_line):
    screen.shows("status", "Step 1 of 13")
    screen.shows("source", "# </script><b>$x$")
    screen.shows("memory", "@1 •")
    size = screen.root.bounding_box()
    screen.press("Forward")
    screen.shows("instance", "p ↦ @1")
    for key, instance in (("Enter", "*@1 ↦ 3"), ("Space", "add(3, 4) ↦ [add:")):
        page.keyboard.press(key)
        screen.shows("instance", instance)
    screen.shows("memory", "add, depth 1")
    screen.press("Over")
    screen.shows("command mark", "x := 7")
    screen.press("Back")
    screen.shows("badge", "C-Return")
    screen.press("Back")
    screen.shows("instance", "3 + 4 ↦ 7")
    screen.shows("source mark", "a + b")
    screen.shows("rule", "Two integers are added.")
    screen.press("This step's derivation")
    screen.shows("step", "C-Frame")
    screen.press("Out")
    screen.shows("status", "Step 9 of 13")
    screen.until("e-case")
    screen.press("Decision trees")
    screen.shows("cases", "other: arm 2: n * 2 where n = x ← taken")
    screen.press("Typing derivation")
    screen.shows("typing", "W-Function")
    screen.until("@1")
    screen.shows("instance", "*p = 14 ↦ skip")
    screen.until("x")
    screen.shows("message", "No later step has x.")
    screen.press("First")
    screen.shows("status", "Step 1 of")
    screen.until(f"line {first_line + 3}")
    screen.shows("status", "Step 10 of")
    screen.root.get_by_role("slider").press("ArrowRight")
    screen.shows("status", "Step 11 of")
    screen.press("Play")
    screen.shows("badge", "done")
    screen.until("step 5")
    screen.shows("status", "Step 5 of")
    screen.press("Last")
    screen.shows("rule", "finished, after 13 steps")
    assert screen.root.bounding_box()["height"] == size["height"]


def test_in_jupyterlab(page, tmp_path):
    lab = Lab(tmp_path)
    try:
        page.set_viewport_size({"width": 1280, "height": 3000})
        cells = [
            f"%%explore\n{PROGRAM}",
            "%%explore\nn := 0; while 1 do n = n + 1",
            "%%explore --unchecked\nt := tuple(); t + 1",
            "n := 41",
        ]
        lab.write("a.ipynb", "wpp", cells)
        lab.open(page, "a.ipynb")
        lab.command(page, "notebook:run-all-cells")
        first, endless, stuck = (Screen(page.locator(".wpp-explorer").nth(n)) for n in range(3))
        endless.press("Play")
        endless.shows("status", re.compile(r"Step ([3-9]|\d\d)"))
        exercise(first, page, first_line=2)
        expect(page.locator(".wpp-static").first).to_be_hidden()
        endless.press("Pause")
        endless.press("Last")
        endless.shows("message", "Running: step")
        endless.shows("rule", "ends at its limit, 1,000,000 steps")
        endless.shows("memory", "n : int = 166666")
        stuck.press("Last")
        stuck.shows("rule", "`tuple()` is not an integer")
        first.shows("badge", "done")
        lab.command(page, "notebook:run-cell")
        expect(page.locator(".jp-OutputArea").last).to_have_text("n : int = 41")

        lab.write("b.ipynb", "python3", ["%load_ext wpp_kernel", f"%%explore\n{PROGRAM}"])
        lab.open(page, "b.ipynb")
        lab.command(page, "notebook:run-all-cells")
        guest = Screen(page.locator(".wpp-explorer"))
        guest.press("Forward")
        guest.shows("instance", "p ↦ @1")

        lab.command(page, "docmanager:save")
        page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        lab.open(page, "b.ipynb")
        expect(page.locator(".wpp-static")).to_be_visible()
        expect(page.get_by_text("model not found")).to_have_count(1)
        expect(page.get_by_text("model not found")).to_be_hidden()
    finally:
        lab.close()


def test_as_a_saved_page(page, tmp_path):
    (tmp_path / "a.wpp").write_text(PROGRAM)
    assert wpp("explore", tmp_path / "a.wpp", "-o", tmp_path / "a.html")[0] == 0
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error.message))
    page.goto((tmp_path / "a.html").as_uri())
    screen = Screen(page.locator(".wpp-explorer"))
    exercise(screen, page, first_line=1)
    page.keyboard.press("ArrowLeft")
    screen.shows("status", "Step 13 of 13")
    assert (requests, errors) == ([page.url], [])


def test_a_saved_page_of_an_endless_run_ends_at_its_limit(page, tmp_path):
    (tmp_path / "a.wpp").write_text("while 1 do skip")
    assert wpp("explore", tmp_path / "a.wpp", "-o", tmp_path / "a.html")[0] == 0
    page.goto((tmp_path / "a.html").as_uri())
    screen = Screen(page.locator(".wpp-explorer"))
    screen.press("Last")
    screen.shows("rule", "ends at its limit, 2,000 steps")
