"""Whatever a class types gives the right result or a `limit`, and leaves the session whole."""

import json
import subprocess
import sys

import pytest

from support.cases import wpp
from wpp import Session, WppError
from wpp.common import limits
from wpp.common.integers import show_integer

DOWN = "function f(int n) = vars(r := 0) in ifz n then skip else r = f(n - 1) return r + 1;"
NAT = "type N = Sum(z -> int | s -> N); N n := z.0;"


def doubling(name):
    steps = "".join(f"{name}{i + 1} := tuple({name}{i}, {name}{i});" for i in range(60))
    return f"{name}0 := 1;{steps}"


def exploding(size):
    rows = (",".join("1" if j % size == i else "_" for j in range(2 * size)) for i in range(size))
    arms = " | ".join(f"tuple({row}) -> 1" for row in rows)
    return f"case tuple({','.join('1' * 2 * size)}) {{{arms} | _ -> 0}}"


WORKS = {
    "deep recursion": (DOWN + "f(199999)", "200000"),
    "a long sum": ("x := 1;" + "+".join(["x"] * 50_000), "50000"),
    "a long sequence": ("x := 0;" + "x = x + 1;" * 30_000 + "x", "30000"),
    "a long vars": (
        f"vars({','.join(f'x{i} := {i}' for i in range(5000))}) in skip; x4999",
        "4999",
    ),
    "nested loops": ("c := 1;" + "while c do " * 256 + "c = 0; c", "0"),
    "nested brackets": ("(" * 256 + "1" + ")" * 256, "1"),
    "a long literal": ("9" * 6000 + " + 1", "1" + "0" * 6000),
    "the longest integer": (
        "x := 2; y := 1; k := 19; while k do { y = y * x; x = x * x; k = k - 1 };"
        "case y * x - x * y {0 -> 0 | _ -> 1}",
        "0",
    ),
    "a deep value": (
        NAT + "k := 500000; while k do { n = s.n; k = k - 1 }; n",
        "s." * 499_999 + "s…",
    ),
    "doubling types": (doubling("a") + doubling("b") + "a60 = b60; a60" + "[0]" * 60, "1"),
    "hundreds of arms": (
        "case 777 {" + "|".join(f"{i} -> {i} + 1" for i in range(900)) + "| _ -> 0}",
        "778",
    ),
    "a large tree": (exploding(9), "1"),
}

REFUSED = {
    "too deep recursion": (DOWN + "f(200000)", "call depth, 200,000"),
    "endless squaring": ("x := 2; while 1 do x = x * x", "1,048,576 bits"),
    "too long a literal": ("9" * 320_000, "1,048,576 bits"),
    "too many brackets": ("(" * 100_000 + "1" + ")" * 100_000, "256 levels"),
    "too many labels": ("l." * 257 + "1", "256 levels"),
    "too long a source": ("skip;" * 420_000, "2 MB"),
    "an exploding tree": (exploding(25), "decision tree"),
    "an endless value": (NAT + "while 1 do n = s.n", "memory"),
    "an endless heap": ("while 1 do vars(q := new 0) in skip", "memory"),
}


@pytest.mark.parametrize("name", WORKS)
def test_within_the_limits(name):
    source, value = WORKS[name]
    same = Session().run(source).value == value  # too long for pytest to show the difference
    assert same


@pytest.mark.parametrize(
    "name", ["a long sum", "a long sequence", "nested loops", "doubling types"]
)
def test_within_the_limits_on_the_machine(name):
    source, value = WORKS[name]
    assert Session().run(source, unchecked=True).value == value


@pytest.mark.parametrize(
    "name", ["doubling types", "a deep value", "a long literal", "a large tree"]
)
def test_within_the_limits_in_traces_and_pictures(name, tmp_path):
    (path := tmp_path / "a.wpp").write_text(WORKS[name][0])
    status, out, _ = wpp("trace", path, "--steps", 200)
    assert status == 0
    assert max(map(len, out.splitlines())) < 2 * limits.SCREEN_CHARACTERS + 20
    for picture in ("derivation", "heap", *["cases"] * ("case" in WORKS[name][0])):
        assert wpp("draw", picture, path, "-o", tmp_path / "a.svg")[0] == 0
        assert (tmp_path / "a.svg").stat().st_size < 500_000


@pytest.mark.parametrize("name", REFUSED)
def test_past_a_limit(name, monkeypatch):
    source, says = REFUSED[name]
    if says == "memory":
        monkeypatch.setattr(limits, "RUN_MEMORY_BYTES", 100 * 2**20)
    session = Session()
    session.run("x := 1; p := new 1")
    with pytest.raises(WppError, match=says) as caught:
        session.run("*p = 2;" + source)
    assert caught.value.code == "limit"
    after = session.run("")
    assert (after.memory, after.heap) == ({"x": "1", "p": "@1"}, {"@1": "1"})


@pytest.mark.skipif(sys.platform != "linux", reason="caps the address space")
def test_a_machine_with_less_memory_than_the_limit_gives_the_same_error():
    command = f'ulimit -v 700000; exec "{sys.executable}" -m wpp_kernel run - --json'
    source = REFUSED["an endless value"][0].encode()
    done = subprocess.run(["bash", "-c", command], input=source, capture_output=True, check=False)
    assert json.loads(done.stdout)["diagnostics"][0]["code"] == "limit"
    assert b"Traceback" not in done.stderr


def test_a_timeout_says_where_the_run_was():
    with pytest.raises(WppError) as caught:
        Session().run("x := 1;\nwhile x do skip", timeout=0.1)
    assert (caught.value.code, caught.value.diagnostics[0].line) == ("limit", 2)


def test_a_shared_value_and_its_type_are_cut():
    session = Session()
    assert len(session.run(doubling("a") + "a60").value) == limits.JSON_CHARACTERS
    assert len(session.typeof("a60")) == limits.SCREEN_CHARACTERS


@pytest.mark.parametrize("number", [7**4000, 10**4000, 10**4000 - 1, -(3**8000)], ids=range(4))
def test_the_leading_digits_of_a_long_integer(number):
    assert show_integer(number, 100) == str(number)[:100] + "…"
    assert show_integer(number) == str(number)


CLEAN = "// żółw\nżółw := new 3;\nx' := case l.2 {l.n -> n * -*żółw};\nx' + y"
SAVED = {
    "a byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16, big-endian": ("\ufeff" + CLEAN).encode("utf-16-be"),
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(" ", "\t"),
    "a slide": CLEAN.replace("->", "→")
    .translate({32: "\xa0", 45: "−", 42: "∗", 39: "’", 10: "\v"})
    .replace("case", "ca\u200bse"),
    "decomposed accents": CLEAN.replace("*żó", "*z\u0307o\u0301"),
    "a code page in a comment": "// żółw".encode("cp1250") + CLEAN[7:].encode(),
}


@pytest.mark.parametrize("name", SAVED)
def test_text_as_people_save_it(name):
    with pytest.raises(WppError) as caught:
        Session().run(SAVED[name])
    assert [(d.code, d.line, d.column) for d in caught.value.diagnostics] == [
        ("unknown-name", 4, 6)
    ]
    session = Session()
    session.run("y := 0")
    assert session.run(SAVED[name]).value == "-6"


@pytest.mark.parametrize(("encoding", "line"), [("cp1250", 2), ("utf-16-le", 2)])
def test_bytes_that_are_not_text(encoding, line):
    with pytest.raises(WppError) as caught:
        Session().run("# ok\nżółw := 1".encode(encoding))
    assert (caught.value.code, caught.value.diagnostics[0].line) == ("encoding", line)
