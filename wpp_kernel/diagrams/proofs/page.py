"""A page of proof trees and notes, written from top to bottom, as a picture and as text at once."""

import textwrap
from collections.abc import Sequence
from math import ceil

from wpp.common.errors.layout import columns
from wpp.common.shapes.derivation import OPEN, RIGHT
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import COLUMN, LINE, Box, Canvas, Rect, Rule
from wpp_kernel.diagrams.proofs.layout import Part, Placed

NAME_COLUMNS = 6  # for `D₁ =` before a part
_SHORT_LEGEND = 12
_LEVEL = 19
_Grid = list[dict[int, str]]  # each line has pieces of text, by their columns


class Page:
    """The names of rules have the size `small`. All that is written so far is `height` tall."""

    def __init__(self, columns: int = style.COLUMNS, small: float = style.SMALL) -> None:
        self._columns, self._small = columns, small
        self.canvas = Canvas()
        self._lines: list[str] = []
        self.height = 0.0

    @property
    def text(self) -> str:
        return "\n".join(self._lines).strip("\n")

    def space(self) -> None:
        self._lines.append("")
        self.height += LINE

    def note(self, text: str, colour: str = style.INK, size: float = style.SIZE) -> None:
        for line in textwrap.wrap(
            text, self._columns, subsequent_indent="    ", break_on_hyphens=False
        ):
            self._lines.append(line)
            self._write(line, 0, self.height + LINE / 2, colour, size)
            self.height += LINE

    def parts(self, parts: Sequence[Part]) -> None:
        """Of one derivation, each with the reason why it fails, if it does."""
        for row in rows(parts, self._columns, alone=True):
            self.trees(row)
            for reason in failures(row):
                self.note(reason, style.RED)
            self.space()

    def legend(self, definitions: Sequence[str], short: int = _SHORT_LEGEND) -> None:
        """If there are more than `short`, several may share a line."""
        lines, tab = list[str](), self._columns // 3
        for definition in definitions:
            start = ceil((len(lines[-1]) + 4) / tab) * tab if lines else 0
            fits = start + len(definition) <= self._columns and len(definitions) > short
            if lines and fits and definition[0] == lines[-1][0]:
                lines[-1] = lines[-1].ljust(start) + definition
            else:
                lines.append(definition)
        for line in lines:
            self.note(line)

    def trees(self, row: Sequence[tuple[str, Placed]], gap: int = 4) -> None:
        """Trees side by side, each after its name, with their conclusions on one line."""
        height = max(len(root.outline) for _, root in row)
        grid: _Grid = [{} for _ in range(2 * height)]
        self.height += height * _LEVEL
        column = 0
        for name, root in row:
            if name:
                grid[0][column] = f"{name} ="
                self._write(f"{name} =", column, self.height - LINE / 2, style.ACCENT)
                column += len(name) + 3
            steps = sorted(root.walk(column - root.extent.left), key=lambda step: step[0])
            for start, level, step in steps:
                self._step(step, start, self.height - level * _LEVEL, grid, 2 * level)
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
        self._write(step.label, right + 0.8, y, colour, self._small)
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


def rows(parts: Sequence[Part], columns: int, *, alone: bool = False) -> list[list[Part]]:
    """Small trees share a row, but the main one may stand `alone`."""
    found: list[list[Part]] = []
    used = columns
    for part in parts:
        width = part.root.width + (NAME_COLUMNS if part.name else 0)
        if used + width > columns:
            found.append([])
            used = 0
        found[-1].append(part)
        used += width + 4 + columns * (alone and not part.name)
    return found


def failures(parts: Sequence[Part]) -> list[str]:
    steps = [step.inference for part in parts for _, _, step in part.root.walk()]
    return [f"✗ {step.failure.replace('`', '')}" for step in steps if step.failure]


def _line(pieces: dict[int, str]) -> str:
    line = ""
    for column, text in sorted(pieces.items()):
        line += " " * (column - columns(line)) + text
    return line
