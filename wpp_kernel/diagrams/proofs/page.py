"""A page of proof trees and notes, written from top to bottom, as a graph and as text at once."""

import textwrap
from collections.abc import Sequence

from wpp.common.errors.layout import columns
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import COLUMN, LINE, Canvas, Rect
from wpp_kernel.diagrams.proofs.layout import Placed

_LEVEL = 19


class Page:
    def __init__(self) -> None:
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
        for line in textwrap.wrap(text, style.COLUMNS, subsequent_indent="    "):
            self._lines.append(line)
            self._write(line, 0, self._y + LINE / 2, colour, size)
            self._y += LINE

    def trees(self, row: Sequence[tuple[str, Placed]], gap: int = 4) -> None:
        """Trees side by side, each after its name, with their conclusions on one line."""
        height = max(len(root.outline) for _, root in row)
        grid = [""] * (2 * height)
        self._y += height * _LEVEL
        column = 0
        for name, root in row:
            if name:
                grid[0] = _overwrite(grid[0], column, f"{name} =")
                self._write(f"{name} =", column, self._y - LINE / 2, style.ACCENT)
                column += len(name) + 3
            steps = sorted(root.walk(column - root.extent.left), key=lambda step: step[0])
            for start, level, step in steps:
                self._step(step, start, self._y - level * _LEVEL, grid, 2 * level)
            column += root.width + gap
        self._lines += "\n".join(reversed(grid)).strip("\n").split("\n")

    def _step(self, step: Placed, start: int, bottom: float, grid: list[str], row: int) -> None:
        failed, size = step.fails, columns(step.text)
        ink = style.RED if failed else style.ACCENT if step.refers else style.INK
        fill = style.RED_TINT if failed else style.MARK if step.inference.mark else None
        rect = Rect((start - 0.3) * COLUMN, bottom - LINE, (size + 0.6) * COLUMN, LINE)
        self.canvas.node(rect, step.text, fontcolor=ink, style=fill and "filled", fillcolor=fill)
        grid[row] = _overwrite(grid[row], start, step.text)
        if step.bar is None:
            return
        left, right = start + step.bar.left, start + step.bar.right
        dotted, y = step.inference.left_out, bottom - (LINE + _LEVEL) / 2
        bar = ("┄" if dotted else "─") * (right - left)
        grid[row + 1] = _overwrite(grid[row + 1], left, f"{bar} {step.label}")
        line = Rect((left - 0.3) * COLUMN, y - 2, (right - left + 0.6) * COLUMN, 2)
        self.canvas.node(line, shape="underline", color=ink, style="dotted" if dotted else None)
        self._write(step.label, right + 0.8, y, style.RED if failed else style.ACCENT, style.SMALL)

    def _write(
        self, text: str, column: float, y: float, ink: str, size: float = style.SIZE
    ) -> None:
        self.canvas.write(text, column * COLUMN, y, ink, size)


def _overwrite(line: str, column: int, text: str) -> str:
    """Lines are written from left to right."""
    return line + " " * (column - columns(line)) + text if text else line
