"""A graph whose nodes and edges are all pinned. Sizes are in points, and y grows downwards.

`dot` cannot nest a proof, wrap a list, or keep a box still from step to step. So those pictures
place their own parts, which a fixed-width font makes simple, and Graphviz sets and renders them.
"""

from collections.abc import Sequence
from itertools import count
from math import hypot
from typing import NamedTuple

from graphviz.quoting import quote

from wpp.common.errors.layout import columns
from wpp_kernel.diagrams import style

Point = tuple[float, float]

COLUMN = style.SIZE * style.ADVANCE
LINE = 14
_ARROWHEAD = 6.5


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


def text_width(text: str, size: float = style.SIZE) -> float:
    return columns(text) * size * style.ADVANCE


class Canvas:
    def __init__(self) -> None:
        self.graph = style.new_graph(layout="nop2", outputorder="nodesfirst")
        self.graph.node_attr.update(shape="plaintext", margin="0", fixedsize="true")
        self._ids = count()

    def node(self, rect: Rect, text: str = "", *, end: str = "", **look: str | None) -> str:
        name = f"n{next(self._ids)}"
        look |= {"width": f"{rect.width / 72:.3f}", "height": f"{rect.height / 72:.3f}"}
        attributes = "".join(f' {key}="{value}"' for key, value in look.items() if value)
        # Only the label is the user's text. `Digraph.node` would quote the rest too, slowly.
        label = quote(style.plain_label(text, end=end))
        self.graph.body.append(
            f'\t{name} [label={label} pos="{_point((rect.x, rect.y))}"{attributes}]\n'
        )
        return name

    def write(
        self, text: str, left: float, y: float, ink: str = style.INK, size: float = style.SIZE
    ) -> None:
        """Text that starts at `left`, and is centred on `y`."""
        if text:
            rect = Rect(left, y - 0.65 * size, text_width(text, size) * 1.02 + 2, 1.3 * size)
            self.node(rect, text, end=r"\l", fontcolor=ink, fontsize=str(size))

    def arrow(self, tail: str, head: str, curve: Sequence[Point], ink: str) -> None:
        """`curve` is a start and then three points for each cubic piece. The last is the tip."""
        *rest, (x0, y0), (x, y) = curve
        length = hypot(x - x0, y - y0)
        dx, dy = (x - x0) / length * _ARROWHEAD, (y - y0) / length * _ARROWHEAD
        points = [*rest, (x0 - dx, y0 - dy) if length < _ARROWHEAD else (x0, y0), (x - dx, y - dy)]
        spline = " ".join([f"e,{_point((x, y))}", *map(_point, points)])
        self.graph.edge(tail, head, pos=spline, color=ink)


def _point(point: Point) -> str:
    return f"{point[0]:.1f},{-point[1]:.1f}"
