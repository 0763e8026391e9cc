"""Pictures of memory and the heap: frame on the left, live cells beside them, garbage below."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import dist, inf, sqrt
from typing import NamedTuple

from wpp.common.errors.wording import count
from wpp.common.shapes.snapshot import Box, Snapshot
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import COLUMN, LINE, Canvas, Point, Rect
from wpp_kernel.diagrams.heaps.arrows import GARBAGE_ARROWS, WORK, Arrows
from wpp_kernel.diagrams.heaps.cards import REST, Pointer, card, cells_of, draw_card, pointers
from wpp_kernel.diagrams.heaps.frame import draw_frame
from wpp_kernel.diagrams.heaps.grid import PITCH
from wpp_kernel.diagrams.heaps.placement import GAP, LEEWAY, Block, arrange, by_graphviz
from wpp_kernel.diagrams.heaps.structures import Cell, is_tangled
from wpp_kernel.diagrams.heaps.text import heap_text
from wpp_kernel.diagrams.picture import Picture

_LEAST_ROW = 330
_WORTH_TRYING = 24  # cells, up to which Graphviz's layouts are tried too
_CORNERS = 6


class _Layout(NamedTuple):
    block: Block
    pointers: list[Pointer]
    arrows: Arrows
    bounds: Rect

    @property
    def is_plain(self) -> bool:
        """Does it fit a slide, with no arrow that crosses another or winds about?"""
        winds = any(len(corners) > _CORNERS for corners in self.arrows.lines.values())
        return not (winds or self.arrows.crossings) and style.slide_scale(*self.bounds[2:]) >= 1

    @property
    def cost(self) -> float:
        """In crossings."""
        lines = self.arrows.lines.values()
        length = sum(dist(*leg) for corners in lines for leg in pairwise(corners))
        bends = sum(len(corners) - 2 for corners in lines)
        undrawn = len(self.pointers) - len(lines)
        too_large = max(0, 1 / style.slide_scale(*self.bounds[2:]) - 1)
        return self.arrows.crossings + bends / 6 + length / 500 + 3 * undrawn + 20 * too_large


def draw_heap(snapshot: Snapshot) -> Picture:
    canvas = Canvas()
    frame, named = draw_frame(canvas, snapshot.frame)
    heap = _Heap({box.key: box for box in cells_of(snapshot)}, frame, named)
    block, found, arrows, _ = heap.lay_out()
    strays = [p for p in heap.pointers(block) if p not in found]
    strays_drawn = (
        len(strays) <= GARBAGE_ARROWS
        and all(p.target in block.rects for p in strays)
        and arrows.add_if_clear(strays)
    )
    for key, rect in block.rects.items():
        box = heap.boxes[key]
        draw_card(canvas, box, card(box.title, box.datum, stacked=key in block.stacked), rect)
    lines = arrows.lines
    strands = list(dict.fromkeys(p.target for p in heap.named))
    for pointer, corners in lines.items():
        ink = style.ACCENT
        if pointer.source is None and len(strands) > 1:
            ink = style.STRANDS[strands.index(pointer.target) % len(style.STRANDS)]
        canvas.arrow(corners, style.FADED if pointer.source in heap.garbage else ink)
    variables = snapshot.frame.variables
    changed = any(v.changed for v in variables) or any(box.change for box in snapshot.boxes)
    undrawn = sum(pointer not in lines for pointer in found)
    notes = [
        "• set by the last run" * changed,
        "dashed and grey: unreachable" * bool(heap.garbage)
        + ", with arrows only among them" * (not strays_drawn),
        f"{count(undrawn, 'pointer')} with no room for an arrow" * bool(undrawn),
        snapshot.omissions,
    ]
    bounds = canvas.bounds()
    width = max(60, int(bounds.width / COLUMN) - 3)
    legend = [line for note in (*snapshot.legend, *notes) for line in textwrap.wrap(note, width)]
    for number, line in enumerate(legend):
        canvas.write(line, 0, bounds.bottom + 4 + number * LINE, style.MUTED)
    return Picture(canvas, heap_text(snapshot))


class _Heap:
    def __init__(self, boxes: Mapping[int, Box], frame: Rect, named: Sequence[Pointer]) -> None:
        self.boxes, self._frame = boxes, frame
        self.named = [self._shown(pointer) for pointer in named]
        self.garbage = {key for key, box in boxes.items() if box.unreachable}

    def _shown(self, pointer: Pointer) -> Pointer:
        return pointer if pointer.target in self.boxes else pointer._replace(target=REST)

    def _size(self, key: int, stacked: bool) -> Point:
        return card(self.boxes[key].title, self.boxes[key].datum, stacked=stacked).size

    def _cells(self, *, garbage: bool) -> dict[int, Cell]:
        cells = {k: Cell.of(box) for k, box in self.boxes.items() if box.unreachable == garbage}
        return {
            key: cell._replace(
                links={f: t if t in self.boxes else REST for f, t in cell.links.items()}
            )
            for key, cell in cells.items()
        }

    def pointers(self, block: Block) -> Iterator[Pointer]:
        for key, rect in block.rects.items():
            drawn = card(self.boxes[key].title, self.boxes[key].datum, stacked=key in block.stacked)
            yield from map(self._shown, pointers(drawn.pieces(rect), rect, key, drawn.heading))

    def lay_out(self) -> _Layout:
        """As a textbook would. If that is not plain to read, the best of several ways."""
        live, heights = self._cells(garbage=False), dict[int, float]()
        for pointer in self.named:
            heights.setdefault(pointer.target, pointer.field.y)
        left = self._frame.right + GAP + PITCH * min(len(heights), 10)
        # Many cells take the proportions of a slide.
        sizes = [self._size(key, False) for key in self.boxes]
        roomy = sqrt(1.7 * sum((width + GAP) * (height + GAP) for width, height in sizes))
        width = max(_LEAST_ROW, style.COLUMNS * COLUMN - left, min(roomy, style.SLIDE[0] - left))
        area = Rect(left, 0, width, inf)
        best = self._routed(arrange(live, self._size, heights, area, self._frame), area, WORK)
        tangled = len(live) <= _WORTH_TRYING and is_tangled(live, [k for k in heights if k in live])
        if (best.is_plain and not tangled) or len(live) > 2 * _WORTH_TRYING:
            return best
        wide = area._replace(width=max(width, (style.SLIDE[0] - left) / LEEWAY))
        # Each other way comes with how much better it must be.
        ways = [(arrange(live, self._size, heights, wide, self._frame), 0.5)]
        for other in by_graphviz(live, self._size, list(heights)) if tangled else ():
            (block := Block()).put(other, left, 0)
            ways.append((block, -0.5 if best.arrows.crossings > 1 else 1))  # it is roomier
        tried, least = [{key: best.block.rects[key] for key in live}], best.cost
        for block, handicap in ways:
            if block.rects not in tried:
                tried.append(dict(block.rects))
                if (layout := self._routed(block, area, WORK // 3)).cost + handicap < least:
                    best, least = layout, layout.cost + handicap
        return best

    def _routed(self, block: Block, area: Rect, work: int) -> _Layout:
        if self.garbage:
            top = block.bounds.bottom + 1.4 * GAP if block.rects else 0
            left = 0 if top > self._frame.bottom + GAP / 2 else area.left
            below = Rect(0, 0, max(area.right, block.bounds.right) - left, inf)
            garbage = arrange(self._cells(garbage=True), self._size, {}, below, Rect(0, 0, 0, 0))
            block.put(garbage, left, top)
        found = self.named + [
            p
            for p in self.pointers(block)
            if p.source not in self.garbage or p.target in self.garbage
        ]
        arrows = Arrows(block.rects, block.hang, self._frame, work)
        arrows.add(found)
        return _Layout(block, found, arrows, Rect.around([self._frame, block.bounds]))
