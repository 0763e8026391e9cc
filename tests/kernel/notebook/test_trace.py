"""`%trace`, and what `%%explore` sends, through real kernels."""

import re

from support.cases import ROOT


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


def test_a_typed_trace_marks_each_step(kernel):
    reply = kernel.run("%%trace --types\n" + (ROOT / "examples/unsound.wpp").read_text())
    assert reply.text.count("✓ typed") == 3
    assert "not\xa0typed: @1 holds r.2" in reply.data("text/html")[0]
    assert kernel.run("%trace --types --unchecked 1").error == "usage"
    kernel.ok("p := new l.1")
    assert kernel.ok("%typeof *@1").value == "Sum(l -> int)"
    assert "T-Loc" in kernel.ok("%typeof @1").text


def test_running_a_cell_again_frees_its_explorer(python_only):
    def run(code, cell):
        client = python_only.client
        request = client.session.msg(
            "execute_request", {"code": code, "silent": False}, metadata={"cellId": cell}
        )
        client.shell_channel.send(request)
        return python_only.collect(request["header"]["msg_id"])

    count = (
        "import gc; gc.collect(); sum(type(o).__name__ == 'Recording' for o in gc.get_objects())"
    )
    before = int(python_only.raw(count).value)
    for cell in "aab":
        run("%%explore\nwhile 1 do skip", cell)
    assert int(python_only.raw(count).value) == before + 2
    assert run("1", "a").of("comm_close")
    assert int(python_only.raw(count).value) == before + 1
