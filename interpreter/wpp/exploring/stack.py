"""The call stack and the heap at any step of a recorded run."""

from collections.abc import Iterator
from functools import cache
from itertools import islice

from wpp.common.shapes.snapshot import FRAMES, LiveFrame, Memory, Snapshot
from wpp.dynamics import narration, snapshots
from wpp.dynamics.configuration import Configuration, Frame
from wpp.dynamics.machine import Step
from wpp.dynamics.recording import Recording
from wpp.dynamics.values import Value, show_value
from wpp.statics.environment import Environment
from wpp.statics.types import Type

_CELLS = 40
_SEARCH = 1_500
_GLIMPSES = 40
WINDOW = 2_048  # steps whose pictures share one layout


class Stacks:
    """`earlier` is the environment before the cell, and `final` the one after it.

    Of what earlier cells left, only the globals that this one `mentions` are shown, with cells.
    """

    def __init__(
        self, recording: Recording, earlier: Environment, final: Environment, mentions: set[str]
    ) -> None:
        self._mentions = mentions
        self.recording, self._earlier, self._final = recording, earlier, final
        self._references: tuple[tuple[int, int], list[Snapshot]] = (-1, 0), []

    def snapshot(self, after: Step | Configuration) -> Snapshot:
        """With the step's change marked."""
        return self._memory(after).snapshot(cells=_CELLS, search=_SEARCH)

    def references(self, position: int) -> list[Snapshot]:
        """States from the same stretch of the run that between them need all the room it needs."""
        start = position // WINDOW * WINDOW
        length = min(WINDOW, self.recording.length - start)
        if self._references[0] != (start, length):
            self._references = (start, length), self._survey(start, length)
        return self._references[1]

    def _survey(self, start: int, length: int) -> list[Snapshot]:
        widest: dict[object, tuple[int, Step]] = {}
        last = self.recording.at(start)[0]
        for step in islice(self.recording.steps(start), length):
            last, (name, address) = step.after, narration.written(step)
            frame = last.frame
            place = min(frame.depth, FRAMES), frame.function
            if step.rule == "C-Call":
                widest.setdefault(place, (0, step))
            written: dict[object, Value] = (
                {} if name is None else {(place, name): frame.memory[name]}
            )
            if address is not None:
                written[address] = last.heap.read(address)
            for key, value in written.items():
                if key in widest or len(widest) < _GLIMPSES:
                    size = len(show_value(value, 60))
                    if key not in widest or size > widest[key][0]:
                        widest[key] = size, step
        whole = self._memory(last).snapshot(cells=_CELLS, search=_SEARCH)
        steps = {id(step): step for _, step in widest.values()}
        glimpses = [self._memory(step).glimpse() for step in steps.values()]
        if whole.hidden_cells:  # then which cells are shown changes from step to step
            return [each._replace(boxes=[], hidden_cells=0) for each in (whole, *glimpses)]
        return [whole, *glimpses]

    def _memory(self, after: Step | Configuration) -> Memory:
        name, address = narration.written(after) if isinstance(after, Step) else (None, None)
        rule, now = (after.rule, after.after) if isinstance(after, Step) else ("", after)
        if isinstance(after, Step) and rule == "C-Return":
            now = after.before  # the frame is drawn once more, marked as ending
        changed = list(now.frame.memory) if rule == "C-Call" else [name] if name else []
        cells = [] if address is None else [address]

        def calls() -> Iterator[LiveFrame]:
            frame = now.frame
            while frame.caller is not None:
                live = self._frame(frame, changed if frame is now.frame else [])
                ends = rule == "C-Return" and frame is now.frame
                yield live._replace(title=f"{live.title}: ends") if ends else live
                frame = frame.caller

        globals_ = self._frame(now.frame.outermost, [] if now.frame.caller else changed)
        globals_ = globals_._replace(wanted=self._mentions)
        new, old = (cells, []) if rule == "C-New" else ([], cells)
        return snapshots.describe(
            globals_, now.heap, new, old, calls(), now.frame.depth, len(now.heap.base)
        )

    def _frame(self, frame: Frame, changed: list[str]) -> LiveFrame:
        declarations = cache(frame.declarations)

        def type_of(name: str) -> Type | None:
            if name in declarations():
                return frame.facts.types.get(declarations()[name])
            return self._earlier.globals.get(name) if frame.facts.checked else None

        title = f"{frame.function.name}, depth {frame.depth:,}" if frame.function else "globals"
        return snapshots.frame(title, frame.memory, type_of, self._final.printer, changed)
