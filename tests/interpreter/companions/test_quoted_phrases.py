"""A phrase that is quoted has all its brackets, however the source groups it."""

import re

import pytest

from support import cases
from wpp.common.parsing.nodes import walk
from wpp.common.text.source import Source
from wpp.companions.eml.basis import initial_state
from wpp.companions.eml.syntax.parser import parse as parse_eml
from wpp.companions.uwu.statics.cases import checked_cases
from wpp.companions.uwu.syntax.parser import PARSER
from wpp.languages import COMPANIONS

BRACKETED = {
    "bolek": ["((1) + (x)) * (2) where x = (3)"],
    "zolw": ["var o = (new); (o).f = (1) + (2); print ((o).f)"],
    "uwu": [
        "def f(a, b, c) do a end\n(f)((1), ((2)), (3))",
        "def f() do 1 end\nif (True) then (1)\n(2) elif (False) then (f()) else (3)\n(4) end",
    ],
    "eml": [
        "fun f {x : (int), y : (int) as (z)} ((a) :: (b) as (c)) : (int) = let in (x); (z) end",
        "infix ++ fun ((a) ++ (b)) (c) = (a) raises (Div)",
    ],
}


def is_balanced(text):
    brackets, pairs = re.sub(r"[^][(){}]", "", text), 1
    while pairs:
        brackets, pairs = re.subn(r"\(\)|\[\]|\{\}", "", brackets)
    return not brackets


def checked(language, source, *views):
    cell = COMPANIONS[language].cell(Source(source), views=views)
    assert cell.attempt(only_check=language == "uwu") is None
    return cell


@pytest.mark.parametrize(
    ("language", "source"), [(name, each) for name, all_ in BRACKETED.items() for each in all_]
)
def test_every_line_of_a_derivation(language, source):
    todo, lines = [checked(language, source, "derivation").view("derivation")], []
    while todo:
        node = todo.pop()
        todo += node.premises
        lines.append(node.conclusion.statement().text)
    assert len(lines) > 3
    assert [line for line in lines if not is_balanced(line)] == []


@pytest.mark.parametrize("source", BRACKETED["eml"])
def test_every_span_of_extended_ml(source):
    program = parse_eml(Source(source), initial_state().vocabulary).program
    assert [node.span.text for node in walk(program) if not is_balanced(node.span.text)] == []


def test_the_steps_of_a_curried_call():
    cell = checked("uwu", "def g(f, a, b) do f(a, (b), ')', a) end", "steps")
    phrases = {row[2] for row in cell.view("steps").rows}
    assert {"f(a)", "f(a, (b))", "f(a, (b), ')')"} <= phrases


def test_the_lines_of_an_arm():
    cell = checked("uwu", "case 1 of n do (1)\n(n) end end")
    (case,) = checked_cases(cell._program, cell._facts.matches)
    assert case.arm(0) == ("n", "(1) (n)")


@pytest.mark.parametrize(
    ("source", "shown"),
    [
        ("f(first, second, third, fourth, last)", "f(first, second, … last)"),
        ("f(g(first, second, third, fourth), last)", "f(g(first, second, …) last)"),
        ("first + second + third + f(fourth, last)", "first + second + (… last)"),
        ("f(first, second, third) + [fourth, last]", "f(first, second, …) [… last]"),
        ("f('(((', second, third, fourth, last)", "f('(((', second, … last)"),
    ],
)
def test_a_cut_keeps_brackets_in_pairs(source, shown):
    assert PARSER.excerpt(Source(source).whole, 28) == shown


def test_an_unreachable_clause_is_marked_with_its_brackets(tmp_path):
    path = tmp_path / "a.eml"
    path.write_text("fun f _ _ = 1 | f (x :: _) (y) = 2")
    assert f" {'^' * len('(x :: _) (y)')}\n" in cases.wpp("check", path)[2]
