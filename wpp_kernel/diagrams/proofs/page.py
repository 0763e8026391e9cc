"""A page of proof trees and notes, written from top to bottom, as a picture and as text at once."""

import textwrap
from collections.abc import Sequence

from wpp.common.errors.layout import columns
from wpp.common.shapes.derivation import OPEN, RIGHT
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import COLUMN, LINE, Box, Canvas, Rect, Rule
from wpp_kernel.diagrams.proofs.layout import Placed

_LEVEL = 19
_Grid = list[dict[int, str]]  # each line has pieces of text, by their columns


class Page:
    def __init__(self, columns: int = style.COLUMNS) -> None:
        self._columns = columns
        self.canvas = Canvas()
        self._lines: list[str] = []
        self._y = 0.0

    @property
    def text(self) -> str:
        return "\n".join(self._lines).strip("\n")

    def space(self) -> None:
        self._lines.append("")
        self._y += LINE

    def note(self, text: str, colour: str = style.INK, size: float = style.SIZE) -> None:
        for line in textwrap.wrap(
            text, self._columns, subsequent_indent="    ", break_on_hyphens=False
        ):
            self._lines.append(line)
            self._write(line, 0, self._y + LINE / 2, colour, size)
            self._y += LINE

    def trees(self, row: Sequence[tuple[str, Placed]], gap: int = 4) -> None:
        """Trees side by side, each after its name, with their conclusions on one line."""
        height = max(len(root.outline) for _, root in row)
        grid: _Grid = [{} for _ in range(2 * height)]
        self._y += height * _LEVEL
        column = 0
        for name, root in row:
            if name:
                grid[0][column] = f"{name} ="
                self._write(f"{name} =", column, self._y - LINE / 2, style.ACCENT)
                column += len(name) + 3
            steps = sorted(root.walk(column - root.extent.left), key=lambda step: step[0])
            for start, level, step in steps:
                self._step(step, start, self._y - level * _LEVEL, grid, 2 * level)
            column += root.width + gap
        self._lines += "\n".join(map(_line, reversed(grid))).strip("\n").split("\n")

    def _step(self, step: Placed, start: int, bottom: float, grid: _Grid, row: int) -> None:
        failed, size = step.fails, columns(step.text)
        ink = style.RED if failed else style.ACCENT if step.refers else style.INK
        rect = Rect((start - 0.3) * COLUMN, bottom - LINE, (size + 0.6) * COLUMN, LINE)
        verdict = step.inference.verdict
        if failed or step.inference.mark or (verdict == OPEN and not step.inference.rule):
            self.canvas.add(Box(rect, style.RED_TINT if failed else style.MARK))
        self.canvas.centre(step.text, rect, ink)
        grid[row][start] = step.text
        if step.bar is None:
            return
        left, right = start + step.bar.left, start + step.bar.right
        dotted, y = bool(step.inference.left_out) or verdict == OPEN, bottom - (LINE + _LEVEL) / 2
        bar = ("┄" if dotted else "─") * (right - left)
        ends = (left - 0.3) * COLUMN, (right + 0.3) * COLUMN
        self.canvas.add(Rule((ends[0], y), (ends[1], y), ink, dotted))
        colour = style.RED if failed else style.GREEN if verdict == RIGHT else style.ACCENT
        self._write(step.label, right + 0.8, y, colour, style.SMALL)
        if step.tray:
            bar = f"└{bar[2:]}┘"
            for x in ends:
                self.canvas.add(Rule((x, y), (x, y - step.tray * _LEVEL - 4), ink))
            for line in grid[row + 2 : row + 2 + 2 * step.tray]:
                line[left] = line[right - 1] = "│"
        grid[row + 1][left] = f"{bar} {step.label}"

    def _write(
        self, text: str, column: float, y: float, ink: str, size: float = style.SIZE
    ) -> None:
        self.canvas.write(text, column * COLUMN, y, ink, size)


def _line(pieces: dict[int, str]) -> str:
    line = ""
    for column, text in sorted(pieces.items()):
        line += " " * (column - columns(line)) + text
    return line
