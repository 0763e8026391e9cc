"""What a picture is made of: boxes, text, rules and arrows, each in its place.

Sizes are in points, and y grows downwards. `svg` and `dot` write a canvas out.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from math import dist
from typing import NamedTuple

from wpp.common.errors.layout import columns
from wpp_kernel.diagrams import style

Point = tuple[float, float]

COLUMN = style.SIZE * style.ADVANCE
LINE = 14
MARGIN = 9
_HEAD = 6
_CORNER = 5


class Rect(NamedTuple):
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def x(self) -> float:
        return self.left + self.width / 2

    @property
    def y(self) -> float:
        return self.top + self.height / 2

    def moved(self, right: float, down: float) -> "Rect":
        return Rect(self.left + right, self.top + down, self.width, self.height)

    def overlaps(self, other: "Rect") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom

    @staticmethod
    def around(rects: Sequence["Rect"]) -> "Rect":
        if not rects:
            return Rect(0, 0, 0, 0)
        left, top = min(r.left for r in rects), min(r.top for r in rects)
        return Rect(
            left, top, max(r.right for r in rects) - left, max(r.bottom for r in rects) - top
        )


def text_width(text: str, size: float = style.SIZE) -> float:
    return columns(text) * size * style.ADVANCE


class Box(NamedTuple):
    """With no `fill` or no `ink`, it has no inside or no outline."""

    rect: Rect
    fill: str = ""
    ink: str = ""
    radius: float = 0
    dashed: bool = False
    pen: float = 0.8


class Text(NamedTuple):
    rect: Rect
    text: str
    ink: str
    size: float


class Rule(NamedTuple):
    """A straight line that points nowhere, such as the bar of an inference."""

    start: Point
    end: Point
    ink: str
    dotted: bool = False


class Arrow(NamedTuple):
    """`curve` is a start and then three points for each cubic piece. Its head reaches `tip`."""

    curve: Sequence[Point]
    tip: Point | None
    ink: str
    dashed: bool = False
    pen: float = 0.9


class Group(NamedTuple):
    """Marks that belong together, for a page that makes the picture interactive."""

    labels: dict[str, str]
    marks: list["Mark"]


Mark = Box | Text | Rule | Arrow | Group


class Canvas:
    """With no `paper`, it is as large as what is drawn on it."""

    def __init__(self, paper: Rect | None = None) -> None:
        self.paper = paper
        self.marks: list[Mark] = []

    def add(self, mark: Mark) -> None:
        self.marks.append(mark)

    @contextmanager
    def group(self, **labels: str) -> Iterator[None]:
        outer, self.marks = self.marks, []
        yield
        self.marks = [*outer, Group(labels, self.marks)]

    def write(
        self, text: str, left: float, y: float, ink: str = style.INK, size: float = style.SIZE
    ) -> None:
        """Text that starts at `left`, and is centred on `y`."""
        if words := text.strip(" "):
            left += text_width(text[: text.index(words)], size)
            rect = Rect(left, y - 0.6 * size, text_width(words, size), 1.2 * size)
            self.add(Text(rect, words, ink, size))

    def centre(self, text: str, rect: Rect, ink: str = style.INK, size: float = style.SIZE) -> None:
        self.write(text, rect.x - text_width(text, size) / 2, rect.y, ink, size)

    def arrow(self, corners: Sequence[Point], ink: str) -> None:
        """Through the points, with rounded corners. The last is the tip."""
        *rest, before, tip = corners
        neck = _towards(tip, before, min(_HEAD, dist(tip, before) - 0.5))
        points = [*rest, before, neck]
        curve = [points[0]]
        for (a, corner), (_, b) in pairwise(pairwise(points)):
            into = _towards(corner, a, min(_CORNER, dist(corner, a) / 2))
            out = _towards(corner, b, min(_CORNER, dist(corner, b) / 2))
            curve += [curve[-1], into, into, corner, corner, out]
        self.add(Arrow([*curve, curve[-1], neck, neck], tip, ink))

    def curve(
        self, curve: Sequence[Point], ink: str, pen: float, *, head: bool, dashed: bool
    ) -> None:
        """Cubic pieces. A `head` takes the place of the last few points of their length."""
        *rest, (x0, y0), (x, y) = curve
        if not head:
            self.add(Arrow(curve, None, ink, dashed, pen))
            return
        behind = next((p for p in curve[::-1] if dist(p, (x, y)) > _HEAD), curve[0])
        neck = _towards((x, y), behind, _HEAD - 1)
        control = neck if dist((x0, y0), (x, y)) < _HEAD else (x0, y0)
        self.add(Arrow([*rest, control, neck], (x, y), ink, dashed, pen))

    def flattened(self) -> Iterator[Box | Text | Rule | Arrow]:
        todo = self.marks[::-1]
        while todo:
            if isinstance(mark := todo.pop(), Group):
                todo += mark.marks[::-1]
            else:
                yield mark

    def bounds(self, margin: float = MARGIN) -> Rect:
        """Of all that is drawn, and a margin."""
        if self.paper is not None:
            return self.paper
        points: list[Point] = []
        for mark in self.flattened():
            if isinstance(mark, Box | Text):
                points += [mark.rect[:2], (mark.rect.right, mark.rect.bottom)]
            else:
                points += mark[:2] if isinstance(mark, Rule) else mark.curve
        xs, ys = zip(*points or [(0, 0)], strict=True)
        left, top = min(xs) - margin, min(ys) - margin
        return Rect(left, top, round(max(xs) + margin - left), round(max(ys) + margin - top))


def arrowhead(neck: Point, tip: Point) -> list[Point]:
    base = _towards(tip, neck, _HEAD)
    across = (base[1] - tip[1]) * 0.37, (tip[0] - base[0]) * 0.37
    return [tip, *((base[0] + side * across[0], base[1] + side * across[1]) for side in (1, -1))]


def _towards(start: Point, goal: Point, length: float) -> Point:
    share = length / (dist(start, goal) or 1)
    return start[0] + (goal[0] - start[0]) * share, start[1] + (goal[1] - start[1]) * share
