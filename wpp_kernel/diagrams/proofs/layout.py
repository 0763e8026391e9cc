"""Sets a proof tree on a grid of characters, splitting it into named parts until each fits.

The picture, its text form and its TeX all come from this one layout.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import ceil
from typing import NamedTuple

from wpp.common.errors.layout import columns
from wpp.common.shapes.derivation import OPEN
from wpp.common.text.naming import numbered
from wpp_kernel.diagrams.outlines import Extent, shifted, side_by_side
from wpp_kernel.diagrams.proofs.folding import Inference

_GAP = 2
_LEVELS = 20  # as many as fit a page


@dataclass(eq=False)
class Placed:
    """A step whose conclusion starts at column 0, with its premises placed relative to it.

    `outline` has the extent of each level, from the conclusion upwards. A step that `refers` to
    a part of its own is only that part's name.
    """

    inference: Inference
    text: str
    label: str = ""
    bar: Extent | None = None
    premises: list[tuple[int, int, "Placed"]] = field(default_factory=list)
    outline: list[Extent] = field(default_factory=list)
    refers: "Placed | None" = None
    tray: int = 0  # the levels over which its premises wrap, between two upright lines

    @property
    def extent(self) -> Extent:
        return Extent(min(e.left for e in self.outline), max(e.right for e in self.outline))

    @property
    def width(self) -> int:
        return self.extent.right - self.extent.left

    @property
    def fails(self) -> bool:
        """Is this the failing step, or the name of the part that holds it?"""
        within = self.refers.walk() if self.refers else ()
        return bool(self.inference.failure) or any(step.fails for _, _, step in within)

    def walk(self, column: int = 0, level: int = 0) -> Iterator[tuple[int, int, "Placed"]]:
        yield column, level, self
        for right, up, premise in self.premises:
            yield from premise.walk(column + right, level + up)


class Part(NamedTuple):
    """The main derivation has no name."""

    name: str
    root: Placed


def lay_out(
    root: Inference, width: int, *, split: bool = True, levels: int | None = None
) -> list[Part]:
    """The parts, each followed by those that it refers to. Parts that read the same are one.

    If `levels` is given, no part is taller, even where a bar has very many premises.
    """
    parts = [Part("", _Setter(width, split, levels).place(root))]
    names: dict[object, str] = {}

    def name_parts(tree: Placed) -> None:
        for _, _, step in tree.walk():
            if step.refers is not None:
                reading = _reading(step.refers)
                if reading not in names:
                    names[reading] = numbered("D", len(parts))
                    parts.append(Part(names[reading], step.refers))
                    name_parts(step.refers)
                step.text = names[reading]

    name_parts(parts[0].root)
    return parts


def _reading(tree: Placed) -> object:
    """A cut conclusion may hide a difference; one that is whole settles its proof."""
    return "…" in tree.text and id(tree), tuple(
        _reading(step.refers) if step.refers else (step.text, step.label)
        for _, _, step in tree.walk()
    )


class _Setter(NamedTuple):
    width: int
    split: bool
    levels: int | None

    def place(self, inference: Inference) -> Placed:
        premises = [self.place(premise) for premise in inference.premises]
        levels = self.levels or _LEVELS
        premises = [_reference(p) if len(p.outline) >= levels else p for p in premises]
        width = max(self.width, _over(inference, [[]]).width)
        while (placed := _over(inference, [premises])).width > width:
            large = [i for i, p in enumerate(premises) if p.premises]
            if not (large and self.split):
                if len(premises) == 1:
                    break
                placed = self._in_rows(inference, premises, width)
                if self.levels is None or len(placed.outline) <= levels:
                    return placed
                return self._in_rows(inference, [_reference(p) for p in premises], width)
            widest = max(large, key=lambda i: premises[i].width)
            premises[widest] = _reference(premises[widest])
        return placed

    def _in_rows(self, inference: Inference, premises: list[Placed], width: int) -> Placed:
        """Small premises that do not fit side by side stand in several rows, of like length."""
        total, room = sum(p.width + _GAP for p in premises), width - len(inference.rule) - 8
        share = total / ceil(total / room)
        rows: list[list[Placed]] = [[]]
        used = 0
        for premise in premises:
            if rows[-1] and (used >= share or used + premise.width > room):
                rows.append([])
                used = 0
            rows[-1].append(premise)
            used += premise.width + _GAP
        return _over(inference, rows)


def _over(inference: Inference, rows: list[list[Placed]]) -> Placed:
    premises: list[tuple[int, int, Placed]] = []
    above: list[Extent] = []
    span, wraps = 0, len(rows) > 1
    for row in reversed(rows):
        starts, outline = side_by_side([placed.outline for placed in row], _GAP)
        row_span = starts[-1] + columns(row[-1].text) if row else 0
        if wraps:  # the tray holds the names of their rules too
            row_span = max(extent.right for extent in outline)
            # A blank level, or a row with bars would seem to follow from the one above it.
            above += above[-1:] * any(placed.bar for _, _, placed in premises[: len(rows[0])])
        span, shift = max(span, row_span), -(row_span // 2)
        level = len(above) + 1
        premises[:0] = [(x + shift, level, p) for x, p in zip(starts, row, strict=True)]
        above += shifted(outline, shift)
    span += 4 * wraps
    size = columns(inference.text)
    middle = size // 2
    label = " ".join(filter(None, [inference.rule, inference.mark, inference.left_out]))
    if inference.failure or (inference.verdict and inference.text != OPEN):
        label = f"{label} {inference.verdict or '✗'}".lstrip()
    left = min(0, middle - span // 2)
    bar = Extent(left, max(size, left + span)) if label else None
    own = Extent(bar.left, bar.right + 1 + columns(label)) if bar else Extent(0, size + _GAP)
    outline = [own, *([bar] * len(above) if wraps and bar else shifted(above, middle))]
    placed = [(x + middle, y, p) for x, y, p in premises]
    return Placed(inference, inference.text, label, bar, placed, outline, tray=len(above) * wraps)


def _reference(part: Placed) -> Placed:
    """It gets its name when all are known; until then, it holds room for one."""
    if part.refers:
        return part
    return Placed(Inference(part.inference.statement), "D₀₀", outline=[Extent(0, 3)], refers=part)
