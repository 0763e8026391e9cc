"""The cells η and the objects Θ as they were at each moment of a run, for a derivation."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.errors.wording import some
from wpp.common.shapes.snapshot import WIDTH
from wpp.common.text.naming import numbered
from wpp.companions.zolw.store import Reference, Store, Value, show

_FEW = 6  # entries, which are easier to read in full than as a change
_LISTED = 40
_Entry = Value | Mapping[str, Value]


@dataclass(frozen=True)
class Stage:
    """It differs from the one before it in the entries that are `changed`."""

    letter: str
    number: int = 0
    entries: FrozenMap[_Entry] = field(default_factory=FrozenMap)
    changed: Sequence[str] = ()

    @property
    def name(self) -> str:
        return numbered(self.letter, self.number)

    def after(self, entries: Mapping[str, _Entry]) -> Stage:
        return Stage(self.letter, self.number + 1, self.entries.updated(entries), tuple(entries))

    def meaning(self, defined: Collection[str]) -> str:
        if self.number and len(self.entries) > _FEW:
            earlier = numbered(self.letter, self.number - 1)
            if earlier in defined:
                return f"{earlier}[{self._listed(self.changed, len(self.changed), ':=')}]"
        if not self.entries:
            return "∅"
        return f"{{{self._listed(self.entries, len(self.entries), '↦')}}}"

    def _listed(self, places: Iterable[str], total: int, sign: str) -> str:
        lines = (f"{place} {sign} {_written(self.entries[place])}" for place in places)
        return ", ".join(some(lines, total, "place", _LISTED))


class Stages(NamedTuple):
    cells: Stage
    objects: Stage

    @staticmethod
    def of(store: Store) -> Stages:
        cells, objects = (
            FrozenMap[_Entry]().updated(_entries(store, store.references, kind))
            for kind in ("cell", "obj")
        )
        return Stages(Stage("η", 0, cells), Stage("Θ", 0, objects))

    def after(self, store: Store, places: Sequence[Reference]) -> Stages:
        if cells := _entries(store, places, "cell"):
            return self._replace(cells=self.cells.after(cells))
        return self._replace(objects=self.objects.after(_entries(store, places, "obj")))


def _entries(store: Store, places: Iterable[Reference], kind: str) -> dict[str, _Entry]:
    read = store.value if kind == "cell" else store.fields
    return {str(place): read(place) for place in places if place.kind == kind}


def _written(entry: _Entry) -> str:
    if not isinstance(entry, Mapping):
        return show(entry, WIDTH)
    fields = (f"{label} = {show(value, WIDTH)}" for label, value in entry.items())
    return f"{{{', '.join(some(fields, len(entry), 'field', _LISTED))}}}"
