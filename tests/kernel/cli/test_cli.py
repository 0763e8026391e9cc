import json
import signal
import subprocess
import sys

import nbformat
import pytest

from support.cases import ROOT, wpp
from wpp import __version__
from wpp_kernel.cli.install import copy_lectures

WPP = [sys.executable, "-m", "wpp_kernel"]


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "a.wpp").write_text(text, encoding="utf-8")
        return tmp_path / "a.wpp"

    return write


def test_run_prints_memory_heap_and_value(file):
    assert wpp("run", file("p := new 5; *p + 1")) == (0, "p : Ptr(int) = @1\n@1 = 5\n6\n", "")


def test_json_has_exactly_the_documented_fields(file):
    result = json.loads(wpp("run", file("p := new 5;\n    if 0 then skip else skip"), "--json")[1])
    assert "when the condition is 0" in result["diagnostics"][0].pop("message")
    assert result == {
        "ok": True,
        "value": None,
        "output": [],
        "types": {"p": "Ptr(int)"},
        "memory": {"p": "@1"},
        "heap": {"@1": "5"},
        "diagnostics": [{"severity": "warning", "code": "if-zero", "line": 2, "column": 5}],
    }


def test_check_runs_nothing(file):
    assert (
        wpp("check", file("x := 1; while x do skip; l.x"))[1]
        == "x : int\nthe value : Sum(l -> int)\n"
    )


def test_trace_marks_the_redex_and_the_change(file):
    lines = [
        " ".join(line.split())
        for line in wpp("trace", file("x := 2;\nx = (x + 1) * 3"))[1].splitlines()
    ]
    assert lines[:5] == [
        "1 C-Declare line 1 ⟦x := 2⟧; x = (x + 1) * 3 x = 2",
        "2 E-Var line 2 x = (⟦x⟧ + 1) * 3",
        "3 E-Plus line 2 x = (⟦2 + 1⟧) * 3",
        "4 E-Mult line 2 x = ⟦3 * 3⟧",
        "5 C-Assign line 2 ⟦x = 9⟧ x = 9",
    ]


def test_trace_stops_at_its_limit_and_keeps_the_steps_before_an_error(file):
    cut = json.loads(wpp("trace", file("while 1 do skip"), "--steps", 3, "--json")[1])
    assert len(cut["steps"]) == 3
    assert "stops after 3 steps" in cut["diagnostics"][0]["message"]
    stuck = json.loads(wpp("trace", file("x := 1; *x"), "--unchecked", "--json")[1])
    assert stuck["steps"][1] == {"rule": "E-Var", "line": 1, "column": 10}
    assert stuck["diagnostics"][0]["code"] == "stuck"


def test_the_original_interpreters_calls(file):
    path = file("x := 1; x = tuple()")
    assert wpp(path) == wpp("run", path)
    assert wpp("-tc", path) == wpp("check", path)
    assert wpp("-eval", path) == (0, "x = tuple()\n", "")
    assert " ".join(wpp("-tok", path)[1].split()).startswith("1:1 name x 1:3 symbol := 1:6 number")


def test_timeout(file):
    status, out, err = wpp("run", file("while 1 do skip"), "--timeout", 0.1)
    assert (status, out) == (1, "")
    assert "error[limit]" in err
    assert "\x1b" not in err


@pytest.mark.parametrize(
    "arguments",
    ["run missing.wpp", "run .", "run", "rnu a.wpp", "run - --timeout=0", "check - --nope"],
)
def test_a_wrong_call_has_status_2_and_still_gives_json(arguments):
    status, out, _ = wpp(*arguments.split(), "--json")
    assert (status, json.loads(out)["ok"]) == (2, False)


def test_help_version_and_standard_input():
    def run(*arguments, **options):
        return subprocess.run([*WPP, *arguments], capture_output=True, check=True, **options).stdout

    assert run("--version").decode().strip() == f"wpp {__version__}"
    assert b"-eval FILE" in run("--help")
    assert run("run", "-", input="ż := 1".encode(), env={"LC_ALL": "C"}) == "ż : int = 1\n".encode()


def test_an_endless_trace_streams_and_ctrl_c_leaves_whole_json(file):
    command = [*WPP, "trace", file("while 1 do skip"), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        start = process.stdout.read(100)
        process.send_signal(signal.SIGINT)
        result = json.loads(start + process.stdout.read())
    assert (process.returncode, result["diagnostics"][0]["code"]) == (1, "interrupted")


def test_a_long_run_shows_life_and_ctrl_c_ends_it(file):
    with subprocess.Popen(
        [*WPP, "run", file("while 1 do skip")], stderr=subprocess.PIPE
    ) as process:
        sign = process.stderr.readline()
        process.send_signal(signal.SIGINT)
        rest = process.stderr.read()
    assert sign.startswith(b"Still running after 2 s.")
    assert process.returncode == 1 and b"interrupted" in rest and b"Traceback" not in rest


def test_a_closed_pipe_is_no_error(file):
    command = [*WPP, "trace", file("while 1 do skip")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


def test_install_registers_this_interpreter(tmp_path):
    assert wpp("install", "--prefix", tmp_path)[0] == 0
    spec = json.loads((tmp_path / "share/jupyter/kernels/wpp/kernel.json").read_text())
    assert (spec["argv"][0], spec["display_name"]) == (sys.executable, "W++")


def test_the_copies_of_the_lectures_have_no_outputs(tmp_path):
    for name in copy_lectures(tmp_path):
        copy, saved = (nbformat.read(at / name, 4) for at in (tmp_path, ROOT / "notebooks"))
        nbformat.validate(copy)
        assert [cell.source for cell in copy.cells] == [cell.source for cell in saved.cells]
        assert not any(cell.get("outputs") for cell in copy.cells)
        assert any(cell.get("outputs") for cell in saved.cells)


def test_lectures_are_never_copied_over_a_file(tmp_path):
    tour = tmp_path / copy_lectures(tmp_path)[0]
    tour.write_text("my notes")
    copy_lectures(tmp_path)
    assert tour.read_text() == "my notes"


def test_a_cut_trace_reports_only_the_globals_so_far(file):
    path = file("x := 1; { vars(y := 2) in x = y }; y := 3")
    result = json.loads(wpp("trace", path, "--steps", 2, "--json")[1])
    assert (result["types"], result["memory"]) == ({"x": "int"}, {"x": "1"})


def test_a_page_is_never_written_over_a_program(file):
    path = file("skip")
    assert wpp("explore", path, "-o", path)[0] == 2
    assert path.read_text() == "skip"


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_is_a_plain_error(file):
    with open("/dev/full", "w") as full:
        done = subprocess.run([*WPP, file("1")], stdout=full, stderr=subprocess.PIPE, check=False)
    assert (done.returncode, done.stderr[:11]) == (2, b"error[file]")
