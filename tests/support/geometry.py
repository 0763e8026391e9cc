"""Measures a picture as a reader would judge it: what overlaps, crosses or runs together."""

from itertools import combinations, groupby, pairwise
from math import ceil, dist

from wpp.common.text.source import Source
from wpp.languages import language_of
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import Arrow, Box, Rect, Text
from wpp_kernel.diagrams.drawing import draw

_NEAR = 1.1  # points


def shape_of(kind, source, name="a.wpp"):
    cell = language_of(name).cell(Source(source), views=[kind])
    failure = cell.attempt(only_check=kind in cell.static_views)
    assert failure is None or failure.code == "non-exhaustive", failure
    return cell.view(kind)


def picture_of(kind, source, name="a.wpp", options=()):
    return draw(
        shape_of(kind, source, name),
        options if isinstance(options, dict) else dict.fromkeys(options, ""),
    )


def marks(picture, kind):
    return [mark for mark in picture.canvas.flattened() if isinstance(mark, kind)]


def cards(picture):
    """The rectangle of each heap cell, by its address. The address is written just after it."""
    found = pairwise(picture.canvas.flattened())
    pairs = [(a, b) for a, b in found if isinstance(a, Box) and a.radius and isinstance(b, Text)]
    return {b.text: a.rect for a, b in pairs if b.ink == style.MUTED}


def along(arrow):
    """Points on it, about one to the point."""
    curve = [*arrow.curve, *([arrow.curve[-1], arrow.tip, arrow.tip] if arrow.tip else [])]
    for start in range(0, len(curve) - 1, 3):
        piece = curve[start : start + 4]
        count = ceil(2 * sum(dist(a, b) for a, b in pairwise(piece))) or 1
        for t in (step / count for step in range(count + 1)):
            weights = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
            yield tuple(sum(w * p[i] for w, p in zip(weights, piece, strict=True)) for i in (0, 1))


def spaced(arrow):
    points = [arrow.curve[0]]
    for point in along(arrow):
        if dist(point, points[-1]) >= 0.7:
            points.append(point)
    return points


def within(point, rect, margin=0):
    across = rect.left - margin < point[0] < rect.right + margin
    return across and rect.top - margin < point[1] < rect.bottom + margin


def meetings(a, b):
    """The length of each stretch on which they touch, but for a start or an end that they share."""
    squares = {}
    for point in b:
        squares.setdefault((point[0] // 2, point[1] // 2), []).append(point)

    def touches(point):
        x, y = point[0] // 2, point[1] // 2
        near = (q for i in (-1, 0, 1) for j in (-1, 0, 1) for q in squares.get((x + i, y + j), ()))
        return any(dist(point, q) < _NEAR for q in near)

    for touching, run in groupby(range(len(a)), key=lambda index: touches(a[index])):
        first, *_, last = [*(run := list(run)), run[-1]]
        starts = first < 8 and dist(a[0], b[0]) < 6
        ends = last > len(a) - 9 and dist(a[-1], b[-1]) < 6
        if touching and not (starts or ends):
            yield dist(a[first], a[last])


def faults(picture):
    """Counts of what is wrong. `crossings` is the only one that a good picture may have."""
    inks = [
        Rect(r.left + 1, r.top + 2, r.width - 2, r.height - 4) for r, *_ in marks(picture, Text)
    ]
    lines = [spaced(arrow) for arrow in marks(picture, Arrow)]
    boxes = [Rect.around([Rect(x - 1, y - 1, 2, 2) for x, y in line]) for line in lines]
    boxed = list(zip(lines, boxes, strict=True))
    met = [n for (a, p), (b, q) in combinations(boxed, 2) if p.overlaps(q) for n in meetings(a, b)]
    counts = {
        "overlaps": sum(a.overlaps(b) for a, b in combinations(inks, 2)),
        "through text": sum(
            within(point, ink)
            for line, box in boxed
            for ink in inks
            if ink.overlaps(box)
            for point in line
        ),
        "together": sum(length > 15 for length in met),
        "crossings": sum(length <= 15 for length in met),
    }
    return {fault: count for fault, count in counts.items() if count}
