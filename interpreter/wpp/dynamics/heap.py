"""The heap H, in two forms: one for the machine, and one that lasts from cell to cell."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from rpds import HashTrieMap

from wpp.dynamics.values import Value
from wpp.statics.types import Type

_PAGE = 16


class Heap(NamedTuple):
    """A heap that never changes: a write makes a new one, which shares the rest.

    `base[n]` is the cell @n before the first write. There is no @0. Writes are kept in pages, so
    that a run of allocations shares nearly everything. Σ is kept likewise: in `sigma`, and in the
    pages under negative addresses. It is None for the cells of an unchecked run.
    """

    base: Sequence[Value]
    sigma: Sequence[Type | None]
    last: int
    pages: HashTrieMap[int, dict[int, Any]] = HashTrieMap()

    def read(self, address: int) -> Value:
        page = self.pages.get(address // _PAGE, {})
        value: Value = page[address] if address in page else self.base[address]
        return value

    def type_at(self, address: int) -> Type | None:
        """Σ(@a): the type that the cell was made with."""
        if address < len(self.base):
            return self.sigma[address]
        return self.pages.get(address // _PAGE, {}).get(-address)

    def write(self, address: int, value: Value) -> Heap:
        return self._with(address, {address: value})

    def allocate(self, value: Value, type_: Type | None) -> Heap:
        address = self.last + 1
        return self._with(address, {address: value, -address: type_})

    def _with(self, address: int, entries: dict[int, Any]) -> Heap:
        pages = self.pages.insert(address // _PAGE, self.pages.get(address // _PAGE, {}) | entries)
        return Heap(self.base, self.sigma, max(self.last, address), pages)


class Version:
    """One moment in the life of a heap that cells change in place.

    A cell that runs after this moment notes in `overwritten` what it writes over. That undoes a
    failed cell, and lets an old result print its own heap, and no cell ever copies the heap.
    """

    def __init__(
        self, cells: list[Value] | None = None, sigma: list[Type | None] | None = None
    ) -> None:
        self.live: list[Value] = [0] if cells is None else cells
        self.sigma: list[Type | None] = [None] if sigma is None else sigma
        self.size = len(self.live)
        self.overwritten: dict[int, Value] = {}
        self._next: Version | None = None

    def apply(self, heap: Heap) -> None:
        """Makes the live cells those of `heap`, which the machine made from them."""
        self.sigma += [heap.type_at(address) for address in range(len(self.live), heap.last + 1)]
        self.live += [0] * (heap.last + 1 - len(self.live))
        for address, value in (item for page in heap.pages.values() for item in page.items()):
            if address < 0:
                continue
            if address < self.size:
                self.overwritten.setdefault(address, self.live[address])
            self.live[address] = value

    def advance(self) -> Version:
        self._next = Version(self.live, self.sigma)
        return self._next

    def copy(self) -> Version:
        return Version(self.cells(), self.sigma[: self.size])

    def frozen(self) -> Heap:
        """The live cells as a heap for the machine, for as long as nothing changes them."""
        return Heap(self.live, self.sigma, len(self.live) - 1)

    def type_at(self, address: int) -> Type | None:
        return self.sigma[address] if address < self.size else None

    def cells(self) -> list[Value]:
        """A copy of the cells as they were at this moment."""
        copy = self.live[: self.size]
        self._undo(copy)
        return copy

    def restore(self) -> None:
        """Takes the live cells back to this moment."""
        del self.live[self.size :], self.sigma[self.size :]
        self._undo(self.live)
        self.overwritten, self._next = {}, None

    def _undo(self, cells: list[Value]) -> None:
        since = [self]
        while since[-1]._next is not None:
            since.append(since[-1]._next)
        for version in reversed(since):
            for address, value in version.overwritten.items():
                if address < self.size:
                    cells[address] = value
