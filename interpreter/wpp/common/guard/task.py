"""Runs a piece of work within the limits on time and memory, and turns Stop into an error."""

import gc
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from wpp.common import limits
from wpp.common.errors.diagnostics import Diagnostic, WppError, error, seen_from
from wpp.common.guard.memory import GAUGE
from wpp.common.guard.watch import WATCH, Look
from wpp.common.text.source import Source, Span

T = TypeVar("T")

_QUIET_SECONDS = 2
# A phrase takes a few Python frames, which since Python 3.11 take no C stack.
_PYTHON_FRAMES = 4 * limits.SOURCE_BYTES

_lock = threading.Lock()
_guests = 0
_host_settings = (0, False)
_stops = 0


@contextmanager
def room() -> Iterator[None]:
    """Allows deep recursion and pauses the cycle collector, then restores the host's settings.

    Values have no cycles, so the collector would only walk a growing heap again and again.
    """
    global _guests, _host_settings
    with _lock:
        if _guests == 0:
            _host_settings = sys.getrecursionlimit(), gc.isenabled()
        _guests += 1
    try:
        sys.setrecursionlimit(_PYTHON_FRAMES)
        gc.disable()
        yield
    finally:
        with _lock:
            _guests -= 1
            if _guests == 0:
                sys.setrecursionlimit(_host_settings[0])
                if _host_settings[1]:
                    _resume_collector()


def _resume_collector() -> None:
    # Its next pass would walk all that was made meanwhile. Freezing and thawing files that as
    # old at no cost, but must not thaw what a host froze (CPython itself freezes a few hundred).
    if gc.get_count()[0] > 50_000 and gc.get_freeze_count() < 1_000:
        gc.freeze()
        gc.unfreeze()
    gc.enable()


def interrupt_other_threads() -> None:
    """Ends the guarded work that is under way. A signal itself reaches only the main thread."""
    global _stops
    _stops += 1


class _OutOfTime(BaseException):
    pass


class Guard:
    """Holds one piece of work to the limits.

    `alive` is told the seconds so far, once a second, when the work has lasted two.
    The work may set `locate` to say where it was when it was stopped, and `charged` to count
    bytes against the limit that the process does not show.
    """

    def __init__(
        self, start: Span, timeout: float | None = None, alive: Callable[[int], None] | None = None
    ) -> None:
        self.locate: Callable[[BaseException], Span | None] = lambda _: None
        self.charged: Callable[[], int] = int
        self._start, self._timeout, self._alive = start, timeout, alive

    def run(self, work: Callable[[], T]) -> T:
        watch = WATCH.provider(self._look())
        with room():
            try:
                try:
                    watch.start()
                    return work()
                finally:
                    watch.stop()
            except WppError as failure:
                diagnostics = failure.diagnostics
            except (KeyboardInterrupt, _OutOfTime, MemoryError, RecursionError) as stop:
                diagnostics = self._stopped(stop).diagnostics
            finally:
                watch.stop()  # the first may itself have been interrupted
        # Raised out here, it keeps none of the work's frames, or its memory, alive.
        raise WppError(diagnostics)

    def _stopped(self, stop: BaseException) -> WppError:
        span = self.locate(stop) or self._start
        match stop:
            case KeyboardInterrupt():
                return interrupted(span)
            case _OutOfTime():
                return error("limit", span, f"the run is past its time limit, {self._timeout:g} s")
            case RecursionError():
                return error("limit", span, "this is past the limit on nesting")
        return out_of_memory(span)

    def _look(self) -> Look:
        gauge, stops, started = GAUGE.provider, _stops, time.monotonic()
        before, most, next_sign = gauge.resident(), 0.0, _QUIET_SECONDS

        def look() -> type[BaseException] | None:
            nonlocal most, next_sign
            elapsed, most = time.monotonic() - started, most or gauge.ceiling(before)
            if gauge.resident() > most or self.charged() > limits.RUN_MEMORY_BYTES:
                return MemoryError
            if stops != _stops:
                return KeyboardInterrupt
            if self._timeout is not None and elapsed > self._timeout:
                return _OutOfTime
            if self._alive and elapsed >= next_sign:
                next_sign = int(elapsed) + 1
                self._alive(int(elapsed))
            return None

        return look


class Task:
    """Guarded work on one source. It gathers warnings, and an error carries them."""

    def __init__(
        self,
        source: Source,
        timeout: float | None = None,
        alive: Callable[[int], None] | None = None,
    ) -> None:
        self.source = source
        self.warnings: list[Diagnostic] = []
        self.guard = Guard(source.start, timeout, alive)

    def do(self, work: Callable[[], T]) -> T:
        try:
            return self.guard.run(work)
        except WppError as failure:
            raise WppError(
                [*self.warnings, *(seen_from(self.source, d) for d in failure.diagnostics)]
            ) from None


def out_of_memory(span: Span) -> WppError:
    limit = f"{limits.RUN_MEMORY_BYTES / 2**30:g} GiB, or less where memory is capped"
    hint = "Does a loop make a value, or the heap, grow for ever?"
    return error("limit", span, f"the run is past the limit on memory: {limit}", hint)


def interrupted(span: Span) -> WppError:
    return error("interrupted", span, "the run was interrupted, and changed nothing")


def too_deep(span: Span) -> WppError:
    return error(
        "limit",
        span,
        f"this call is past the limit on call depth, {limits.CALL_DEPTH:,}",
        "Does every recursive call get closer to one that does not recurse?",
    )
