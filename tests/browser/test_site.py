"""The site in Chromium, under a sub-path, with no special header and nowhere else to ask."""

import json
import re

import nbformat
import pytest
from playwright.sync_api import expect

from support import site
from support.lectures import LECTURES, lasting, texts
from support.site import NOTEBOOK, cell, contents, text_file
from support.tools import need

# One worker takes them all, since they share a build.
pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("site")]

LONG_SUM = "+".join(["n"] * 20_000)
# JupyterLab sees a conflict only in a file that is half a second newer than it knows.
OVERLAPPING_SAVES = f"""async () => {{
  const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const save = () => {NOTEBOOK}.context.save();
  for (const gap of [0, 1, 2, 4, 8, 16, 32]) {{
    await wait(600);
    await Promise.all([save(), wait(gap).then(save)]);
  }}
}}"""


def test_it_opens_on_the_tour_shows_progress_and_is_small(visit):
    visit.page.goto(visit.host.address)
    expect(visit.page.locator(".Toastify__toast")).to_contain_text(
        re.compile(r"(Loading|Starting) W")
    )
    expect(visit.page.get_by_role("heading", name="tour of W++")).to_be_visible()
    visit.wait_for_kernel()
    assert not any(each.get("outputs") for each in visit.notebook()["cells"])
    visit.run_all()
    expect(visit.page.locator(".Toastify__toast")).to_have_count(0)
    assert (visit.host.missing, visit.page.context.service_workers) == ([], [])
    assert visit.host.compressed_bytes() < 15_000_000


@pytest.mark.parametrize("path", LECTURES, ids=lambda path: path.stem)
def test_a_lecture_gives_its_saved_results(path, visit):
    visit.open(path.name)
    ran, saved = lasting(visit.run_all()), nbformat.read(path, as_version=4)
    for old, new in zip(saved.cells, ran.cells, strict=True):
        assert texts(new) == texts(old), old.source
        kinds = [
            [sorted(each.get("data", {})) for each in c.get("outputs", [])] for c in (old, new)
        ]
        assert kinds[0] == kinds[1], old.source


def test_stop_ends_any_cell_and_keeps_the_state(visit):
    visit.open()
    visit.run("x := 1")
    visit.run("%%uwu\nkept = 7")
    for endless in (
        "x = 2; while 1 do skip",
        "%%zolw\nwhile (1) skip",
        "%%uwu\n`(() => { for (;;); })()`",
        "%safety --seconds 600 both S-Ptr 1",
    ):
        visit.start(endless)
        visit.page.wait_for_function(
            "outputs.some((o) => o.data?.['text/plain'].includes('Still'))"
        )
        visit.command("notebook:interrupt-kernel")
        assert visit.finish()["ename"] == "interrupted"
    assert visit.run("x")["text"] == "1"
    assert visit.run("%%uwu\nkept")["text"] == "7"


def test_stop_also_drops_the_cells_that_wait(visit):
    visit.create("wpp", ["x := 1", "while 1 do skip", "x = 2"])
    visit.page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
    expect(cell(visit, 1)).to_contain_text("Still running")
    visit.page.get_by_title("Interrupt the kernel").click()
    expect(cell(visit, 1)).to_contain_text("the run was interrupted")
    assert visit.run("x")["text"] == "1"


def test_no_input_hangs(visit):
    visit.open()
    visit.run("kept := 5")
    endless = "function f(int n) = vars(r := 0) in r = f(n + 1) return r; f(0)"
    for code, words in (
        (endless, "call depth"),
        ("%%zolw\nfun f(n) value = f(n + 1); print f(0)", "call depth"),
        ("%%uwu\ndef f(n) do f(n + 1) + 1 end\nf(0)", "limit on depth"),
        ("type L = Sum(n -> int | c -> L); L l := n.0; while 1 do l = c.l", "memory: 1 GiB"),
        (
            "function g() = vars() in while 1 do skip return 0\n%expect --timeout 1 g() => 0",
            "time limit",
        ),
    ):
        reply = visit.run(code)
        assert (reply["ename"], words in reply["evalue"]) == ("limit", True), reply["evalue"]
    visit.run("type N = Sum(z -> int | s -> N); N v := z.0; i := 100000")
    deep = "while i do { v = s.v; i = i - 1 }"
    assert "v : N = s.s.s.s" in visit.run(deep)["text"]
    assert [visit.run(code)["status"] for code in ("%heap", "v = z.0")] == ["ok", "ok"]
    for depth in (39, 79, 250):  # around what is still compiled
        nested = "case kept {0 -> 1 | _ -> " * depth + "2" + "}" * depth
        assert visit.run(nested)["text"] == "2"
    assert visit.run("kept")["text"] == "5"
    visit.run(f"function long(int n) = vars() in skip return {LONG_SUM}")
    assert visit.run("long(2)")["text"] == "40000"
    assert "forgotten" in visit.run("%wpp reset")["text"]
    assert visit.run("%%uwu\n`typeof fetch`")["text"] == "'undefined'"


