"""Routes each pointer from its field to its cell, around every box.

An arrow travels in the channel between two rows, or in the gutter beside the frames. Arrows to
one cell share a lane in a channel, and arrows to different cells never do.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import dist
from typing import NamedTuple

from wpp_kernel.diagrams.canvas import Point, Rect
from wpp_kernel.diagrams.heaps.plan import CAPTION, GUTTER, LANE, Plan

_CORNER = 6


class Pointer(NamedTuple):
    """It lies in the cell `source`; or in a frame, which it leaves at the height `way_out`."""

    field: Rect
    last: bool
    source: int | None
    target: int
    way_out: float = 0


class _Lane(NamedTuple):
    """Channel n lies above row n."""

    channel: int
    target: int


_Waypoint = tuple[float, float | _Lane]


def route(
    pointers: Sequence[Pointer],
    plan: Plan,
    cells: Mapping[int, Rect],
    landings: Mapping[int, float],
) -> list[list[Point]]:
    """A curve for each pointer. `cells` are as drawn, and `landings` are clear of captions."""
    ways = [_way(pointer, plan, cells, landings) for pointer in pointers]
    heights = _lane_heights([leg for way in ways for leg in way], plan)
    curves = []
    for way in ways:
        legs = [[(x, heights[y] if isinstance(y, _Lane) else y) for x, y in leg] for leg in way]
        curve = _rounded(legs[0])
        if len(legs) == 2:  # they are joined through the gutter
            (x0, y0), (x1, y1) = legs[0][-1], legs[1][0]
            middle = (x0 + x1) / 2 if x0 != x1 else x0 - GUTTER * 0.6
            curve += [(middle, y0), (middle, y1), *_rounded(legs[1])]
        curves.append(curve)
    return curves


def _way(
    pointer: Pointer, plan: Plan, cells: Mapping[int, Rect], landings: Mapping[int, float]
) -> list[list[_Waypoint]]:
    field, last, source, target, way_out = pointer
    cell, row, edge = cells[target], plan.row_of[target], plan.left - 8
    top = max(cell.x, cell.left + landings[target])
    neighbours = list(plan.rows[row].lefts)
    above = _Lane(row, target)
    arrival: list[_Waypoint] = [(edge, above), (top, above), (top, cell.top)]
    if neighbours[0] == target:
        arrival = [(edge, cell.y), (cell.left, cell.y)]

    if source is None:
        start = [(field.right, field.y)] if last else [(field.x, field.bottom), (field.x, way_out)]
        return [[*start, (plan.frame_width + 1, start[-1][1])], arrival]
    own_row = plan.row_of[source]
    below, down = _Lane(own_row + 1, target), (field.x, field.bottom)
    if own_row == row:
        if last and neighbours.index(target) == neighbours.index(source) + 1:
            return [[(field.right, field.y), (cell.left, field.y)]]
        back = cell.left + 9
        return [[down, (field.x, below), (back, below), (back, cell.bottom)]]
    if row == own_row + 1 and plan.rows[row].in_tree:
        clear = plan.bands[own_row][1] + 2, cell.top - CAPTION - 2
        return [[down, (field.x, clear[0]), (top, clear[1]), (top, cell.top)]]
    if row == own_row + 1:
        return [[down, (field.x, below), (top, below), (top, cell.top)]]
    if row == own_row - 1 and field.x > cells[source].left + landings[source]:
        over, back = _Lane(own_row, target), cell.left + 9
        return [[(field.x, field.top), (field.x, over), (back, over), (back, cell.bottom)]]
    return [[down, (field.x, below), (edge, below)], arrival]


def _lane_heights(legs: Sequence[list[_Waypoint]], plan: Plan) -> dict[_Lane, float]:
    spans: dict[_Lane, list[float]] = {}
    for x, y in (point for leg in legs for point in leg):
        if isinstance(y, _Lane):
            spans.setdefault(y, []).append(x)
    tracks: dict[int, list[list[_Lane]]] = {}
    for lane in sorted(spans, key=lambda lane: max(spans[lane]) - min(spans[lane])):
        left, right = min(spans[lane]) - LANE, max(spans[lane]) + LANE
        free = (
            track
            for track in tracks.setdefault(lane.channel, [])
            if all(max(spans[other]) < left or right < min(spans[other]) for other in track)
        )
        if (track := next(free, None)) is None:
            tracks[lane.channel].append(track := [])
        track.append(lane)
    heights: dict[_Lane, float] = {}
    for channel, used in tracks.items():
        start = (
            plan.bands[channel - 1][1] + 11 if channel else plan.bands[0][0] - CAPTION - 2 * LANE
        )
        end = plan.bands[channel][0] - CAPTION if channel < len(plan.bands) else plan.height
        pitch = min(LANE, (end - start) / max(1, len(used) - 1))
        for number, track in enumerate(used):
            heights |= dict.fromkeys(track, start + number * pitch)
    return heights


def _rounded(points: list[Point]) -> list[Point]:
    """A line through the points, with rounded corners, as cubic pieces."""
    points = [points[0], *(b for a, b in pairwise(points) if a != b)]
    curve = [points[0]]
    for before, corner, after in zip(points, points[1:], points[2:], strict=False):
        into, out = _towards(corner, before), _towards(corner, after)
        curve += [curve[-1], into, into, corner, corner, out]
    return curve if len(points) == 1 else [*curve, curve[-1], curve[-1], points[-1]]


def _towards(start: Point, goal: Point) -> Point:
    share = min(0.4, _CORNER / dist(start, goal))
    return start[0] + (goal[0] - start[0]) * share, start[1] + (goal[1] - start[1]) * share
