"""The position of a live explorer, and the searches that move it.

A search can take a million steps, so it runs on a thread, shows how far it is, and any other
control ends it.
"""

import re
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial

from wpp.common.guard.task import room
from wpp.exploring.exploration import Exploration
from wpp.exploring.stack import WINDOW

_LOOK_AHEAD_SECONDS = 0.04
_PROGRESS_SECONDS = 0.25
_PLAY_SECONDS = 0.6


class Controller:
    """`show` draws a position, and `tell` gets a message and whether a search is under way."""

    def __init__(
        self,
        exploration: Exploration,
        show: Callable[[int], None],
        tell: Callable[[str, bool], None],
    ) -> None:
        self.position = 0
        self._recording, self._navigator = exploration.recording, exploration.navigator
        self._show, self._tell = show, tell
        self._cancelled = threading.Event()
        self._cancelled.set()
        self._lock = threading.RLock()

    def go(self, position: int) -> None:
        if position > self._recording.length and not self._recording.ended:
            self._search(self._navigator.towards(position), None)
        else:
            with self._lock:
                self._cancelled.set()
                self._arrive(position)
                self._tell("", False)

    def move(self, by: int) -> None:
        self.go(self.position + by)

    def last(self) -> None:
        self.go(self._recording.limit)

    def leave(self, *, out: bool) -> None:
        self._search(self._navigator.leave(self.position, out=out), None)

    def until(self, text: str) -> None:
        if step := re.fullmatch(r"\s*step\s*([0-9]{1,9})\s*", text.replace(",", ""), re.IGNORECASE):
            self.go(int(step[1]) - 1)
            return
        wanted = self._navigator.event(text)
        if problem := self._navigator.impossible(wanted):
            self._tell(problem, not self._cancelled.is_set())
        else:
            self._search(
                self._navigator.until(self.position, wanted), f"No later step has {text.strip()}."
            )

    def play_or_pause(self) -> None:
        if not self._cancelled.is_set():
            self.go(self.position)
            return

        def play(cancelled: threading.Event) -> None:
            while not cancelled.is_set():
                with self._lock:
                    if cancelled.is_set():
                        return
                    self._arrive(self.position + 1)
                    if self.position == self._recording.length and self._recording.ended:
                        self.go(self.position)
                cancelled.wait(_PLAY_SECONDS)

        self._start(play)

    def redraw(self) -> None:
        with self._lock, room():
            self._show(self.position)

    def _search(self, positions: Iterator[tuple[int, bool]], not_found: str | None) -> None:
        """With no `not_found` message, a search that finds nothing goes to the end."""

        def search(cancelled: threading.Event) -> None:
            found, reported = None, time.monotonic()
            with room():
                for position, stops in positions:
                    if stops or cancelled.is_set():
                        found = position
                        break
                    if time.monotonic() - reported > _PROGRESS_SECONDS:
                        reported = time.monotonic()
                        self._unless(
                            cancelled,
                            partial(
                                self._tell, f"Running: step {position:,}. Pause ends it.", True
                            ),
                        )
            with self._lock:
                if cancelled.is_set():
                    return
                if found is None and not_found is not None:
                    self.go(self.position)
                    self._tell(not_found, False)
                else:
                    self.go(self._recording.length if found is None else found)

        self._start(search)

    def _unless(self, cancelled: threading.Event, action: Callable[[], None]) -> None:
        with self._lock:
            if not cancelled.is_set():
                action()

    def _start(self, work: Callable[[threading.Event], None]) -> None:
        with self._lock:
            self._cancelled.set()
            self._cancelled = threading.Event()
            self._tell("", True)
            threading.Thread(target=work, args=(self._cancelled,), daemon=True).start()

    def _arrive(self, position: int) -> None:
        """Records a little further, so that the slider always has somewhere to go."""
        recording, deadline = self._recording, time.monotonic() + _LOOK_AHEAD_SECONDS
        goal = (position // WINDOW + 1) * WINDOW + 1
        with room():
            if recording.length < goal:
                for _ in recording.steps(recording.length):
                    if recording.length >= goal or (
                        recording.length > position and time.monotonic() > deadline
                    ):
                        break
            self.position = max(0, min(position, recording.length))
            self._show(self.position)