def test_a_kernel_that_dies_or_ignores_stop_says_so_and_starts_again(visit):
    visit.create("python3", [""])
    died = visit.run("x = 1; import os; os._exit(1)")
    assert died["ename"] == "engine" and "restarted" in died["evalue"]
    assert visit.run("x")["ename"] == "NameError"
    visit.start("from signal import *\nsignal(SIGINT, SIG_IGN)\nprint('deaf')\nwhile True: pass")
    visit.page.wait_for_function("outputs.some((o) => o.text)")
    visit.command("notebook:interrupt-kernel")
    assert "did not answer to Stop" in visit.finish()["evalue"]
    assert visit.run("6 * 7")["text"] == "42"
    assert "does not work in the browser" in visit.run("input()")["evalue"]


def test_the_explorer_searches_in_the_background(visit):
    visit.create("wpp", ["%%explore\np := new 0; while 1 do *p = *p + 1"])
    visit.run_all()
    explorer = visit.page.locator(".wpp-explorer")
    explorer.get_by_label("Forward").click()
    expect(explorer.locator(".wpp-status")).to_contain_text("Step 2 of")
    explorer.get_by_label("Last").click()
    expect(explorer.locator(".wpp-message")).to_contain_text("Running: step")
    assert visit.run("2 + 2")["text"] == "4"
    explorer.get_by_label("First").click()
    expect(explorer.locator(".wpp-status")).to_contain_text("Step 1 of")
    expect(explorer.locator(".wpp-heap")).to_contain_text("@1")


def test_completion_help_and_practice(visit):
    visit.create("wpp", ["%practice reduce --seed 1"])
    assert visit.run_all().cells[1].source.startswith("%%reduce")
    visit.run("counter := 1")
    kernel = f"{NOTEBOOK}.sessionContext.session.kernel"
    ask = f"async ([name, code]) => (await {kernel}[name]({{code, cursor_pos: 4}})).content"
    assert visit.page.evaluate(ask, ["requestComplete", "coun"])["matches"] == ["counter"]
    assert "int" in visit.page.evaluate(ask, ["requestInspect", "counter"])["data"]["text/plain"]


def test_files_and_work_are_kept_across_a_reload(visit):
    visit.open()
    published = contents(visit, "get", "00-tour.ipynb")["last_modified"]
    contents(visit, "save", "żółw.wpp", text_file("p := new 41 # ż"))
    contents(visit, "save", "empty", {"type": "directory"})
    assert visit.run("%run żółw.wpp\n%heap --save heap.svg")["status"] == "ok"
    assert "cannot be saved as PNG" in visit.run("%heap --save heap.png")["evalue"]
    assert visit.run("%heap --save empty/heap.svg")["status"] == "ok"
    visit.page.wait_for_function(f"!{NOTEBOOK}.context.model.dirty")
    assert contents(visit, "get", "00-tour.ipynb")["last_modified"] == published
    cell(visit, 1).locator(".cm-content").click()
    visit.page.keyboard.type(" # mine")
    stored = "jupyterapp.serviceManager.contents.get('00-tour.ipynb', {content: true})"
    look = f"{stored}.then((file) => window.saved = JSON.stringify(file).includes('# mine'))"
    visit.page.wait_for_function(f"({look}, window.saved)", polling=200)
    visit.page.evaluate(f"void ({OVERLAPPING_SAVES})().then(() => window.over = true)")
    visit.page.wait_for_function("window.over || document.querySelector('.jp-Dialog')")
    assert visit.page.locator(".jp-Dialog").all_inner_texts() == []

    visit.page.reload()
    visit.wait_for_kernel()
    assert "# mine" in visit.notebook()["cells"][1]["source"]
    expect(visit.page.locator(".jp-DirListing").get_by_text("heap.svg")).to_be_visible()
    assert visit.run("%run żółw.wpp\n*p + 1")["text"].endswith("42")
    assert visit.run("import os")["ename"] == "syntax"


