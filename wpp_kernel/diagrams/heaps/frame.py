"""The frame: each variable with its name, its type and its value."""

from collections.abc import Sequence
from math import ceil

from wpp.common.shapes.snapshot import Frame, Variable
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import Box, Canvas, Rect, Rule, text_width
from wpp_kernel.diagrams.heaps.cards import Pointer, draw_pieces, pointers
from wpp_kernel.diagrams.heaps.grid import PITCH
from wpp_kernel.diagrams.heaps.values import HEIGHT, value_boxes

_PAD = 3


def draw_frame(canvas: Canvas, frame: Frame) -> tuple[Rect, list[Pointer]]:
    """Gives the room that it takes, and the pointers in it."""
    types, values = _columns(frame.variables)
    widths = [values + value_boxes(v.value, stacked=True).width + _PAD for v in frame.variables]
    width = max(widths + [text_width(text) + 12 for text in (frame.title, "no variables")])
    canvas.add(Box(Rect(0, 0, width, HEIGHT), style.TINT))
    canvas.centre(frame.title, Rect(0, 0, width, HEIGHT))
    y, found = float(HEIGHT), list[Pointer]()
    for variable in frame.variables:
        value = value_boxes(variable.value, stacked=True)
        row = Rect(0, y, width, ceil((value.height + 2 * _PAD) / PITCH) * PITCH)
        canvas.add(Rule((0, y), (width, y), style.RULE))
        canvas.write(variable.name + " •" * variable.changed, 5, y + _PAD + HEIGHT / 2)
        canvas.write(variable.type, types, y + _PAD + HEIGHT / 2, style.MUTED)
        pieces = value.pieces(Rect(values, y + _PAD, value.width, value.height))
        draw_pieces(canvas, pieces, style.MARK if variable.changed else style.PAPER)
        found += pointers(pieces, row, None)
        y = row.bottom
    hidden = frame.size - len(frame.variables)
    if hidden or not frame.variables:
        canvas.write(
            f"… {hidden:,} more" if hidden else "no variables", 5, y + HEIGHT / 2, style.MUTED
        )
        y += HEIGHT
    canvas.add(Box(Rect(0, 0, width, y), "", style.INK))
    return Rect(0, 0, width, y), found


def _columns(variables: Sequence[Variable]) -> tuple[float, float]:
    """Where the types start, and the values."""
    types = max((text_width(f"{v.name} •") + 10 for v in variables), default=0)
    return types, types + max((text_width(v.type) + 8 for v in variables if v.type), default=0)
