"""Sets heap cells in rows, so that a list runs across the page and a tree hangs down it."""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from wpp_kernel.diagrams.outlines import Extent, shifted, side_by_side

LIST_GAP = 24
_TREE_GAP = 12


class Cell(NamedTuple):
    width: int
    targets: list[int]
    unreachable: bool


class Row(NamedTuple):
    """The left edge of each cell. The row is `in_tree` if its cells hang from the row above."""

    lefts: dict[int, int]
    in_tree: bool = False


def arrange(cells: Mapping[int, Cell], roots: Sequence[int], width: float) -> list[Row]:
    """`roots` are what variables point to. Each structure that they reach starts a row."""
    rows: list[Row] = []
    crowd = False  # is the last row one that small, unnamed structures share?
    for top, children in _structures(cells, roots):
        if any(len(below) > 1 for below in children.values()):
            rows += _tree(top, children, cells)
            crowd = False
            continue
        unnamed = children.keys().isdisjoint(roots)
        length = sum(cells[key].width + LIST_GAP for key in children)
        if not (unnamed and crowd and _end(rows[-1], cells) + length <= width):
            rows.append(Row({}))
        for key in children:
            if rows[-1].lefts and _end(rows[-1], cells) + cells[key].width > width:
                rows.append(Row({}))
            rows[-1].lefts[key] = _end(rows[-1], cells)
        crowd = unnamed
    return rows


def _end(row: Row, cells: Mapping[int, Cell]) -> int:
    return max((left + cells[key].width + LIST_GAP for key, left in row.lefts.items()), default=0)


def _structures(
    cells: Mapping[int, Cell], roots: Sequence[int]
) -> Iterator[tuple[int, dict[int, list[int]]]]:
    """A spanning forest: the top of each tree, and each cell's children."""
    parents: dict[int, list[int]] = {}
    for key, cell in cells.items():
        for target in cell.targets:
            if target != key and cell.unreachable <= cells[target].unreachable:
                parents.setdefault(target, []).append(key)
    placed: set[int] = set()
    for start in [*roots, *sorted(cells, key=lambda key: cells[key].unreachable)]:
        if start in placed:
            continue
        # A variable may point into the middle of a list: go back to its head, unless it is a ring.
        path = [start]
        while (
            above := next((p for p in parents.get(path[-1], []) if p not in placed), None)
        ) is not None:
            if above in path:
                del path[path.index(above) + 1 :]
                break
            path.append(above)
        children: dict[int, list[int]] = {}
        todo = deque([path[-1]])
        placed.add(path[-1])
        while todo:
            key = todo.popleft()
            children[key] = [t for t in dict.fromkeys(cells[key].targets) if t not in placed]
            placed.update(children[key])
            todo += children[key]
        yield path[-1], children


def _tree(top: int, children: Mapping[int, list[int]], cells: Mapping[int, Cell]) -> list[Row]:
    offsets: dict[int, int] = {}

    def outline(key: int) -> list[Extent]:
        below = children[key]
        starts, whole = side_by_side([outline(child) for child in below], _TREE_GAP)
        centring = (cells[key].width - whole[0].left - whole[0].right) // 2 if below else 0
        offsets.update(
            (child, start + centring) for child, start in zip(below, starts, strict=True)
        )
        return [Extent(0, cells[key].width), *shifted(whole, centring)]

    rows = [Row({top: -min(extent.left for extent in outline(top))})]
    while level := {c: x + offsets[c] for key, x in rows[-1].lefts.items() for c in children[key]}:
        rows.append(Row(level, in_tree=True))
    return rows
