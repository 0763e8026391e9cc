"""Pictures of memory and the heap."""

from collections.abc import Sequence

from wpp.common.errors.wording import count
from wpp.common.shapes.snapshot import Atom, Box, Datum, Frame, Snapshot
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import COLUMN, LINE, Canvas, Rect
from wpp_kernel.diagrams.heaps.arrows import Pointer, route
from wpp_kernel.diagrams.heaps.plan import (
    LANE,
    PAD,
    REST,
    Plan,
    cell_boxes,
    cells_of,
    frame_height,
    landing,
    row_height,
)
from wpp_kernel.diagrams.heaps.values import HEIGHT, Boxes, value_boxes
from wpp_kernel.diagrams.picture import Picture


def draw_heap(
    snapshot: Snapshot,
    changed_by: str = "the last run",
    references: Sequence[Snapshot] = (),
    columns: int = style.COLUMNS,
) -> Picture:
    """Pictures that have the same `references` put each box in the same place."""
    plan = Plan(references or [snapshot], snapshot, columns * COLUMN)
    drawing = _Drawing(plan)
    for frame, top in zip(snapshot.frames, plan.frame_tops, strict=False):
        drawing.frame(frame, top)
    if snapshot.hidden_frames:
        between = f"⋮ {count(snapshot.hidden_frames, 'more frame')}"
        drawing.canvas.write(between, 5, plan.frame_tops[1] - 5, style.MUTED, style.SMALL)
    for box in cells_of(snapshot):
        drawing.box(box)
    drawing.arrows()
    variables = [variable for frame in snapshot.frames for variable in frame.variables]
    changed = any(v.changed for v in variables) or any(box.change for box in snapshot.boxes)
    notes = [
        f"• set by {changed_by}" * changed,
        "dashed and grey: unreachable" * any(box.unreachable for box in snapshot.boxes),
        snapshot.omissions,
    ]
    legend = "    ".join(filter(None, notes))
    drawing.canvas.write(legend, 0, plan.height + LINE / 4, style.MUTED, style.SMALL + 1)
    if references:  # the same extent, whatever is drawn now
        drawing.canvas.node(Rect(0, 0, plan.width, plan.height + LINE))
    running = plan.frame_tops[len(snapshot.frames) - 1] + frame_height(snapshot.frames[-1])
    focus = min(1, (running + 2 * LINE) / (plan.height + 2 * LINE))
    return Picture(drawing.canvas.graph, heap_text(snapshot), focus=focus)


class _Drawing:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.canvas = plan, Canvas()
        self.pointers: list[tuple[str, Pointer, str]] = []
        self.cells: dict[int, Rect] = {}
        self.nodes: dict[int, str] = {}
        self.landings: dict[int, float] = {}

    def frame(self, frame: Frame, top: float) -> None:
        canvas, width, columns = self.canvas, self.plan.frame_width, self.plan.columns
        canvas.node(Rect(0, top, width, HEIGHT), frame.title, **_filled(style.TINT))
        y = top + HEIGHT
        for variable in frame.variables:
            value, height = value_boxes(variable.value), row_height(variable)
            canvas.node(Rect(0, y, width, height), shape="box", color=style.RULE)
            middle = y + PAD + value.height / 2
            canvas.write(variable.name + " •" * variable.changed, 5, middle)
            canvas.write(variable.type, columns.name, middle, style.MUTED)
            self.value(value, columns.name + columns.type + PAD, y + PAD, None, variable.changed)
            y += height
        if hidden := frame.size - len(frame.variables):
            canvas.write(f"… {hidden:,} more", 5, y + HEIGHT / 2, style.MUTED)
        elif not frame.variables:
            canvas.write("no variables", 5, y + HEIGHT / 2, style.MUTED)
        canvas.node(Rect(0, top, width, frame_height(frame)), shape="box")

    def box(self, box: Box) -> None:
        value, place = cell_boxes(box), self.plan.rects[box.key]
        rect = Rect(place.left, place.y - value.height / 2, value.width, value.height)
        self.cells[box.key], self.landings[box.key] = rect, landing(box)
        self.nodes[box.key] = self.canvas.node(rect)
        caption = box.title + " •" * bool(box.change)
        self.canvas.write(caption, rect.left, rect.top - 5, style.MUTED, style.SMALL)
        faded = box.unreachable or box.key == REST
        self.value(value, rect.left, rect.top, box.key, bool(box.change), faded)

    def value(
        self, value: Boxes, x: float, y: float, cell: int | None, changed: bool, faded: bool = False
    ) -> None:
        ink = style.FADED if faded else style.INK
        way_out = (
            y + value.height + LANE * sum(bool(p.targets and not p.last) for p in value.pieces)
        )
        for piece in value.pieces:
            fill = style.MARK if changed else style.TINT if piece.kind == "label" else style.PAPER
            look = _filled(style.PAPER, ink, "dashed") if faded else _filled(fill)
            rect = piece.rect.moved(x, y)
            node = self.canvas.node(rect, piece.text, **look)
            for target in piece.targets:
                self.pointers.append((node, Pointer(rect, piece.last, cell, target, way_out), ink))
            way_out -= LANE * bool(piece.targets)

    def arrows(self) -> None:
        pointers = [
            p if p.target in self.cells else p._replace(target=REST) for _, p, _ in self.pointers
        ]
        curves = route(pointers, self.plan, self.cells, self.landings)
        named = {pointer.target for pointer in pointers if pointer.source is None}
        for (node, _, ink), pointer, curve in zip(self.pointers, pointers, curves, strict=True):
            strand = (
                pointer.target % len(style.STRANDS)
                if len(named) > 2 and pointer.source is None
                else 0
            )
            colour = style.STRANDS[strand] if ink == style.INK else ink
            self.canvas.arrow(node, self.nodes[pointer.target], curve, colour)


def _filled(fill: str, ink: str = style.INK, line: str = "solid") -> dict[str, str]:
    return {
        "shape": "box",
        "style": f"filled,{line}",
        "fillcolor": fill,
        "color": ink,
        "fontcolor": ink,
    }


def heap_text(snapshot: Snapshot) -> str:
    lines = []
    for frame in snapshot.frames:
        lines.append(frame.title)
        for v in frame.variables:
            typed = f" : {v.type}" if v.type else ""
            lines.append(f"  {v.name}{typed} = {_text(v.value)}" + "  (changed)" * v.changed)
    lines += ["heap"] * bool(snapshot.boxes)
    for box in snapshot.boxes:
        remarks = ", ".join(filter(None, [box.change, "unreachable" * box.unreachable]))
        lines.append(f"  {box.title} = {_text(box.datum)}" + (remarks and f"  ({remarks})"))
    return "\n".join([*lines, snapshot.omissions]).rstrip()


def _text(datum: Datum) -> str:
    if isinstance(datum, Atom):
        return "tuple()" if datum.text == "()" else datum.text
    fields = [_text(inner) for inner in datum.fields]
    if datum.names:
        named = ", ".join(f"{k} = {v}" for k, v in zip(datum.names, fields, strict=True))
        return f"{datum.label or ''} {{{named}}}".lstrip()
    return f"tuple({', '.join(fields)})" if datum.label is None else f"{datum.label}.{fields[0]}"
