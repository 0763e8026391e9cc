"""The JavaScript engine of uwu: what it prints, and what is said when it is missing or dies."""

import json
import random
import subprocess
import sys

import pytest

from support.cases import wpp
from support.tools import need

PRINTED = {
    "[1 / 0]": "[ Infinity ]",
    "({TAG: 'Some', _0: undefined})": "{ TAG: 'Some', _0: undefined }",
    "-0, 0 / 0, 'a', ['a', \"it's\"], null, 5n": "-0 NaN a [ 'a', \"it's\" ] null 5n",
    "[[[[1]]]], [], {}": "[ [ [ [Array] ] ] ] [] {}",
    "[function f() {}, () => 1]": "[ [Function: f], [Function (anonymous)] ]",
    "'%s is %d%%', 'x', '5', 1": "x is 5% 1",
    "new Map([[1, new Set('a')]])": "Map(1) { 1 => Set(1) { 'a' } }",
    "((o) => (o.me = o))({})": "<ref *1> { me: [Circular *1] }",
    "[1, , , 2], new (class P { x = 1 })()": "[ 1, <2 empty items>, 2 ] P { x: 1 }",
    "[1, 2, 3, 4, 5, 6, 7]": "[\n  1, 2, 3, 4,\n  5, 6, 7\n]",
}


def run(tmp_path, source, verb="run"):
    (tmp_path / "a.uwu").write_text(source, encoding="utf-8")
    return json.loads(wpp(verb, tmp_path / "a.uwu", "--json")[1])


def logged(tmp_path, arguments):
    return run(tmp_path, "\n".join(f"`console.log({each})`" for each in arguments))["output"]


def generated(chooser, depth):
    def some(most):
        return [generated(chooser, depth - 1) for _ in range(chooser.randint(0, most))]

    def number():
        return str(chooser.randint(-3, 10 ** chooser.randint(0, 6)) / chooser.choice([1, 1, 4]))

    def text():
        return json.dumps(
            "".join(chooser.choices("abc żó'\"\n\\", k=chooser.choice([1, 4, 30, 90])))
        )

    match chooser.randrange(8 if depth else 3):
        case 0:
            return number()
        case 1:
            return text()
        case 2:
            return chooser.choice(["true", "undefined", "null", "1 / 0", "'None'", "(x) => x"])
        case 3:
            item = chooser.choice([number, number, text])
            return f"[{', '.join(item() for _ in range(chooser.choice([5, 7, 16, 40, 120])))}]"
        case 4 | 5:
            return f"[{', '.join(some(8))}]"
    return f"{{TAG: 'Node', {', '.join(f'_{n}: {each}' for n, each in enumerate(some(4)))}}}"


def test_console_log_prints_as_node_does(tmp_path):
    assert logged(tmp_path, PRINTED) == "\n".join(PRINTED.values()).split("\n")


@pytest.mark.slow
def test_node_agrees(tmp_path):
    need("node")
    chooser = random.Random(0)
    values = [*PRINTED, *(generated(chooser, chooser.randint(1, 4)) for _ in range(400))]
    script = "".join(f"console.log({value});\n" for value in values)
    printed = subprocess.check_output(["node"], input=script, encoding="utf-8")
    assert logged(tmp_path, values) == printed.split("\n")[:-1]


def test_a_value_that_shares_parts_without_end_is_cut(tmp_path):
    wide = "[0, 1, 2].reduce((a) => Array(100).fill(a), 'x'.repeat(9000))"
    assert "\n".join(logged(tmp_path, [wide])).endswith("…")


def test_without_the_engine_uwu_says_so_and_still_checks(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "quickjs", None)
    (failure,) = run(tmp_path, "a = 1")["diagnostics"]
    assert failure["code"] == "engine" and "pip install quickjs-ng" in failure["message"]
    assert run(tmp_path, "a = 1", "check")["types"] == {"a": "Num"}
    assert wpp("draw", "derivation", tmp_path / "a.uwu", "-o", tmp_path / "a.svg")[0] == 0
    assert wpp("compile", tmp_path / "a.uwu")[0] == 0


@pytest.mark.parametrize(
    ("engine", "said"),
    [
        ("raise ImportError('no such symbol')", "ImportError: no such symbol"),
        ("import os; os.abort()", "ended by signal 6"),
        ("class Context: pass", "AttributeError"),
    ],
)
def test_an_engine_that_dies_is_not_called_the_memory_limit(engine, said, tmp_path, monkeypatch):
    (tmp_path / "quickjs.py").write_text(engine)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    (failure,) = run(tmp_path, "a = 1")["diagnostics"]
    assert failure["code"] == "engine" and said in failure["message"]
