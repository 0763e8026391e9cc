"""Places one decision tree. `dot` does it, with each label of an edge as a node of its own."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, pairwise
from typing import NamedTuple

from wpp.common.shapes.case_trees import Choice, Edge
from wpp_kernel.diagrams import dot, style
from wpp_kernel.diagrams.canvas import COLUMN, Point, Rect, text_width

_TOLERATED_CROSSINGS = 2
_MEETING = 3  # edges at one leaf: any more, and it is repeated
_DEEP = 9
_JUMP = "A"
_WORTH_COMPARING = 120  # nodes and labels


class Link(NamedTuple):
    """`curves` lead to the label, if there is one, and on to the node below."""

    edge: Edge
    source: Choice
    label: Rect | None
    curves: list[list[Point]]


class Layout(NamedTuple):
    """A leaf may stand in several places, each with the edge that leads there."""

    nodes: list[tuple[Choice, Edge | None, Rect]]
    links: list[Link]
    bounds: Rect


def lines_of(choice: Choice) -> list[str]:
    head, *others = choice.lines
    return [head + " ?" * (choice.kind == "test"), *others]


def lay_out(root: Choice, beside: float) -> Layout | None:
    """Downwards, with each leaf once, unless another way is clearly easier to read.

    `beside` is the width that the arms take. There is no layout where there is no Graphviz.
    """
    best: tuple[float, Layout] | None = None
    for tops, direction, copies, cost in _ways(root):
        if best and cost >= best[0]:
            break
        if (layout := _layout(tops, direction, copy_leaves=copies)) is None:
            return None
        small = len(layout.nodes) + len(layout.links) <= _WORTH_COMPARING
        crossings = _crossings(layout) if small else _shared_edges(layout)
        width = layout.bounds.width + beside
        faults = (
            max(0, crossings - _TOLERATED_CROSSINGS)
            + (
                3 + 12 * (1 / scale - 1)
                if (scale := style.slide_scale(width, layout.bounds.height)) < 1
                else 0
            )
            + max(0, width / (style.COLUMNS * COLUMN) - 1)
        )
        if best is None or cost + faults < best[0]:
            best = cost + faults, layout
    return best and best[1]


def _ways(root: Choice) -> Iterator[tuple[list[Choice], str, bool, float]]:
    """The trees, the direction and whether to copy leaves; and what is to be said against that."""
    yield [root], "TB", False, 0
    yield [root], "LR", False, 0.1
    yield [root], "TB", True, 1
    yield [root], "LR", True, 1.1
    if halves := _halves(root):
        yield halves, "TB", False, 2


def arrivals_at(tops: list[Choice]) -> Counter[Choice]:
    """How many edges lead to each node."""
    arrivals, todo = Counter[Choice](), list(tops)
    while todo:
        for edge in todo.pop().edges:
            arrivals[edge.to] += 1
            if arrivals[edge.to] == 1:
                todo.append(edge.to)
    return arrivals


def _halves(root: Choice) -> list[Choice]:
    """A deep tree in two parts that stand side by side. A letter leads from one to the other."""
    heights: dict[Choice, int] = {}

    def height(choice: Choice) -> int:
        if choice not in heights:
            heights[choice] = 1 + max([height(edge.to) for edge in choice.edges], default=0)
        return heights[choice]

    if (whole := height(root)) < _DEEP:
        return []
    middle = [choice for choice in heights if abs(2 * heights[choice] - whole) <= 3]
    cut = max(middle, key=arrivals_at([root]).__getitem__)
    copies = {cut: Choice("jump", [_JUMP], taken=cut.taken)}

    def copy(choice: Choice) -> Choice:
        if choice not in copies:
            edges = [edge._replace(to=copy(edge.to)) for edge in choice.edges]
            copies[choice] = replace(choice, edges=edges)
        return copies[choice]

    return [copy(root), Choice("jump", [_JUMP], [Edge("", cut, cut.taken)], cut.taken)]


def _layout(tops: list[Choice], direction: str, *, copy_leaves: bool) -> Layout | None:
    arrivals = arrivals_at(tops)
    sizes: list[Point] = []
    nodes: dict[int, tuple[Choice, Edge | None]] = {}
    numbers: dict[Choice, int] = {}
    chains: list[tuple[Edge, Choice, list[int]]] = []

    def add(lines: list[str], padding: float) -> int:
        sizes.append((max(map(text_width, lines)) + 2 * padding, 12 * len(lines) + padding + 1))
        return len(sizes) - 1

    def visit(choice: Choice, way: Edge | None) -> int:
        copied = not choice.edges and (copy_leaves or arrivals[choice] > _MEETING)
        if copied or choice not in numbers:
            number = numbers[choice] = add(lines_of(choice), 6)
            nodes[number] = choice, way if copied else None
            for edge in choice.edges:
                label = [add([edge.label], 2)] if edge.label else []
                chains.append((edge, choice, [number, *label, visit(edge.to, edge)]))
        return numbers[choice]

    for top in tops:
        visit(top, None)
    pairs = [pair for _, _, chain in chains for pair in pairwise(chain)]
    gaps = (
        {"ranksep": 0.17, "nodesep": 0.16}
        if direction == "TB"
        else {"ranksep": 0.24, "nodesep": 0.08}
    )
    # With no leaf shared, nothing is gained by changing the order of the labels.
    ordering = "out" if len(chains) == len(nodes) - len(tops) else ""
    if (placed := dot.place(sizes, pairs, rankdir=direction, ordering=ordering, **gaps)) is None:
        return None
    links = [
        Link(
            edge,
            source,
            placed.nodes[chain[1]] if edge.label else None,
            [placed.edges[pair] for pair in pairwise(chain)],
        )
        for edge, source, chain in chains
    ]
    points = [Rect(*point, 0, 0) for curve in placed.edges.values() for point in curve]
    drawn = [(*node, placed.nodes[number]) for number, node in nodes.items()]
    return Layout(drawn, links, Rect.around([*placed.nodes, *points]))


def _shared_edges(layout: Layout) -> int:
    """In a large picture, about as many crossings as there are edges beyond those of a tree."""
    return len(layout.links) - len(layout.nodes) + 1


def _crossings(layout: Layout) -> int:
    lines = [list(_along(curve)) for link in layout.links for curve in link.curves]
    boxed = [(Rect.around([Rect(*point, 0, 0) for point in line]), line) for line in lines]
    return sum(
        any(_cross(*a, *b) for a in pairwise(one) for b in pairwise(other))
        for (box, one), (around, other) in combinations(boxed, 2)
        if box.overlaps(around)
    )


def _along(curve: list[Point]) -> Iterator[Point]:
    """The ends and the middle of each cubic piece."""
    yield curve[0]
    for start in range(0, len(curve) - 3, 3):
        (ax, ay), (bx, by), (cx, cy), (dx, dy) = curve[start : start + 4]
        yield (ax + 3 * bx + 3 * cx + dx) / 8, (ay + 3 * by + 3 * cy + dy) / 8
        yield dx, dy


def _cross(a: Point, b: Point, c: Point, d: Point) -> bool:
    def side(p: Point, q: Point, r: Point) -> float:
        return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0])

    return side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0
