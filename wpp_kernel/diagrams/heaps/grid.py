"""Finds the way for an arrow on a grid: around every card, with few bends and few crossings.

Arrows to one cell may join and go on as one. Arrows to different cells never share a line.
"""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from heapq import heappop, heappush
from itertools import pairwise
from math import ceil, dist, floor, inf
from typing import NamedTuple

from wpp_kernel.diagrams.canvas import Point, Rect

PITCH = 6
CLEARANCE = 3.5
LANES = 5  # outside all that is drawn
# Costs, in steps along the grid.
_BEND = 3
_CROSSING = 55
_HUGGING = 0.6
_JOINING = 4
_GREED = 1.15
_FREE, _NEAR, _SOLID = range(3)
ACROSS, DOWN = range(2)


class Port(NamedTuple):
    """A `point` on a rim, and the `nodes` straight out from it, along the `axis`."""

    point: Point
    nodes: Sequence[int]
    axis: int
    cost: float


class Way(NamedTuple):
    """Each step is a node, and the axis along which the arrow passes it: at a bend, both."""

    target: int
    start: Point
    steps: Sequence[tuple[int, int]]
    end: Point


class Grid:
    """`work` counts the nodes that searches have looked at."""

    def __init__(self, cards: Sequence[Rect], frame: Rect | None, lanes: int = LANES) -> None:
        around, obstacles = lanes + 1, [*cards, frame] if frame else cards
        bounds = Rect.around(obstacles)
        self._left, self._top = (floor(edge / PITCH) - around for edge in bounds[:2])
        self._columns = ceil(bounds.right / PITCH) + around - self._left + 1
        rows = ceil(bounds.bottom / PITCH) + around - self._top + 1
        self._ground = bytearray([_SOLID]) * (self._columns * rows)
        self._paint(bounds, lanes * PITCH, _FREE)
        for margin, ground in ((CLEARANCE + PITCH, _NEAR), (CLEARANCE, _SOLID)):
            for rect in obstacles:
                self._paint(rect, margin, ground)
        if frame:  # no arrow goes round the back of it
            edge = self._left * PITCH
            self._paint(Rect(edge, frame.top, frame.x - edge, frame.height), 0, _SOLID)
        self._used: dict[tuple[int, int], list[Way]] = {}
        self._slanted: dict[int, int] = {}
        self.work = 0

    def without_ways(self) -> "Grid":
        """The same ground and slanted arrows, on which no work has been done."""
        other = copy(self)
        other._used, other.work = {}, 0
        return other

    def _paint(self, rect: Rect, margin: float, ground: int) -> None:
        first, last = ceil((rect.left - margin) / PITCH), floor((rect.right + margin) / PITCH)
        for row in range(
            ceil((rect.top - margin) / PITCH), floor((rect.bottom + margin) / PITCH) + 1
        ):
            start = self._node(first, row)
            self._ground[start : start + last - first + 1] = bytes([ground]) * (last - first + 1)

    def _node(self, column: int, row: int) -> int:
        return (row - self._top) * self._columns + column - self._left

    def _point(self, node: int) -> Point:
        row, column = divmod(node, self._columns)
        return (column + self._left) * PITCH, (row + self._top) * PITCH

    def ports(
        self, side: str, rect: Rect, within: Rect, reach: float, best: float
    ) -> Iterator[Port]:
        """On that side of `rect`, each as long as it takes to get `reach` away from `within`.

        The further from `best` along the side, the dearer.
        """
        axis, sign = DOWN if side in "ud" else ACROSS, 1 if side in "rd" else -1
        rim, outer = ((r.right, r.bottom)[axis] if sign > 0 else r[axis] for r in (rect, within))
        first, last = (floor(sign * (outer + sign * d) / PITCH) + 1 for d in (CLEARANCE, reach))
        lines = [sign * line for line in range(first, last + 1)]
        low = rect[1 - axis]
        for lane in range(
            ceil((low + 2.5) / PITCH), floor((low + rect[3 - axis] - 2.5) / PITCH) + 1
        ):
            nodes = [self._node(*((lane, at) if axis == DOWN else (at, lane))) for at in lines]
            if all(self._ground[node] != _SOLID for node in nodes):
                point = (lane * PITCH, rim) if axis == DOWN else (rim, lane * PITCH)
                yield Port(point, nodes, axis, abs(lane * PITCH - best) / PITCH)

    def slant(self, corners: Sequence[Point]) -> None:
        """Notes an arrow that is not on the grid, which others should not cross."""
        number = len(self._slanted)
        for (x0, y0), (x1, y1) in pairwise(corners):
            pieces = ceil(dist((x0, y0), (x1, y1)) / 2) or 1
            for share in (piece / pieces for piece in range(pieces + 1)):
                x, y = x0 + (x1 - x0) * share, y0 + (y1 - y0) * share
                self._slanted[self._node(round(x / PITCH), round(y / PITCH))] = number

    def lay(self, way: Way) -> None:
        for step in way.steps:
            self._used.setdefault(step, []).append(way)

    def lift(self, way: Way) -> None:
        for step in way.steps:
            self._used[step] = [other for other in self._used[step] if other is not way]

    def is_clear(self, way: Way) -> bool:
        """Does no arrow to another cell run along it?"""
        return all(
            other.target == way.target for step in way.steps for other in self._used.get(step, ())
        )

    def moved(self, way: Way, target: int, dx: float, dy: float) -> Way | None:
        """The same way so much further on, if the ground there is the same and has no arrow."""
        if dx % PITCH or dy % PITCH:
            return None
        shift = round(dy / PITCH) * self._columns + round(dx / PITCH)
        for node, axis in way.steps:
            to = node + shift
            if not 0 <= to < len(self._ground) or self._ground[to] != self._ground[node]:
                return None
            if self._toll(target, to, axis) > _HUGGING:
                return None
        start, end = ((x + dx, y + dy) for x, y in (way.start, way.end))
        return Way(target, start, [(node + shift, axis) for node, axis in way.steps], end)

    def crossings(self, target: int, steps: Sequence[tuple[int, int]], shared: float = 1) -> float:
        """One with another arrow of the grid counts as `shared`."""
        others = (way for node, axis in steps for way in self._used.get((node, 1 - axis), ()))
        slanted = {self._slanted[node] for node, _ in steps if node in self._slanted}
        return shared * sum(way.target != target for way in others) + len(slanted)

    def _toll(self, target: int, node: int, axis: int) -> float:
        """The cost of passing the node, beyond that of the step."""
        if self._used.get((node, axis)):
            return inf
        crossed = len(self._used.get((node, 1 - axis), ())) + (node in self._slanted) * 0.7
        return crossed * _CROSSING + _HUGGING * self._ground[node]

    def search(
        self, target: int, card: Rect, starts: Iterable[Port], landings: Iterable[Port], most: int
    ) -> Way | None:
        """A* from any of the `starts`. It gives up after looking at `most` nodes."""
        ground, used, slanted, columns = self._ground, self._used, self._slanted, self._columns
        goals: dict[int, list[Port]] = {}
        for port in landings:
            goals.setdefault(port.nodes[-1], []).append(port)
        left, right = card.left / PITCH - self._left - 2, card.right / PITCH - self._left + 2
        top, bottom = card.top / PITCH - self._top - 2, card.bottom / PITCH - self._top + 2
        # An entry is an estimate, the cost so far, a step, and the step or the port before it.
        todo: list[tuple[float, float, int, int, int]] = []
        ports = list(starts)
        for number, port in enumerate(ports):
            cost = port.cost + self._toll(target, port.nodes[0], port.axis)
            if cost < inf:
                heappush(todo, (cost, cost, port.nodes[0], port.axis, -1 - number))
        came: dict[int, int] = {}
        best: tuple[float, int, Sequence[tuple[int, int]], Point] = inf, 0, (), (0, 0)
        while todo and todo[0][0] < best[0] and len(came) < most:
            _, cost, node, axis, before = heappop(todo)
            if (state := 2 * node + axis) in came:
                continue
            came[state] = before
            crossing = used.get((node, 1 - axis))
            for port in goals.get(node, ()):
                if before < 0 or before // 2 in port.nodes:  # it would turn back on itself
                    continue
                rest = [(inner, port.axis) for inner in port.nodes[::-1]][port.axis == axis :]
                total = cost + port.cost + _BEND * (port.axis != axis)
                total += sum(self._toll(target, *step) for step in rest)
                if total < best[0]:
                    best = total, state, rest, port.point
            for way in (2 * node + 1 - axis, state)[bool(crossing or node in slanted) :]:
                along = way & 1
                for to in (node + columns, node - columns) if along else (node + 1, node - 1):
                    if ground[to] == _SOLID or 2 * to + along in came:
                        continue
                    total = cost + 1 + _BEND * (along != axis) + _HUGGING * ground[to]
                    if others := used.get((to, 1 - along)):
                        if others[0].target == target:
                            joined = self._join(others[0], to, along)
                            if joined and total + joined[0] < best[0]:
                                turn = [(node, along)] * (along != axis)
                                best = total + joined[0], state, turn + joined[1], others[0].end
                            continue
                        total += _CROSSING * len(others)
                    if used.get((to, along)):
                        continue
                    total += 0.7 * _CROSSING * (to in slanted)
                    row, column = divmod(to, columns)
                    far = max(0, left - column, column - right) + max(0, top - row, row - bottom)
                    heappush(todo, (total + _GREED * far, total, to, along, state))
        self.work += len(came)
        return None if best[0] == inf else _traced(target, came, ports, *best[1:])

    def _join(self, way: Way, node: int, axis: int) -> tuple[float, list[tuple[int, int]]] | None:
        """The cost and the steps of going on along another arrow, but not from its head."""
        rest = list(way.steps[way.steps.index((node, 1 - axis)) :])
        if self._used.get((node, axis)) or len(rest) < 2:
            return None
        cost = _JOINING + 0.6 * len(rest) + _CROSSING * self.crossings(way.target, rest)
        return cost, [(node, axis), *rest]

    def corners(self, way: Way) -> list[Point]:
        bends = (self._point(a[0]) for a, b in pairwise(way.steps) if a[0] == b[0])
        return [way.start, *bends, way.end]


def _traced(
    target: int,
    came: dict[int, int],
    ports: Sequence[Port],
    state: int,
    rest: Sequence[tuple[int, int]],
    end: Point,
) -> Way:
    steps: list[tuple[int, int]] = []
    while state >= 0:
        node, axis = divmod(state, 2)
        if steps and steps[-1][1] != axis:
            steps.append((node, steps[-1][1]))
        steps.append((node, axis))
        state = came[state]
    return Way(target, ports[-1 - state].point, [*reversed(steps), *rest], end)
