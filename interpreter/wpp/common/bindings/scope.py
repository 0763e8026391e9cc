"""A context Γ that never changes, and remembers what it was made from, for derivations."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.text.naming import Line

V = TypeVar("V")


@dataclass(frozen=True, eq=False)
class Scope(Generic[V]):
    """`show` writes one entry for a legend, given its name and its meaning."""

    show: Callable[[str, V], Line]
    table: FrozenMap[V] = field(default_factory=FrozenMap)
    parent: Scope[V] | None = None
    newest: tuple[str, ...] = ()

    def extend(self, bindings: Mapping[str, V]) -> Scope[V]:
        if not bindings:
            return self
        return Scope(self.show, self.table.updated(bindings), self, tuple(bindings))

    @property
    def key(self) -> int:
        return id(self)

    def added(self) -> Sequence[str]:
        return self.newest if self.parent else list(self.table)

    def entry(self, name: str) -> Line:
        return self.show(name, self.table[name])
