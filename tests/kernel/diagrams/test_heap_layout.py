"""The geometry of heap pictures, read back from the graph, on random heaps."""

import random
from itertools import combinations

import pygraphviz
import pytest

from wpp.cells import views
from wpp.cells.workspace import Workspace
from wpp.common.text.source import Source
from wpp_kernel.diagrams.canvas import Rect
from wpp_kernel.diagrams.heaps.drawing import draw_heap

NODE = "type N = Sum(end -> int | one -> Tuple(int, Ptr(N)) | two -> Tuple(Ptr(N), int, Ptr(N)))"


def drawn(source):
    """The box of each cell, by caption; and each arrow's text, field, target and points."""
    workspace = Workspace()
    workspace.run(Source(source))
    graph = pygraphviz.AGraph(string=draw_heap(views.heap(workspace.state)).graph.source)
    rects, cells = {}, {}
    for node in graph.nodes():
        x, y = map(float, node.attr["pos"].split(","))
        width, height = (72 * float(node.attr[name]) for name in ("width", "height"))
        rects[node] = Rect(x - width / 2, -y - height / 2, width, height)
        if node.attr["label"].startswith("@") and node.attr["label"].endswith("\\l"):
            cells[node.attr["label"][:-2]] = rects[f"n{int(node[1:]) - 1}"]
    arrows = []
    for edge in graph.edges():
        tip, *spline = [tuple(map(float, p.split(",")[-2:])) for p in edge.attr["pos"].split()]
        points = [(x, -y) for x, y in [*along(spline), tip]]
        arrows.append((edge[0].attr["label"], rects[edge[0]], rects[edge[1]], points))
    return cells, arrows


def along(spline):
    for start in range(0, len(spline) - 1, 3):
        for t in (step / 40 for step in range(41)):
            weights = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
            pairs = list(zip(weights, spline[start : start + 4], strict=True))
            yield sum(w * x for w, (x, _) in pairs), sum(w * y for w, (_, y) in pairs)


def within(point, rect, margin):
    x, y = point
    return (
        rect.left - margin < x < rect.right + margin
        and rect.top - margin < y < rect.bottom + margin
    )


@pytest.mark.parametrize("seed", range(25))
def test_arrows_leave_their_field_reach_their_cell_and_cross_no_other(seed):
    chooser = random.Random(seed)
    size = chooser.randint(2, 14)
    makes = ["one.tuple(1, p{})"] * 3 + ["two.tuple(p{}, 2, p{})"] * (seed % 3)
    stores = [
        f"*p{i} = " + chooser.choice(makes).format(*chooser.choices(range(size), k=2))
        for i in range(size)
    ]
    cells, arrows = drawn(
        f"{NODE}; N a := end.0; N b := a; {{ vars("
        + ", ".join(f"Ptr(N) p{i} := new end.0" for i in range(size))
        + f") in {{ {'; '.join(stores)}; a = two.tuple(p0, 0, p1); "
        + f"b = one.tuple(0, p{size - 1}) }} }}"
    )
    assert len(cells) == size
    for a, b in combinations(cells.values(), 2):
        assert a.right < b.left or b.right < a.left or a.bottom < b.top or b.bottom < a.top
    for text, field, target, points in arrows:
        assert target == cells[text]
        assert within(points[0], field, 0.5)
        assert within(points[-1], target, 0.5)
        assert not any(within(point, cell, -0.5) for point in points for cell in cells.values())


def test_a_list_is_a_row_and_a_tree_hangs_down():
    ends = f"{NODE}; Ptr(N) a := new end.0; Ptr(N) b := new end.0;"
    row, _ = drawn(f"{ends} *a = one.tuple(1, b); Ptr(N) c := new one.tuple(0, a)")
    assert row["@3"].y == row["@1"].y == row["@2"].y
    assert row["@3"].x < row["@1"].x < row["@2"].x
    tree, _ = drawn(f"{ends} Ptr(N) c := new two.tuple(b, 0, a)")
    assert tree["@3"].y < tree["@1"].y == tree["@2"].y
    assert tree["@2"].x < tree["@3"].x < tree["@1"].x
