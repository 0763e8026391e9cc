"""Memory and heap as plain data, folded to what a picture can hold.

The cost of a snapshot has a bound, however large the heap.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, NamedTuple

from wpp.common import limits
from wpp.common.errors.wording import count
from wpp.common.text.naming import Line, Names
from wpp.common.text.printing import cut

WIDTH = 80  # of a name or a number
_SEARCH = 600_000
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

    frame: Frame
    boxes: list[Box]
    hidden_cells: int = 0
    hidden_garbage: int = 0
    legend: Sequence[str] = ()

    def live(self) -> "Snapshot":
        boxes = [box for box in self.boxes if not box.unreachable]
        hidden = self.hidden_cells - self.hidden_garbage
        return self._replace(boxes=boxes, hidden_cells=hidden, hidden_garbage=0)

    def plain(self) -> "Snapshot":
        """With no marks of what the last run set."""
        variables = [variable._replace(changed=False) for variable in self.frame.variables]
        boxes = [box._replace(change="") for box in self.boxes]
        return self._replace(frame=self.frame._replace(variables=variables), boxes=boxes)

    @property
    def omissions(self) -> str:
        variables = self.frame.size - len(self.frame.variables)
        parts = [(self.hidden_cells, "heap cell"), (variables, "variable")]
        left_out = ", ".join(count(number, noun) for number, noun in parts if number)
        return left_out and f"Not shown: {left_out}."


@dataclass
class Reader:
    """`structure` shows one layer of a value, and `read` gives that of the cell with a key."""

    structure: Callable[[Any], Datum]
    read: Callable[[int], Any]

    def search(self, roots: list[Any], most: int) -> tuple[dict[int, None], bool]:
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

    def datum(self, value: Any, room: int) -> Datum:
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


@dataclass
class Memory(Reader):
    """What a language tells about its state. `keys` are those of all cells, oldest first."""

    frame: LiveFrame
    keys: Sequence[int]
    title: Callable[[int], str]
    new: Collection[int] = ()
    changed: Collection[int] = ()

    def snapshot(self, *, reached_only: bool = False) -> Snapshot:
        """If too much is reachable to search it all, no cell is claimed to be unreachable."""
        roots = [self.frame.value(name) for name in islice(self.frame.names, _SEARCH)]
        reached, complete = self.search(roots, _SEARCH)
        keys = dict.fromkeys(() if reached_only else islice(self.changed or self.new, 1))
        others = (key for key in reversed(self.keys) if key not in reached)
        for key in chain(reached, islice(others, 0 if reached_only else _GARBAGE)):
            if len(keys) >= limits.PICTURE_NODES:
                break
            keys[key] = None
        values = len(keys) + min(len(self.frame.names), _VARIABLES)
        room, names = max(_VALUE_BOXES[0], min(_BOXES // (values or 1), _VALUE_BOXES[1])), Names()
        frame = self._frame(room, names)
        boxes = [self._box(key, complete and key not in reached, room) for key in sorted(keys)]
        hidden = (len(reached) if reached_only and complete else len(self.keys)) - len(boxes)
        garbage = hidden - len(reached.keys() - keys.keys()) if complete else 0
        return Snapshot(frame, boxes, hidden, garbage, names.definitions())

    def _frame(self, room: int, types: Names) -> Frame:
        """Of too many variables, it keeps those that changed and then the newest."""
        title, names, value, type_, changed = self.frame
        kept = set(sorted(names, key=lambda name: name in changed)[-_VARIABLES:])
        variables = [
            Variable(cut(x, WIDTH), types.line(type_(x)), self.datum(value(x), room), x in changed)
            for x in names
            if x in kept
        ]
        return Frame(title, variables, len(names))

    def _box(self, key: int, unreachable: bool, room: int) -> Box:
        change = "new" if key in self.new else "changed" if key in self.changed else ""
        return Box(key, self.title(key), self.datum(self.read(key), room), change, unreachable)


def atoms(datum: Datum) -> Iterator[Atom]:
    """From left to right."""
    if isinstance(datum, Atom):
        yield datum
    else:
        for inner in datum.fields:
            yield from atoms(inner)
