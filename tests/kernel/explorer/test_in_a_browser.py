"""The explorer in real JupyterLab, and as a saved page, under Chromium at 1280 x 720."""

import random
import re

import pytest
from playwright.sync_api import expect

from support.browser import Lab, chromium
from support.cases import ROOT, wpp
from support.structures import KINDS, building
from wpp.cells.job import Job, State
from wpp.common.text.source import Source
from wpp.exploring.exploration import Exploration

pytestmark = pytest.mark.slow

PROGRAM = """function add(int a, int b) = vars() in { skip } return a + b; # </script><b>$x$
p := new 3;
x := add(*p, 4);
*p = case x {0 -> 0 | n -> n * 2}"""
COURSE = {
    "tree": (ROOT / "tests/gallery/heap-tree.wpp").read_text(),
    "reversal": (ROOT / "examples/linked_list.wpp").read_text(),
    "match": (ROOT / "tests/gallery/cases-simplifier.wpp").read_text(),
}
# Of each element: is it inside the window and every pane around it, and how large is its text?
# It finds and measures in one call, since a pane may be drawn again between two.
MEASURE = """(root, selector) => [...root.querySelectorAll(selector)].map((element) => {
  const box = element.getBoundingClientRect();
  const frames = [new DOMRect(0, 0, innerWidth, innerHeight)];
  for (let at = element.parentElement; at !== document.body; at = at.parentElement) {
    if (getComputedStyle(at).overflow !== "visible") frames.push(at.getBoundingClientRect());
  }
  const inside = (f) => f.left <= box.left + 1 && box.right <= f.right + 1
    && f.top <= box.top + 1 && box.bottom <= f.bottom + 1;
  const sizes = [element, ...element.querySelectorAll("*")]
    .filter((e) => e.textContent.trim() && e.tagName !== "g")
    .map((e) => parseFloat(getComputedStyle(e).fontSize) * (e.getScreenCTM?.().a ?? 1));
  return [box.width > 0 && frames.every(inside), Math.min(...sizes)];
})"""


@pytest.fixture
def page():
    with chromium() as browser:
        opened = browser.new_page(viewport={"width": 1280, "height": 720})
        errors = []
        opened.on("pageerror", lambda error: errors.append(error.message))
        yield opened
        assert errors == []


@pytest.fixture
def lab(tmp_path):
    started = Lab(tmp_path)
    yield started
    started.close()


class Screen:
    def __init__(self, root):
        self.root = root

    def press(self, label):
        self.root.locator(f'[data-do="{label}"], [data-tab="{label}"]').click()

    def until(self, text):
        self.root.get_by_label("Run until").fill(text)
        self.root.get_by_label("Run until").press("Enter")

    def go(self, step):
        # If it is at that step already, only a blank status tells the answer from what was there.
        self.root.locator(".wpp-status").evaluate("(status) => status.replaceChildren()")
        self.until(f"step {step}")
        self.shows("status", f"Step {step:,} of")

    def shows(self, pane, text):
        expect(self.root.locator(f".wpp-{pane}").first).to_contain_text(text)

    def measure(self, selector):
        return self.root.evaluate(MEASURE, selector)

    def in_view(self, selector):
        measured = self.measure(selector)
        return bool(measured) and all(inside and size >= 12 for inside, size in measured)


def saved(page, folder, source, address=""):
    (folder / "a.wpp").write_text(source)
    assert wpp("explore", folder / "a.wpp", "-o", folder / "a.html")[0] == 0
    page.goto((folder / "a.html").as_uri() + address)
    return Screen(page.locator(".wpp-explorer"))


