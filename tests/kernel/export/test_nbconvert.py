"""Notebooks through the real nbconvert."""

import json
import os
import re
import subprocess
import sys
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import nbformat
import pytest
from nbconvert.exporters import ScriptExporter, get_exporter

import wpp as api
from support.browser import Lab, need_browser
from support.cases import wpp
from support.lectures import LECTURES, texts

IN_WPP = [path for path in LECTURES if "python" not in path.name]


def notebook(folder, *cells):
    language = {"name": "wpp", "file_extension": ".wpp", "pygments_lexer": "wpp"}
    about = {"kernelspec": {"name": "wpp", "display_name": "W++"}, "language_info": language}
    cells = [nbformat.v4.new_code_cell(c) if isinstance(c, str) else c for c in cells]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=about), folder / "a.ipynb")
    return folder / "a.ipynb"


def nbconvert(*arguments, **options):
    command = [sys.executable, "-m", "nbconvert", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def exported(path):
    return ScriptExporter().from_filename(str(path))[0]


def test_a_script_runs_to_the_notebooks_state(tmp_path):
    (tmp_path / "Lab #1.wpp").write_text("# %%\nfrom := 5")
    path = notebook(
        tmp_path,
        "lost := new 0",
        "%wpp reset",
        nbformat.v4.new_markdown_cell("Prose\n%%\nx := 9"),
        "x := 1",
        "function f() = vars() in skip return 1",
        "function g() = vars(r := 0) in r = f() return r;\n# %% reset\np := new x",
        "function f() = vars() in skip return 2",
        "x := tuple(x, x) # again\n%heap p\ny := g();",
        nbformat.v4.new_code_cell("*p = 7\n%heap\nx + 1", metadata={"tags": ["raises-exception"]}),
        '%run "Lab #1.wpp"',
        "%%wpp\nz := f()",
        "%%wpp --unchecked\n*p = 8",
        "%%trace\n*p = 9",
        "%%uwu\nx = 'a'",
        "f?",
        "x[0] + 1",
        "# the end",
    )
    assert nbconvert("--to", "script", path).returncode == 0
    result = json.loads(wpp("run", tmp_path / "a.wpp", "--json")[1])
    assert result["memory"] == {"x": "tuple(1, 1)", "p": "@1", "y": "1", "from": "5", "z": "2"}
    assert (result["heap"], result["value"]) == ({"@1": "1"}, "2")
    assert json.loads(wpp("check", tmp_path / "a.wpp", "--json")[1])["types"] == result["types"]
    assert wpp("draw", "heap", tmp_path / "a.wpp", "-o", tmp_path / "a.svg")[0] == 0
    assert "whole notebook" in wpp("trace", tmp_path / "a.wpp")[2]


@pytest.mark.slow
@pytest.mark.parametrize("path", IN_WPP, ids=lambda path: path.stem)
def test_so_does_each_lecture(path, wpp_only):
    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "code" and not re.match(r"%%(?!wpp)", cell.source):
            wpp_only.run(cell.source)
    expected = wpp_only.ok("%wpp env").text
    wpp_only.ok("%wpp reset")
    (wpp_only.folder / "lecture.wpp").write_text(exported(path), encoding="utf-8")
    wpp_only.ok("%run lecture.wpp")
    assert wpp_only.ok("%wpp env").text == expected


def test_a_script_that_fails_says_where_and_changes_nothing(tmp_path):
    session = api.Session()
    session.run("p := new 1")
    script = exported(notebook(tmp_path, "*p = 2", "while 1 do skip", "skip"))
    with pytest.raises(api.WppError) as failure:
        session.run(script, timeout=0.1)
    assert script.split("\n")[failure.value.diagnostics[-1].line - 1] == "while 1 do skip"
    assert session.run("*p").value == "1"


def test_in_any_other_file_a_cell_mark_is_a_comment():
    assert api.Session().run("tuple(1,\n# %%\n2)").value == "tuple(1, 2)"


@pytest.mark.slow
def test_an_executed_export_has_the_table_and_no_dead_explorer(tmp_path):
    path = notebook(tmp_path, "%%explore\nx := 6 * 7")
    assert nbconvert("--execute", "--to", "html", path).returncode == 0
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "E-Mult" in page
    assert not re.search(r'<script type="application/vnd.jupyter.widget-view|anywidget', page)


def leaked(path, text):
    """The lines of its solutions that are in the text, and nowhere else in the lecture."""

    def letters(words):
        return re.sub(r"\W|_", "", words)

    notebook = nbformat.read(path, as_version=4)
    folded = [m for c in notebook.cells for m in re.findall(r"(?s)<details>.*</details>", c.source)]
    shown = [c.source.partition("<details")[0] + str(texts(c)) for c in notebook.cells]
    elsewhere, printed = letters("".join(shown).replace("\\n", "")), letters(text)
    lines = (letters(line) for solution in folded for line in solution.split("\n"))
    return [line for line in lines if len(line) > 15 and line in printed and line not in elsewhere]


@pytest.mark.slow
def test_a_handout_has_every_picture_and_symbol(tmp_path):
    need_browser()
    assert nbconvert("--to", "handout", "--output-dir", tmp_path, *LECTURES).returncode == 0
    for path in LECTURES:
        text = subprocess.check_output(["pdftotext", tmp_path / f"{path.stem}.pdf", "-"], text=True)
        wanted = set()
        for cell in nbformat.read(path, as_version=4).cells:
            wanted |= set(re.findall(r"[^\x00-\xff]", cell.source.partition("<details")[0]))
            for svg in (
                each.get("data", {}).get("image/svg+xml") for each in cell.get("outputs", [])
            ):
                drawn = " ".join(re.findall(r">([^<>]+)</t(?:ext|span)>", svg or ""))
                wanted |= set(re.findall(r"[^\x00-\xff]|\b[A-Z]-[A-Z]\w+|@\d+", drawn))
        assert {each for each in wanted if each not in text} == set(), path.name
        assert "Solution" not in text
        assert leaked(path, text) == [], path.name
    options = "--HandoutExporter.solutions=True", "--output-dir", tmp_path
    assert nbconvert("--to", "handout", *options, LECTURES[1]).returncode == 0
    solved = subprocess.check_output(
        ["pdftotext", tmp_path / f"{LECTURES[1].stem}.pdf", "-"], text=True
    )
    assert "Solution" in solved and leaked(LECTURES[1], solved)


@pytest.mark.slow
def test_a_handout_without_a_browser_is_a_plain_error(tmp_path):
    environment = os.environ | {"CHROMIUM": str(tmp_path / "absent")}
    done = nbconvert("--to", "handout", notebook(tmp_path, "1"), env=environment)
    assert done.returncode == 1 and "did not print" in done.stderr
    assert "Traceback" not in done.stderr


@pytest.mark.slow
def test_a_handout_leaves_out_every_kind_of_fold_and_has_the_name_that_was_given(tmp_path):
    need_browser()
    prose = """Write `<details>` to fold. before <DETAILS class="x"><summary>hidden</summary>

hidden <details>hidden</details>

```
</details>
```

hidden

</details> between <details>

hidden to the end"""
    path = notebook(tmp_path, nbformat.v4.new_markdown_cell(prose), "after := 1")
    assert nbconvert("--to", "handout", "--output", "h.pdf", path).returncode == 0
    text = subprocess.check_output(["pdftotext", tmp_path / "h.pdf", "-"], text=True)
    assert " ".join(text.split()) == "Write <details> to fold. before between after := 1"


@pytest.mark.slow
@pytest.mark.parametrize("has_browser", [True, False])
def test_the_server_sends_a_pdf_or_an_error_and_goes_on(has_browser, tmp_path, monkeypatch):
    need_browser()
    if not has_browser:
        monkeypatch.setenv("CHROMIUM", str(tmp_path / "absent"))
    lab = Lab(tmp_path)

    def get(path):
        request = Request(f"{lab.address}/{path}", headers={"Authorization": f"token {lab.token}"})
        return urlopen(request, timeout=120)

    try:
        if has_browser:
            answer = get("nbconvert/handout/00-tour.ipynb?download=true")
            assert answer.headers.get_content_type() == "application/pdf"
            assert answer.headers.get_filename() == "00-tour.pdf"
            assert answer.read().startswith(b"%PDF")
        else:
            with pytest.raises(HTTPError) as refusal:
                get("nbconvert/handout/00-tour.ipynb")
            assert b"did not print the handout" in refusal.value.read()
        assert get("nbconvert/wpp/00-tour.ipynb").read().startswith(b"# W++ notebook")
    finally:
        lab.close()


@pytest.mark.parametrize("format_", ["script", "wpp"])
def test_a_script_has_the_name_that_was_given(format_, tmp_path):
    assert nbconvert("--to", format_, "--output", "s.wpp", notebook(tmp_path, "1")).returncode == 0
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.ipynb", "s.wpp"]


GUEST = ["%load_ext wpp_kernel", "import os\n%reset -f", "%%wpp\nx := 1", "%heap", "x = [2]"]


@pytest.mark.parametrize(
    ("about", "cells"),
    [
        ({}, ["x := 1\n%heap"]),
        ({"kernelspec": {"name": "wpp", "display_name": "W++"}}, ["x := 1", "%%trace\nx = 2"]),
        ({}, GUEST),
        ({"kernelspec": {"name": "python3", "display_name": "Python 3"}}, GUEST),
    ],
)
def test_to_wpp_needs_no_language_info(about, cells):
    made = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)], metadata=about)
    script, _ = get_exporter("wpp")().from_notebook_node(made)
    assert api.Session().run(script).memory == {"x": "1"}
