"""The Python API."""

import gc
import pickle
import sys
from copy import deepcopy

import pytest

import wpp
from wpp import Session, WppError


def test_the_public_names():
    assert wpp.__all__ == ["Diagnostic", "Result", "Session", "WppError"]


def test_a_result_has_the_fields_of_the_json():
    result = Session().run("p := new 5; if 0 then skip else skip; *p")
    assert (result.ok, result.value, result.output) == (True, "5", [])
    assert (result.types, result.memory) == ({"p": "Ptr(int)"}, {"p": "@1"})
    assert result.heap == {"@1": "5"}
    (warning,) = result.diagnostics
    assert (warning.severity, warning.code) == ("warning", "if-zero")
    assert (warning.line, warning.column) == (1, 13)


def test_a_result_read_late_shows_its_own_moment():
    session = Session()
    first = session.run("p := new 1; x := 1")
    second = session.run("*p = 2; x = 2; q := new 7")
    with pytest.raises(WppError):
        session.run("*p = 3; while 1 do skip", timeout=0.05)
    session.run("*p = 4; *q = 8")
    assert (first.heap, first.memory) == ({"@1": "1"}, {"p": "@1", "x": "1"})
    assert second.heap == {"@1": "2", "@2": "7"}


def test_an_error_carries_the_warnings_before_it_and_crosses_processes():
    with pytest.raises(WppError) as caught:
        Session().run("if 0 then skip else x = 1")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert [d.code for d in copy.diagnostics] == ["if-zero", "unknown-name"]
    assert (copy.code, str(copy)) == ("unknown-name", str(caught.value))


def test_check_and_typeof_run_nothing():
    session = Session()
    session.run("function f(int n) = vars() in while 1 do skip return l.n")
    assert session.check("x := f(1)").types == {"x": "Sum(l -> int)"}
    assert session.typeof("f(1)") == "Sum(l -> int)"
    assert session.typeof("f") == "function f(int n) : Sum(l -> int)"
    assert session.run("").memory == {}
    with pytest.raises(WppError, match="expected an expression"):
        session.typeof("x := 1")


def test_the_host_keeps_its_settings():
    before = sys.getrecursionlimit(), gc.isenabled(), sys.get_int_max_str_digits()
    Session().run("9" * 5000)
    with pytest.raises(WppError):
        Session().run("x")
    assert (sys.getrecursionlimit(), gc.isenabled(), sys.get_int_max_str_digits()) == before


def test_a_copy_goes_its_own_way():
    session = Session()
    session.run("p := new 1")
    assert deepcopy(session).run("*p = *p + 1; *p").value == "2"
    assert session.run("*p").value == "1"
