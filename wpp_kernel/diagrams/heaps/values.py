"""The boxes that one value is drawn with, nested as it is.

A matrix is a grid, and a deep value has each label above its payload. Every pointer lies on the
value's rim, so that an arrow can leave it.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import ceil
from typing import Literal, NamedTuple

from wpp.common.shapes.snapshot import Atom, Datum, Record, atoms
from wpp_kernel.diagrams.canvas import Rect, text_width

HEIGHT = 18
_INSET = 3
_WRAP = 480  # of a row of numbers
_WIDEST = 980  # of what is nested, which reads worse in a column


class Piece(NamedTuple):
    rect: Rect
    text: str
    kind: Literal["label", "field", "group"]
    targets: tuple[int, ...] = ()


class Boxes(NamedTuple):
    """One box, or `parts` that stand side by side or go `down`, within a box if it is a `group`."""

    width: float
    height: float
    piece: Piece | None = None
    parts: Sequence["Boxes"] = ()
    down: bool = False
    group: bool = False

    def pieces(self, rect: Rect) -> list[Piece]:
        """Stretched to fill `rect`."""
        if self.piece:
            return [self.piece._replace(rect=rect)]
        gap, found = _INSET * self.group, [Piece(rect, "", "group")] * self.group
        x, y = rect.left + gap, rect.top + gap
        for part in self.parts:
            width, height = rect.width - 2 * gap, rect.height - 2 * gap
            if self.down:
                height = part.height + (rect.height - self.height) * (part is self.parts[-1])
            else:
                width = part.width + (rect.width - self.width) / len(self.parts)
                height = part.height if self.group else height
            found += part.pieces(Rect(x, y, width, height))
            x, y = (x, y + height + gap) if self.down else (x + width + gap, y)
        return found


def _box(
    text: str, kind: Literal["label", "field"], targets: tuple[int, ...] = (), least: float = HEIGHT
) -> Boxes:
    width = max(least, ceil(text_width(text)) + 5)
    return Boxes(width, HEIGHT, Piece(Rect(0, 0, 0, 0), text, kind, targets))


def _joined(parts: Sequence[Boxes], *, down: bool = False, group: bool = False) -> Boxes:
    gap = _INSET * group
    along = sum((part.height if down else part.width) + gap for part in parts) + gap
    across = max(part.width if down else part.height for part in parts) + 2 * gap
    width, height = (across, along) if down else (along, across)
    return Boxes(width, height, None, parts, down, group)


def is_bare(datum: Datum) -> bool:
    """A label with nothing in it, such as `nil.tuple()`, is drawn as the label alone."""
    return (
        isinstance(datum, Record)
        and not datum.names
        and datum.fields == (Atom("()"),)
        and bool(datum.label)
    )


def _points(datum: Datum) -> bool:
    return any(atom.targets for atom in atoms(datum))


@lru_cache(maxsize=4096)
def value_boxes(datum: Datum, *, stacked: bool = False) -> Boxes:
    """Pointers stand in one row; or, if it is `stacked`, each ends a row of its own."""
    boxes = _boxes(datum, stacked, in_a_stack=False)
    too_wide = boxes.width > _WIDEST and not stacked and _points(datum)
    return _boxes(datum, True, in_a_stack=False) if too_wide else boxes


def _boxes(datum: Datum, stacked: bool, *, in_a_stack: bool) -> Boxes:
    if isinstance(datum, Atom):
        return _box(datum.text, "field", datum.targets)
    if datum.label is None:
        return _named(datum, stacked) if datum.names else _tuple(datum, stacked, in_a_stack)
    label = _box(datum.label, "label")
    if is_bare(datum):
        return label
    inner = datum._replace(label=None) if datum.names else datum.fields[0]
    payload = _boxes(inner, stacked, in_a_stack=True)
    chain = payload.height == HEIGHT and label.width + payload.width <= _WRAP
    above = not (chain or _points(datum))
    return _joined([label, payload], down=above)


def _named(record: Record, stacked: bool) -> Boxes:
    values = [_boxes(field, stacked, in_a_stack=True) for field in record.fields]
    names = [_box(name, "label") for name in record.names]
    if stacked:
        names = [name._replace(width=max(each.width for each in names)) for name in names]
    pairs = [_joined(pair, down=not stacked) for pair in zip(names, values, strict=True)]
    return _joined(pairs, down=stacked)


def _tuple(record: Record, stacked: bool, in_a_stack: bool) -> Boxes:
    fields = record.fields
    # Without a box of its own, `tuple(5)` would look like `5`.
    group = len(fields) == 1 or any(isinstance(f, Record) for f in fields)
    table = all(isinstance(field, Record) and field.label is None for field in fields)
    if _points(record):
        down = stacked and any(map(_points, fields[:-1]))
        parts = [_boxes(field, stacked, in_a_stack=down) for field in fields]
        return _joined(parts, down=down, group=group)
    if table and len(fields) > 1 and not in_a_stack:
        return _joined(_aligned(fields), down=True, group=True)
    parts = [_boxes(field, False, in_a_stack=table) for field in fields]
    row = _joined(parts, group=group)
    if row.width <= (_WIDEST if group else _WRAP):
        return row
    if group:
        return _joined(parts, down=True, group=True)
    # A long tuple of numbers wraps as text does, and its last row is left short.
    widest = max(part.width for part in parts)
    across = max(1, int(_WRAP // widest))
    parts = [part._replace(width=widest) for part in parts]
    parts += [Boxes(widest, HEIGHT)] * (-len(parts) % across)
    return _joined(
        [_joined(parts[at : at + across]) for at in range(0, len(parts), across)], down=True
    )


def _aligned(rows: Sequence[Record]) -> list[Boxes]:
    """The rows of a matrix, with columns that line up."""
    drawn = [_boxes(row, False, in_a_stack=True) for row in rows]
    if len({(len(row.parts), row.down, row.group) for row in drawn}) > 1 or drawn[0].down:
        return drawn
    widths = [
        max(part.width for part in column) for column in zip(*(r.parts for r in drawn), strict=True)
    ]
    return [
        _joined(
            [
                part._replace(width=width) if part.piece else part
                for part, width in zip(row.parts, widths, strict=True)
            ],
            group=row.group,
        )
        for row in drawn
    ]
