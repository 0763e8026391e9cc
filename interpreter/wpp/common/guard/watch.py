"""Looks at running work many times a second, so that the work itself checks nothing."""

import contextvars
import ctypes
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Protocol

from wpp.common.facility import Facility

# Gives the exception that must now end the work, if any.
Look = Callable[[], type[BaseException] | None]

_TICK_SECONDS = 0.03


class Watch(Protocol):
    def start(self) -> None:
        """Called by the thread that does the work."""

    def stop(self) -> None:
        """After this, nothing is raised. It may be called again."""


class ThreadWatch:
    def __init__(self, look: Look) -> None:
        self._look, self._worker = look, threading.get_ident()
        self._done = threading.Event()
        self._acting = threading.Lock()

    def start(self) -> None:
        in_context = contextvars.copy_context().run
        threading.Thread(target=in_context, args=(self._watch,), daemon=True).start()

    def stop(self) -> None:
        if not self._done.is_set():
            with self._acting:
                self._done.set()

    def _watch(self) -> None:
        with suppress(MemoryError):  # the work meets it too, and reports it
            while not self._done.wait(_TICK_SECONDS):
                with self._acting:
                    if not self._done.is_set() and (kind := self._look()):
                        raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
                        raise_in(ctypes.c_ulong(self._worker), ctypes.py_object(kind))
                        self._done.set()  # last, so that `stop` waits until it is raised


WATCH = Facility[Callable[[Look], Watch]](ThreadWatch)
