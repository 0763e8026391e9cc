"""Memory and heap as plain data, folded to what a picture can hold.

The cost of a snapshot has a bound, however large the heap or deep the stack.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, NamedTuple

from wpp.common import limits
from wpp.common.errors.wording import count
from wpp.common.text.naming import Line, Names
from wpp.common.text.printing import cut

WIDTH = 80  # of a name or a number
FRAMES = 6
_VARIABLES = 30
_GARBAGE = 24
_BOXES = 1_600  # that all values share
_VALUE_BOXES = 24, 400  # the least and the most that one value gets
_VALUE_DEPTH = 40
_ARROWS = 3  # from what is folded


class Atom(NamedTuple):
    """A value with no structure to draw. It points to `targets`, the keys of heap cells."""

    text: str
    targets: tuple[int, ...] = ()


class Record(NamedTuple):
    """A tuple, a labelled value, or (with `names`) an object. `fields` are values or data."""

    label: str | None
    fields: Sequence[Any]
    names: Sequence[str] = ()


Datum = Atom | Record


class Variable(NamedTuple):
    name: str
    type: str
    value: Datum
    changed: bool = False


class Frame(NamedTuple):
    """`size` counts all variables, shown or not."""

    title: str
    variables: Sequence[Variable]
    size: int


class LiveFrame(NamedTuple):
    """A frame whose values are the language's own, and whose variables are listed on demand."""

    title: str
    names: Collection[str]
    value: Callable[[str], Any]
    type: Callable[[str], Line]
    changed: Collection[str] = ()
    wanted: Collection[str] | None = None  # if given, the others are folded

    @property
    def shown(self) -> list[str]:
        return [name for name in self.names if self.wanted is None or name in self.wanted]


class Box(NamedTuple):
    """A heap cell. `change` is "new", "changed" or nothing."""

    key: int
    title: str
    datum: Datum
    change: str
    unreachable: bool


class Snapshot(NamedTuple):
    """A pointer to a cell that is not among `boxes` leads into the `hidden_cells`.

    Of those, `hidden_garbage` are unreachable. `legend` defines the names of long types.
    """

    frames: list[Frame]
    boxes: list[Box]
    hidden_frames: int = 0
    hidden_cells: int = 0
    hidden_garbage: int = 0
    legend: Sequence[str] = ()

    def live(self) -> "Snapshot":
        boxes = [box for box in self.boxes if not box.unreachable]
        hidden = self.hidden_cells - self.hidden_garbage
        return self._replace(boxes=boxes, hidden_cells=hidden, hidden_garbage=0)

    @property
    def omissions(self) -> str:
        variables = sum(frame.size - len(frame.variables) for frame in self.frames)
        parts = [
            (self.hidden_cells, "heap cell"),
            (self.hidden_frames, "frame"),
            (variables, "variable"),
        ]
        left_out = ", ".join(count(number, noun) for number, noun in parts if number)
        return left_out and f"Not shown: {left_out}."