def exercise(screen, page, first_line):
    screen.shows("status", "Step 1 of 13")
    screen.shows("source", "# </script><b>$x$")
    screen.shows("heap [data-focus]", "@1")
    size = screen.root.bounding_box()
    screen.press("Forward")
    screen.shows("instance", "p ↦ @1")
    screen.root.locator(".wpp-stack [data-to]").hover()
    screen.shows("heap .wpp-lit", "@1")
    for key, instance in (("Enter", "*@1 ↦ 3"), ("ArrowRight", "add(3, 4) ↦ [add:")):
        page.keyboard.press(key)
        screen.shows("instance", instance)
    screen.shows("title", "add(3, 4) depth 1")
    screen.press("Over")
    screen.shows("command mark", "x := 7")
    screen.press("Back")
    screen.shows("badge", "C-Return")
    screen.press("Back")
    screen.shows("instance", "3 + 4 ↦ 7")
    screen.shows("source mark", "a + b")
    screen.shows("rule", "Two integers are added.")
    screen.press("step")
    screen.shows("step", "C-Frame")
    screen.press("Out")
    screen.shows("status", "Step 9 of 13")
    screen.until("e-case")
    screen.shows("sentence", "arm 2: n -> n * 2 with n = 7")
    screen.press("cases")
    screen.shows("cases [data-focus]", "")
    screen.press("program")
    screen.shows("program", "W-Function")
    screen.until("@1")
    screen.shows("instance", "*p = 14 ↦ skip")
    screen.shows("inset", "14")
    screen.until("x")
    screen.shows("message", "No later step has x.")
    screen.press("First")
    screen.shows("status", "Step 1 of")
    screen.press("types")
    screen.shows("types", "Σ = @1 : int")
    screen.shows("verdict", "✓ typed")
    for label, step in (("Next line", 2), ("Next line", 5), ("Next line", 9), ("Line back", 5)):
        screen.press(label)
        screen.shows("status", f"Step {step} of")
    screen.until(f"line {first_line + 3}")
    screen.shows("status", "Step 10 of")
    screen.root.get_by_role("slider").press("ArrowRight")
    screen.shows("status", "Step 11 of")
    expect(screen.root.get_by_role("slider")).to_have_value("11")
    screen.press("Play")
    screen.shows("badge", "done")
    screen.go(5)
    screen.press("Last")
    screen.shows("rule", "finished, after 13 steps")
    assert screen.root.bounding_box()["height"] == size["height"]
    screen.press("Full screen")
    page.wait_for_function("document.fullscreenElement?.matches('.wpp-explorer')")
    page.keyboard.press("F")
    page.wait_for_function("!document.fullscreenElement")


