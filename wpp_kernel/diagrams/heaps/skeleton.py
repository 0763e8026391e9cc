"""The pointers that settle where cells stand, while a run writes to them.

A skeleton gains the pointers that build a structure, and keeps those that the run takes away. So
one layout has room for every cell, and shows the structure at every stage of its growth.
"""

from collections import Counter
from collections.abc import Collection, Sequence

from wpp.common.shapes.snapshot import Box
from wpp_kernel.diagrams.heaps.structures import Cell, Field

_SLOTS = 1_000  # for all the cells that one field has pointed to


class Skeleton:
    """It starts from a heap, and ignores the fields that only point `backward`.

    `usual` has the latest content of each cell that agrees with the skeleton. It is `strained`
    after a write that it could not simply take in.
    """

    def __init__(self, boxes: Sequence[Box], backward: Collection[Field]) -> None:
        self.usual = {box.key: box for box in boxes}
        self.strained = False
        self.backward = backward
        self._cells = {box.key: Cell.of(box) for box in boxes}
        self._links = {key: self._forward(cell) for key, cell in self._cells.items()}
        # The field and the target of each pointer that a cell has had beside those in `_links`.
        self._spare: dict[int, list[tuple[int, int]]] = {}
        self._newest: Box | None = None
        garbage = {box.key for box in boxes if box.unreachable}
        for key in garbage:  # or an old version of a tree would pull the live one apart
            self._links[key] = {f: to for f, to in self._links[key].items() if to in garbage}

    def _forward(self, cell: Cell) -> dict[int, int]:
        return {f: to for f, to in cell.links.items() if (cell.kind, f) not in self.backward}

    def write(self, box: Box) -> None:
        key, cell = box.key, Cell.of(box)
        old, links = self._cells.get(key), self._forward(cell)
        # A cell is often made with any pointer, then given the right one, and then linked in.
        newest = self._newest
        if newest and newest.key in links.values() and not self._has_subtrees(newest.key):
            self._take(newest)
        is_newest = old is None or (newest is not None and newest.key == key)
        self._newest = box if is_newest else None
        if old is None or (old.kind != cell.kind and len(links) >= len(self._links[key])):
            self._take(box)
        elif old.kind != cell.kind:
            self.strained |= bool(links)
        else:
            for field, target in links.items():
                if target != self._links[key].get(field):
                    self._relink(key, field, target)
            if self._links[key] == links:
                self.usual[key] = box

    def _take(self, box: Box) -> None:
        self._cells[box.key], self.usual[box.key] = Cell.of(box), box
        links = self._links[box.key] = self._forward(self._cells[box.key])
        self.strained |= any(len(self._parents(target)) > 1 for target in links.values())

    def _relink(self, key: int, field: int, target: int) -> None:
        """A target that has no place yet goes in before the first cell that it leads to."""
        old, onward = self._links[key].get(field), self._reach([target], stop=key)
        joins_a_ring = old in onward and not self._is_bare(old)
        if old is None or self._parents(target) or (key in onward and not joins_a_ring):
            self.strained = True
            return
        path = [key]
        while (next_ := self._links[path[-1]].get(field)) not in onward:
            if next_ not in self._links or next_ in path:
                self._replace(key, field, old, target)
                return
            path.append(next_)
        self._links[path[-1]][field] = target

    def _replace(self, key: int, field: int, old: int, target: int) -> None:
        """A tree has room for both side by side. A list keeps its tail, but not its `nil`."""
        if len(self._links[key]) == 1 and not self._is_bare(old):
            self.strained, spare = True, target
        else:
            self._links[key][field], spare = target, old
        self._spare.setdefault(key, []).append((field, spare))

    def _has_subtrees(self, key: int) -> bool:
        targets = self._links[key].values()
        return len(targets) > 1 and not all(map(self._is_bare, targets))

    def _is_bare(self, key: int | None) -> bool:
        return key in self._cells and self._cells[key].bare

    def _parents(self, key: int) -> list[int]:
        return [parent for parent, links in self._links.items() if key in links.values()]

    def _reach(self, starts: Sequence[int], stop: int | None = None) -> set[int]:
        found, todo = set(starts), list(starts)
        while todo:
            if (key := todo.pop()) != stop:
                fresh = set(self._links.get(key, {}).values()) - found
                found |= fresh
                todo += fresh
        return found

    def shows(self, boxes: Sequence[Box]) -> bool:
        """Would the lists and trees of this heap look like lists and trees?

        While a cell has two parents, the heap is half relinked, or no layout would be tidy.
        """
        live = {box.key: Cell.of(box) for box in boxes if not box.unreachable}
        links = {key: self._forward(cell) for key, cell in live.items()}
        arrivals = Counter(to for own in links.values() for to in own.values() if to in live)
        if any(number > 1 and not live[key].bare for key, number in arrivals.items()):
            return True
        ahead, behind = set[int](), set[int]()
        for key, own in links.items():
            for field, target in own.items():
                if arrivals[target] != 1:
                    continue
                if len(own) > 1:
                    if not self._hangs(key, field, target):
                        return False
                elif live[target].bare:
                    continue
                elif target in self._reach([key]):
                    ahead |= {key, target}
                elif key in self._links[target].values():
                    behind |= {key, target}
                else:
                    return False
        # A list that was reversed is still a row, but not one with arrows in both directions.
        self.strained = not ahead.isdisjoint(behind)
        return not self.strained

    def _hangs(self, key: int, field: int, child: int) -> bool:
        """Does the child stand below that field, and below no other tree?"""
        parents, kind = self._parents(child), self._cells[key].kind
        if field not in self._links[key]:
            return False
        below = self._reach([self._links[key][field]])
        others = [each for each in parents if each != key and self._cells[each].kind == kind]
        return child in below and below.issuperset(others)

    def spare_ends(self) -> dict[int, int]:
        """Each `nil` that a list ends in for a while, and the cell that then points to it."""
        return {
            end: key
            for key, spare in self._spare.items()
            for _, end in spare
            if len(self._links[key]) == 1 and self._is_bare(end) and not self._parents(end)
        }

    def cells(self, garbage: Collection[int]) -> dict[int, Cell]:
        """To be laid out. Garbage of another kind, such as a used queue, does not bend a tree."""
        found = {}
        for key in sorted(self._cells, key=garbage.__contains__):
            cell = self._cells[key]
            links = {field * _SLOTS: target for field, target in self._links[key].items()}
            if len(links) > 1:
                links |= self._former_children(key)
            for field in cell.links:
                if (cell.kind, field) in self.backward:
                    above = (p for p in self._parents(key) if self._cells[p].kind == cell.kind)
                    links[field * _SLOTS] = next(above, cell.links[field])
            if key in garbage:
                links = {
                    f: to for f, to in links.items() if to in garbage or self._is_like(to, key)
                }
            found[key] = cell._replace(links=dict(sorted(links.items())))
        return found

    def _former_children(self, key: int) -> dict[int, int]:
        """Each stands beside the one that took its place, on the outer side."""
        first, found = min(self._links[key]), {}
        for number, (field, old) in enumerate(self._spare.get(key, []), 1):
            if not self._parents(old):
                found[field * _SLOTS + (-number if field == first else number)] = old
        return found

    def _is_like(self, target: int, key: int) -> bool:
        cell = self._cells.get(target)
        return cell is None or cell.bare or cell.kind == self._cells[key].kind
