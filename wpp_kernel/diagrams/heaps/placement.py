"""Where each cell goes: lists and rings in a row, lists of lists as rows, and trees tidily."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from math import ceil, inf

from wpp_kernel.diagrams import dot
from wpp_kernel.diagrams.canvas import Point, Rect
from wpp_kernel.diagrams.heaps.cards import HEADER
from wpp_kernel.diagrams.heaps.grid import PITCH
from wpp_kernel.diagrams.heaps.structures import Cell, Structure, structures
from wpp_kernel.diagrams.heaps.values import HEIGHT
from wpp_kernel.diagrams.outlines import Extent, shifted, side_by_side

GAP = 27  # between the cells of a row, and between rows
_CLOSE = 12
_SIBLINGS = 5
_ROOMY = 21  # cells of a tree that is narrow enough to let in arrows from variables
LEEWAY = 1.3  # a list that is only this much too long stays in one row
_FIRST_FIELD = HEADER + HEIGHT / 2


def level(y: float) -> float:
    """The first top of a card, from `y` down, at which its fields lie on a line of the grid."""
    return ceil((y + _FIRST_FIELD) / PITCH - 1e-6) * PITCH - _FIRST_FIELD


@dataclass
class Block:
    """Some cards. Those that are `stacked` have their fields in a column.

    The arrows that `hang` go from a cell of a tree to its child.
    """

    rects: dict[int, Rect] = field(default_factory=dict)
    stacked: set[int] = field(default_factory=set)
    hang: set[tuple[int, int]] = field(default_factory=set)

    @property
    def bounds(self) -> Rect:
        return Rect.around(list(self.rects.values()))

    def put(self, other: "Block", left: float, top: float) -> None:
        """With its corner there, or a little lower."""
        bounds = other.bounds
        right, down = left - bounds.left, level(top) - bounds.top
        self.rects |= {key: rect.moved(right, down) for key, rect in other.rects.items()}
        self.stacked |= other.stacked
        self.hang |= other.hang


# The size of a cell's card, stacked or not.
Size = Callable[[int, bool], Point]


def arrange(
    cells: Mapping[int, Cell],
    size: Size,
    named: Mapping[int, float],
    area: Rect,
    beside: Rect,
    *,
    roots: Sequence[int] = (),
    roomy: bool = False,
) -> Block:
    """One structure below another, within the width of `area` if they can be.

    `named` has the height of the first variable that points to a cell. A wide structure may reach
    under the frame, which is `beside` the area. Variables drawn elsewhere point to the `roots`.
    """
    whole, previous = Block(), None
    # Arrows need lanes between the structures only if some cell has several.
    arrivals = Counter(
        [*named, *(target for cell in cells.values() for target in cell.links.values())]
    )
    gap = GAP if roomy or any(arrivals[key] > 1 for key in cells) else _CLOSE
    for structure in structures(cells, [key for key in (*named, *roots) if key in cells]):
        block = _Shaper(cells, size, structure, named).block(structure.top, area.width)
        bounds, anonymous = block.bounds, named.keys().isdisjoint(block.rects)
        apart = all(
            to not in whole.rects for key in block.rects for to in cells[key].links.values()
        )
        if anonymous and apart and previous and previous.right + gap + bounds.width <= area.right:
            left, top = previous.right + gap, previous.top
        else:
            left = max(area.left, min(_joining(block, whole, cells), area.right - bounds.width))
            top = whole.bounds.bottom + gap if whole.rects else area.top
            top = level(max(top, named.get(structure.top, 0) - _FIRST_FIELD))
            if bounds.width > area.width:
                left = max(left - _clear_of(beside, block, top), area.right - bounds.width, 0)
        whole.put(block, left, top)
        previous = Rect(left, top, bounds.width, bounds.height) if anonymous else None
    return whole


def _clear_of(frame: Rect, block: Block, top: float) -> float:
    """How far the block can move left before any of it that is level with the frame sticks out."""
    left, down = block.bounds.left, top - block.bounds.top
    level_with = (r.left - left for r in block.rects.values() if r.top + down < frame.bottom + GAP)
    return min(level_with, default=inf)


def _joining(block: Block, placed: Block, cells: Mapping[int, Cell]) -> float:
    """Where to start, so as to end just before the cell of another structure that it leads to."""
    joins = [
        placed.rects[target].left - GAP - (rect.right - block.bounds.left)
        for key, rect in block.rects.items()
        for target in cells[key].links.values()
        if target in placed.rects and not cells[target].bare
        if placed.rects[target].bottom > placed.bounds.bottom - GAP
    ]
    return min(joins, default=0)


def by_graphviz(cells: Mapping[int, Cell], size: Size, named: Sequence[int]) -> list[Block]:
    """Other ways to place a heap that has no shape that a textbook knows."""
    keys = list(dict.fromkeys([*(key for key in named if key in cells), *cells]))
    links = [
        (keys.index(key), keys.index(target))
        for key in keys
        for target in dict.fromkeys(cells[key].links.values())
        if target in cells and target != key
    ]
    sizes, blocks = [size(key, False) for key in keys], []
    ways: list[dict[str, object]] = [
        {"rankdir": "LR", "ranksep": 0.6, "nodesep": 0.55},
        {"rankdir": "TB", "ranksep": 0.55, "nodesep": 0.6},
        {"layout": "neato", "overlap": "scalexy", "sep": "+24", "start": 1},
    ]
    for way in ways:
        if placed := dot.place(sizes, links, **way):
            rects = [rect._replace(top=level(rect.top)) for rect in placed.nodes]
            blocks.append(Block(dict(zip(keys, rects, strict=True))))
    return blocks


class _Shaper:
    def __init__(
        self, cells: Mapping[int, Cell], size: Size, structure: Structure, named: Collection[int]
    ) -> None:
        self._cells, self._size, self._structure = cells, size, structure
        self._children = structure.children
        fields: dict[object, set[int]] = {}
        for key, children in self._children.items():
            fields.setdefault(cells[key].kind, set()).update(children)
        self._branching = {kind for kind, used in fields.items() if len(used) > 1}
        links = sum(len(cells[key].links) for key in self._children)
        if len(self._children) <= _ROOMY:
            links += sum(key in named for key in self._children if key != structure.top)
        # Any further arrows need lanes between the cells of a tree.
        self._siblings = _SIBLINGS if links < len(self._children) else 3 * PITCH

    def block(self, key: int, width: float) -> Block:
        if spine := self._spine(key):
            return self._list_of_things(*spine, width)
        children = list(self._children[key].values())
        if self._is_table(key, children):
            return self._beside(self._card(key, stacked=True), children, width)
        if self._has_short_cuts(key):
            return self._row(self._structure.below(key), width)
        if self._cells[key].kind in self._branching:
            return self._tree(key)
        path = [key]
        while children and self._cells[children[0]].kind not in self._branching:
            path.append(children[0])
            children = list(self._children[path[-1]].values())
        row = self._row(path, width)
        if children:  # the list leads to something larger, whose top comes next
            last, rest = row.rects[path[-1]], self.block(children[0], width - row.bounds.width)
            clear = [
                r.left
                for r in rest.rects.values()
                if r.top < rest.bounds.top + last.height + GAP / 2
            ]
            row.put(rest, last.right + GAP - (min(clear) - rest.bounds.left), last.top)
        return row

    def _has_short_cuts(self, key: int) -> bool:
        """Is it one list, with further pointers along it, as a skip list is?"""
        path = self._structure.below(key)
        links = sum(
            t in path and not self._cells[t].bare
            for k in path
            for t in self._cells[k].links.values()
        )
        return self._structure.is_path(key) and links >= len(path)

    def _card(self, key: int, *, stacked: bool = False) -> Block:
        return Block(
            {key: Rect(0, level(0), *self._size(key, stacked))}, {key} if stacked else set()
        )

    def _row(self, path: Sequence[int], width: float) -> Block:
        cards = [self._card(key, stacked=self._is_header(key)) for key in path]
        total = sum(card.bounds.width + GAP for card in cards) - GAP
        rows = 1 if total <= width * LEEWAY else ceil(total / max(width, 4 * GAP))
        width = total / rows + (total / len(cards) if rows > 1 else 0)  # rows of like length
        row, left, top = Block(), 0.0, 0.0
        for card in cards:
            if left and left + card.bounds.width > width + 1:
                left, top = 0, row.bounds.bottom + GAP
            row.put(card, left, top)
            left += card.bounds.width + GAP
        return row

    def _is_header(self, key: int) -> bool:
        """Such as the two pointers of a queue, which both lead into one list."""
        cell = self._cells[key]
        targets = [self._cells[target] for target in cell.links.values() if target in self._cells]
        unlike = any(not target.bare for target in targets)
        return len(targets) > 1 and unlike and all(target.kind != cell.kind for target in targets)

    def _is_table(self, key: int, children: Sequence[int]) -> bool:
        """Does the cell hold several lists, as the buckets of a hash table do?"""
        below = self._structure.below
        if len(children) > 3 and self._size(key, False) == self._size(key, True):
            return True  # it is too wide for a row
        if len(children) < 2 or not all(map(self._structure.is_path, children)):
            return False
        alone = all(self._cells[c].kind != self._cells[key].kind for c in below(key)[1:])
        longest = max(len(below(child)) for child in children)
        ends_in_nil = any(len(below(c)) > 1 and self._cells[below(c)[-1]].bare for c in children)
        return alone and (ends_in_nil or longest + len(children) >= 5) and longest > 1

    def _beside(self, card: Block, children: Sequence[int], width: float) -> Block:
        """What the card points to, one below another, on its right."""
        left = card.bounds.width + GAP + PITCH * (len(children) // 2)
        rows, top = Block(), 0.0
        for child in children:
            rows.put(self.block(child, width - left), left, top)
            top = rows.bounds.bottom + GAP - PITCH
        rows.put(card, 0, max(0, rows.bounds.y - card.bounds.height / 2) * (len(children) > 1))
        return rows

    def _spine(self, key: int) -> tuple[list[int], int] | None:
        """The cells and the link of a list whose items are behind pointers, if this starts one."""
        cells, kind = self._cells, self._cells[key].kind
        onward = [
            field for field, child in self._children[key].items() if cells[child].kind == kind
        ]
        if kind not in self._branching or len(onward) != 1:
            return None
        link, spine = onward[0], [key]
        while link in self._children[spine[-1]]:
            spine.append(self._children[spine[-1]][link])
            if cells[spine[-1]].kind != kind:
                break
        items = [c for each in spine for field, c in self._children[each].items() if field != link]
        within = [cells[each] for item in items for each in self._structure.below(item)]
        ends_well = cells[spine[-1]].bare or cells[spine[-1]].kind == kind
        is_list = any(not cell.bare for cell in within) and all(c.kind != kind for c in within)
        return (spine, link) if ends_well and is_list else None

    def _list_of_things(self, spine: list[int], link: int, width: float) -> Block:
        items = {key: [c for f, c in self._children[key].items() if f != link] for key in spine}
        block, left, top = Block(), 0.0, 0.0
        if all(len(own) <= 1 and not any(self._children[c] for c in own) for own in items.values()):
            # Items of one cell each hang below a row.
            for key, own in items.items():
                column = self._card(key)
                for item in own:
                    column.put(self._card(item), 0, column.bounds.bottom + GAP)
                if left and left + column.bounds.width > width * LEEWAY:
                    left, top = 0, block.bounds.bottom + GAP
                block.put(column, left, top)
                left += column.bounds.width + GAP
            return block
        for key, own in items.items():
            card = self._card(key, stacked=link > min(self._cells[key].links, default=link))
            block.put(self._beside(card, own, width), 0, top)
            top = block.bounds.bottom + GAP - PITCH
        return block

    def _tree(self, top: int) -> Block:
        offsets: dict[int, int] = {}
        within = self._structure.below(top)
        arrivals = Counter(target for key in within for target in self._cells[key].links.values())
        # A `nil` that the whole tree shares is no child of any one cell: it stands below them all.
        shared = [key for key in within if arrivals[key] > 2 and not self._cells[key].links]

        def children(key: int) -> list[int]:
            return [child for child in self._children[key].values() if child not in shared]

        def outline(key: int) -> list[Extent]:
            below, width = children(key), int(self._size(key, False)[0])
            starts, whole = side_by_side([outline(child) for child in below], self._siblings)
            shift = (width - whole[0].left - whole[0].right) // 2 if below else 0
            shift += self._lean(key, below[0]) * width * 2 // 3 if len(below) == 1 else 0
            offsets.update(
                (child, start + shift) for child, start in zip(below, starts, strict=True)
            )
            return [Extent(0, width), *shifted(whole, shift)]

        outline(top)
        block, lefts, y = Block(), {top: 0}, level(0)
        while lefts:
            block.rects |= {key: Rect(x, y, *self._size(key, False)) for key, x in lefts.items()}
            edges = [(key, child) for key in lefts for child in children(key)]
            block.hang.update(edges)
            lefts = {child: lefts[key] + offsets[child] for key, child in edges}
            fan = max(Counter(key for key, _ in edges).values(), default=0)  # arrows from one cell
            lanes = (self._siblings > _SIBLINGS) + min(fan // 4, 8)
            y = level(block.bounds.bottom + GAP - 2 + lanes * PITCH)
        if shared:
            row = self._row(shared, inf)
            block.put(row, block.bounds.x - row.bounds.width / 2, y)
        return block

    def _lean(self, key: int, child: int) -> int:
        """An only child stands on the side of its field."""
        alike = (k for k in self._children if self._cells[k].kind == self._cells[key].kind)
        used = {field for k in alike for field in self._children[k]}
        field = next(field for field, own in self._children[key].items() if own == child)
        return (field == max(used)) - (field == min(used))