def what_matters_is_in_view(screen, source):
    exploration = Exploration(Job(State.empty(), Source(source)), unchecked=False)
    moments = [moment for moment in exploration.moments() if moment.step]
    telling = [m for m in moments if m.rule in ("C-Store", "C-New", "E-Case", "C-Assign", "C-Call")]
    for moment in (*telling[:: len(telling) // 14 + 1], *moments[:: len(moments) // 6]):
        # It gets there by a jump, or by a step.
        screen.go(max(1, moment.position + moment.position % 2))
        if moment.position and not moment.position % 2:
            screen.press("Forward")
            screen.shows("status", f"Step {moment.position + 1} of")
        needed = [".wpp-source [data-focus]", ".wpp-instance", ".wpp-command mark", ".wpp-running"]
        needed += [".wpp-changed"] * bool(moment.scene.variables)
        needed += [f'.wpp-heap [data-cell="{moment.scene.cell}"]'] * bool(moment.scene.cell)
        needed += [".wpp-arm", ".wpp-path"] * (moment.rule == "E-Case")
        assert [each for each in needed if not screen.in_view(each)] == [], moment.position + 1


@pytest.mark.parametrize("name", COURSE)
def test_in_a_saved_page_what_matters_is_in_view(name, page, tmp_path):
    what_matters_is_in_view(saved(page, tmp_path, COURSE[name]), COURSE[name])


def test_in_jupyterlab_what_matters_is_in_view_and_the_users_choices_stay(page, lab):
    for name, source in reversed(COURSE.items()):
        screen = explorer_of(lab, page, source, f"{name}.ipynb")
        what_matters_is_in_view(screen, source)
        cut = "(tabs) => tabs.filter((tab) => tab.scrollWidth > tab.clientWidth).length"
        assert screen.root.get_by_role("tab").evaluate_all(cut) == 0
        if name == "match":
            screen.go(7)
            screen.shows("source mark", "mul.tuple(x, num.1) -> x")
            assert screen.measure("[data-taken]") == [[True, float("inf")]] * 5

    heap = screen.root.locator(".wpp-heap")
    screen.go(433)
    screen.press("Zoom in")
    heap.evaluate("(e) => e.scrollTo(7, 11)")
    screen.root.get_by_text("build(3, 3)").click()
    chosen = heap.locator("svg").bounding_box()
    screen.press("Forward")
    screen.shows("badge", "C-Store")
    assert heap.locator("svg").bounding_box() == chosen
    screen.shows("stack details[open]", "build(3, 3)")
    assert screen.in_view('.wpp-inset [data-cell="22"]')
    screen.press("Follow")
    assert screen.in_view('.wpp-heap [data-cell="22"]')


def test_in_jupyterlab(page, lab):
    page.set_viewport_size({"width": 1280, "height": 4000})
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
    endless.press("Play")
    endless.press("Last")
    endless.shows("message", "Running: step")
    endless.shows("rule", "ends at its limit, 1,000,000 steps")
    endless.shows("stack", "166666")
    stuck.press("Last")
    stuck.shows("rule", "`tuple()` is not an integer")
    stuck.shows("verdict", "unchecked")
    first.shows("badge", "done")
    expect(page.locator(".jp-OutputArea").last).to_have_text("n : int = 41")


def test_in_a_python_kernel_it_is_freed_when_cleared_and_reads_when_reopened(page, lab):
    count = """import gc; gc.collect()
sum(type(o).__name__ in ("Recording", "Layout") and "prompt" not in str(type(o))
    for o in gc.get_objects())"""
    lab.write("b.ipynb", "python3", ["%load_ext wpp_kernel", f"%%explore\n{PROGRAM}", count])
    page.set_viewport_size({"width": 1280, "height": 2000})
    lab.open(page, "b.ipynb")
    lab.command(page, "notebook:run-all-cells")
    guest, answer = (
        Screen(page.locator(".wpp-explorer")),
        page.locator(".jp-OutputArea-output").last,
    )
    guest.press("Forward")
    guest.shows("instance", "p ↦ @1")
    expect(answer).to_have_text("2")
    lab.command(page, "notebook:move-cell-up")
    lab.command(page, "notebook:move-cell-down")
    page.wait_for_timeout(2000)
    guest.press("Forward")
    guest.shows("instance", "*@1 ↦ 3")
    lab.command(page, "docmanager:save")
    lab.command(page, "notebook:clear-all-cell-outputs")
    page.wait_for_timeout(2500)
    page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 2")
    lab.command(page, "notebook:run-cell")
    expect(answer).to_have_text("0")

    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    page.on("dialog", lambda dialog: dialog.accept())
    lab.open(page, "b.ipynb")
    expect(page.locator(".wpp-static")).to_be_visible()
    expect(page.get_by_text("model not found")).to_have_count(1)
    expect(page.get_by_text("model not found")).to_be_hidden()


def test_as_a_saved_page(page, tmp_path):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    screen = saved(page, tmp_path, PROGRAM)
    exercise(screen, page, first_line=1)
    page.keyboard.press("ArrowLeft")
    screen.shows("status", "Step 13 of 13")
    expect(page).to_have_url(re.compile("#step=13$"))
    assert requests == [(tmp_path / "a.html").as_uri()]


def test_a_saved_page_opens_at_a_step_and_runs_until_it_is_not_typed(page, tmp_path):
    screen = saved(page, tmp_path, (ROOT / "examples/unsound.wpp").read_text(), "#step=2")
    screen.shows("status", "Step 2 of")
    screen.press("types")
    screen.shows("types", "T-Loc")
    screen.press("Until untyped")
    screen.shows("badge", "C-Store")
    screen.shows("verdict", "not typed")
    screen.shows("types", "Sum(r -> int) ⪯ Sum(l -> int)")


def test_a_folded_premise_opens(page, tmp_path):
    source = "Sum(a -> int | b -> int) s := a.1; case s {a.r -> r | b.q -> q}"
    screen = saved(page, tmp_path, source, "#step=2")
    screen.press("types")
    screen.shows("types", "T-Sub")
    expect(screen.root.locator(".wpp-types")).not_to_contain_text("S-Refl")
    screen.root.get_by_role("button", name="S-Sum").click()
    screen.shows("types", "S-Refl")


def test_a_saved_page_of_an_endless_run_ends_at_its_limit(page, tmp_path):
    screen = saved(page, tmp_path, "while 1 do skip")
    screen.press("Last")
    screen.shows("rule", "ends at its limit, 2,000 steps")


# The picture of the heap; for each pointer in it, and for each arrow, the two cells that it joins.
HEAP = """(root) => {
  const svg = root.querySelector(".wpp-heap svg");
  const all = (selector) => [...svg.querySelectorAll(selector)];
  return {
    picture: svg.getAttribute("viewBox") + svg.innerHTML,
    pointers: all("[data-cell] [data-to]")
      .map((e) => [e.closest("[data-cell]").dataset.cell, e.dataset.to]).sort(),
    arrows: all("[data-arrow]:has(polygon)").map((e) => [e.dataset.arrow, e.dataset.to]).sort(),
    note: root.querySelector(".wpp-heap .wpp-caption")?.textContent ?? "",
  };
}"""


def wander(screen, source, seed):
    """To the same steps by jumps, forwards and backwards, in any order."""
    exploration = Exploration(Job(State.empty(), Source(source)), unchecked=False)
    length, chooser = sum(1 for _ in exploration.recording.steps()), random.Random(seed)
    steps, pictures = [length - 1, *chooser.sample(range(3, length), 4)], {}
    visits = [(step, way) for step in steps for way in (0, -1, 1)]
    for step, way in chooser.sample(visits, len(visits)):
        screen.go(step - way)
        if way:
            screen.press("Forward" if way == 1 else "Back")
            screen.shows("status", f"Step {step:,} of")
        heap = screen.root.evaluate(HEAP)
        assert pictures.setdefault(step, heap["picture"]) == heap["picture"]
        missing = re.search(r"No arrow for (\d+)", heap["note"])
        assert len(heap["pointers"]) - len(heap["arrows"]) == int(missing[1] if missing else 0)
        assert heap["arrows"] == heap["pointers"] or "unreachable" in heap["note"]


@pytest.mark.parametrize("seed", range(2))
def test_in_a_saved_page_arrows_equal_pointers_and_a_step_has_one_picture(seed, page, tmp_path):
    for kind in KINDS:
        source = building(kind, seed, 5)
        wander(saved(page, tmp_path, source), source, seed)


def explorer_of(lab, page, source, name="a.ipynb", below=()):
    lab.write(name, "wpp", [f"%%explore\n{source}", *below])
    lab.open(page, name)
    lab.command(page, "notebook:run-all-cells")
    screen = Screen(page.locator(".wpp-explorer"))
    screen.shows("status", "Step 1 of")
    page.wait_for_timeout(1000)  # JupyterLab scrolls too, once a cell has run
    screen.root.evaluate("(e) => e.scrollIntoView({block: 'center'})")
    return screen


def test_in_jupyterlab_arrows_equal_pointers_and_a_step_has_one_picture(page, lab):
    for seed, kind in enumerate(["tree", "list-in-order", "ring"]):
        source = building(kind, seed, 9)
        wander(explorer_of(lab, page, source, f"{kind}.ipynb"), source, seed)


def test_the_pane_follows_a_recursion_down_a_tall_tree(page, lab):
    declarations, command, _ = KINDS["tree"]
    source = declarations + ";".join(map(command.format, range(1, 9)))
    screen = explorer_of(lab, page, source)
    screen.go(1800)
    followed = set()
    for step in range(1801, 2200):
        screen.root.press("ArrowRight")
        screen.shows("status", f"Step {step:,} of")
        tags = screen.root.locator("[data-tag]").evaluate_all(
            "(tags) => tags.map((tag) => [tag.dataset.tag, tag.textContent])"
        )
        for cell in (cell for cell, names in tags if "t" in names.split(", ")):
            assert screen.in_view(f'.wpp-heap [data-cell="{cell}"]'), step
            followed.add(cell)
    assert max(map(int, followed)) >= 13


def test_a_tag_is_whole(page, tmp_path):
    screen = saved(page, tmp_path, (ROOT / "examples/unsound.wpp").read_text(), "#step=4")
    screen.shows("heap [data-tag]", "narrow, wide")
    assert screen.in_view("[data-tag]")


def test_on_a_phone_every_control_is_in_view(page, tmp_path):
    page.set_viewport_size({"width": 390, "height": 700})
    screen = saved(page, tmp_path, building("tree", 0))
    assert screen.in_view(".wpp-row > button:not([data-do=Follow]):not(:has(svg))")
    assert screen.in_view(".wpp-heap [data-focus]")


def test_shift_enter_runs_the_cell_and_a_restart_leaves_the_table(page, lab):
    screen = explorer_of(lab, page, PROGRAM, below=["1"])
    screen.press("Forward")
    screen.shows("status", "Step 2 of")
    page.keyboard.press("x")  # which would cut the cell
    page.keyboard.press("Shift+Enter")
    screen.shows("status", "Step 1 of")
    expect(page.locator(".jp-Cell")).to_have_count(2)
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    expect(page.locator(".wpp-static")).to_be_visible()
    expect(page.locator(".wpp-static")).to_contain_text("run the cell again")
    expect(screen.root).to_have_count(0)
    lab.command(page, "notebook:run-all-cells")
    screen.press("Forward")
    screen.shows("status", "Step 2 of")
