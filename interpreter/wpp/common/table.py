"""An ordered map that never changes, so that old states cost nothing to keep or to return to."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from rpds import HashTrieMap

V = TypeVar("V")

_EMPTY: HashTrieMap[str, Any] = HashTrieMap()


class Table(Mapping[str, V]):
    """Names to values, in the order in which the names arrived."""

    __slots__ = ("_arrivals", "_entries")

    def __init__(self, entries: HashTrieMap[str, tuple[int, V]] = _EMPTY, arrivals: int = 0):
        self._entries = entries
        self._arrivals = arrivals

    def set(self, name: str, value: V) -> Table[V]:
        old = self._entries.get(name)
        place = self._arrivals if old is None else old[0]
        return Table(self._entries.insert(name, (place, value)), self._arrivals + 1)

    def without(self, name: str) -> Table[V]:
        return Table(self._entries.discard(name), self._arrivals)

    def __getitem__(self, name: str) -> V:
        return self._entries[name][1]

    def __contains__(self, name: object) -> bool:
        return name in self._entries

    def __iter__(self) -> Iterator[str]:
        return (name for name, _ in sorted(self._entries.items(), key=lambda item: item[1][0]))

    def __len__(self) -> int:
        return len(self._entries)
