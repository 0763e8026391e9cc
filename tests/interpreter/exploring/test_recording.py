"""Recorded runs, and where the explorer's controls lead in them."""

import random
from itertools import islice

import pytest

from support.cases import ROOT
from wpp.cells.job import Job, State
from wpp.cells.workspace import Workspace
from wpp.common.text.source import Source
from wpp.dynamics import narration, terms
from wpp.exploring.exploration import Exploration
from wpp.generating.programs import program
from wpp.syntax.printer import show

LOOP = "; vars(k := 25) in while k do vars(c := new k) in { *c = *c + 1; k = k - 1 }"
CALLS = """function down(int n) = vars(r := 0) in
  ifz n then skip else r = down(n - 1)
return r + 1;
p := new 0; x := down(2);
*p = 0; *p = x"""


def explore(source, **options):
    return Exploration(Job(State.empty(), Source(source)), **({"unchecked": False} | options))


def state(configuration):
    frames, frame = [], configuration.frame
    while frame:
        frames.append(dict(frame.memory))
        frame = frame.caller
    heap = [configuration.heap.read(a) for a in range(1, configuration.heap.last + 1)]
    return frames, heap, str(terms.remaining(configuration, 200))


@pytest.mark.parametrize("seed", range(25))
def test_going_back_and_forth_reaches_the_same_state_as_running_straight_there(seed):
    source = show(program(seed)).rpartition(";")[0] + LOOP
    job = Job(State.empty(), Source(source))
    # Each state is written down as it is reached, so a later step could not change it unseen.
    straight = [
        (step.rule, state(step.before)) for step in islice(job.steps(job.start(job.prepare())), 900)
    ]
    exploration, chooser, position = explore(source), random.Random(seed), 0
    for _ in range(60):
        position += chooser.choice([-1, 1, chooser.randint(-400, 400)])
        position %= len(straight)
        moment = exploration.moment(position)
        assert (moment.rule, state(moment.configuration)) == straight[position]


def test_recording_is_lazy_and_stops_at_its_limit():
    exploration = explore("while 1 do skip", limit=1000)
    exploration.moment(5)
    assert exploration.recording.length == 6
    end = exploration.moment(5000)
    assert (end.position, end.rule, end.step) == (1000, "limit", None)


def test_a_stuck_run_ends_on_the_configuration_that_no_rule_fits():
    exploration = explore("x := 1; x = tuple(x) * 2", unchecked=True)
    end = exploration.moment(99)
    assert (end.position, end.rule, exploration.instance(end)) == (2, "stuck", "tuple(1) * 2")
    assert "`tuple(1)` is not an integer" in exploration.sentence(end)


def stop(search):
    return next((position for position, stops in search if stops), None)


def test_over_out_and_until():
    exploration = explore(CALLS)
    navigator = exploration.navigator

    def instance(position):
        return exploration.instance(exploration.moment(position))

    assert exploration.moment(1).rule == "C-Call"
    assert instance(stop(navigator.leave(1, out=False))).startswith("x := 3;")
    assert stop(navigator.leave(0, out=False)) == 1
    inner = stop(navigator.until(1, navigator.event("c-call"))) + 2
    assert instance(stop(navigator.leave(inner, out=True))) == "r = 2 ↦ skip"
    assert instance(stop(navigator.until(0, "@1"))) == "*p = 3 ↦ skip"  # `*p = 0` changes nothing
    assert instance(stop(navigator.until(0, navigator.event("line 3")))) == "r ↦ 0"
    assert stop(navigator.until(0, "nobody")) is None
    assert "Did you mean `E-Plus`?" in navigator.impossible("E-PLSU")


def test_a_step_is_derived_through_the_congruence_rules():
    exploration = explore("x := 0; x = (3 + 4) * 2; skip")
    proof, lines = narration.derivation(exploration.moment(1).step, 12)[0], []
    while proof:
        lines.append((proof.rule, proof.conclusion.statement().text))
        proof = next(iter(proof.premises), None)
    assert lines == [
        ("C-SeqL", "x = (3 + 4) * 2; skip ↦ x = 7 * 2; skip"),
        ("C-AssignArg", "x = (3 + 4) * 2 ↦ x = 7 * 2"),
        ("E-MultL", "(3 + 4) * 2 ↦ 7 * 2"),
        ("E-Plus", "3 + 4 ↦ 7"),
    ]


def test_a_line_is_stepped_over_forwards_and_backwards():
    exploration = explore((ROOT / "tests/gallery/derivation-fibonacci.wpp").read_text())
    navigator, starts = exploration.navigator, [0]
    while (found := stop(navigator.next_line(starts[-1]))) is not None:
        starts.append(found)
    assert [exploration.moment(at).span.line for at in starts[:6]] == [9, 2, 3, 4, 5, 2]
    assert len(starts) < exploration.recording.length / 2.5
    assert [stop(navigator.previous_line(at)) for at in starts[1:]] == starts[:-1]
    assert stop(navigator.previous_line(starts[4] + 1)) == starts[4]


def test_a_loop_on_one_line_is_stepped_a_round_at_a_time():
    exploration = explore("n := 3; while n do n = n - 1")
    starts = [at for at, starts in exploration.navigator.line_starts(0) if starts]
    assert [exploration.moment(at).rule for at in starts] == ["C-Declare", *["C-While"] * 4]


def test_it_runs_until_a_configuration_is_not_typed():
    exploration = explore((ROOT / "examples/unsound.wpp").read_text())
    moment = exploration.moment(stop(exploration.navigator.until_untyped(0)))
    assert moment.rule == "C-Store"
    assert exploration.misfit(exploration.moment(moment.position - 1)) is None
    assert "does not fit Σ(@1)" in exploration.misfit(moment).reason
    assert stop(explore(CALLS).navigator.until_untyped(0)) is None


def boxes(exploration, position):
    moment = exploration.moment(position)
    return exploration.cells.boxes(exploration.cells.stretch(moment.position), moment.scene)


def test_in_a_large_heap_each_step_shows_the_cell_that_it_writes_and_claims_nothing_unreachable():
    exploration = explore("function f(int n) = vars(p := new n) in n = f(n + 1) return n; f(0)")
    exploration.moment(12_000)
    for position in range(10_000, 10_300):
        shown, written = boxes(exploration, position), exploration.moment(position).scene.cell
        assert [box.key for box in shown if box.change] == [written] * bool(written)
        assert len(shown) <= 40 and not any(box.unreachable for box in shown)


def test_only_what_the_cell_mentions_is_shown_but_all_is_searched():
    workspace = Workspace()
    workspace.run(Source("apart := new 0; other := new 0; outer := new other; alias := outer"))
    job = Job(
        workspace.state,
        Source("{ vars(fresh := new 1) in *alias = fresh }; vars(z := new 2) in alias = alias"),
    )
    exploration = Exploration(job, unchecked=False)
    assert exploration.frames.names(exploration.moment(99).configuration.frame) == ["alias", "z"]
    shown = [(box.title, box.unreachable) for box in boxes(exploration, 99)]
    assert shown == [("@2", False), ("@3", False), ("@4", False), ("@5", False)]


def test_a_frame_is_named_by_its_arguments_and_is_shown_once_more_as_it_returns():
    exploration = explore("function f(int n) = vars() in n = 0 return n; f(7)")
    scene = next(moment for moment in exploration.moments() if moment.rule == "C-Return").scene
    assert (scene.ends, exploration.frames.title(scene.configuration.frame)) == (True, "f(7)")
