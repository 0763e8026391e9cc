"""Sets a proof tree on a grid of characters, splitting it into named parts until each fits.

The picture, its text form and its TeX all come from this one layout.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from wpp.common.errors.layout import columns
from wpp_kernel.diagrams.outlines import Extent, shifted, side_by_side
from wpp_kernel.diagrams.proofs.folding import Inference, numbered

_GAP = 2
_PHRASE = 40
_WORTH_A_NAME = 32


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


def lay_out(root: Inference, text: Callable[[Inference, int], str], width: int) -> list[Part]:
    """The parts, each followed by those that it refers to. Parts that read the same are one."""
    parts = [Part("", _Setter(text, width).place(root))]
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
    """A shortened conclusion may hide a difference; one that is whole settles its proof."""
    return "…" in tree.text and id(tree), tuple(
        _reading(step.refers) if step.refers else (step.text, step.label)
        for _, _, step in tree.walk()
    )


class _Setter(NamedTuple):
    text: Callable[[Inference, int], str]
    width: int

    def place(self, inference: Inference) -> Placed:
        premises = [self.place(premise) for premise in inference.premises]
        while (placed := self._over(inference, [premises])).width > self.width:
            large = [i for i, p in enumerate(premises) if p.premises or p.width > _WORTH_A_NAME]
            if not large:
                return self._in_rows(inference, premises)
            widest = max(large, key=lambda i: premises[i].width)
            premises[widest] = _reference(premises[widest])
        return placed

    def _in_rows(self, inference: Inference, premises: list[Placed]) -> Placed:
        """Small premises that do not fit side by side stand in several rows."""
        rows: list[list[Placed]] = [[]]
        for premise in premises:
            if rows[-1] and self._over(inference, [[*rows[-1], premise]]).width > self.width:
                rows.append([])
            rows[-1].append(premise)
        return self._over(inference, rows)

    def _over(self, inference: Inference, rows: list[list[Placed]]) -> Placed:
        premises: list[tuple[int, int, Placed]] = []
        above: list[Extent] = []
        span = 0
        for row in reversed(rows):
            starts, outline = side_by_side([placed.outline for placed in row], _GAP)
            row_span = starts[-1] + columns(row[-1].text) if row else 0
            span, shift = max(span, row_span), -(row_span // 2)
            above += above[-1:]  # a blank level, or a row would seem to follow from the one above
            level = len(above) + 1
            premises[:0] = [(x + shift, level, p) for x, p in zip(starts, row, strict=True)]
            above += shifted(outline, shift)
        # A conclusion under a long bar has room to say more.
        text = self.text(inference, max(_PHRASE, span - 12))
        if columns(text) > span > _PHRASE + 12:
            text = self.text(inference, _PHRASE)
        size, middle = columns(text), columns(text) // 2
        label = " ".join(filter(None, [inference.rule, inference.mark, inference.left_out]))
        label = f"{label} ✗".lstrip() if inference.failure else label
        left = min(0, middle - span // 2)
        bar = Extent(left, max(size, left + span)) if label else None
        own = Extent(bar.left, bar.right + 1 + columns(label)) if bar else Extent(0, size + _GAP)
        outline = [own, *shifted(above, middle)]
        return Placed(
            inference, text, label, bar, [(x + middle, y, p) for x, y, p in premises], outline
        )


def _reference(part: Placed) -> Placed:
    """It gets its name when all are known; until then, it holds room for one."""
    return Placed(Inference(part.inference.judgement), "D₀₀", outline=[Extent(0, 3)], refers=part)
