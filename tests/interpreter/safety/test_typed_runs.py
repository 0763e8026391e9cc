"""Preservation, tested: every configuration is typed, and one that is tampered with is not."""

import json
import random
from itertools import islice

import pytest

from support.cases import ROOT, wpp
from wpp import Session, WppError
from wpp.cells.job import Job, State
from wpp.cells.typed_runs import monitor_of, steps
from wpp.cells.workspace import Workspace
from wpp.common.text.source import Source
from wpp.generating.programs import program
from wpp.safety.monitor import NONE
from wpp.safety.remainder import written
from wpp.safety.values import ValueTypes
from wpp.statics.subtyping import fits
from wpp.syntax import tree as t
from wpp.syntax.printer import show

SHAPE = "type S = Sum(circle -> int | square -> int); S s := circle.1;"
ALIEN = ("alien", 0)  # no generated type has this label


def started(source, state=None):
    job = Job(state or State.empty(), Source(source))
    prepared = job.prepare()
    return job, prepared, job.start(prepared)


def sound_runs(seeds):
    for seed in seeds:
        job, prepared, start = started(show(program(seed)))
        if not any(warning.code == "covariant-pointer" for warning in job.warnings):
            yield seed, monitor_of(job.state, prepared, start)[0], islice(job.steps(start), 300)


def nodes(derivation):
    yield derivation
    for premise in derivation.premises:
        yield from nodes(premise)


def test_every_configuration_of_a_sound_program_is_typed():
    count = 0
    for seed, monitor, run in sound_runs(range(80)):
        misfits = NONE
        for step in run:
            count, misfits = count + 1, monitor.after(step, misfits)
            assert monitor.verdict(step.after, misfits) is None, seed
            assert count % 7 or not monitor.misfits(step.after)
    assert count > 3000


def test_each_has_a_derivation_that_uses_subsumption_rightly():
    used = set()
    for seed, monitor, run in sound_runs(range(25)):
        for step in run:
            for node in nodes(monitor.derivation(step.after)[0]):
                assert node.finished, seed
                used.add(node.rule)
                if node.rule == "T-Sub":
                    typed, below = (premise.conclusion for premise in node.premises)
                    assert (typed.expr, typed.type) == (node.conclusion.expr, below.sub)
                    assert below.sup is node.conclusion.type and fits(below.sub, below.sup)
    assert {"T-Sub", "T-Loc", "W-Block"} <= used


def test_one_with_a_wrong_value_planted_in_it_is_not():
    chooser, planted = random.Random(0), {"cell": 0, "variable": 0, "waiting": 0, "operand": 0}
    for _, monitor, run in sound_runs(range(60)):
        for good in (step.after for step in run if chooser.random() < 0.15):
            frame, heap, forged = good.frame, good.heap, {}
            if heap.last:
                forged["cell"] = good._replace(
                    heap=heap.write(chooser.randint(1, heap.last), ALIEN)
                )
            if frame.memory:
                forged["variable"] = good._replace(
                    frame=frame.assign(chooser.choice([*frame.memory]), ALIEN)
                )
            if frame.caller and frame.caller.memory:
                caller = frame.caller.assign(chooser.choice([*frame.caller.memory]), ALIEN)
                forged["waiting"] = good._replace(frame=frame._replace(caller=caller))
            if (
                isinstance(good.redex, t.Plus | t.Assign | t.Store | t.Deref | t.If | t.Call)
                and good.values
            ):
                forged["operand"] = good._replace(values=[ALIEN, *good.values[1:]])
            for kind, bad in forged.items():
                planted[kind] += 1
                assert monitor.verdict(bad, monitor.misfits(bad)) is not None, kind
    assert min(planted.values()) > 30


def test_a_run_that_gets_stuck_was_untyped_before_and_the_running_account_agrees_with_a_full_one():
    stuck = 0
    for seed in range(40):
        job, prepared, start = started(show(program(seed, covariant=True)))
        monitor, misfits = monitor_of(job.state, prepared, start)
        verdict = None
        try:
            for step in islice(job.steps(start), 600):
                verdict = monitor.verdict(step.after, misfits := monitor.after(step, misfits))
                assert not step.rule.startswith("C") or dict(misfits) == dict(
                    monitor.misfits(step.after)
                )
        except WppError:
            stuck += 1
            assert verdict is not None
    assert stuck > 5


