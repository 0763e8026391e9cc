"""Packs trees side by side. An outline has the extent of each level of a tree, root first."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple


class Extent(NamedTuple):
    left: int
    right: int


def side_by_side(outlines: Iterable[Sequence[Extent]], gap: int) -> tuple[list[int], list[Extent]]:
    """Where each starts, as close to those before it as it can be; and the outline of all."""
    starts: list[int] = []
    whole: list[Extent] = []
    for outline in outlines:
        pairs = zip(whole, outline, strict=False)
        start = max((taken.right + gap - own.left for taken, own in pairs), default=0)
        starts.append(start)
        for level, (left, right) in enumerate(outline):
            if level < len(whole):
                whole[level] = Extent(whole[level].left, start + right)
            else:
                whole.append(Extent(start + left, start + right))
    return starts, whole


def shifted(outline: Iterable[Extent], by: int) -> list[Extent]:
    return [Extent(left + by, right + by) for left, right in outline]
