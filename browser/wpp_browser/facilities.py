"""A browser's way to supply each `Facility`: it has no threads, processes or compiled libraries."""

import signal
import weakref
from collections import deque
from collections.abc import Callable
from functools import partial
from importlib.resources import files
from typing import Protocol

from wpp.common import limits
from wpp.common.errors.diagnostics import error
from wpp.common.guard.memory import GAUGE, Gauge
from wpp.common.guard.watch import WATCH, Look
from wpp.common.text.source import NOWHERE
from wpp.companions.uwu.javascript.engine import QUICKJS
from wpp_kernel.diagrams.dot import GRAPHVIZ
from wpp_kernel.explorer.background import BACKGROUND, Stretch

_MEMORY_BYTES = 2**30


class Context(Protocol):
    """One QuickJS, from `../worker/quickjs.js`."""

    def ask(self, request: str, log: Callable[[str], None]) -> str: ...
    def close(self) -> None: ...


class Worker(Protocol):
    """What `../worker/main.js` offers."""

    def memory(self) -> int: ...
    def graphviz(self, graph: str, format_: str, /) -> str | None: ...
    def quickjs(self, prelude: str, /) -> Context: ...
    def publish(self, message: str, /) -> None: ...


class Alarm:
    """Python gets SIGALRM from `../worker/signals.js`, and each running watch then has its look."""

    def __init__(self) -> None:
        self.looks: list[Look] = []
        self._ringing = False
        signal.signal(signal.SIGALRM, self._ring)

    def _ring(self, *_: object) -> None:
        if self._ringing:
            return
        self._ringing = True
        try:
            for look in self.looks[:]:
                if kind := look():
                    self.looks.remove(look)
                    raise kind
        finally:
            self._ringing = False


class AlarmWatch:
    def __init__(self, alarm: Alarm, look: Look) -> None:
        self._alarm, self._look = alarm, look

    def start(self) -> None:
        self._alarm.looks.append(self._look)

    def stop(self) -> None:
        self._alarm.looks[:] = [look for look in self._alarm.looks if look is not self._look]


class WasmQuickJs:
    def __init__(self, worker: Worker) -> None:
        folder = files("wpp.companions.uwu.javascript")
        sources = ((folder / name).read_text("utf-8") for name in ("console.js", "runtime.js"))
        self._context = worker.quickjs("\n".join(sources))
        self._close = weakref.finalize(self, self._context.close)

    def ask(self, request: str, log: Callable[[str], None]) -> str:
        return self._context.ask(request, log)

    def close(self) -> None:
        self._close()


def _graphviz(worker: Worker, graph: str, format_: str) -> bytes | None:
    if format_ in ("png", "pdf"):
        headline = f"a picture cannot be saved as {format_.upper()} in the browser"
        raise error("file", NOWHERE, headline, "Save it as `.svg`.")
    drawn = worker.graphviz(graph, format_)
    return drawn.encode() if drawn else None


def provide(worker: Worker) -> deque[Stretch]:
    """Gives the background work, which the kernel must do between requests."""
    background = deque[Stretch]()
    limits.RUN_MEMORY_BYTES = _MEMORY_BYTES
    limits.EXPECT_SECONDS = 20  # Python is several times slower here
    limits.COMPILED_BLOCKS = 80  # CPython's compiler recurses on the worker's small stack
    # WebAssembly's memory never shrinks, so the limit is on all of it, and not on a run's share.
    GAUGE.provider = Gauge(worker.memory, lambda before: max(before, _MEMORY_BYTES))
    WATCH.provider = partial(AlarmWatch, Alarm())
    GRAPHVIZ.provider = partial(_graphviz, worker)
    QUICKJS.provider = partial(WasmQuickJs, worker)
    BACKGROUND.provider = background.append
    return background
