"""Printing of anything tree-shaped, in time that follows the output and not the tree.

Values, types and programs can be a million levels deep, or share structure so that their full
text is exponentially long. So a printer only says what the parts of one phrase are: strings,
and smaller phrases. The loops here do the rest, without recursion.
"""

import re
from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

Parts = Callable[[Any], Sequence[object]]

_SHORT = 200
_TINY = 5


class _End(NamedTuple):
    phrase: object
    first_piece: int


def cut(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"


def separated(separator: str, phrases: Sequence[object]) -> list[object]:
    parts: list[object] = [separator] * (2 * len(phrases) - 1)
    parts[::2] = phrases
    return parts


def render(root: object, parts: Parts, limit: int) -> str:
    """The text of `root`, cut with `…` at `limit` characters."""
    pieces: list[str] = []
    printed: dict[int, tuple[_End, int]] = {}
    size, todo = 0, [root]
    while todo and size <= limit:
        item = todo.pop()
        if isinstance(item, str):
            pieces.append(item)
            size += len(item)
        elif isinstance(item, _End):
            printed[id(item.phrase)] = item, len(pieces)
        elif id(item) in printed:
            end, last_piece = printed[id(item)]
            todo.append("".join(pieces[end.first_piece : last_piece]))
        else:
            if size > _SHORT:  # a long text may be repeating itself: remember where phrases went
                todo.append(_End(item, len(pieces)))
            todo.extend(reversed(parts(item)))
    return cut("".join(pieces), limit)


def abbreviate(root: object, parts: Parts, width: int) -> str:
    """The text of `root` within `width`: the outer shape is kept, and inner phrases become `…`."""
    if (whole := spelled_out(root, parts, width)) is not None:
        return whole
    top: list[object] = [root]
    # Outer phrases come first, and of those the earlier ones.
    arrivals = count()
    size, waiting = 1, [(0, next(arrivals), top, 0)]
    while waiting:
        rank, _, holder, index = heappop(waiting)
        # `…` in place of `*xs` would save little, and say nothing.
        inner = [spelled_out(p, parts, _TINY) or p for p in parts(holder[index])[: 2 * width + 2]]
        growth = _least_size(inner) - 1
        if size + growth <= width:
            size += growth
            holder[index] = inner
            holes = [i for i, part in enumerate(inner) if not isinstance(part, str)]
            for later, hole in enumerate(holes):
                heappush(waiting, (rank + 1 + later, next(arrivals), inner, hole))
    short = render(top, lambda item: item if isinstance(item, list) else "…", width)
    short = re.sub("…(; …)+", "…", short)
    return short if len(short) > width // 3 else render(root, parts, width)


def spelled_out(root: object, parts: Parts, width: int) -> str | None:
    """The whole text, if it is that short. Finding that it is not takes at most `width` steps."""
    pieces: list[str] = []
    size, todo = len(root) if isinstance(root, str) else 1, [root]
    while todo and size <= width:
        if isinstance(item := todo.pop(), str):
            pieces.append(item)
        else:
            inner = parts(item)[: 2 * width + 2]
            size += _least_size(inner) - 1
            todo += reversed(inner)
    return "".join(pieces) if size <= width else None


def _least_size(inner: Sequence[object]) -> int:
    return sum([len(part) if isinstance(part, str) else 1 for part in inner])
