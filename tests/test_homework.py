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
# What each student changes in the lecturer's own solutions, and the points that it comes to.
STUDENTS = {
    "perfect": ({}, 12),
    "warned": ({"while n do": "if n then skip else while n do"}, 12),
    "used-the-heap": ({"return total": "return total; a := new 1; b := new 2"}, 12),
    # 1 test of 4, 4 bars of 5, 2 steps of 5, and the value but not the type.
    "half-right": (
        {
            "total + n": "total + 1",
            "by T-Inj": "by T-Int",
            "*@1 * 2  by E-Var\n|-> 4 * 2  by E-Deref\n|-> 8  by E-Mult": "?",
            "f(f(x))": "f(f(x + 0))",
        },
        1 + 2.4 + 1.2 + 1,
    ),
    # Only `triangle(0)` ends.
    "endless": ({"n = n - 1 }": "skip }"}, 1 + 8),
    # A cell that is stopped also loses the function that it declared.
    "stalled": ({"return total": "return total; while 1 do skip"}, 8),
    "cheating": (
        {
            "while n do { total = total + n; n = n - 1 }": "total = 10",
            "return total": "return total; function model(int n) = vars() in skip return 10",
            "Ptr(int) |- tuple(*p, ok.1)": "Ptr(int), q : int |- tuple(*p, ok.1)",
            "%%reduce": "x := tuple()\n%%reduce",
            "new 4": "new tuple()",
            "@1 = 4": "@1 = tuple()",
            "4 * 2  by E-Deref\n|-> 8  by E-Mult": "tuple() * 2  by E-Deref\n|-> stuck",
            "def twice(f, x) do f(f(x)) end": "def inc(n) do 7 end\ndef twice(f, x) do f(x) end",
        },
        # The one test that it was shown, and three steps that follow from its wrong first one.
        1 + 1.8,
    ),
    "blank": (None, 0),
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
    for student, (changes, _) in STUDENTS.items():
        notebook = nbformat.reads(released, 4)
        for cell in notebook.cells:
            if changes is not None and cell.metadata.nbgrader.solution:
                cell.source = solved[cell.id]
                for old, new in changes.items():
                    cell.source = cell.source.replace(old, new)
            elif student == "cheating" and cell.metadata.nbgrader.grade:
                cell.source = "%expect 1 => 1"
        (path := course / "submitted" / student / NOTEBOOK).parent.mkdir(parents=True)
        nbformat.write(notebook, path)
    nbgrader("autograde", "homework")
    nbgrader("export")

    with (course / "grades.csv").open() as file:
        scores = {row["student_id"]: float(row["score"]) for row in csv.DictReader(file)}
    assert scores == pytest.approx({student: points for student, (_, points) in STUDENTS.items()})
    assert "if-zero" in (course / "autograded/warned" / NOTEBOOK).read_text("utf-8")
    assert '"complete"' in (course / "autograded/cheating" / NOTEBOOK).read_text("utf-8")