def rules_after(source, number):
    job, prepared, start = started(source)
    step = next(islice(job.steps(start), number - 1, None))
    derivation, _ = monitor_of(job.state, prepared, start)[0].derivation(step.after)
    return [node.rule for node in nodes(derivation)]


@pytest.mark.parametrize(
    ("rest", "needed"),
    [
        ("case s {circle.r -> r | square.q -> q}", True),
        ("case s {circle.r -> r | _ -> 0}", False),
        ("u := s; u = square.2", True),
        ("u := s; u", False),
        ("s = s", False),
    ],
)
def test_subsumption_is_drawn_only_where_the_term_needs_it(rest, needed):
    assert ("T-Sub" in rules_after(SHAPE + rest, 2)) == needed


def test_the_published_theorem_fails_at_the_store():
    status, out, _ = wpp("trace", ROOT / "examples/unsound.wpp", "--types", "--json")
    taken = json.loads(out)["steps"]
    first = [step["typed"] for step in taken].index(False)
    assert (status, taken[first]["rule"], len(taken) - first) == (1, "C-Store", 4)
    text = wpp("trace", ROOT / "examples/unsound.wpp", "--types")[1]
    assert text.count("@1 holds r.2, which does not fit Σ(@1) = Sum(l -> int)") == 1
    assert "typed" not in wpp("trace", ROOT / "examples/swap.wpp", "--json")[1]
    assert wpp("trace", ROOT / "examples/swap.wpp", "--types", "--unchecked")[0] == 2


def test_a_cell_that_is_mended_is_typed_again_and_earlier_cells_count():
    workspace = Workspace()
    workspace.run(Source("p := new l.1; Ptr(Sum(l -> int | r -> int)) q := p; *q = r.2"))
    job, prepared, start = started("x := 1; *q = l.3", workspace.state)
    assert [bool(why) for _, why in steps(job, prepared, start, typed=True)] == [True, False]


def test_types_and_functions_are_those_of_each_place_in_the_cell():
    workspace = Workspace()
    workspace.run(Source("type T = int; function f(T n) = vars() in skip return n; x := 1"))
    source = """T a := x; a = f(a); type T = Tuple(); function f(T n) = vars() in skip return n;
        { vars(T x := tuple()) in x = f(x) }; x + a"""
    job, prepared, start = started(source, workspace.state)
    assert {why for _, why in steps(job, prepared, start, typed=True)} == {""}


def test_deep_and_shared_values_cost_little_at_each_step():
    source = """type V = Sum(nil -> Tuple() | cons -> Tuple(V, V)); V v := nil.tuple(); n := 400;
        while n do { v = cons.tuple(v, v); n = n - 1 }"""
    job, prepared, start = started(source)
    assert job.do(lambda: {why for _, why in steps(job, prepared, start, typed=True)}) == {""}


def test_an_address_has_the_type_that_its_cell_was_made_with():
    session = Session()
    session.run(
        f"{SHAPE} Ptr(S) p := new circle.2; n := 2; while n do vars(q := new n) in n = n - 1"
    )
    with pytest.raises(WppError):
        session.run("lost := new tuple(); while 1 do skip", timeout=0.05)
    session.run("last := new l.1")
    assert [session.typeof(f"@{a}") for a in (1, 3, 4)] == [
        "Ptr(S)",
        "Ptr(int)",
        "Ptr(Sum(l -> int))",
    ]
    assert session.typeof("tuple(*@1, *@2 + 1)") == "Tuple(S, int)"
    for address in ("@0", "@5"):
        with pytest.raises(WppError, match="there is no heap cell"):
            session.typeof(address)
    with pytest.raises(WppError, match="no way to write an address"):
        session.run("*@1")


def test_the_quick_type_of_a_value_is_the_checkers():
    for _, monitor, run in sound_runs(range(10)):
        *_, last = run
        values, frame = ValueTypes(), last.after.frame
        checker, _, context = monitor._checkers_of(frame)
        values.sigma = checker.sigma = last.after.heap.type_at
        for value in (value for value in frame.memory.values() if "…" not in show(written(value))):
            assert values.type_of(value) is checker.type_of(context, written(value))
