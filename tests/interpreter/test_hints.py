"""The code that a hint shows is taken out of the message, and run where the student would put it.

A case in `tests/cases/hints/LANGUAGE.toml` has `typed`, which follows the file's `before`, and:
  run     a program, in which «text» stands for the hint's first piece of code that starts so
  fill    what the student writes for each `…` in that code
  gives   the value of the program, or what it prints
  says    text that the message contains
  code    the warning's code, if `typed` is valid
"""

import itertools
import random
import re
import subprocess
import sys
import time
import tomllib
from importlib import import_module

import pytest

from support.cases import ROOT
from wpp import Session, WppError
from wpp.common.parsing.habits import Scene
from wpp.common.text.source import Source
from wpp.languages import COMPANIONS, WPP
from wpp.syntax import foreign, idioms

TABLES = {
    "wpp": "wpp.syntax.habits.table",
    "zolw": "wpp.companions.zolw.habits",
    "uwu": "wpp.companions.uwu.syntax.habits",
}
FILES = {
    language: tomllib.loads((ROOT / f"tests/cases/hints/{language}.toml").read_text("utf-8"))
    for language in TABLES
}
PAGE = (ROOT / "docs/idioms.md").read_text("utf-8")


def attempt(language, text, state=None, *, only_check=False):
    cell = COMPANIONS.get(language, WPP).cell(Source(text), state, timeout=10)
    failure = cell.attempt(only_check=only_check)
    return cell, failure.diagnostics if failure else cell.warnings


def after_the_start(language, text):
    start, problems = attempt(language, FILES[language]["before"])
    assert not problems
    return attempt(language, text, start.state)


def with_the_hints_code(case, message):
    pieces = re.findall("`([^`]*)`", message.partition("\n")[2])
    fill = iter(case.get("fill", []))

    def piece(marker):
        found = [piece for piece in pieces if piece.startswith(marker[1])]
        assert found, message
        return re.sub("…", lambda _: next(fill), found[0])

    return re.sub("«(.*?)»", piece, case["run"])


@pytest.mark.parametrize(
    ("language", "case"),
    [
        pytest.param(language, case, id=f"{language}: {case['typed'][:50]}")
        for language, file in FILES.items()
        for case in file["case"]
    ],
)
def test_a_hint_leads_to_working_code(language, case):
    _, (*_, problem) = after_the_start(language, case["typed"])
    assert problem.code == case["code"] if "code" in case else problem.severity == "error"
    assert case.get("says", "") in problem.message
    if "says" not in case or "run" in case:
        assert "«" in case["run"]
        program = with_the_hints_code(case, problem.message)
        cell, problems = after_the_start(language, program)
        assert not problems, program
        if "gives" in case:
            assert ("\n".join(cell.output) or cell.results().value) == case["gives"], program


@pytest.mark.parametrize("language", TABLES)
def test_every_habit_has_a_case(language, monkeypatch):
    unused, advice = list(import_module(TABLES[language]).HABITS), Scene.advice

    def noting(scene, habits):
        if (given := advice(scene, habits)) and given.habit in unused:
            unused.remove(given.habit)
        return given

    monkeypatch.setattr(Scene, "advice", noting)
    for case in FILES[language]["case"]:
        attempt(language, case["typed"], only_check=True)
    assert [habit.shape for habit in unused] == []


def test_every_foreign_word_and_symbol_has_a_case():
    hints = {*foreign.FOREIGN_NAMES.values(), *(hint for _, _, hint in foreign.FOREIGN_SYMBOLS)}
    problems = [after_the_start("wpp", case["typed"])[1][-1] for case in FILES["wpp"]["case"]]
    said = "\n".join(problem.message for problem in problems)
    assert [hint for hint in hints if hint not in said] == []


@pytest.mark.parametrize("language", TABLES)
def test_garbled_habits_give_ordinary_errors(language):
    chance = random.Random(0)
    texts = [re.findall(r"\w+|\s+|.", case["typed"]) for case in FILES[language]["case"]]
    codes = set()
    for words in texts * 2:
        start = chance.randrange(len(words))
        other = chance.sample(chance.choice(texts), chance.randrange(2))
        garbled = "".join(words[:start] + other + words[start + chance.randrange(3) :])
        codes |= {problem.code for problem in attempt(language, garbled, only_check=True)[1]}
    assert "syntax" in codes
    assert "limit" not in codes


