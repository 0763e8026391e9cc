"""The kernel among a user's files, and under what front ends may ask of it."""

import json
import pkgutil
import subprocess
import sys
import time

import pytest
from jupyter_client.manager import KernelManager

from support.kernels import Kernel

# The kernel spec of format version 1.
RELEASED_ARGV = [sys.executable, "-m", "wpp_kernel.kernel", "-f", "{connection_file}"]
CELLS = [
    "p := new 1",
    "%heap --save a.png",
    "%%cases\ncase *p {0 -> 1 | n -> n}",
    "%%explore\n*p",
    "%%uwu\n1",
]


def plant(folder, spared):
    """A file named for every module that there is, which tells if it is imported."""
    names = {*sys.stdlib_module_names, "graphviz", *(m.name for m in pkgutil.iter_modules())}
    for name in names - {*spared, "wpp"}:
        (folder / f"{name}.py").write_text(
            f"open({str(folder / 'imported')!r}, 'a').write({name!r})"
        )
    (folder / "wpp").mkdir()


def loaded_before_us():
    """What Python itself imports for `-m`, and then us."""
    code = "import runpy, sys; print(*sys.modules)"
    return [*subprocess.check_output([sys.executable, "-c", code], text=True).split(), "wpp_kernel"]


@pytest.mark.slow
@pytest.mark.parametrize("released", [False, True])
def test_nothing_beside_the_notebook_is_imported(released, tmp_path, monkeypatch):
    if released:
        (spec := tmp_path / "jupyter/kernels/wpp").mkdir(parents=True)
        about = {"argv": RELEASED_ARGV, "display_name": "W++", "language": "wpp"}
        (spec / "kernel.json").write_text(json.dumps(about))
        monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
    plant(tmp_path, loaded_before_us() * released)
    kernel = Kernel("wpp", tmp_path)
    try:
        for code in CELLS:
            kernel.ok(code)
    finally:
        kernel.close()
    assert not (tmp_path / "imported").exists(), (tmp_path / "imported").read_text()


def test_nor_by_the_command(tmp_path):
    plant(tmp_path, loaded_before_us())
    command = [sys.executable, "-m", "wpp_kernel", "draw", "heap", "-", "-o", "a.png"]
    subprocess.run(command, input=b"p := new 1", cwd=tmp_path, check=True)
    assert not (tmp_path / "imported").exists()


@pytest.mark.slow
def test_nor_by_the_magics_in_a_python_kernel(tmp_path):
    for name in ("lark", "pygraphviz", "quickjs", "rpds", "anywidget"):
        (tmp_path / f"{name}.py").write_text("1 / 0")
    (tmp_path / "wpp").mkdir()
    (tmp_path / "mine.py").write_text("answer = 42")
    kernel = Kernel("python3", tmp_path)
    try:
        for code in CELLS:
            kernel.ok(code)
        assert kernel.raw("import mine; mine.answer").value == "42"
    finally:
        kernel.close()


def in_subshell(kernel, code):
    if "kernel subshells" not in kernel.answer(kernel.client.kernel_info()).get(
        "supported_features", []
    ):
        pytest.skip("this ipykernel has no subshells")
    kernel.client.control_channel.send(kernel.client.session.msg("create_subshell_request", {}))
    subshell = kernel.client.get_control_msg(timeout=60)["content"]["subshell_id"]
    content = {"code": f"%%wpp\n{code}", "silent": False, "stop_on_error": False}
    message = kernel.client.session.msg("execute_request", content)
    message["header"]["subshell_id"] = subshell
    return lambda: kernel.client.shell_channel.send(message) or message["header"]["msg_id"]


def until_it_runs(kernel, request):
    while kernel.next_message(request)["msg_type"] != "display_data":
        pass


ENDLESS = "while 1 do vars(q := new 1) in { *p = *p + *q; vars(n := 999) in while n do n = n - 1 }"


def test_a_subshell_cannot_undo_a_running_cell(kernel):
    kernel.ok("p := new 0")
    typo = in_subshell(kernel, "x :=")
    until_it_runs(kernel, running := kernel.send(ENDLESS))
    assert "another console" in kernel.collect(typo()).traceback
    time.sleep(0.2)
    kernel.manager.interrupt_kernel()
    assert kernel.collect(running).error == "interrupted"
    assert kernel.ok("*p").value == "0"


def test_stop_ends_a_loop_in_a_subshell(kernel):
    kernel.ok("p := new 0")
    until_it_runs(kernel, running := in_subshell(kernel, ENDLESS)())
    kernel.manager.interrupt_kernel()
    assert kernel.collect(running).error == "interrupted"
    kernel.manager.interrupt_kernel()  # with nothing to stop
    assert kernel.ok("vars(n := 2000000) in while n do n = n - 1; *p").value == "0"


def test_a_silent_request_publishes_nothing(kernel):
    for code in ("%%wpp\np := new 5; if 0 then skip else skip; 1", "%%zolw\nprint 1", *CELLS[1:]):
        reply = kernel.raw(code, silent=True)
        assert reply.content["status"] == "ok"
        assert {message["msg_type"] for message in reply.messages} == {"status"}, code
    assert kernel.ok("*p").value == "5"


def test_nor_does_its_error(wpp_only):
    reply = wpp_only.raw("1 +", silent=True)
    assert reply.content["ename"] == "syntax" and not reply.of("error")


def test_user_expressions_are_wpp_and_leave_nothing(wpp_only):
    code = "p := new 2; function bump(Ptr(int) q) = vars() in *q = *q + 1 return *q"
    asked = {"a": "tuple(*p, l.1)", "b": "bump(p)", "c": "len('python')"}
    answers = wpp_only.raw(code, user_expressions=asked).content["user_expressions"]
    assert [answers[name]["data"]["text/plain"] for name in "ab"] == ["tuple(2, l.1)", "3"]
    assert (answers["c"]["status"], answers["c"]["ename"]) == ("error", "syntax")
    assert wpp_only.ok("*p").value == "2"


def test_no_debugger_is_offered(wpp_only):
    info = wpp_only.answer(wpp_only.client.kernel_info())
    assert not info["debugger"] and "debugger" not in info["supported_features"]


@pytest.mark.parametrize("name", ["Lab #1 – Ann’s", "a//b’s\xa0−", "it's --live"])
@pytest.mark.parametrize("quotes", ['"{}"', "'{}'", "“{}” # mine"])
def test_a_file_name_is_taken_as_typed(kernel, name, quotes):
    (kernel.folder / "a").mkdir(exist_ok=True)
    (kernel.folder / f"{name}.wpp").write_text("x := 7; x")
    assert kernel.ok(f"%wpp run {quotes.format(f'{name}.wpp')}").value == "7"
    assert kernel.ok(f"%wpp run {name}.wpp").value == "7"
    for magic in ("%heap --save {}", "%%bolek --derivation --save={}\n1"):
        kernel.ok(magic.format(quotes.format(f"{name}.svg")))
        (kernel.folder / f"{name}.svg").unlink()


@pytest.mark.parametrize("policy", ["auto", "required"])
def test_the_kernel_is_encrypted_when_jupyter_asks_for_that(policy):
    manager = KernelManager(kernel_name="wpp", transport_encryption=policy)
    manager.start_kernel()
    client = manager.client()
    client.start_channels()
    try:
        client.wait_for_ready(timeout=60)
        assert client.curve_publickey is not None
        assert client.execute("1", reply=True, timeout=60)["content"]["status"] == "ok"
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