@dataclass
class Memory:
    """What a language tells about its state.

    `frames` has the innermost call first, and `depth` of them come before the `outermost`.
    `structure` shows one layer of a value. `read` gives the value of the cell with a key, and
    `keys` are the cells to show even if no variable that is shown reaches them, oldest first.
    """

    frames: Iterable[LiveFrame]
    depth: int
    outermost: LiveFrame
    structure: Callable[[Any], Datum]
    read: Callable[[int], Any]
    keys: Sequence[int]
    title: Callable[[int], str]
    new: Collection[int] = ()
    changed: Collection[int] = ()

    def snapshot(
        self,
        *,
        reached_only: bool = False,
        cells: int = limits.PICTURE_NODES,
        search: int = 600_000,
    ) -> Snapshot:
        """If more than `search` values are reachable, no cell is claimed to be unreachable."""
        calls = iter(self.frames)
        shown = self._shown(calls)
        deepest = search // 10
        roots = _values(chain(reversed(shown), islice(calls, deepest)))
        reached, complete = self._search(list(islice(roots, search)), search)
        complete &= self.depth <= deepest
        keys = dict.fromkeys(() if reached_only else islice(self.changed or self.new, 1))
        others = (key for key in reversed(self.keys) if key not in reached)
        for key in chain(reached, islice(others, 0 if reached_only else _GARBAGE)):
            if len(keys) >= cells:
                break
            keys[key] = None
        total = (
            len(reached)
            if reached_only and complete
            else len(self.keys) + sum(k not in self.keys for k in reached)
        )
        if complete and self.outermost.wanted is not None and not keys.keys() <= reached.keys():
            folded = [self.outermost.value(name) for name in islice(self.outermost.names, search)]
            more, complete = self._search(folded, search)
            reached |= more
        values = len(keys) + sum(min(len(frame.names), _VARIABLES) for frame in shown)
        room, names = max(_VALUE_BOXES[0], min(_BOXES // (values or 1), _VALUE_BOXES[1])), Names()
        frames = [self._frame(frame, room, names) for frame in shown]
        boxes = [self._box(key, complete and key not in reached, room) for key in sorted(keys)]
        beyond = {
            to for box in boxes for atom in atoms(box.datum) for to in atom.targets
        } - keys.keys()
        hidden = max(total - len(boxes), len(beyond))
        garbage = max(0, hidden - len(reached.keys() - keys.keys())) if complete else 0
        hidden_frames = self.depth + 1 - len(frames)
        return Snapshot(frames, boxes, hidden_frames, hidden, garbage, names.definitions())

    def glimpse(self) -> Snapshot:
        """Only the frames and what has changed, without a search of the heap."""
        room = _VALUE_BOXES[0]
        boxes = [self._box(key, False, room) for key in (*self.new, *self.changed)]
        return Snapshot([self._frame(f, room, Names()) for f in self._shown(self.frames)], boxes)

    def _shown(self, calls: Iterable[LiveFrame]) -> list[LiveFrame]:
        """The outermost frame and the innermost calls, oldest first."""
        return [self.outermost, *reversed(list(islice(calls, FRAMES - 1)))]

    def _frame(self, frame: LiveFrame, room: int, types: Names) -> Frame:
        """Of too many variables, it keeps those that changed and then the newest."""
        names = frame.shown
        kept = set(sorted(names, key=lambda name: name in frame.changed)[-_VARIABLES:])
        variables = [
            Variable(
                cut(x, WIDTH),
                types.line(frame.type(x)),
                self._datum(frame.value(x), room),
                x in frame.changed,
            )
            for x in names
            if x in kept
        ]
        return Frame(cut(frame.title, 2 * WIDTH), variables, len(frame.names))

    def _box(self, key: int, unreachable: bool, room: int) -> Box:
        change = "new" if key in self.new else "changed" if key in self.changed else ""
        return Box(key, self.title(key), self._datum(self.read(key), room), change, unreachable)

    def _search(self, roots: list[Any], most: int) -> tuple[dict[int, None], bool]:
        """The cells that `roots` reach, nearest first; and whether those are all."""
        todo, reached = deque(roots), dict[int, None]()
        seen: dict[int, Any] = {}  # values share parts
        for _ in range(most):
            if not todo:
                return reached, True
            if id(value := todo.popleft()) in seen:
                continue
            seen[id(value)] = value
            datum = self.structure(value)
            if isinstance(datum, Record):
                todo.extendleft(reversed(datum.fields[:most]))
                continue
            for key in datum.targets:
                if key not in reached:
                    reached[key] = None
                    todo.append(self.read(key))
        return reached, False

    def _datum(self, value: Any, room: int) -> Datum:
        """With about `room` boxes at most."""

        def draw(part: Any, depth: int) -> Datum:
            nonlocal room
            room -= 1
            datum = self.structure(part)
            if isinstance(datum, Atom):
                return datum
            if room <= 0 or depth == _VALUE_DEPTH:
                return self._folded([part])
            fields: list[Datum] = []
            while len(fields) < len(datum.fields) and (
                room > 0 or len(fields) == len(datum.fields) - 1
            ):
                fields.append(draw(datum.fields[len(fields)], depth + 1))
            kept = len(fields)
            if rest := datum.fields[kept:]:
                fields.append(self._folded(rest, f"… {len(rest):,} more"))
            names = (
                datum.names and [*(cut(x, WIDTH) for x in datum.names[:kept]), ""][: len(fields)]
            )
            return Record(datum.label, tuple(fields), tuple(names))

        return draw(value, 0)

    def _folded(self, values: Sequence[Any], text: str = "…") -> Atom:
        """`…`, with arrows for the first few pointers within it."""
        most = _VALUE_BOXES[0]
        todo, targets = list(values[:most]), list[int]()
        for part in islice(todo, 2 * most):
            datum = self.structure(part)
            if isinstance(datum, Atom):
                targets += datum.targets
            else:
                todo += datum.fields[:most]
        found = tuple(dict.fromkeys(targets))
        some_are_cut = found and (len(found) > _ARROWS or max(len(values), len(todo) // 2) > most)
        return Atom(text + " (not all arrows)" * bool(some_are_cut), found[:_ARROWS])


def _values(frames: Iterable[LiveFrame]) -> Iterator[Any]:
    return (frame.value(name) for frame in frames for name in frame.shown)


def atoms(datum: Datum) -> Iterator[Atom]:
    """From left to right."""
    if isinstance(datum, Atom):
        yield datum
    else:
        for inner in datum.fields:
            yield from atoms(inner)
