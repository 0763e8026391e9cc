"""Whether each configuration of a recorded run is typed. Searches and screens ask by turns."""

import threading
from bisect import bisect_right
from typing import NamedTuple

from wpp.common.shapes.derivation import Derivation
from wpp.dynamics.configuration import Configuration
from wpp.dynamics.machine import Step
from wpp.safety.monitor import Misfit, Misfits, Monitor
from wpp.syntax import tree as t


class Evidence(NamedTuple):
    """The derivation of the running frame's command, in which `redex` is a phrase."""

    command: Derivation | None
    redex: t.Node


class Typing:
    def __init__(self, monitor: Monitor, at_start: Misfits) -> None:
        self._monitor, self._lock = monitor, threading.Lock()
        # What does not fit seldom changes, so only the changes are kept.
        self._positions, self._misfits = [0], [at_start]

    def follow(self, position: int, step: Step) -> None:
        """Is told each new step, and the position that it leads to."""
        with self._lock:
            if (now := self._monitor.after(step, self._misfits[-1])) is not self._misfits[-1]:
                self._positions.append(position)
                self._misfits.append(now)

    def verdict(self, position: int, configuration: Configuration) -> Misfit | None:
        with self._lock:
            misfits = self._misfits[bisect_right(self._positions, position) - 1]
            return self._monitor.verdict(configuration, misfits)

    def evidence(self, configuration: Configuration) -> Evidence:
        with self._lock:
            return Evidence(*self._monitor.derivation(configuration))

    def refutation(self, configuration: Configuration, misfit: Misfit) -> Derivation | None:
        with self._lock:
            return self._monitor.refutation(configuration, misfit)
