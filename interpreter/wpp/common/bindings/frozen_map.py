"""An ordered map that never changes, so that old states cost nothing to keep or to return to."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TypeVar

from rpds import HashTrieMap

V = TypeVar("V")

_SMALL = 8


class FrozenMap(Mapping[str, V]):
    """Names to values, in the order in which the names arrived.

    A small map, such as the frame of a call, is copied: that takes less room than a trie.
    """

    __slots__ = ("_arrivals", "_entries")

    def __init__(self, entries: Mapping[str, tuple[int, V]] = {}, arrivals: int = 0) -> None:
        self._entries = entries
        self._arrivals = arrivals

    def set(self, name: str, value: V) -> FrozenMap[V]:
        entries, old = self._entries, self._entries.get(name)
        entry = self._arrivals if old is None else old[0], value
        if len(entries) < _SMALL and isinstance(entries, dict):
            return FrozenMap({**entries, name: entry}, self._arrivals + 1)
        return FrozenMap(HashTrieMap.convert(entries).insert(name, entry), self._arrivals + 1)

    def updated(self, entries: Mapping[str, V]) -> FrozenMap[V]:
        table = self
        for name, value in entries.items():
            table = table.set(name, value)
        return table

    def without(self, name: str) -> FrozenMap[V]:
        if isinstance(self._entries, HashTrieMap):
            return FrozenMap(self._entries.discard(name), self._arrivals)
        return FrozenMap(
            {x: entry for x, entry in self._entries.items() if x != name}, self._arrivals
        )

    def __getitem__(self, name: str) -> V:
        return self._entries[name][1]

    def __contains__(self, name: object) -> bool:
        return name in self._entries

    def __iter__(self) -> Iterator[str]:
        return (name for name, _ in sorted(self._entries.items(), key=lambda item: item[1][0]))

    def __len__(self) -> int:
        return len(self._entries)
