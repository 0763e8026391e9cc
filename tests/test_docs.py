"""The code in the manual runs and gives what it says, and the manual lists what exists."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from support.cases import ROOT
from support.snippets import promised
from wpp_kernel.notebook.magics import MAGICS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    """The pages that have code in this language, each with that code."""
    found = {p: re.findall(rf"(?ms)^```{language}\n(.*?)^```", p.read_text("utf-8")) for p in PAGES}
    return [pytest.param(codes, id=page.stem) for page, codes in found.items() if codes]


@pytest.mark.parametrize("cells", blocks("wpp"))
def test_cells(cells, wpp_only):
    for code in cells:
        error, value = promised(code)
        reply = wpp_only.run(code)
        assert reply.error == error, reply.traceback
        printed = "".join(content["text"] for content in reply.of("stream")).strip()
        assert value in (None, reply.value or printed)


@pytest.mark.parametrize("sessions", blocks("python"))
def test_python(sessions):
    example = doctest.DocTestParser().get_doctest("\n".join(sessions), {}, "page", None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


@pytest.mark.parametrize("sessions", blocks("console"))
def test_commands(sessions, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, output in re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", "".join(sessions)):
        options = {"cwd": tmp_path, "env": os.environ | {"PATH": path}, "text": True}
        assert subprocess.check_output(command, shell=True, **options) == output


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([\w./-]+)[)#]", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target


def test_every_magic_is_in_the_manual():
    assert set(MAGICS) <= set(
        re.findall(r"`(%%?\w+)", (ROOT / "docs/magics.md").read_text("utf-8"))
    )
