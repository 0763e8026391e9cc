"""Runs JavaScript in QuickJS, which has no access to files or the network.

QuickJS cannot be interrupted from outside, so it lives in a helper process that Stop ends. The
next cell then starts another, and quietly runs the earlier cells in it again.
"""

from __future__ import annotations

import json
import queue
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any

from wpp.common import limits

_MARK = b"\x1e"  # starts each of the worker's answers, which share a pipe with Python's complaints
_LACKS = (
    "Install it with `pip install quickjs-ng`, which needs a C compiler on some machines. "
    "Without it, `wpp check`, `wpp draw` and `wpp compile` still work."
)


class EngineError(Exception):
    """No fault of the program's. Its arguments are what happened, and a hint."""


@dataclass(frozen=True, eq=False)
class Script:
    """The code of one cell, after those that it may use."""

    number: int
    code: str
    previous: Script | None


class Engine:
    def __init__(self) -> None:
        self.scripts = 0
        self._process: subprocess.Popen[bytes] | None = None

    def run(
        self, script: Script, request: dict[str, Any], log: Callable[[str], None]
    ) -> dict[str, Any]:
        """The answer of `$run` in `runtime.js`. It has an `error` if the script failed."""
        try:
            if self._process is None:
                self._start()
                earlier: list[Script] = []
                while (at := (earlier[-1] if earlier else script).previous) is not None:
                    earlier.append(at)
                for old in reversed(earlier):
                    self._ask(old, {"shown": []}, lambda _: None)
            answer = self._ask(script, request, log)
            if answer.get("fatal"):
                self.stop()
        except BaseException:
            self.stop()
            raise
        return answer

    def _start(self) -> None:
        if find_spec("quickjs") is None:
            raise EngineError("uwu cannot run here: its JavaScript engine is not installed", _LACKS)
        worker = Path(__file__).with_name("worker.py")
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(worker), str(limits.RUN_MEMORY_BYTES)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            # Or it would get every Ctrl-C, even while it is idle. Windows takes only the second.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._end = weakref.finalize(self, _end, self._process)
        self._messages: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(
            target=_forward, args=(self._process.stdout, self._messages), daemon=True
        ).start()

    def _ask(
        self, script: Script, request: dict[str, Any], log: Callable[[str], None]
    ) -> dict[str, Any]:
        assert self._process is not None and self._process.stdin is not None
        with suppress(OSError):  # if it has died, the reader says so
            self._process.stdin.write(
                json.dumps({"cell": script.number, "code": script.code, **request}).encode() + b"\n"
            )
            self._process.stdin.flush()
        last_words = b""
        while True:
            try:
                line = self._messages.get(timeout=0.05)  # waking lets the guard end the wait
            except queue.Empty:
                continue
            if not line:
                raise _death(self._process.wait(), last_words)
            if not line.startswith(_MARK):
                last_words = line.strip() or last_words
            elif isinstance(message := json.loads(line[1:]), str):
                log(message)
            else:
                return dict(message)

    def stop(self) -> None:
        if self._process is not None:
            self._process = None
            self._end()


def _death(status: int, last_words: bytes) -> EngineError:
    how = f"by signal {-status}" if status < 0 else f"with exit status {status}"
    said = last_words.decode("utf-8", "replace")[:300]
    killed = "The system may have ended it, for want of memory." * (status == -9)
    return EngineError(f"the JavaScript engine ended {how}", f"It said: {said}" if said else killed)


def _forward(stream: IO[bytes], messages: queue.SimpleQueue[bytes]) -> None:
    with stream:
        for line in stream:
            if line.endswith(b"\n"):
                messages.put(line)
    messages.put(b"")


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    with suppress(OSError):
        if process.stdin:
            process.stdin.close()
