"""A heap that changes from step to step, while every cell keeps its place.

Variables are drawn elsewhere, so a cell that they point to wears their names.
"""

from collections.abc import Mapping, Sequence
from math import inf

from wpp.common.shapes.snapshot import Box, Datum
from wpp.common.text.printing import cut
from wpp_kernel.diagrams import canvas as marks
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import Canvas, Point, Rect, text_width
from wpp_kernel.diagrams.heaps.arrows import Arrows
from wpp_kernel.diagrams.heaps.cards import Card, Pointer, card, draw_card, pointers
from wpp_kernel.diagrams.heaps.placement import arrange
from wpp_kernel.diagrams.heaps.structures import Cell
from wpp_kernel.diagrams.svg import element

_WIDTH = 480
_WORK = 8_000  # for the arrows of a plan: a jump must not wait for a tangle
_MARGIN = 20  # for arrows and tags outside the cards


class Plan:
    """`versions` has all that each cell holds at some time. The first of them settles its place."""

    def __init__(self, versions: Mapping[int, Sequence[Box]]) -> None:
        def size(key: int, stacked: bool) -> Point:
            if (key, stacked) not in sizes:
                cards = (card(box.title, box.datum, stacked=stacked) for box in versions[key])
                widths, heights = zip(*(each.size for each in cards), strict=True)
                sizes[key, stacked] = max(widths), max(heights)
            return sizes[key, stacked]

        sizes: dict[tuple[int, bool], Point] = {}
        first = [boxes[0] for boxes in versions.values()]
        cells = {box.key: Cell.of(box) for box in first}
        self._block = arrange(
            cells, size, {}, Rect(0, 0, _WIDTH, inf), Rect(0, 0, 0, 0), roomy=True
        )
        self._pointers: dict[tuple[int, Datum], list[Pointer]] = {}
        self._cards: dict[Box, str] = {}
        self._arrows = Arrows(self._block.rects, self._block.hang, work=_WORK)
        self._arrows.add([pointer for box in first for pointer in self._pointers_of(box)])
        self._lines: dict[tuple[object, ...], str] = {}
        left, top, width, height = self._block.bounds
        around = Rect(left - _MARGIN, top - _MARGIN, width + 2 * _MARGIN, height + 2 * _MARGIN)
        corners = (corner for line in self._arrows.lines.values() for corner in line)
        self.bounds = Rect.around([around, *(Rect(x - 3, y - 3, 6, 6) for x, y in corners)])

    def _card(self, box: Box) -> Card:
        return card(box.title, box.datum, stacked=box.key in self._block.stacked)

    def _pointers_of(self, box: Box) -> list[Pointer]:
        if (box.key, box.datum) not in self._pointers:
            drawn, rect = self._card(box), self._block.rects[box.key]
            found = pointers(drawn.pieces(rect), rect, box.key, drawn.heading)
            self._pointers[box.key, box.datum] = [p for p in found if p.target in self._block.rects]
        return self._pointers[box.key, box.datum]

    def cards(self, boxes: Sequence[Box]) -> list[str]:
        """Each as SVG, as are the arrows and the tags."""
        for box in (box for box in boxes if box not in self._cards):
            canvas, labels = (
                Canvas(),
                {"cell": str(box.key)} | ({"focus": ""} if box.change else {}),
            )
            with canvas.group(**labels):
                draw_card(canvas, box, self._card(box), self._block.rects[box.key])
            self._cards[box] = element(canvas.marks[0])
        return [self._cards[box] for box in boxes]

    def arrows(self, boxes: Sequence[Box]) -> list[str]:
        lost, drawn = {box.key for box in boxes if box.unreachable}, []
        present = [pointer for box in boxes for pointer in self._pointers_of(box)]
        for pointer, corners in self._arrows.passing(present).items():
            key = pointer.source in lost, *corners
            if key not in self._lines:
                canvas = Canvas()
                with canvas.group(to=str(pointer.target)):
                    canvas.arrow(corners, style.FADED if pointer.source in lost else style.ACCENT)
                self._lines[key] = element(canvas.marks[0])
            drawn.append(self._lines[key])
        return drawn

    def tags(self, names: Mapping[int, Sequence[str]]) -> list[str]:
        canvas = Canvas()
        for key in (key for key in names if key in self._block.rects):
            text, under = cut(", ".join(names[key]), 16), self._block.rects[key]
            width = text_width(text) + 6
            left = min(max(under.right - width, under.x + 4), self.bounds.right - width - 1)
            rect = Rect(left, under.top - 12.5, width, 12)
            with canvas.group(tag=str(key)):
                canvas.add(marks.Box(rect, style.STRANDS[0], radius=3))
                canvas.centre(text, rect, style.PAPER)
        return [element(mark) for mark in canvas.marks]
