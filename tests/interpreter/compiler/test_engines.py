"""The compiled engine does exactly what the machine does."""

import random
import re
from collections import Counter

import pytest

from support import cases
from wpp import Session, WppError
from wpp.common import limits
from wpp.compiler import engine
from wpp.compiler.python import TooNestedError
from wpp.generating.programs import Generator, program
from wpp.generating.trees import cell_of
from wpp.syntax.printer import show


def observe(cells, timeout=None):
    session, seen = Session(), []
    for source in cells:
        try:
            result = session.run(source, timeout=timeout)
            seen.append((result.value, result.memory, result.heap, result.diagnostics))
        except WppError as failure:
            seen.append(failure.diagnostics)
    return seen


def on_both_engines(cells):
    def refuse(*_, **__):
        raise TooNestedError

    compiled = observe(cells)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(engine, "CompiledCell", refuse)
        assert observe(cells) == compiled, cells
    return compiled


def endings(seen):
    return Counter(outcome[-1].code if isinstance(outcome, list) else "ok" for outcome in seen)


def test_the_compiled_engine_runs_ordinary_cells(monkeypatch):
    monkeypatch.delattr("wpp.dynamics.machine.step")
    assert Session().run((cases.ROOT / "examples/evaluator.wpp").read_text()).value == "21"


@pytest.mark.parametrize("seeds", [range(60), pytest.param(range(60, 300), marks=pytest.mark.slow)])
def test_generated_programs(seeds):
    seen = [on_both_engines([show(program(seed, seed % 2 == 0))])[0] for seed in seeds]
    assert endings(seen)["ok"] > len(seeds) * 2 / 3
    assert endings(seen)["stuck"] > len(seeds) / 15


@pytest.mark.slow
def test_generated_sequences_of_cells():
    """Cells are run again and out of order, so they redefine things, fail and are rolled back."""
    seen = []
    for seed in range(80):
        chooser, items, cells = random.Random(seed), Generator(seed, seed % 2 == 0).program(), []
        while items:
            size = chooser.randint(1, 4)
            cells.append(show(cell_of(items[:size])))
            items = items[size:]
        others = [show(cell_of([item])) for item in Generator(seed + 1000).program()[:3]]
        seen += on_both_engines([*cells, *chooser.choices(cells + others, k=6), ""])
    assert min(endings(seen)[ending] for ending in ("ok", "stuck", "type-mismatch")) > 5


def test_tight_limits_strike_at_the_same_place(monkeypatch):
    monkeypatch.setattr(limits, "INTEGER_BITS", 3)
    monkeypatch.setattr(limits, "CALL_DEPTH", 2)
    sources = [show(program(seed)) for seed in range(150)]
    failures = [outcome for s in sources if isinstance(outcome := on_both_engines([s])[0], list)]
    kinds = Counter(failure[-1].message.split()[1] for failure in failures)
    assert min(kinds["product"], kinds["call"]) > 5


def many(template, number, separator=" | "):
    return separator.join(template.format(i) for i in range(number))


WIDE = f"Sum({many('l{} -> int', 30)})"
ONES = f"tuple({many('1', 60, ',')})"
CONFUSED = (
    "p := new l.1; Ptr(Sum(l -> int | r -> {})) view := p;"
    "Ptr(Sum(l -> int | r -> Sum(x -> int))) other := p; *other = r.x.5;"
    "v := case *view {{r.found -> found | l._ -> {}}}; {}"
)
SPECIAL = {
    "many integers": f"tuple({many('case {} {{@ | _ -> -1}}', 40, ', ')})".replace(
        "@", many("{0} -> {0} * 2", 30)
    ),
    "many labels": f"{WIDE} v := l17.5; case v {{{many('l{0}.n -> n + {0}', 30)}}}",
    "many labels, guarded": f"p := new l0.1; Ptr({WIDE}) q := p; *q = l29.2;"
    f"case *q {{{many('l{0}.n -> n + {0}', 30)}}}",
    "a deep tree": f"case {ONES} {{{ONES} -> 7 | _ -> 0}}",
    "an arm at several leaves": "x := 2;"
    "case tuple(x, 1) {tuple(0, 0) -> 0 | tuple(1, 1) -> 1 | t -> t[0] + 5}",
    "cases too nested to compile": "x := 9;"
    + f"case x {{{many('{0} -> {0}', 7)} | _ -> " * 100
    + "x"
    + "}" * 100,
    "loops past CPython's limit": "n := 0;"
    + many("{{ vars(i{0} := 1) in while i{0} do {{ i{0} = 0; n = n + 1", 40, ";")
    + "}}" * 40,
    "a chain with a case in it": "x := 3; " + many("x * case x {{{} -> 1 | _ -> 2}}", 100, " - "),
    "confused into a condition": CONFUSED.format("int", "0", "while v do skip"),
    "confused into a store": "z := new 0;" + CONFUSED.format("Ptr(int)", "z", "*v = 1"),
    "confused into a tuple": CONFUSED.format("Tuple(int, int)", "tuple(1, 2)", "v[1]"),
    "confused into a pattern": CONFUSED.format(
        "Tuple(int, int)", "tuple(1, 2)", "case v {tuple(_, b) -> b}"
    ),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SPECIAL)
def test_each_special_way_of_compiling(name):
    expected = "stuck" if name.startswith("confused") else "ok"
    assert endings(on_both_engines([SPECIAL[name]])) == {expected: 1}


def test_a_product_is_checked_against_what_earlier_cells_left():
    seen = on_both_engines(["x := 2; k := 19; while k do { x = x * x; k = k - 1 }", "y := x * x"])
    assert endings(seen) == {"ok": 1, "limit": 1}


PIECES = re.findall(
    r"\S+",
    "( ) [ ] { } , ; . | -> := = * + - _ x 0 new int Ptr Sum Tuple tuple case of vars in skip "
    "while do if ifz then else function return type == < / # ' \" \\ é € → \x00 \udcff",
)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 10))]
)
def test_mutated_programs_raise_nothing_but_wpp_errors(seed):
    chooser, codes = random.Random(seed), Counter()
    sources = [path.read_text() for path in cases.EXAMPLES] + [show(program(seed, True))]
    for _ in range(150):
        tokens = re.findall(r"\w+|->|:=|\S|\n", re.sub("#.*", "", chooser.choice(sources)))
        for _ in range(chooser.randint(1, 2)):
            place = chooser.randrange(len(tokens))
            alike = [token for token in tokens if token.isalnum() == tokens[place].isalnum()]
            insert = chooser.choice([[], [chooser.choice(PIECES)], *[[chooser.choice(alike)]] * 3])
            tokens[place : place + (chooser.random() < 0.8)] = insert
        for unchecked in (False, True):
            try:
                Session().run(" ".join(tokens), unchecked=unchecked, timeout=0.05)
                codes["ok"] += 1
            except WppError as failure:
                codes[failure.code] += 1
                str(failure).encode()
    assert {"ok", "syntax", "unknown-name", "stuck"} <= set(codes)