@pytest.mark.parametrize(
    "text",
    [
        "x := " + "a + " * 3000 + "a < 1",
        "if " + "!" * 3000 + "a {",
        "x = " + "f(" * 90 + "1" + ")" * 90,
        "x = 1" + " + f(1)" * 3000,
        "case a {0 -> " * 60 + "f(1)" + "}" * 60,
        "int" + "*" * 3000 + " p;",
    ],
    ids=lambda text: text[:16],
)
def test_a_long_mistake_is_explained_quickly(text):
    start = time.process_time()
    assert [problem.code for problem in attempt("wpp", text)[1]] == ["syntax"]
    assert time.process_time() - start < 3


def test_a_correct_program_loads_no_habits():
    script = "import sys, wpp; wpp.Session().run('x := l.1; x'); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "wpp.syntax.errors" in loaded
    assert [name for name in loaded if re.match(r"wpp\..*(habits|hints|loose)", name)] == []


@pytest.mark.parametrize(
    "program",
    [
        "t := 1; t.0",
        "t := tuple(1); u.0",
        "t := tuple(1); t.t",
        "t := tuple(1); Sum(t -> int) s := t.0",
        "t := tuple(1); case t.0 {t.n -> n}",
        "pair := tuple(1); pair.0",
        "held := tuple(1); s = held.0",
    ],
)
def test_a_label_that_is_meant_gets_no_warning(program):
    session = Session()
    session.run("type T = Sum(pair -> int); Sum(held -> int | free -> int) s := free.1")
    assert session.run(program).diagnostics == []


def test_a_dot_for_an_index_warns_each_time_and_still_makes_a_sum():
    session = Session()
    for _ in range(2):
        result = session.run("t := tuple(1, 2); s := t.0; s")
        assert (result.value, [d.code for d in result.diagnostics]) == ("t.0", ["dot-index"])


def test_hints_name_the_sections_that_the_page_has():
    code = "".join(path.read_text("utf-8") for path in (ROOT / "interpreter").rglob("*.py"))
    named = set(re.findall(r"""\bsee\(["'](.*?)["']\)""", code))
    assert named == set(re.findall("(?m)^## (.*)", PAGE))


@pytest.mark.parametrize("hint", [idioms.COMPARE, idioms.DIVIDE], ids=["less", "divide"])
def test_the_page_has_the_functions_that_hints_show(hint):
    assert re.findall("`([^`]*)`", hint)[-1] in PAGE


def test_the_pages_comparison_and_division_are_right_for_every_sign():
    session = Session()
    for block in re.findall(r"(?ms)^```wpp\n(function (?:less|divide).*?)^```", PAGE):
        session.run(block)
    for a, b in itertools.product(range(-5, 6), repeat=2):
        calls = f"p := less({a}, {b}); q := less({a}, {b} + 1); m := max({a}, {b})"
        got = session.run(f"{calls}; tuple(p, q, m)").value
        assert got == f"tuple({a < b:d}, {a <= b:d}, {max(a, b)})"
        if b:
            quotient = int(a / b)
            assert (
                session.run(f"divide({a}, {b})").value == f"tuple({quotient}, {a - quotient * b})"
            )


@pytest.mark.parametrize("relation", ["<", "<=", ">", ">=", "==", "!="])
@pytest.mark.parametrize("right", ["b", "2", "0"])
def test_a_hints_comparison_is_right_for_every_sign(relation, right):
    session = Session()
    with pytest.raises(WppError) as caught:
        session.run(f"z := a {relation} {right}")
    hint = caught.value.diagnostics[-1].message.partition("\n")[2]
    pieces = re.findall("`([^`]*)`", hint.partition("in the manual")[0])
    for a, b in itertools.product(range(-3, 4), (-2, 1)):
        result = session.run(f"a := {a}; b := {b}; {'; '.join(reversed(pieces))}; z")
        assert result.value == f"{eval(f'{a} {relation} {right}', {'b': b}):d}"
