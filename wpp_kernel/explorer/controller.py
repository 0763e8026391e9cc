"""The position of a live explorer, and the searches that move it.

A search can take a million steps, so one that lasts goes on in the background, shows how far it
is, and is ended by any other control.
"""

import re
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from wpp.common.guard.task import room
from wpp.exploring.cells import WINDOW
from wpp.exploring.exploration import Exploration
from wpp_kernel.explorer.background import BACKGROUND
from wpp_kernel.explorer.packing import Packer
from wpp_kernel.explorer.screens import TABS, Screens

Update = dict[str, Any]
Search = Iterator[tuple[int, bool]]

_LOOK_AHEAD_SECONDS = 0.04
_AT_ONCE_SECONDS = 0.03
_PROGRESS_SECONDS = 0.25


class Controller:
    """`send` gets each update for the screen."""

    def __init__(self, exploration: Exploration, send: Callable[[Update], None]) -> None:
        self.position = 0
        self._exploration, self._screens, self._send = exploration, Screens(exploration), send
        self._recording, self._navigator = exploration.recording, exploration.navigator
        self._tab = ""
        self._cancelled = threading.Event()
        self._lock = threading.RLock()

    def obey(self, command: str, argument: Any = None, tab: str = "") -> None:
        navigator, position = self._navigator, self.position
        self._tab = tab if tab in TABS else self._tab
        with room():
            match command:
                case "go" if isinstance(argument, int):
                    self._go(argument)
                case "near" if isinstance(argument, list):
                    self._near(argument)
                case "last":
                    self._go(self._recording.limit)
                case "line":
                    self._search(navigator.next_line(position))
                case "line-back":
                    self._search(navigator.previous_line(position))
                case "over" | "out":
                    self._search(navigator.leave(position, out=command == "out"))
                case "untyped" if navigator.typing:
                    self._search(
                        navigator.until_untyped(position), "No later step breaks the typing."
                    )
                case "until":
                    self._until(str(argument))
                case _:
                    self._arrive(position)

    def stop(self) -> None:
        self._cancelled.set()

    def _go(self, position: int) -> None:
        if position > self._recording.length and not self._recording.ended:
            self._search(self._navigator.towards(position))
        else:
            self._arrive(position)

    def _near(self, positions: list[int]) -> None:
        """Screens that may soon be wanted. Those of another window would need a new survey."""
        with self._lock:
            recording, packer = self._recording, Packer()
            window = self._exploration.cells.window(self.position).positions
            ready = range(window.start, min(window.stop, recording.length + recording.ended))
            near = [(each, self._screen(each, packer)) for each in positions if each in ready]
            if near:
                self._send({"near": near, "tab": self._tab, "table": packer.table})

    def _screen(self, position: int, packer: Packer) -> int:
        return packer.add(self._screens(self._exploration.moment(position), [self._tab]))

    def _until(self, text: str) -> None:
        if step := re.fullmatch(r"\s*step\s*([0-9]{1,9})\s*", text.replace(",", ""), re.IGNORECASE):
            self._go(int(step[1]) - 1)
        elif problem := self._navigator.impossible(wanted := self._navigator.event(text)):
            self._arrive(self.position, problem)
        else:
            search = self._navigator.until(self.position, wanted)
            self._search(search, f"No later step has {text.strip()}.")

    def _search(self, positions: Search, not_found: str = "") -> None:
        """With no `not_found` message, a search that finds nothing goes to the end."""

        def run_for(seconds: float) -> bool:
            """True if it is over."""
            deadline, found = time.monotonic() + seconds, None
            for position, stops in positions:
                if stops:
                    found = position
                    break
                if cancelled.is_set() or time.monotonic() > deadline:
                    with self._lock:
                        if not cancelled.is_set():
                            self._send({"message": f"Running: step {position:,}.", "busy": True})
                    return cancelled.is_set()
            with self._lock:
                if cancelled.is_set():
                    pass
                elif found is None and not_found:
                    self._arrive(self.position, not_found)
                else:
                    self._arrive(self._recording.length if found is None else found)
            return True

        def go_on() -> bool:
            with room():
                return run_for(_PROGRESS_SECONDS)

        with self._lock:
            self.stop()
            self._cancelled = cancelled = threading.Event()
        if not run_for(_AT_ONCE_SECONDS):
            BACKGROUND.provider(go_on)

    def _arrive(self, position: int, message: str = "") -> None:
        """Records a little further, so that the slider always has somewhere to go."""
        with self._lock:
            self.stop()
            recording, deadline = self._recording, time.monotonic() + _LOOK_AHEAD_SECONDS
            goal = (position // WINDOW + 1) * WINDOW + 1
            for _ in recording.steps(recording.length) if recording.length < goal else ():
                late = recording.length > position and time.monotonic() > deadline
                if recording.length >= goal or late:
                    break
            self.position = max(0, min(position, recording.length))
            self._tab, packer = self._tab or self._screens.first_tab, Packer()
            screen = self._screen(self.position, packer)
            self._send(
                {
                    "position": self.position,
                    "length": recording.length,
                    "more": not (recording.finished or recording.failure),
                    "tab": self._tab,
                    "table": packer.table,
                    "screen": screen,
                    "message": message,
                }
            )
