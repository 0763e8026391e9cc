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
from pathlib import Path
from typing import IO, Any

from wpp.common import limits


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
        worker = Path(__file__).with_name("worker.py")
        self._process = subprocess.Popen(
            [sys.executable, "-P", str(worker), str(limits.RUN_MEMORY_BYTES)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # or it would get every Ctrl-C, even while it is idle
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
        while True:
            try:
                line = self._messages.get(timeout=0.05)  # waking lets the guard end the wait
            except queue.Empty:
                continue
            message = json.loads(line) if line else {"error": "out of memory", "fatal": True}
            if not isinstance(message, str):
                return dict(message)
            log(message)

    def stop(self) -> None:
        if self._process is not None:
            self._process = None
            self._end()


def _forward(stream: IO[bytes], messages: queue.SimpleQueue[bytes]) -> None:
    with stream:
        for line in stream:
            messages.put(line if line.endswith(b"\n") else b"")
    messages.put(b"")


def _end(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()
    with suppress(OSError):
        if process.stdin:
            process.stdin.close()
