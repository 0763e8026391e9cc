"""Gives each pointer its arrow. Those of a tree slant down to the child; the rest take the grid."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from copy import copy
from math import dist

from wpp_kernel.diagrams.canvas import Point, Rect
from wpp_kernel.diagrams.heaps.cards import HEADER, Pointer
from wpp_kernel.diagrams.heaps.grid import CLEARANCE, LANES, Grid, Port, Way
from wpp_kernel.diagrams.heaps.values import HEIGHT

WORK = 100_000  # nodes that one picture may search: in a tangle, the longest arrows are left out
GARBAGE_ARROWS = 4  # from garbage to live cells: more would hide the structure
_ONE_SEARCH = 30_000
_STRAIGHT_END = 8  # room for an arrow's head
_LEAVING = {"r": 0, "d": 0.5, "l": 1, "u": 5}
_LANDING = {"l": 0, "u": 1, "r": 25}


class Arrows:
    """`lines` has the corners of each pointer's arrow, if it has one."""

    def __init__(
        self,
        cards: Mapping[int, Rect],
        hang: Collection[tuple[int, int]],
        frame: Rect | None = None,
        work: int = WORK,
        lanes: int = LANES,
    ) -> None:
        self._cards, self._hang, self._work = cards, hang, work
        self._grid = Grid(list(cards.values()), frame, lanes)
        self._slanted: dict[Pointer, list[Point]] = {}
        self._ways: dict[Pointer, Way] = {}
        self._searched: dict[Pointer, tuple[Way | None, int]] = {}

    @property
    def lines(self) -> dict[Pointer, list[Point]]:
        return {pointer: self._line(pointer) for pointer in (*self._slanted, *self._ways)}

    @property
    def crossings(self) -> float:
        return sum(map(self._crossings, self._ways.values()))

    def add(self, pointers: Sequence[Pointer]) -> None:
        """The shortest first. Those that cross then try again, among all the others."""
        for pointer in filter(self._hangs, pointers):
            self._slanted[pointer] = self._slope(pointer)
            self._grid.slant(self._slanted[pointer])
        rest = sorted((p for p in pointers if p not in self._slanted), key=self._length)
        self._route_alike(rest)
        for _ in range(2):
            crossing = [p for p in rest if p in self._ways and self._crossings(self._ways[p])]
            if len(crossing) < 2:
                break
            before = self.crossings
            self._again(crossing[::-1])
            if self.crossings == before:
                break

    def add_if_clear(self, pointers: Sequence[Pointer]) -> bool:
        """All of them, if none crosses an arrow; otherwise none."""
        for pointer in sorted(pointers, key=self._length):
            self._route(pointer)
            if pointer not in self._ways or self._crossings(self._ways[pointer]):
                self._lift(pointers)
                return False
        return True

    def passing(self, pointers: Sequence[Pointer]) -> dict[Pointer, list[Point]]:
        """The arrows of one moment, which depend on no other moment.

        Those that were added keep their ways. The others are found in order, while the work lasts.
        """
        lines = {p: self._line(p) for p in pointers if p in self._slanted or p in self._ways}
        lines |= {p: self._slope(p) for p in pointers if p not in lines and self._hangs(p)}
        if others := [p for p in pointers if p not in lines]:
            moment = self._with_only([p for p in pointers if p in self._ways])
            for pointer in others:
                if moment._grid.work >= self._work:
                    break
                way, work = self._beside_those_added(pointer)
                moment._grid.work += work  # also if it is remembered, or history would show
                if way and moment._grid.is_clear(way):
                    moment._lay({pointer: way})
                else:
                    moment._route(pointer)
            lines |= {p: moment._line(p) for p in others if p in moment._ways}
        return lines

    def _with_only(self, pointers: Sequence[Pointer]) -> "Arrows":
        other = copy(self)
        other._grid, other._ways = self._grid.without_ways(), {}
        other._lay({pointer: self._ways[pointer] for pointer in pointers})
        return other

    def _beside_those_added(self, pointer: Pointer) -> tuple[Way | None, int]:
        """A way that it can keep from moment to moment, and the work of finding it."""
        if pointer not in self._searched:
            rest = self._with_only([p for p in self._ways if not p.field.overlaps(pointer.field)])
            rest._route(pointer)
            self._searched[pointer] = rest._ways.get(pointer), rest._grid.work
        return self._searched[pointer]

    def _line(self, pointer: Pointer) -> list[Point]:
        return self._slanted.get(pointer) or self._grid.corners(self._ways[pointer])

    def _lay(self, ways: Mapping[Pointer, Way]) -> None:
        for pointer, way in ways.items():
            self._ways[pointer] = way
            self._grid.lay(way)

    def _again(self, pointers: Sequence[Pointer]) -> None:
        before, old = self.crossings, self._lift(pointers)
        for pointer in pointers:
            self._route(pointer)
        if self.crossings > before or not old.keys() <= self._ways.keys():
            self._lift(pointers)
            self._lay(old)

    def _lift(self, pointers: Sequence[Pointer]) -> dict[Pointer, Way]:
        lifted = {p: self._ways.pop(p) for p in pointers if p in self._ways}
        for way in lifted.values():
            self._grid.lift(way)
        return lifted

    def _crossings(self, way: Way) -> float:
        return self._grid.crossings(way.target, way.steps, shared=0.5)

    def _length(self, pointer: Pointer) -> float:
        card = self._cards[pointer.target]
        return dist((pointer.field.x, pointer.field.y), (card.x, card.y))

    def _hangs(self, pointer: Pointer) -> bool:
        return (pointer.source, pointer.target) in self._hang and "d" in pointer.sides

    def _slope(self, pointer: Pointer) -> list[Point]:
        field, _, parent, _, target, _ = pointer
        child = self._cards[target]
        # It stays clear of the taller cells beside its own.
        floor = max(
            r.bottom for r in self._cards.values() if r.top == parent.top and r.bottom < child.top
        )
        x = min(max(field.x, child.x - child.width / 4), child.x + child.width / 4)
        if any(p.target == target and not p.field.overlaps(field) for p in self._slanted):
            x += 4 if field.x > parent.x else -4
        return [(field.x, field.bottom), (field.x, floor + 3), (x, child.top - 9), (x, child.top)]

    def _route_alike(self, pointers: Sequence[Pointer]) -> None:
        """Those that are placed alike, as at the end of each row of a list, share one search."""
        found: dict[object, Way] = {}
        arrivals = Counter(pointer.target for pointer in (*self._ways, *pointers))
        for pointer in pointers:
            card, shape = self._cards[pointer.target], self._shape(pointer)
            alone = arrivals[pointer.target] == 1  # or it might do better to join another
            if alone and shape in found:
                first = self._cards[found[shape].target]
                dx, dy = card.left - first.left, card.top - first.top
                if way := self._grid.moved(found[shape], pointer.target, dx, dy):
                    self._lay({pointer: way})
                    continue
            self._route(pointer)
            if alone and pointer in self._ways:
                found[shape] = self._ways[pointer]

    def _shape(self, pointer: Pointer) -> object:
        """All that a search is given, as seen from the corner of the target."""
        card = self._cards[pointer.target]
        rects = pointer.field, pointer.within, card
        placed = ((r.left - card.left, r.top - card.top, r.width, r.height) for r in rects)
        return *placed, pointer.sides, pointer.clear - card.left

    def _route(self, pointer: Pointer) -> None:
        most = min(_ONE_SEARCH, self._work - self._grid.work)
        if most <= 0:
            return
        card = self._cards[pointer.target]
        way = self._grid.search(
            pointer.target, card, self._starts(pointer), self._landings(pointer), most
        )
        if way is not None:
            self._lay({pointer: way})

    def _starts(self, pointer: Pointer) -> Iterator[Port]:
        field = pointer.field
        for side in pointer.sides:
            middle = field.x if side in "ud" else field.y
            for port in self._grid.ports(side, field, pointer.within, CLEARANCE, middle):
                if side != "u" or port.point[0] > pointer.clear:
                    yield port._replace(cost=2 * port.cost + _LEAVING[side])

    def _landings(self, pointer: Pointer) -> Iterator[Port]:
        """Never from below; and seldom from the right, unless it comes back along its row."""
        card, source = self._cards[pointer.target], pointer.within
        back = source.top == card.top and 0 < source.left - card.right < 2 * HEIGHT
        for side, cost in (_LANDING | ({"r": 0} if back else {})).items():
            best = card.left + 9 if side == "u" else card.top + HEADER + HEIGHT / 2
            for port in self._grid.ports(side, card, card, _STRAIGHT_END, best):
                yield port._replace(cost=0.4 * port.cost + cost)
