"""The heap cells that a step shows.

A run is cut into stretches, and all the steps of one show the same cells. So the picture can give
each cell a place beforehand, and no box moves.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from wpp.common.errors.diagnostics import WppError
from wpp.common.shapes.snapshot import Box, Datum, Reader
from wpp.dynamics import machine, narration
from wpp.dynamics.configuration import Configuration, Frame
from wpp.dynamics.machine import Step
from wpp.dynamics.recording import Recording
from wpp.dynamics.snapshots import structure
from wpp.dynamics.values import Value, show_value
from wpp.exploring.stack import CALLS, Frames, Scene

WINDOW = 2_048  # steps that are surveyed at once
_OPENING = 8 * WINDOW  # the first window is longer, if the run has a small heap to show
_WHOLE = 72  # a heap of this many cells is shown whole
_WRITTEN, _NEAR = 20, 40  # in a larger one: the cells that a stretch writes, and all that it shows
_SEARCH = 1_500
_BOXES = 80  # of one cell
_REMEMBERED = 20_000


class Event(NamedTuple):
    """The step at `position` writes to `address`.

    With no address, the heap is at rest: the function that changed its pointers has returned.
    """

    position: int
    before: Configuration
    after: Configuration
    address: int | None = None


@dataclass(eq=False)
class Stretch:
    """It is `whole` if it shows every cell that the run has made."""

    start: int
    first: Configuration
    last: Configuration
    whole: bool
    events: list[Event] = field(default_factory=list)
    keys: list[int] = field(default_factory=list)
    # What each cell is given, one of each printed length: its card needs room for all.
    values: dict[int, dict[int, Value]] = field(default_factory=dict)


class Window(NamedTuple):
    positions: range
    stretches: list[Stretch]


class Cells:
    """What a step shows depends on the run alone, and not on how far it has been recorded."""

    def __init__(self, recording: Recording, frames: Frames) -> None:
        self._recording, self._frames = recording, frames
        self._latest = Window(range(0), [])
        self._known: dict[int, tuple[Value, Datum | None, tuple[int, ...] | None]] = {}
        self._reader = Reader(structure, lambda _: 0)

    @cached_property
    def _opening(self) -> Window:
        return self._survey(0, _OPENING)

    def window(self, position: int) -> Window:
        if position in self._opening.positions:
            return self._opening
        if position not in self._latest.positions:
            # The end of a run belongs with the step before it.
            is_end = self._recording.at(position)[1] is None
            self._latest = self._survey((position - is_end) // WINDOW * WINDOW, WINDOW)
        return self._latest

    def stretch(self, position: int) -> Stretch:
        stretches = self.window(position).stretches
        found = next(each for each in reversed(stretches) if each.start <= position)
        found.keys = found.keys or self._keys(found)
        return found

    def _steps(self, configuration: Configuration, most: int) -> Iterator[Step]:
        """They are not recorded or typed, which would take as long again."""
        with suppress(WppError):
            for _ in range(most):
                if configuration.redex is None:
                    return
                step = machine.step(configuration)
                configuration = step.after
                yield step

    def _survey(self, start: int, most: int) -> Window:
        first = last = self._recording.at(start)[0]
        events, end, resting_below = list[Event](), start, 0
        # A step past the window tells whether the run ends there.
        steps = self._steps(first, min(most + 1, self._recording.limit - start))
        shorter: tuple[int, Configuration, int] | None = None
        for step in steps:
            if end > start and end % WINDOW == 0:
                is_small = _own_cells(last) <= _WHOLE
                if is_small or shorter is None:
                    shorter = end, last, len(events)
                if not (is_small and events) or end - start == most:
                    break
            last = step.after
            if last.frame.depth < resting_below and step.rule != "C-Return":
                events.append(Event(end, step.before, step.before if _writes(step) else last))
                resting_below = last.frame.depth
            if _writes(step):
                address = narration.written(step)[1] or 0
                events.append(Event(end, step.before, last, address))
                old = step.before.heap.read(address) if address <= step.before.heap.last else 0
                if self.pointers(old) != self.pointers(last.heap.read(address)):
                    resting_below = _depth_of_entry(last.frame)
            end += 1
        else:
            if shorter is None or _own_cells(last) <= _WHOLE:
                events.append(Event(end, last, last))
                shorter = end + 1, last, len(events)
        assert shorter is not None
        end, last, count = shorter
        return Window(range(start, end), _stretches(start, first, last, events[:count]))

    def _keys(self, stretch: Stretch) -> list[int]:
        heap = stretch.last.heap
        own = range(len(heap.base), heap.last + 1)
        keys = dict.fromkeys(chain(stretch.values, own if len(own) <= _WHOLE else ()))
        room = _WHOLE if len(own) <= _WHOLE else _NEAR
        ends = (self._reached(each, shown=room)[0] for each in (stretch.first, stretch.last))
        for pair in zip_longest(*ends):
            keys |= dict.fromkeys(key for key in pair if key and len(keys) < room)
        return sorted(keys)

    def pointers(self, value: Value) -> tuple[int, ...] | None:
        """The addresses in it; None if it is too large to search."""
        if isinstance(value, int) or not value:
            return ()
        if value[0] is None:
            return (value[1],)
        if id(value) not in self._known:
            found, todo = [], [value]
            for part in islice(todo, _SEARCH):
                if part and part[0] is None:
                    found.append(part[1])
                else:
                    todo += (inner for inner in part[:_SEARCH] if isinstance(inner, tuple))
            if len(self._known) > _REMEMBERED:
                self._known.clear()
            self._known[id(value)] = value, None, tuple(found) if len(todo) <= _SEARCH else None
        return self._known[id(value)][2]

    def _reached(
        self, configuration: Configuration, shown: int = 0, sought: set[int] | None = None
    ) -> tuple[dict[int, None], bool]:
        """The cells that variables reach, nearest first; and whether those are all.

        With `shown`, about so many cells, from the variables that are on the screen. With `sought`,
        the search ends as soon as it has reached those.
        """
        scene, heap = Scene(configuration), configuration.heap
        frames: Iterable[Frame] = chain(scene.calls(), [configuration.frame.outermost])
        roots = (
            frame.memory[name]
            for frame in islice(frames, _SEARCH)
            for name in (self._frames.names(frame) if shown else frame.memory)
        )
        contents, reached, whole = list[Value](), dict[int, None](), True
        todo = chain(roots, contents)
        for value in islice(todo, _SEARCH):
            if (shown and len(reached) >= shown) or (sought and sought <= reached.keys()):
                return reached, False
            addresses = self.pointers(value)
            whole &= addresses is not None
            for address in addresses or ():
                if address not in reached:
                    reached[address] = None
                    contents.append(heap.read(address))
        return reached, whole and next(todo, None) is None and configuration.frame.depth < _SEARCH

    def box(self, address: int, value: Value) -> Box:
        self.pointers(value)  # which enters it in `_known`, if it is worth remembering
        kept, datum, targets = self._known.get(id(value), (value, None, ()))
        if datum is None:
            datum = self._reader.datum(value, _BOXES)
            if id(value) in self._known:
                self._known[id(value)] = kept, datum, targets
        return Box(address, f"@{address}", datum, "", False)

    def versions(self, stretch: Stretch, address: int) -> list[Box]:
        """What the cell holds at one time or another."""
        heap, values = stretch.first.heap, list(stretch.values.get(address, {}).values())
        values += [heap.read(address)] if address <= heap.last else []
        return [self.box(address, value) for value in values]

    def roots(self, configuration: Configuration) -> list[int]:
        """The cells that the variables on the screen reach, nearest first."""
        return list(self._reached(configuration, shown=_WHOLE)[0])

    def boxes(self, stretch: Stretch, scene: Scene) -> list[Box]:
        """A cell is called unreachable only if all that is reachable was searched."""
        heap, found = scene.configuration.heap, []
        keys = [key for key in stretch.keys if key <= heap.last]
        reached, whole = self._reached(scene.configuration, sought=set(keys))
        for address in keys:
            box = self.box(address, heap.read(address))
            change = "changed" if address == scene.cell else ""
            lost = whole and address not in reached
            found.append(box._replace(change=change, unreachable=lost) if change or lost else box)
        return found


def _writes(step: Step) -> bool:
    return step.after.heap is not step.before.heap


def _own_cells(configuration: Configuration) -> int:
    """How many the run has made."""
    return configuration.heap.last + 1 - len(configuration.heap.base)


def _depth_of_entry(frame: Frame) -> int:
    """The depth at which the running function was called by another, and at least 1."""
    for _ in range(CALLS):
        if frame.caller is None or frame.caller.function is not frame.function:
            return max(1, frame.depth)
        frame = frame.caller
    return 1


def _stretches(
    start: int, first: Configuration, last: Configuration, events: list[Event]
) -> list[Stretch]:
    touched = {event.address for event in events if event.address}
    whole = max(_own_cells(last), len(touched)) <= _WHOLE
    stretches = [Stretch(start, first, last, whole)]
    for event in events:
        stretch, address = stretches[-1], event.address
        if address is not None:
            if not whole and address not in stretch.values and len(stretch.values) == _WRITTEN:
                stretch.last = event.before
                stretches.append(stretch := Stretch(event.position, event.before, last, whole))
            value = event.after.heap.read(address)
            stretch.values.setdefault(address, {}).setdefault(len(show_value(value, 200)), value)
        if whole or address is not None:
            stretch.events.append(event)
    return stretches
