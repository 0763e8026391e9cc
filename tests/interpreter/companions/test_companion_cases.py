import json
import random
import re
import subprocess
import sys

import pytest

from support import cases
from support.tools import need
from wpp.common.shapes.table import Table
from wpp.common.text.source import Source
from wpp.languages import COMPANIONS
from wpp_kernel.diagrams.drawing import draw
from wpp_kernel.notebook import tables

ALL = [
    pytest.param(language, param.values[0], id=f"{language}-{param.id}")
    for language in COMPANIONS
    for param in cases.load(language)
]


@pytest.mark.parametrize(("language", "case"), ALL)
def test_case(language, case, tmp_path):
    cases.verify(case, "run", tmp_path / f"case.{language}")


@pytest.mark.parametrize(
    ("language", "case"), [p for p in ALL if p.values[1].get("error") != "limit"]
)
def test_every_view_of_every_case_can_be_shown(language, case):
    if "deep" in case["name"]:
        return
    cell = COMPANIONS[language].cell(Source(case["source"]), views=COMPANIONS[language].views)
    failure = cell.attempt(only_check=language == "uwu")
    shown = [view for name in cell.views if (view := cell.view(name)) is not None]
    shown = [
        tables.bundle(view)["text/plain"] if isinstance(view, Table) else view for view in shown
    ]
    texts = [view if isinstance(view, str) else draw(view).text for view in shown]
    assert texts or failure.code in ("syntax", "unsupported")
    assert not texts or any("✗" in text for text in texts) == bool(failure)


@pytest.mark.parametrize("language", COMPANIONS)
def test_mutated_programs_fail_only_with_diagnostics(language):
    chooser, endings = random.Random(0), set()
    usable = [p.values[0] for p in cases.load(language) if p.values[0].get("error") != "limit"]
    for _ in range(400):
        source = chooser.choice([case for case in usable if "deep" not in case["name"]])["source"]
        tokens = re.findall(r"[\w']+|[-=:<>+/]+|\S|\s+", source)
        tokens[chooser.randrange(len(tokens))] = chooser.choice([*tokens, "", "\udcff", '"'])
        cell = COMPANIONS[language].cell(Source("".join(tokens)), timeout=0.05)
        failure = cell.attempt(only_check=language == "uwu")
        endings.add(failure and failure.code)
        words = failure.diagnostics[-1].message if failure else ""
        assert failure is None or str(failure).encode()
        assert (
            not re.search(r"`(NAME|SYMBOL|INT|STRING|NL|\w+_\w+)`.*but found", words)
            or failure.code != "syntax"
        )
        if language == "uwu" and not failure:
            assert isinstance(cell.view("js"), str)
    assert {None, "syntax", "unknown-name"} <= endings


LARGE = {
    "bolek": ("+".join(["x"] * 20_000) + " where x = 1", "20000"),
    "zolw": ("var x = 1; print " + "+".join(["x"] * 20_000), "20000"),
    "eml": ("val x = " + "+".join(["1"] * 10_000), "val x : int"),
    "uwu": ("x = 1\n" + "+".join(["x"] * 20_000), "20000"),
}


@pytest.mark.parametrize("language", COMPANIONS)
def test_long_chains_work_and_deep_brackets_are_refused(language, tmp_path):
    path = tmp_path / f"a.{language}"
    path.write_bytes(LARGE[language][0].encode("utf-16"))
    assert cases.wpp("run", path)[1].splitlines()[-1] == LARGE[language][1]
    assert cases.wpp("draw", "derivation", path, "-o", tmp_path / "a.svg")[0] == 0
    path.write_text("(" * 10_000)
    assert json.loads(cases.wpp(path, "--json")[1])["diagnostics"][0]["code"] == "limit"
    assert cases.wpp("trace", path)[0] == 2


def test_compiled_files_print_the_same_under_node(tmp_path):
    need("node")
    printing = [p.values[0] for p in cases.load("uwu") if "error" not in p.values[0]]
    printing = [case for case in printing if "deep" not in case["name"]]
    paths = [tmp_path / f"{number}.uwu" for number in range(len(printing))]
    for path, case in zip(paths, printing, strict=True):
        path.write_text(case["source"], encoding="utf-8")
    assert cases.wpp("compile", *paths)[0] == 0
    each = "for (const file of process.argv.slice(1)) { require(file); console.log('end') }"
    out = subprocess.check_output(
        ["node", "-e", each, *(f"{path}.js" for path in paths)], text=True
    )
    assert out.splitlines() == [
        line for case in printing for line in (*case.get("output", []), "end")
    ]


def test_wpp_imports_no_companion():
    code = "import sys, wpp_kernel.cli.arguments, wpp_kernel.kernel; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert [name for name in loaded if name.startswith(("wpp.companions.", "quickjs"))] == []
