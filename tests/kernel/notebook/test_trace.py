"""`%trace`, and what `%%explore` sends, through real kernels."""

import re

from support.cases import ROOT
from wpp.cells.job import Job, State
from wpp.common.text.source import Source
from wpp.exploring.exploration import Exploration
from wpp_kernel.explorer.panes import Panes


def test_a_trace_is_a_table_and_runs_on_a_copy(kernel):
    kernel.ok("x := 3; p := new 0")
    reply = kernel.ok("%%trace\n*p = x + 4")
    assert [" ".join(line.split()) for line in reply.text.splitlines()] == [
        "1 E-Var line 2 *p = ⟦x⟧ + 4",
        "2 E-Plus line 2 *p = ⟦3 + 4⟧",
        "3 C-Store line 2 ⟦*p = 7⟧ @1 = 7",
        "Finished after 3 steps.",
    ]
    assert re.findall("<mark[^>]*>(.*?)</mark>", reply.data("text/html")[0]) == [
        "x",
        "3 + 4",
        "*p = 7",
    ]
    assert kernel.ok("%trace *p").text.endswith("with the value 0")


def test_a_trace_is_cut_at_its_limit(kernel):
    assert "cut at its limit, 200 steps" in kernel.ok("%%trace\nwhile 1 do skip").text
    assert len(kernel.ok("%%trace --steps 3\nwhile 1 do skip").text.splitlines()) == 4
    assert kernel.run("%%trace --steps many\nskip").error == "usage"


def test_a_stuck_trace_shows_its_steps_and_then_the_error(kernel):
    reply = kernel.run("%%trace --unchecked\nx := 1; *x")
    assert reply.text.endswith("No rule fits: ⟦*1⟧")
    assert reply.error == "stuck"


def test_the_explorer_leaves_a_static_form_and_no_state(kernel):
    reply = kernel.ok("%%explore\nx := 1; while 1 do x = x + 1")
    assert len(reply.data("application/vnd.jupyter.widget-view+json")) == 1
    assert "C-Declare" in reply.text
    assert "The run goes on." in reply.data("text/html")[0]
    assert kernel.run("x").error == "unknown-name"
    assert kernel.run("%%explore\n*1").error == "type-mismatch"


def test_boxes_stay_put_through_a_whole_run():
    source = Source((ROOT / "examples/linked_list.wpp").read_text())
    exploration = Exploration(Job(State.empty(), source), unchecked=False)
    length = sum(1 for _ in exploration.recording.steps())
    panes, places = Panes(exploration), {}
    for position in range(length + 1):
        svg = panes.memory(exploration.moment(position))
        for x, y, caption in re.findall(r'x="(\S+)" y="(\S+)" font-size="7.50"[^>]*>(@\d)', svg):
            places.setdefault(caption, set()).add((x, y))
    assert {caption: len(seen) for caption, seen in places.items()} == {
        f"@{n}": 1 for n in range(1, 6)
    }
