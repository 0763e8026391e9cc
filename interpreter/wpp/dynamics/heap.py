"""The heap H, in two forms: one for the machine, and one that lasts from cell to cell."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from rpds import HashTrieMap

from wpp.dynamics.values import Value

_PAGE = 16


class Heap(NamedTuple):
    """A heap that never changes: a write makes a new one, which shares the rest.

    `base[n]` is the cell @n before the first write. There is no @0. Writes are kept in pages, so
    that a run of allocations shares nearly everything.
    """

    base: Sequence[Value]
    last: int
    pages: HashTrieMap[int, dict[int, Value]] = HashTrieMap()

    @staticmethod
    def over(base: Sequence[Value]) -> Heap:
        return Heap(base, len(base) - 1)

    def read(self, address: int) -> Value:
        page = self.pages.get(address // _PAGE, {})
        return page[address] if address in page else self.base[address]

    def write(self, address: int, value: Value) -> Heap:
        """Writing to the address after `last` allocates it."""
        page = {**self.pages.get(address // _PAGE, {}), address: value}
        return Heap(self.base, max(self.last, address), self.pages.insert(address // _PAGE, page))


class Version:
    """One moment in the life of a heap that cells change in place.

    A cell that runs after this moment notes in `overwritten` what it writes over. That undoes a
    failed cell, and lets an old result print its own heap, and no cell ever copies the heap.
    """

    def __init__(self, cells: list[Value] | None = None) -> None:
        self.live: list[Value] = [0] if cells is None else cells
        self.size = len(self.live)
        self.overwritten: dict[int, Value] = {}
        self._next: Version | None = None

    def apply(self, heap: Heap) -> None:
        """Makes the live cells those of `heap`, which the machine made from them."""
        self.live += [0] * (heap.last + 1 - len(self.live))
        for address, value in (item for page in heap.pages.values() for item in page.items()):
            if address < self.size:
                self.overwritten.setdefault(address, self.live[address])
            self.live[address] = value

    def advance(self) -> Version:
        self._next = Version(self.live)
        return self._next

    def cells(self) -> list[Value]:
        """A copy of the cells as they were at this moment."""
        copy = self.live[: self.size]
        self._undo(copy)
        return copy

    def restore(self) -> None:
        """Takes the live cells back to this moment."""
        del self.live[self.size :]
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
