"""Pictures of decision trees: each tree, with its arms beside it."""

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from wpp.common.shapes.case_trees import Arm, CaseTree, Choice, Forest
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import COLUMN, LINE, Box, Canvas, Rect, text_width
from wpp_kernel.diagrams.decisions.layout import Layout, arrivals_at, lay_out, lines_of
from wpp_kernel.diagrams.picture import Picture

_GAP = 22
_ARM_COLUMNS = 52
_FILLS = {"test": style.TINT, "missing": style.RED_TINT}
_INKS = {"missing": style.RED, "folded": style.MUTED}
_TAKEN_PEN = 2.2


class _Line(NamedTuple):
    text: str
    ink: str
    arm: str = ""


def draw_cases(forest: Forest) -> Picture:
    texts = [line for tree in forest.trees for line in (tree.title, *_text(tree), "")]
    text = "\n".join([*texts[:-1], forest.notes]).rstrip()
    canvas, blocks = Canvas(), []
    for tree in forest.trees:
        listing = list(_listing(tree))
        beside = max(text_width(line.text) for line in listing) + _GAP
        if (layout := lay_out(tree.root, beside)) is None:
            return Picture(None, text)
        size = beside + layout.bounds.width, max(LINE * len(listing), layout.bounds.height)
        blocks.append((listing, beside, layout, size))
    # Trees stand one below another, and in a second column only if that suits a slide better.
    columns = max((1, 2), key=lambda n: min(1, style.slide_scale(*_extent(blocks, n))))
    top, pitch = 0.0, _extent(blocks, 1)[0] + 2 * _GAP
    for first in range(0, len(blocks), columns):
        row = blocks[first : first + columns]
        for column, (listing, beside, layout, _) in enumerate(row):
            _draw_listing(canvas, listing, layout, column * pitch, top)
            left = column * pitch + beside - layout.bounds.left
            _draw_tree(canvas, layout, left, top - layout.bounds.top)
        top += max(size[1] for *_, size in row) + _GAP
    notes = textwrap.wrap(forest.notes, max(_ARM_COLUMNS, int(pitch / COLUMN)))
    for number, note in enumerate(notes):
        canvas.write(note, 0, top - 4 + number * LINE, style.MUTED)
    return Picture(canvas, text)


def _extent(
    blocks: list[tuple[list[_Line], float, Layout, tuple[float, float]]], columns: int
) -> tuple[float, float]:
    widths, heights = zip(*(size for *_, size in blocks), strict=True)
    rows = (max(heights[at : at + columns]) + _GAP for at in range(0, len(blocks), columns))
    return columns * max(widths) + (columns - 1) * 2 * _GAP, sum(rows)


def _listing(tree: CaseTree) -> Iterator[_Line]:
    def wrapped(text: str, first: str, ink: str, arm: str = "") -> Iterator[_Line]:
        indents = {"initial_indent": first, "subsequent_indent": " " * (len(first) + 2)}
        width = max(_ARM_COLUMNS, len(first) + 30)
        lines = textwrap.TextWrapper(width, break_on_hyphens=False, **indents).wrap(text)  # type: ignore[arg-type]
        return (_Line(line, ink, arm) for line in lines)

    yield from wrapped(tree.title, "", style.ACCENT)
    for arm in tree.listing:
        if isinstance(arm, str):
            yield from wrapped(arm, "", style.MUTED)
            continue
        head = "  " * arm.number.count(".") + f"arm {arm.number}: "
        ink, below = style.FADED if arm.unreachable else style.INK, " " * len(head)
        yield from wrapped(f"{arm.pattern} -> {arm.body}", head, ink, arm.number)
        if arm.unreachable:
            yield _Line(f"{below}unreachable", style.RED)
        else:  # a line breaks between two bindings, not within one
            bindings = ", ".join(each.replace(" ", "\0") for each in arm.bindings)
            for line in wrapped(bindings, below, style.MUTED, arm.number):
                yield line._replace(text=line.text.replace("\0", " "))


def _draw_listing(
    canvas: Canvas, listing: list[_Line], layout: Layout, left: float, top: float
) -> None:
    taken = {choice.arm.number for choice, _, _ in layout.nodes if choice.arm and choice.taken}
    width = max(text_width(line.text) for line in listing)
    for number, (text, ink, arm) in enumerate(listing):
        rect = Rect(left - 2, top + number * LINE, width + 4, LINE)
        if arm in taken:
            canvas.add(Box(rect, style.MARK))
        canvas.write(text, left, rect.y, ink)


def _draw_tree(canvas: Canvas, layout: Layout, right: float, down: float) -> None:
    for edge, source, label, curves in layout.links:
        ink, pen = (style.ACCENT, _TAKEN_PEN) if edge.taken else (style.MUTED, 0.9)
        for curve in curves:
            moved = [(x + right, y + down) for x, y in curve]
            canvas.curve(moved, ink, pen, head=curve is curves[-1], dashed=source.kind == "arm")
        if label:
            canvas.centre(edge.label, label.moved(right, down), style.ACCENT)
    for choice, way, place in layout.nodes:
        rect, ink = place.moved(right, down), _INKS.get(choice.kind, style.INK)
        radius = {"test": 7, "jump": 9}.get(choice.kind, 0)
        box = Box(
            rect, _FILLS.get(choice.kind, style.PAPER), ink, radius, dashed=choice.kind in _INKS
        )
        if way.taken if way else choice.taken:
            fill = style.MARK if choice.arm else box.fill
            with canvas.group(taken="node", **({"focus": ""} if choice.arm else {})):
                canvas.add(box._replace(fill=fill, ink=style.ACCENT, pen=_TAKEN_PEN))
        else:
            canvas.add(box)
        for number, line in enumerate(lines_of(choice)):
            canvas.centre(line, Rect(rect.left, rect.top + 3.5 + 12 * number, rect.width, 12), ink)


def _text(tree: CaseTree) -> Iterator[str]:
    """A subtree that is met again is named by a number in brackets."""
    uses = arrivals_at([tree.root])
    tags: dict[Choice, str] = {}

    def lines(choice: Choice, first: str, rest: str, taken: bool) -> Iterator[str]:
        if choice in tags:
            yield f"{first}as {tags[choice]}"
            return
        head = _arm_text(choice.arm) if choice.arm else " ".join(lines_of(choice))
        if choice.kind == "missing":
            head = f"missing {', '.join(choice.lines[1:])}"
        if choice.edges and uses[choice] > 1:
            tags[choice] = f"[{len(tags) + 1}]"
            head = f"{tags[choice]} {head}"
        yield first + head + "  ← taken" * (taken and choice.kind == "arm")
        for index, (label, below, follows) in enumerate(choice.edges):
            branch, stem = ("└─ ", "   ") if index == len(choice.edges) - 1 else ("├─ ", "│  ")
            yield from lines(below, rest + branch + (label and f"{label}: "), rest + stem, follows)

    yield from lines(tree.root, "", "", tree.root.taken)
    for arm in tree.listing:
        if isinstance(arm, Arm) and arm.unreachable:
            yield f"unreachable: arm {arm.number}: {arm.pattern} -> {arm.body}"


def _arm_text(arm: Arm) -> str:
    return f"arm {arm.number}: {arm.body}" + f"  where {', '.join(arm.bindings)}" * bool(
        arm.bindings
    )
