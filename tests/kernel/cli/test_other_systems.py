"""macOS, Windows and a capped JupyterHub, by simulation."""

import configparser
import ctypes
import errno
import io
import json
import ntpath
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest
from packaging.requirements import Requirement

from support.cases import ROOT, wpp
from wpp import Session, WppError
from wpp.cells.job import State
from wpp.common.guard import memory
from wpp_kernel.cli.terminal import Terminal
from wpp_kernel.notebook import editing

MB = 2**20


@pytest.mark.parametrize(
    ("system", "machine", "left_out"),
    [
        ("linux", "x86_64", set()),
        ("darwin", "arm64", set()),
        ("win32", "AMD64", set()),
        ("darwin", "x86_64", {"quickjs-ng"}),
        ("win32", "ARM64", {"quickjs-ng", "pygraphviz"}),
    ],
)
def test_nothing_is_required_where_it_has_no_wheel(system, machine, left_out):
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg", encoding="utf-8")
    required = map(Requirement, filter(None, setup["options"]["install_requires"].split("\n")))
    there = {"sys_platform": system, "platform_machine": machine}
    assert {r.name for r in required if r.marker and not r.marker.evaluate(there)} == left_out


def test_json_is_ascii(tmp_path):
    (tmp_path / "a.wpp").write_text("żółw := 1", encoding="utf-8")
    out = wpp("trace", tmp_path / "a.wpp", "--json")[1]
    assert out.isascii() and json.loads(out)["memory"] == {"żółw": "1"}


@pytest.mark.parametrize("understands", [True, False])
def test_a_windows_console_gets_colours_only_once_it_agrees(understands, monkeypatch):
    with pytest.raises(WppError) as failure:
        Session().run("1 +")
    modes, console = [], io.StringIO()
    console.isatty = lambda: True
    kernel32 = SimpleNamespace(
        GetStdHandle=lambda number: 7,
        GetConsoleMode=lambda handle, mode: setattr(mode.contents, "value", 3) or 1,
        SetConsoleMode=lambda handle, mode: modes.append(mode) or understands,
    )
    with monkeypatch.context() as patch:
        patch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel32), raising=False)
        patch.setattr(sys, "platform", "win32")
        patch.setattr(sys, "stderr", console)
        patch.delenv("NO_COLOR", raising=False)
        patch.delenv("TERM", raising=False)
        terminal = Terminal(as_json=False)
        terminal.alive(2)
        terminal.report(failure.value.diagnostics)
    assert modes == [7] and ("\x1b" in console.getvalue()) == understands


@pytest.mark.parametrize(("system", "status"), [("win32", 0), ("linux", 2)])
def test_on_windows_an_invalid_argument_is_a_closed_pipe(system, status):
    code = f"""
import sys
from wpp_kernel.cli import main
class Closed:
    fileno, flush = sys.stdout.fileno, sys.stdout.flush
    def writelines(self, lines):
        sys.platform = {system!r}
        raise OSError({errno.EINVAL}, "Invalid argument")
sys.stdout, sys.argv = Closed(), ["wpp", "run", "-"]
sys.exit(main())"""
    done = subprocess.run(
        [sys.executable, "-c", code], input=b"1", capture_output=True, check=False
    )
    assert (done.returncode, bool(done.stderr)) == (status, bool(status))


@pytest.mark.parametrize("start", ["%run ", '%wpp run "', "%heap --save ", '%%uwu --heap --save "'])
def test_paths_complete_with_forward_slashes(start, monkeypatch):
    monkeypatch.setattr(editing, "os", SimpleNamespace(sep="\\", path=ntpath))
    monkeypatch.setattr(editing, "glob", lambda pattern: [r"labs\one.wpp"] * (pattern == "labs/o*"))
    found = editing.complete(State.empty(), f"{start}labs/o", len(start) + 6)
    assert (found.start, list(found.matches)) == (len(start), ["labs/one.wpp"])


def test_on_windows_the_uwu_engine_gets_a_process_group_of_its_own(monkeypatch, tmp_path):
    flags = []

    class Popen(subprocess.Popen):
        def __init__(self, command, creationflags, **options):
            flags.append(creationflags)
            super().__init__(command, **options)

    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 512, raising=False)
    monkeypatch.setattr(subprocess, "Popen", Popen)
    (tmp_path / "a.uwu").write_text("1")
    assert wpp("run", tmp_path / "a.uwu")[0] == 0 and flags == [512]


@pytest.mark.parametrize(
    ("listed", "capped"),
    [
        ("0::/", "memory.max"),
        ("0::/system.slice/jupyter-ann.service", "system.slice/jupyter-ann.service/memory.max"),
        ("0::/user.slice/user-7.slice/a.scope", "user.slice/user-7.slice/memory.max"),
        ("3:cpu:/x\n2:blkio,memory:/hub/ann\n0::/", "memory/hub/memory.limit_in_bytes"),
        ("2:memory:/docker/not-mounted", "memory/memory.limit_in_bytes"),
    ],
)
def test_every_control_group_above_ours_counts(listed, capped, tmp_path, monkeypatch):
    (tmp_path / "cgroup").write_text(f"{listed}\n")
    (tmp_path / "statm").write_text("0 0")
    (tmp_path / "memory.max").write_text("max\n")
    (tmp_path / capped).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / capped).write_text(f"{100 * MB}\n")
    monkeypatch.setattr(memory, "_PROC", str(tmp_path))
    monkeypatch.setattr(memory, "_GROUPS", str(tmp_path))
    assert memory.ceiling(0) == 60 * MB


@pytest.mark.parametrize("system", ["darwin", "win32"])
def test_memory_that_is_compressed_or_paged_out_counts(system, tmp_path, monkeypatch):
    def proc_pid_rusage(pid, flavour, usage):
        # After a UUID of 16 bytes, the footprint is the eighth number.
        ctypes.c_uint64.from_buffer(usage, 16 + 7 * 8).value = 900 * MB

    info = SimpleNamespace(vms=0, rss=50 * MB)
    if system == "darwin":
        library = SimpleNamespace(proc_pid_rusage=proc_pid_rusage)
        monkeypatch.setattr(memory, "_mac_library", lambda: library)
    else:
        info.private = 900 * MB
    monkeypatch.setattr(memory, "_PROC", str(tmp_path))
    monkeypatch.setattr(psutil.Process, "memory_info", lambda self: info)
    assert memory.resident() == 900 * MB


@pytest.mark.parametrize(("encoding", "text"), [("cp1250", "żółw"), ("cp1252", "café’s")])
@pytest.mark.parametrize(
    ("ending", "source"),
    [
        ("zolw", 'skip;\nprint "{}"'),
        ("uwu", "a = 1\nb = 'it\\'s {}'"),
        ("uwu", 'a = 1\nb = "{}"'),
        ("uwu", "b = `1 +\n'{}'`"),
        ("eml", 'val a = 1\nval b = "{}"'),
        ("bolek", "1 +\n{}"),
    ],
)
def test_a_string_in_a_windows_code_page_is_an_encoding_error(
    ending, source, encoding, text, tmp_path
):
    (path := tmp_path / f"a.{ending}").write_bytes(source.format(text).encode(encoding))
    (failure,) = json.loads(wpp("run", path, "--json")[1])["diagnostics"]
    assert (failure["code"], failure["line"]) == ("encoding", 2)
