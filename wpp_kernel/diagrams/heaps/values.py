"""The boxes that one value is drawn with: its labels, then its fields, nested as it is."""

from functools import lru_cache
from typing import Literal, NamedTuple

from wpp.common.shapes.snapshot import Atom, Datum, Record
from wpp_kernel.diagrams.canvas import Rect, text_width

HEIGHT = 18
_INSET = 2.5


class Piece(NamedTuple):
    """One box. A pointer is `last` if nothing stands between it and the value's right edge."""

    rect: Rect
    text: str
    kind: Literal["label", "field", "group"]
    targets: tuple[int, ...] = ()
    last: bool = False


class Boxes(NamedTuple):
    width: float
    height: float
    pieces: list[Piece]


@lru_cache(maxsize=2048)
def value_boxes(datum: Datum, least_width: float = 0) -> Boxes:
    height = HEIGHT + 2 * _INSET * _nesting(datum)
    pieces: list[Piece] = []
    width = _place(datum, 0, 0, height, pieces, last=True)
    if width < least_width:  # every box that ends the row grows
        for index, piece in enumerate(pieces):
            if piece.last:
                wider = piece.rect._replace(width=piece.rect.width + least_width - width)
                pieces[index] = piece._replace(rect=wider)
    return Boxes(max(width, least_width), height, pieces)


def _is_group(outer: Record, inner: Datum) -> bool:
    """Is `inner` set inside a box of its own? Without one, `tuple(5)` would look like `5`."""
    if len(outer.fields) == 1 and not outer.names:
        return outer.label is None
    return isinstance(inner, Record)


def _nesting(datum: Datum) -> int:
    if isinstance(datum, Atom):
        return 0
    return max((_nesting(inner) + _is_group(datum, inner) for inner in datum.fields), default=0)


def _place(
    datum: Datum, x: float, y: float, height: float, pieces: list[Piece], last: bool
) -> float:
    """Adds the pieces from `x` rightwards, and gives their right edge."""

    def add(
        text: str, kind: Literal["label", "field"], targets: tuple[int, ...], ends: bool
    ) -> float:
        rect = Rect(x, y, max(HEIGHT, text_width(text) + 8), height)
        pieces.append(Piece(rect, text, kind, targets, ends))
        return rect.right

    if isinstance(datum, Atom):
        return add(datum.text, "field", datum.targets, last)
    if datum.label is not None:
        x = add(datum.label, "label", (), last and not datum.fields)
    for index, inner in enumerate(datum.fields):
        ends = last and index == len(datum.fields) - 1
        if datum.names and datum.names[index]:
            x = add(f"{datum.names[index]}:", "label", (), False)
        if _is_group(datum, inner):
            first = len(pieces)
            right = (
                _place(inner, x + _INSET, y + _INSET, height - 2 * _INSET, pieces, ends) + _INSET
            )
            pieces.insert(first, Piece(Rect(x, y, right - x, height), "", "group", (), ends))
            x = right
        else:
            x = _place(inner, x, y, height, pieces, ends)
    return x
