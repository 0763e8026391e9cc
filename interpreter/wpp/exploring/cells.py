"""The heap cells that a step shows.

A run is cut into stretches, and all the steps of one show the same cells. So the picture can give
each cell a place beforehand, and no box moves.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest

from wpp.common.shapes.snapshot import Box, Datum, Reader
from wpp.dynamics import narration
from wpp.dynamics.configuration import Configuration, Frame
from wpp.dynamics.heap import Heap
from wpp.dynamics.recording import Recording
from wpp.dynamics.snapshots import structure
from wpp.dynamics.values import Value, show_value
from wpp.exploring.stack import Frames, Scene

WINDOW = 2_048  # steps that are surveyed at once
_WHOLE = 72  # a heap of this many cells is shown whole
_WRITTEN, _NEAR = 20, 40  # in a larger one: the cells that a stretch writes, and all that it shows
_SEARCH = 1_500
_BOXES = 80  # of one cell
_REMEMBERED = 20_000


@dataclass(eq=False)
class Stretch:
    """`richest` is the moment with the most pointers, when the structures are best seen."""

    start: int
    first: Configuration
    last: Configuration
    richest: Heap
    keys: list[int] = field(default_factory=list)
    # What each cell is given, one of each printed length: its card needs room for all.
    values: dict[int, dict[int, Value]] = field(default_factory=dict)


class Cells:
    def __init__(self, recording: Recording, frames: Frames) -> None:
        self._recording, self._frames = recording, frames
        self._window: tuple[tuple[int, int], list[Stretch]] = (-1, 0), []
        self._known: dict[int, tuple[Value, Datum | None, tuple[int, ...] | None]] = {}
        self._reader = Reader(structure, lambda _: 0)

    def stretch(self, position: int) -> Stretch:
        # The end of a run belongs with the step before it.
        start = max(0, min(position, self._recording.length - 1)) // WINDOW * WINDOW
        length = min(WINDOW, self._recording.length - start)
        if self._window[0] != (start, length):
            self._window = (start, length), self._survey(start, length)
        found = next(each for each in reversed(self._window[1]) if each.start <= position)
        found.keys = found.keys or self._keys(found)
        return found

    def _survey(self, start: int, length: int) -> list[Stretch]:
        first = last = self._recording.at(start)[0]
        writes = []
        for position, step in enumerate(islice(self._recording.steps(start), length), start):
            last = step.after
            if last.heap is not step.before.heap:
                writes.append((position, step, narration.written(step)[1] or 0))
        touched = {address for _, _, address in writes}
        own = last.heap.last + 1 - len(last.heap.base)
        most = _WHOLE if max(own, len(touched)) <= _WHOLE else _WRITTEN
        stretches, links, best = [Stretch(start, first, last, first.heap)], 0, 0
        for position, step, address in writes:
            before, heap, stretch = step.before.heap, step.after.heap, stretches[-1]
            if address not in stretch.values and len(stretch.values) == most:
                stretch.last, links, best = step.before, 0, 0
                stretches.append(stretch := Stretch(position, step.before, last, before))
            value = heap.read(address)
            stretch.values.setdefault(address, {}).setdefault(len(show_value(value, 200)), value)
            old = before.read(address) if address <= before.last else 0
            links += self._links(value, last.heap) - self._links(old, last.heap)
            if links > best:
                best, stretch.richest = links, heap
        return stretches

    def _links(self, value: Value, heap: Heap) -> int:
        """Its pointers, but for those to a `nil`."""
        targets = (heap.read(address) for address in self.pointers(value) or ())
        return sum(not (isinstance(target, tuple) and target[1:] == ((),)) for target in targets)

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
        self, configuration: Configuration, shown: int = 0
    ) -> tuple[dict[int, None], bool]:
        """The cells that variables reach, nearest first; and whether those are all.

        With `shown`, about so many cells, from the variables that are on the screen.
        """
        scene, heap = Scene(configuration), configuration.heap
        frames: Iterable[Frame] = chain(scene.calls(), [configuration.frame.outermost])
        roots = (
            frame.memory[name]
            for frame in islice(frames, _SEARCH)
            for name in (self._frames.names(frame) if shown else frame.memory)
        )
        todo, reached, whole = list(islice(roots, _SEARCH + 1)), dict[int, None](), True
        for value in islice(todo, _SEARCH):
            if shown and len(reached) >= shown:
                return reached, False
            addresses = self.pointers(value)
            whole &= addresses is not None
            for address in addresses or ():
                if address not in reached:
                    reached[address] = None
                    todo.append(heap.read(address))
        return reached, whole and max(len(todo), configuration.frame.depth + 1) <= _SEARCH

    def box(self, address: int, value: Value) -> Box:
        if isinstance(value, int) or id(value) not in self._known:
            self.pointers(value)
        kept, datum, targets = self._known.get(id(value), (value, None, ()))
        if datum is None:
            datum = self._reader.datum(value, _BOXES)
            if id(value) in self._known:
                self._known[id(value)] = kept, datum, targets
        return Box(address, f"@{address}", datum, "", False)

    def versions(self, stretch: Stretch, address: int) -> Iterator[Box]:
        """What the cell holds at the richest moment, and then at others."""
        heaps = stretch.richest, stretch.last.heap, stretch.first.heap
        values = [heap.read(address) for heap in heaps if address <= heap.last]
        return (self.box(address, v) for v in (*values, *stretch.values.get(address, {}).values()))

    def boxes(self, stretch: Stretch, scene: Scene) -> list[Box]:
        """A cell is called unreachable only if all that is reachable was searched."""
        heap, found = scene.configuration.heap, []
        reached, whole = self._reached(scene.configuration)
        for address in (key for key in stretch.keys if key <= heap.last):
            box = self.box(address, heap.read(address))
            change, lost = "changed" * (address == scene.cell), whole and address not in reached
            found.append(box._replace(change=change, unreachable=lost) if change or lost else box)
        return found
