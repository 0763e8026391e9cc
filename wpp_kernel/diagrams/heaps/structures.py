"""Finds the data structures in a heap: which pointers hold each together, and which are extra.

Only the pointers are looked at, so it works for any language and whichever field is the link.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from wpp.common.shapes.snapshot import Box, Record, atoms
from wpp_kernel.diagrams.heaps.values import is_bare

Field = tuple[object, int]  # a kind of cell, and the number of one of its fields


class Cell(NamedTuple):
    """`links` has the target of each field that is a pointer. Cells of one `kind` look alike."""

    kind: object
    links: Mapping[int, int]
    fields: int
    bare: bool

    @staticmethod
    def of(box: Box) -> "Cell":
        fields, datum = list(atoms(box.datum)), box.datum
        links = {index: atom.targets[0] for index, atom in enumerate(fields) if atom.targets}
        label, names = (datum.label, datum.names) if isinstance(datum, Record) else (None, ())
        # A field with a name may be null in one object and a pointer in the next.
        shape = len(fields), tuple(links)
        return Cell((label, names or shape), links, len(fields), is_bare(datum))


class Structure(NamedTuple):
    """A spanning tree. `children` has those of each cell, by the field that leads to them."""

    top: int
    children: dict[int, dict[int, int]]

    def below(self, key: int) -> list[int]:
        """The cell and all that hang from it."""
        found = [key]
        for each in found:
            found += self.children[each].values()
        return found

    def is_path(self, key: int) -> bool:
        return all(len(self.children[each]) <= 1 for each in self.below(key))


def backward_fields(cells: Mapping[int, Cell], roots: Sequence[int]) -> set[Field]:
    """The fields that only point back, as in a doubly linked list or to a parent."""
    partners: dict[Field, set[Field]] = {}
    mutual: set[tuple[int, int]] = set()
    for key, cell in cells.items():
        for field, target in cell.links.items():
            for back, source in cells[target].links.items() if target in cells else ():
                if source == key != target and cell.kind == cells[target].kind and back != field:
                    partners.setdefault((cell.kind, field), set()).add((cell.kind, back))
                    mutual.add((key, field))

    def points_back(kind: object, field: int) -> bool:
        others = partners.get((kind, field), set())
        alike = [key for key, cell in cells.items() if cell.kind == kind]
        uses = [key for key in alike if cells[key].links.get(field) in alike]
        if 3 * sum((key, field) in mutual for key in uses) < 2 * len(uses):
            return False  # in a graph, two cells may point to each other by chance
        if len(others) != 1:
            return bool(others)  # a parent is pointed back to from either side
        ((_, other),) = others
        if len(partners[kind, other]) > 1:
            return False
        earlier, later = sorted((field, other))
        head = next((root for root in roots if cells[root].kind == kind), -1)
        # The earlier field points back, unless that would put the first variable at the far end.
        turned = earlier > 0 and (head, earlier) in mutual and (head, later) not in mutual
        return field == (later if turned else earlier)

    return {field for field in partners if points_back(*field)}


def forward_links(cells: Mapping[int, Cell], roots: Sequence[int]) -> dict[int, dict[int, int]]:
    backward = backward_fields(cells, roots)
    return {
        key: {
            field: target
            for field, target in cell.links.items()
            if target in cells and target != key and (cell.kind, field) not in backward
        }
        for key, cell in cells.items()
    }


def structures(cells: Mapping[int, Cell], roots: Sequence[int]) -> Iterator[Structure]:
    """In the order of the `roots`, which are what variables point to."""
    links = forward_links(cells, roots)
    parents: dict[int, list[int]] = {key: [] for key in cells}
    for key in cells:
        for target in links[key].values():
            parents[target].append(key)
    # A variable for a shared `nil` says nothing about where a structure starts.
    starts = sorted(roots, key=lambda root: cells[root].bare and len(parents[root]) > 1)
    placed: set[int] = set()
    for start in [*starts, *cells]:
        if start not in placed:
            found = _spanning_tree(_head(start, parents, placed), links, placed)
            placed.update(found.children)
            yield found


def _head(start: int, parents: Mapping[int, list[int]], placed: set[int]) -> int:
    """A variable may point into the middle of a list: go back to its head, unless it is a ring."""
    path = [start]
    while (above := next((p for p in parents[path[-1]] if p not in placed), None)) is not None:
        if above in path:
            return above
        path.append(above)
    return path[-1]


def _spanning_tree(top: int, links: Mapping[int, dict[int, int]], placed: set[int]) -> Structure:
    """Each cell hangs from the deepest that points to it, so a short cut breaks no list."""
    finished: list[int] = []
    seen = {top}

    def visit(key: int) -> None:
        for target in links[key].values():
            if target not in seen and target not in placed:
                seen.add(target)
                visit(target)
        finished.append(key)

    visit(top)
    order = {key: number for number, key in enumerate(reversed(finished))}
    depths, ways = {top: 0}, dict[int, tuple[int, int]]()
    for key in order:
        for field, target in links[key].items():
            if order.get(target, -1) > order[key] and depths[key] + 1 >= depths.get(target, 0):
                depths[target], ways[target] = depths[key] + 1, (key, field)
    children: dict[int, dict[int, int]] = {key: {} for key in order}
    for target, (key, field) in sorted(ways.items(), key=lambda way: way[1][1]):
        children[key][field] = target
    return Structure(top, children)


def is_tangled(cells: Mapping[int, Cell], roots: Sequence[int]) -> bool:
    """Has it more extra pointers than a ring, a queue or a shared tail has?"""
    links = forward_links(cells, roots)
    pointed_to = {target for own in links.values() for target in own.values()}
    arrivals = Counter(
        target
        for key, cell in cells.items()
        for target in set(links[key].values())
        if not cells[target].bare and (cells[target].kind == cell.kind or key in pointed_to)
    )
    return sum(arrivals.values()) - len(arrivals) > 1
