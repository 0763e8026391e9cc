"""A run that can be visited at any step. It is recorded only as far as anyone has asked.

Configurations share all that a step leaves alone, so the record is just every 128th of them,
and any other is at most 127 steps away.
"""

import threading
from collections.abc import Callable, Iterator

from wpp.common import limits
from wpp.common.errors.diagnostics import WppError
from wpp.common.guard.memory import GAUGE
from wpp.common.guard.task import out_of_memory
from wpp.dynamics import machine
from wpp.dynamics.configuration import Configuration
from wpp.dynamics.machine import Step

_STRIDE = 128


class Recording:
    """Position n is the configuration after n steps. `length` steps are known so far.

    When the run has `ended`, that is at its last configuration, at a `failure`, or at `limit`.
    `follow` is told each step once, with the position that it leads to.
    """

    def __init__(
        self,
        start: Configuration,
        limit: int = limits.EXPLORED_STEPS,
        follow: Callable[[int, Step], None] | None = None,
    ) -> None:
        self._follow = follow
        self.length, self.limit = 0, limit
        self.failure: WppError | None = None
        self._last = start
        self._checkpoints = [start]
        self._bytes = 0
        self._lock = threading.Lock()

    @property
    def finished(self) -> bool:
        return self._last.redex is None

    @property
    def ended(self) -> bool:
        return self.finished or self.failure is not None or self.length == self.limit

    def steps(self, position: int = 0) -> Iterator[Step]:
        """From that position to the end, recording whatever is new."""
        at = min(position, self.length) // _STRIDE * _STRIDE
        configuration, measured = self._checkpoints[at // _STRIDE], None
        while not (at == self.length and self.ended):
            try:
                step = machine.step(configuration)
            except WppError as failure:
                self.failure = failure
                return
            at, configuration = at + 1, step.after
            if at > self.length:
                measured = self._record(at, step, measured)
            if at > position:
                yield step

    def _record(self, at: int, step: Step, measured: int | None) -> int | None:
        configuration = step.after
        with self._lock:
            if at <= self.length:
                return None
            if self._follow is not None:
                self._follow(at, step)
            if at % _STRIDE == 0:
                self._checkpoints.append(configuration)
                # Only growth while recording counts: other cells may run between two visits.
                before, measured = measured, GAUGE.provider.resident()
                self._bytes += 0 if before is None else measured - before
                if self._bytes > limits.RUN_MEMORY_BYTES:
                    self.failure = out_of_memory(configuration.span)
            self._last, self.length = configuration, at
        return measured

    def at(self, position: int) -> tuple[Configuration, Step | None]:
        """The configuration there, and its step. Past the end, the last one, and no step."""
        step = next(self.steps(position), None)
        return step.before if step else self._last, step
