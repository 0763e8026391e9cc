"""QuickJS in a helper process. It cannot be interrupted from outside, so Stop ends the process."""

import queue
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import IO

from wpp.common import limits

_MARK = b"\x1e"  # starts each of the worker's answers, which share a pipe with Python's complaints
_LACKS = (
    "Install it with `pip install quickjs-ng`, which needs a C compiler on some machines. "
    "Without it, `wpp check`, `wpp draw` and `wpp compile` still work."
)


class EngineError(Exception):
    """No fault of the program's. Its arguments are what happened, and a hint."""


class Process:
    def __init__(self) -> None:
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

    def ask(self, request: str, log: Callable[[str], None]) -> str:
        assert self._process.stdin is not None
        with suppress(OSError):  # if it has died, the reader says so
            self._process.stdin.write(request.encode() + b"\n")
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
            elif line.startswith(b'"', len(_MARK)):
                log(line[len(_MARK) :].decode())
            else:
                return line[len(_MARK) :].decode()

    def close(self) -> None:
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
