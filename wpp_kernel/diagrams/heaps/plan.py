"""A heap that changes from step to step, while every cell keeps its place.

Variables are drawn elsewhere, so a cell that they point to wears their names.
"""

from collections.abc import Collection, Mapping, Sequence
from math import inf

from wpp.common.shapes.snapshot import Box, Datum, atoms
from wpp.common.text.printing import cut
from wpp_kernel.diagrams import canvas as marks
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import COLUMN, Canvas, Point, Rect, text_width
from wpp_kernel.diagrams.heaps.arrows import GARBAGE_ARROWS, Arrows
from wpp_kernel.diagrams.heaps.cards import Card, Pointer, card, draw_card, pointers
from wpp_kernel.diagrams.heaps.grid import PITCH
from wpp_kernel.diagrams.heaps.placement import GAP, arrange, level
from wpp_kernel.diagrams.heaps.skeleton import Skeleton
from wpp_kernel.diagrams.svg import element

_WIDTH, _WIDE = 480, 720
_LANES = 4
_MARGIN = _LANES * PITCH + 3  # for arrows and tags outside the cards
_TAG_COLUMNS = 24
_TAG_HEIGHT = 12


class Plan:
    """`versions` has all that each cell holds at some time, so that its card has room for all.

    `roots` and `garbage` are those of the moment when the skeleton is best seen. `work` limits the
    search for arrows.
    """

    def __init__(
        self,
        skeleton: Skeleton,
        versions: Mapping[int, Sequence[Box]],
        roots: Sequence[int],
        garbage: Collection[int],
        work: int,
    ) -> None:
        self._versions, self._sizes = versions, dict[tuple[int, bool], Point]()
        self._cards: dict[Box, str] = {}
        self._lines: dict[tuple[object, ...], str] = {}
        cells, ends = skeleton.cells(garbage), skeleton.spare_ends()
        # A list that points both ways is hard to follow where it wraps.
        area = Rect(0, 0, _WIDE if skeleton.backward else _WIDTH, inf)
        self._block = arrange(
            cells, self._size, {}, area, Rect(0, 0, 0, 0), roots=roots, roomy=True
        )
        _tuck_under(self._block.rects, ends)
        self._pointers: dict[tuple[int, Datum], list[Pointer]] = {}
        usual = [
            pointer
            for key, box in skeleton.usual.items()
            for pointer in self._pointers_of(box)
            if pointer.target in cells[key].links.values()
        ]
        self._usual = set(usual)
        self._arrows = Arrows(self._block.rects, self._block.hang, work=work, lanes=_LANES)
        self._arrows.add(usual)
        left, top, width, height = self._block.bounds
        width = max(width + 2 * _MARGIN, (_TAG_COLUMNS + 2) * COLUMN)
        self.bounds = Rect(left - _MARGIN, top - _MARGIN, width, height + 2 * _MARGIN)

    def _size(self, key: int, stacked: bool) -> Point:
        if (key, stacked) not in self._sizes:
            cards = (card(box.title, box.datum, stacked=stacked) for box in self._versions[key])
            widths, heights = zip(*(each.size for each in cards), strict=True)
            self._sizes[key, stacked] = max(widths), max(heights)
        return self._sizes[key, stacked]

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

    def arrows(self, boxes: Sequence[Box]) -> tuple[list[str], int]:
        """Also gives the number of pointers that have none."""
        lost, drawn = {box.key for box in boxes if box.unreachable}, []
        present = [pointer for box in boxes for pointer in self._pointers_of(box)]
        strays = [p for p in present if p.source in lost and p.target not in lost]
        wanted = [p for p in present if p.source not in lost or p.target in lost]
        if sum(pointer not in self._usual for pointer in strays) > GARBAGE_ARROWS:
            strays = [pointer for pointer in strays if pointer in self._usual]
        for pointer, corners in self._arrows.passing(wanted + strays).items():
            key = pointer.source in lost, *corners
            if key not in self._lines:
                canvas = Canvas()
                with canvas.group(arrow=str(pointer.source), to=str(pointer.target)):
                    canvas.arrow(corners, style.FADED if pointer.source in lost else style.ACCENT)
                self._lines[key] = element(canvas.marks[0])
            drawn.append(self._lines[key])
        total = sum(len(atom.targets) for box in boxes for atom in atoms(box.datum))
        return drawn, total - len(drawn)

    def tags(self, names: Mapping[int, Sequence[str]]) -> list[str]:
        """Each stands on its cell, or one line higher if another is in its way."""
        canvas, taken = Canvas(), list[Rect]()
        for key in (key for key in names if key in self._block.rects):
            text, under = _listed(names[key]), self._block.rects[key]
            width = text_width(text) + 6
            left = min(max(under.right - width, under.x + 4), self.bounds.right - width - 1)
            left = max(left, self.bounds.left + 1)
            rect = Rect(left, under.top - _TAG_HEIGHT - 0.5, width, _TAG_HEIGHT)
            if any(rect.overlaps(other) for other in taken):
                rect = rect.moved(0, -_TAG_HEIGHT - 0.5)
            taken.append(rect)
            with canvas.group(tag=str(key)):
                canvas.add(marks.Box(rect, style.STRANDS[0], radius=3))
                canvas.centre(text, rect, style.PAPER)
        return [element(mark) for mark in canvas.marks]


def _tuck_under(rects: dict[int, Rect], cells_above: Mapping[int, int]) -> None:
    """Moves each cell to just below the other. What is in its way moves down."""
    sizes = {key: rects.pop(key) for key in cells_above}
    for key, above in cells_above.items():
        over, own = rects[above], sizes[key]
        own = own._replace(left=over.right - own.width, top=level(over.bottom + GAP))
        room = Rect(own.left - 9, own.top - 9, own.width + 18, own.height + 18)
        while in_the_way := [rect.top for rect in rects.values() if rect.overlaps(room)]:
            if min(in_the_way) <= over.top:  # a tall cell beside the row
                own, room = own.moved(0, PITCH), room.moved(0, PITCH)
            else:
                rects |= {k: r.moved(0, PITCH) for k, r in rects.items() if r.top > over.top}
        rects[key] = own


def _listed(names: Sequence[str]) -> str:
    """As many whole names as fit a tag, and the number of the rest."""
    for shown in range(len(names), 0, -1):
        rest = f" +{len(names) - shown}" if shown < len(names) else ""
        if text_width(text := ", ".join(names[:shown]) + rest) <= _TAG_COLUMNS * COLUMN:
            return text
    wide = text_width(names[0]) / (len(names[0]) * COLUMN)
    return cut(names[0], int((_TAG_COLUMNS - len(rest)) / wide) - 1) + rest
