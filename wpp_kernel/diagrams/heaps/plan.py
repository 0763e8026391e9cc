"""Where each frame and each heap cell goes: frames in a column, a gutter, then rows of cells.

One plan can serve several snapshots of a run, and then their boxes stay put.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from math import ceil
from typing import NamedTuple

from wpp.common.errors.wording import count
from wpp.common.shapes.snapshot import Atom, Box, Frame, Snapshot, Variable, atoms
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import Rect, text_width
from wpp_kernel.diagrams.heaps.rows import Cell, arrange
from wpp_kernel.diagrams.heaps.values import HEIGHT, Boxes, value_boxes

REST = -1  # the key of the box that stands for all hidden cells
CAPTION = 10
GUTTER = 60
LANE = 4
PAD = 3
_FRAME_GAP = 10
_CHANNEL = 26
_TREE_CHANNEL = 34
_LEAST_ROW = 330


def cells_of(snapshot: Snapshot) -> list[Box]:
    rest = Atom(f"… {count(snapshot.hidden_cells, 'more cell')}")
    return snapshot.boxes + [Box(REST, "", rest, "", False)] * bool(snapshot.hidden_cells)


def landing(box: Box) -> float:
    """How far along a cell's top edge its caption ends, and arrows can land."""
    return text_width(f"{box.title} •", style.SMALL) + 5


def cell_boxes(box: Box) -> Boxes:
    return value_boxes(box.datum, landing(box) + 5)


@lru_cache(maxsize=1024)
def row_height(variable: Variable) -> float:
    """A pointer with fields to its right leaves by a lane beneath them."""
    value = value_boxes(variable.value)
    lanes = sum(1 for piece in value.pieces if piece.targets and not piece.last)
    return value.height + 2 * PAD + LANE * lanes


def frame_height(frame: Frame) -> float:
    footer = len(frame.variables) < frame.size or not frame.variables
    return HEIGHT * (1 + footer) + sum(map(row_height, frame.variables))


class Columns(NamedTuple):
    name: float
    type: float
    value: float


class Plan:
    """`references` settle the order of the cells. `current` only asks for room."""

    def __init__(self, references: Sequence[Snapshot], current: Snapshot, width: float) -> None:
        everything = [*references, current]
        frames = [frame for snapshot in everything for frame in snapshot.frames]
        self.columns = _columns(frames)
        self.frame_width = sum(self.columns)
        self.frame_tops = [0.0]
        for slot in range(max(len(snapshot.frames) for snapshot in everything)):
            tallest = max(frame_height(s.frames[slot]) for s in everything if slot < len(s.frames))
            self.frame_tops.append(self.frame_tops[-1] + tallest + _FRAME_GAP)
        self.left = self.frame_width + GUTTER

        cells, heights = _cells(everything)
        named: dict[int, float] = {}
        for snapshot in references:
            for target, y in self._pointers(snapshot):
                if target in cells:
                    named.setdefault(target, y)
        self.rows = arrange(cells, list(named), max(_LEAST_ROW, width - self.left))
        self.rects: dict[int, Rect] = {}
        self.row_of: dict[int, int] = {}
        self.bands: list[tuple[float, float]] = []
        for number, row in enumerate(self.rows):
            height = max(heights[key] for key in row.lefts)
            top: float = CAPTION + 2 * LANE
            if self.bands:
                top = self.bands[-1][1] + (_TREE_CHANNEL if row.in_tree else _CHANNEL)
            if not row.in_tree:  # level with its variable, if there is room
                top = max(top, named.get(next(iter(row.lefts)), 0) - height / 2)
            self.bands.append((top, top + height))
            for key, x in row.lefts.items():
                self.rects[key] = Rect(self.left + x, top, cells[key].width, height)
                self.row_of[key] = number
        self.width = max([self.frame_width, *(rect.right for rect in self.rects.values())])
        self.height = max(
            self.frame_tops[-1], self.bands[-1][1] + 2 * _FRAME_GAP if self.bands else 0
        )

    def _pointers(self, snapshot: Snapshot) -> Iterator[tuple[int, float]]:
        for frame, top in zip(snapshot.frames, self.frame_tops, strict=False):
            y = top + HEIGHT
            for variable in frame.variables:
                middle = y + PAD + value_boxes(variable.value).height / 2
                yield from ((t, middle) for atom in atoms(variable.value) for t in atom.targets)
                y += row_height(variable)


def _columns(frames: Sequence[Frame]) -> Columns:
    variables = [variable for frame in frames for variable in frame.variables]
    name = max((text_width(f"{v.name} •") + 10 for v in variables), default=0)
    type_ = max((text_width(v.type) + 10 for v in variables if v.type), default=0)
    value = max((value_boxes(v.value).width + 2 * PAD for v in variables), default=0)
    title = max(text_width(text) + 12 for f in frames for text in (f.title, "no variables"))
    return Columns(name, type_, max(value, title - name - type_))


def _cells(snapshots: Sequence[Snapshot]) -> tuple[dict[int, Cell], dict[int, float]]:
    """Each cell with the pointers that it has in the first snapshot, and room for all of them."""
    boxes = [box for snapshot in snapshots for box in cells_of(snapshot)]
    keys = {box.key for box in boxes}
    cells: dict[int, Cell] = {}
    heights: dict[int, float] = {}
    for box in boxes:
        drawn = cell_boxes(box)
        if box.key not in cells:
            targets = [t if t in keys else REST for piece in drawn.pieces for t in piece.targets]
            cells[box.key] = Cell(0, [t for t in targets if t in keys], box.unreachable)
        cells[box.key] = cells[box.key]._replace(width=max(cells[box.key].width, ceil(drawn.width)))
        heights[box.key] = max(heights.get(box.key, 0), drawn.height)
    return cells, heights
