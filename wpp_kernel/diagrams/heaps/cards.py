"""A heap cell is a card: its address and its label on top, and its fields within.

Arrows end on the card's rim, so that none seems to point at a field.
"""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from functools import lru_cache
from typing import NamedTuple

from wpp.common.errors.wording import count
from wpp.common.shapes import snapshot as shapes
from wpp.common.shapes.snapshot import Atom, Datum, Record, Snapshot
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import Box, Canvas, Point, Rect, text_width
from wpp_kernel.diagrams.heaps.values import HEIGHT, Boxes, Piece, is_bare, value_boxes

REST = -1  # the key of the card that stands for all hidden cells
HEADER = 13
_RIM = 3


class Pointer(NamedTuple):
    """It lies in the cell `source`, or in a frame. It can leave its `field` by these `sides`."""

    field: Rect
    sides: str
    within: Rect
    source: int | None
    target: int
    clear: float = 0  # where the heading above it ends


def cells_of(snapshot: Snapshot) -> list[shapes.Box]:
    hidden = snapshot.hidden_cells - snapshot.hidden_garbage
    rest = shapes.Box(REST, "", Atom(f"… {count(hidden, 'more cell')}"), "", False)
    return snapshot.boxes + [rest] * bool(hidden)


class Card(NamedTuple):
    """One with no `body` is a bare label, which then stands below the address."""

    title: str
    label: str
    body: Boxes | None

    @property
    def heading(self) -> float:
        """How far its heading reaches."""
        label = text_width(self.label) + 4 if self.label and self.body else 0
        return _RIM + text_width(self.title) + label

    @property
    def size(self) -> Point:
        width, height = self.body[:2] if self.body else (text_width(self.label) - 1, HEIGHT)
        return round(max(width + _RIM, self.heading) + _RIM), HEADER + height + _RIM

    def pieces(self, rect: Rect) -> list[Piece]:
        if self.body is None:
            return []
        inside = Rect(rect.left + _RIM, rect.top + HEADER, rect.width - 2 * _RIM, self.body.height)
        return self.body.pieces(inside)


@lru_cache(maxsize=4096)
def card(title: str, datum: Datum, *, stacked: bool = False) -> Card:
    if not isinstance(datum, Record) or datum.label is None:
        return Card(title, "", value_boxes(datum, stacked=stacked))
    if is_bare(datum):
        return Card(title, datum.label, None)
    payload = datum._replace(label=None) if datum.names else datum.fields[0]
    return Card(title, datum.label, value_boxes(payload, stacked=stacked))


def pointers(
    pieces: Sequence[Piece], within: Rect, source: int | None, heading: float = 0
) -> Iterator[Pointer]:
    """Each can leave by any side on which no other box, and no heading, is in its way."""
    solid = [piece.rect for piece in pieces if piece.kind != "group"]
    for field, _, _, targets in pieces:
        if not targets:
            continue
        level = [rect.x for rect in solid if rect.top < field.y + 1 < rect.bottom]
        plumb = [rect.y for rect in solid if rect.left < field.x + 1 < rect.right]
        is_open = {
            "r": max(level) <= field.x,
            "l": min(level) >= field.x,
            "d": max(plumb) <= field.y,
            "u": min(plumb) >= field.y and field.right - 6 > within.left + heading,
        }
        sides = "r" if source is None else "".join(s for s, free in is_open.items() if free)
        yield from (
            Pointer(field, sides, within, source, target, within.left + heading + 2)
            for target in targets
        )


def draw_card(canvas: Canvas, box: shapes.Box, drawn: Card, rect: Rect) -> None:
    faded = box.unreachable or box.key == REST
    ink = style.FADED if faded else style.INK
    fill = style.PAPER if faded else style.MARK if box.change else style.TINT
    canvas.add(Box(rect, fill, ink, radius=3, dashed=faded))
    y = rect.top + HEADER / 2 + 0.5
    canvas.write(drawn.title, rect.left + _RIM, y, style.MUTED)
    if box.change:
        canvas.add(Box(Rect(rect.right - 3.5, rect.top - 2.5, 6, 6), ink, radius=3))
    if drawn.body is None:
        canvas.centre(drawn.label, Rect(rect.left, rect.top + HEADER, rect.width, HEIGHT), ink)
    else:
        canvas.write(drawn.label, rect.left + drawn.heading - text_width(drawn.label), y, ink)
    draw_pieces(canvas, drawn.pieces(rect), style.PAPER, faded=faded)


def draw_pieces(canvas: Canvas, pieces: Sequence[Piece], fill: str, *, faded: bool = False) -> None:
    ink = style.FADED if faded else style.INK
    for rect, text, kind, targets in pieces:
        inside = style.TINT if kind == "label" and not faded else fill
        with canvas.group(to=str(targets[0])) if targets else nullcontext():
            outline = style.RULE if faded else style.MUTED
            canvas.add(Box(rect, inside, outline, pen=0.7))
            canvas.centre(text, rect, style.ACCENT if targets and not faded else ink)
