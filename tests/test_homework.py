"""The example course, through the real nbgrader."""

import csv
import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from support.cases import ROOT

pytestmark = pytest.mark.slow

NOTEBOOK = "homework/homework.ipynb"
# What each student changes in the lecturer's own solutions.
STUDENTS = {
    "right": {},
    "warned": {"while n do": "if n then skip else while n do"},
    "wrong": {"total + n": "total + 1", "by T-Inj": "by T-Int", "|-> 8 ": "|-> 9 "},
    "unfinished": {"return total": "return", "by T-Var": "", "|-> 8  by E-Mult": "|-> ?"},
    "endless": {"n = n - 1 }": "skip }", "T-Deref": "?", "by E-Var": ""},
    "stalled": {"return total": "return total; while 1 do skip", "T-Deref": "?", "by E-Var": ""},
    "altered": {
        "triangle": "other",
        "Ptr(int) |- tuple(*p, ok.1)": "Ptr(int), q : int |- tuple(*p, ok.1)",
        "x := 4; case ok.x {ok.n -> n * 2 | _ -> 0}": "x := 4; case ok.x {ok.n -> n * 2 | _ -> 1}",
        "_ -> 0": "_ -> 1",
    },
}


def test_marks(tmp_path, monkeypatch):
    # nbgrader looks for `alembic` there.
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    course = shutil.copytree(ROOT / "examples/course", tmp_path / "course")

    def nbgrader(*arguments):
        subprocess.run([sys.executable, "-m", "nbgrader", *arguments], cwd=course, check=True)

    nbgrader("generate_assignment", "homework")
    released = (course / "release" / NOTEBOOK).read_text("utf-8")
    assert "YOUR ANSWER HERE" in released and not {"5050", "T-Deref"} & set(released.split())
    solved = {c.id: c.source for c in nbformat.read(course / "source" / NOTEBOOK, 4).cells}
    for student, changes in (STUDENTS | {"idle": None}).items():
        notebook = nbformat.reads(released, 4)
        for cell in notebook.cells:
            if changes is not None and cell.metadata.nbgrader.solution:
                cell.source = solved[cell.id]
                for old, new in changes.items():
                    cell.source = cell.source.replace(old, new)
            elif student == "altered" and cell.metadata.nbgrader.grade:
                cell.source = "%expect 1 => 1"
        (path := course / "submitted" / student / NOTEBOOK).parent.mkdir(parents=True)
        nbformat.write(notebook, path)
    nbgrader("autograde", "homework")
    nbgrader("export")

    with (course / "grades.csv").open() as file:
        scores = {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)}
    assert scores == dict.fromkeys([*STUDENTS, "idle"], 0) | {"right": 10, "warned": 10}
    assert "if-zero" in (course / "autograded/warned" / NOTEBOOK).read_text("utf-8")
    assert '"complete"' in (course / "autograded/altered" / NOTEBOOK).read_text("utf-8")