def test_a_lecturers_own_folder(tmp_path):
    need("npm")
    course, made = tmp_path / "my course", tmp_path / "site"
    (course / "week 1").mkdir(parents=True)
    (course / ".secret").write_text("answers")
    (course / "week 1/lib.wpp").write_text("function two() = vars() in skip return 2")
    notebook = site.notebook("wpp", ["%run lib.wpp\ntwo()"])
    notebook.cells[0].outputs = [nbformat.v4.new_output("stream", text="a spoiler")]
    (course / "week 1/a.ipynb").write_text(json.dumps(notebook))
    assert site.build(course, made).returncode == 0
    assert "spoiler" not in (made / "files/week 1/a.ipynb").read_text()
    assert not (made / "files/.secret").exists()
    with site.visiting(made) as visit:
        visit.open()
        assert texts(visit.run_all().cells[0])[-1] == "2"
        contents(visit, "save", "week 1/lib.wpp", text_file("mine := 3"))
        assert "mine" in visit.run("%run lib.wpp")["text"]
        contents(visit, "delete", "week 1/lib.wpp")
        assert "two" in visit.run("%run lib.wpp")["text"]

    (course / "broken.ipynb").write_text("{")
    assert "broken.ipynb is not a notebook" in site.build(course, made).stderr
    assert "no folder" in site.build(tmp_path / "none", made).stderr
    assert (made / "index.html").exists()


def test_a_message_may_hold_what_json_has_no_form_for(visit):
    visit.create("python3", [""])
    odd = "[float('nan'), -float('inf'), datetime.date(2026, 1, 2), {3}, b'a']"
    reply = visit.run(f"import datetime\ndisplay({{'application/json': {odd}}}, raw=True)")
    (shown,) = [each["data"] for each in reply["outputs"] if each["type"] == "display_data"]
    assert shown == {"application/json": ["nan", "-inf", "2026-01-02", [3], "YQ=="]}
    assert visit.run("display({'application/json': object()}, raw=True)")["ename"] == "ValueError"
    assert visit.run("6 * 7")["text"] == "42"


@pytest.mark.parametrize("link", [None, "00-tour.ipynb"])
def test_on_a_phone_the_notebook_has_the_width(link, visit):
    visit.page.set_viewport_size({"width": 390, "height": 700})
    visit.open(link)
    visit.run("1")
    expect(visit.page.locator(".jp-DirListing")).to_be_hidden()
    assert cell(visit, 1).locator(".cm-editor").bounding_box()["width"] > 250
    visit.command("filebrowser:activate")
    visit.page.locator(".jp-DirListing").get_by_text("01-syntax").dblclick()
    expect(visit.page.locator(".jp-DirListing")).to_be_hidden()


def test_the_manual_is_there(visit):
    visit.open()
    assert "function less" in visit.run("%wpp help idioms")["text"]
    visit.command("docmanager:open", {"path": "docs/idioms.md"})
    expect(visit.page.get_by_role("heading", name="Comparison")).to_be_visible()


def test_a_reopened_or_restarted_explorer_is_just_its_table(visit):
    visit.create("wpp", ["%%explore\nx := 1"])
    visit.run_all()
    expect(visit.page.locator(".wpp-explorer")).to_be_visible()
    visit.page.evaluate(f"{NOTEBOOK}.context.save()")
    visit.page.evaluate(f"{NOTEBOOK}.sessionContext.restartKernel()")
    expect(visit.page.locator(".wpp-static")).to_be_visible()
    visit.open("a.ipynb")
    output = cell(visit, 0).locator(".jp-OutputArea")
    expect(output.locator(".wpp-static")).to_be_visible()
    assert output.inner_text().strip().startswith("Step")
    visit.run("1")
    assert output.inner_text().strip().startswith("Step")
