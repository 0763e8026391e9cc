"""Nested tuples as a flat table, in which each distinct part stands once.

Steps differ little, and proofs share premises, so this is far smaller than their JSON.
"""

Packable = str | int | None | tuple["Packable", ...]


class Packer:
    """An entry of the `table` is a plain value, or the numbers of a tuple's parts."""

    def __init__(self) -> None:
        self.table: list[object] = []
        self._numbers: dict[object, int] = {}
        self._seen: dict[int, tuple[Packable, int]] = {}

    def add(self, value: Packable) -> int:
        if known := self._seen.get(id(value)):
            return known[1]
        entry = tuple(map(self.add, value)) if isinstance(value, tuple) else value
        number = self._numbers.setdefault(entry, len(self.table))
        if number == len(self.table):
            self.table.append(entry)
        self._seen[id(value)] = value, number
        return number
