"""Stands in for `rpds`, which is compiled: as much of its `HashTrieMap` as W++ uses."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

from immutables.map import Map

K = TypeVar("K")
V = TypeVar("V")


class HashTrieMap(Mapping[K, V]):
    __slots__ = ("_map",)

    def __init__(self, entries: Any = None) -> None:
        self._map = Map() if entries is None else entries

    @classmethod
    def convert(cls, entries: Mapping[K, V]) -> HashTrieMap[K, V]:
        return entries if isinstance(entries, HashTrieMap) else cls(Map(entries))

    def insert(self, key: K, value: V) -> HashTrieMap[K, V]:
        return HashTrieMap(self._map.set(key, value))

    def discard(self, key: K) -> HashTrieMap[K, V]:
        return HashTrieMap(self._map.delete(key)) if key in self._map else self

    def __getitem__(self, key: K) -> V:
        value: V = self._map[key]
        return value

    def __iter__(self) -> Iterator[K]:
        keys: Iterator[K] = iter(self._map)
        return keys

    def __len__(self) -> int:
        return len(self._map)
