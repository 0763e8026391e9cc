"""The values of Żółw, and the one store that holds the cells η, the objects Θ and the closures."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import NamedTuple

from wpp.common.bindings.scope import Scope
from wpp.common.integers import show_integer
from wpp.common.parsing.nodes import Name, walk
from wpp.common.shapes.snapshot import WIDTH, Atom, Datum, LiveFrame, Memory, Record, Snapshot
from wpp.common.text.printing import cut
from wpp.companions.zolw.syntax import Fun

_COMPARED = 1_000


class Reference(NamedTuple):
    """A "cell", an "obj" or a "fun", with its number among its kind and its place in the store."""

    kind: str
    number: int
    place: int

    def __str__(self) -> str:
        return f"{self.kind}({self.number})"


Value = int | str | None | Reference
Environment = Scope[Reference]


@dataclass(frozen=True)
class Closure:
    environment: Environment
    function: Fun


def show(value: Value, width: int, *, quoted: bool = True) -> str:
    if isinstance(value, int):
        return cut(show_integer(value, width), width)
    if isinstance(value, str):
        return cut(f'"{value}"' if quoted else value, width)
    if value is None:
        return "null"
    return "<function>" if value.kind == "fun" and not quoted else str(value)


@dataclass
class Store:
    """An entry is replaced and never changed, so a copy of the list is a copy of the store."""

    entries: list[Value | Mapping[str, Value] | Closure] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)

    def copy(self) -> Store:
        return Store(self.entries.copy(), self.references.copy(), self.counts.copy())

    def allocate(self, kind: str, entry: Value | Mapping[str, Value]) -> Reference:
        self.counts[kind] += 1
        self.references.append(Reference(kind, self.counts[kind], len(self.entries)))
        self.entries.append(entry)
        return self.references[-1]

    def value(self, reference: Reference) -> Value:
        """What a name gives: the content of its cell, or the closure that it is bound to."""
        entry = self.entries[reference.place]
        return reference if isinstance(entry, Closure | Mapping) else entry

    def fields(self, reference: Reference) -> Mapping[str, Value]:
        entry = self.entries[reference.place]
        assert isinstance(entry, Mapping)
        return entry

    def closure(self, reference: Reference) -> Closure:
        entry = self.entries[reference.place]
        assert isinstance(entry, Closure)
        return entry

    def snapshot(self, environment: Environment, before: Store) -> Snapshot:
        """What differs from `before` is marked, unless that is everything."""
        table, old = environment.table, len(before.entries)
        changed = [
            place for place in range(old) if self.entries[place] is not before.entries[place]
        ]
        memory = Memory(
            partial(_structure, shapes=self._shapes()),
            self.entries.__getitem__,
            LiveFrame("environment Γ", table, table.__getitem__, lambda _: []),
            range(len(self.entries)),
            lambda place: str(self.references[place]),
            range(old, len(self.entries) if old else 0),
            dict.fromkeys(changed),
        )
        return memory.snapshot()

    def _shapes(self) -> list[list[str]]:
        """The fields of the objects, those with most first, and each set of them once."""
        objects = (entry for entry in self.entries if isinstance(entry, Mapping))
        shapes: dict[frozenset[str], list[str]] = {}
        for fields in islice(objects, _COMPARED):
            shapes.setdefault(frozenset(fields), list(fields))
        for names in shapes.values():
            if "left" in names and "right" in names:  # or a tree would be drawn mirrored
                first, second = sorted(map(names.index, ("left", "right")))
                names[first], names[second] = "left", "right"
        return sorted(shapes.values(), key=len, reverse=True)


def _structure(entry: Value | Mapping[str, Value] | Closure, shapes: list[list[str]]) -> Datum:
    if isinstance(entry, Closure):
        function, table = entry.function, entry.environment.table
        own = {"value", function.name.text, *(param.text for param in function.params)}
        used = (node.text for node in walk(function.body) if isinstance(node, Name))
        captured = [name for name in dict.fromkeys(used) if name in table and name not in own]
        title = cut(f"{function.name.text}({', '.join(p.text for p in function.params)})", WIDTH)
        return (
            Record(title, [table[name] for name in captured], captured) if captured else Atom(title)
        )
    if isinstance(entry, Mapping):
        # A field that was never set is null, so objects of one kind can all look alike.
        names = next((each for each in shapes if entry.keys() <= set(each)), list(entry))
        return (
            Record(None, [entry.get(name) for name in names], names) if entry else Atom("no fields")
        )
    return Atom(show(entry, WIDTH), (entry.place,) if isinstance(entry, Reference) else ())
