"""A table of steps as a picture and as TeX, to be saved."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import accumulate, zip_longest
from typing import NamedTuple

from wpp.common import limits
from wpp.common.errors.wording import count
from wpp.common.shapes.table import Marked, Table
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import COLUMN, LINE, Box, Canvas, Rect, Rule, text_width
from wpp_kernel.diagrams.picture import Picture
from wpp_kernel.diagrams.proofs import tex

_WRAP = 72
_GAP = 2 * COLUMN
_PADDING = 3
_LINES_OF_A_PAGE = 40


class _Line(NamedTuple):
    """A row may take several. One with a single cell is a title."""

    cells: Sequence[str | Marked]
    starts_a_row: bool


def draw_table(table: Table) -> Picture:
    lines = [line for row in table.rows[: limits.PICTURE_ROWS] for line in _lines(row)]
    ending = table.ending.replace("`", "")
    if (hidden := len(table.rows) - limits.PICTURE_ROWS) > 0:
        ending = f"Not shown: {count(hidden, 'more row')}. {ending}"
    canvas = _canvas(table.headings, lines, ending)
    return Picture(canvas, "", lambda: _tex(table.headings, lines, ending))


def _lines(row: Sequence[str | Marked]) -> Iterator[_Line]:
    def wrapped(cell: str | Marked) -> Sequence[str | Marked]:
        if isinstance(cell, Marked):
            return [cell]
        width = _WRAP if len(row) > 1 else style.COLUMNS
        lines = cell.replace("\xa0", " ").split("\n")
        return [
            piece for line in lines for piece in textwrap.wrap(line, width, break_on_hyphens=False)
        ]

    for number, cells in enumerate(zip_longest(*map(wrapped, row), fillvalue="")):
        yield _Line(cells, number == 0)


def _canvas(headings: Sequence[str], lines: Sequence[_Line], ending: str) -> Canvas:
    grid = [headings, *(line.cells for line in lines if len(line.cells) > 1)]
    widths = [
        max(text_width("".join(cell)) for cell in column) for column in zip(*grid, strict=True)
    ]
    lefts = [0.0, *accumulate(width + _GAP for width in widths)]
    canvas, y = Canvas(), 0.0
    for number, (cells, starts_a_row) in enumerate([_Line(headings, False), *lines]):
        if starts_a_row:
            y += _PADDING
            rule = style.INK if number == 1 else style.RULE
            canvas.add(Rule((0, y - _PADDING / 2), (lefts[-1] - _GAP, y - _PADDING / 2), rule))
        ink = style.ACCENT if number == 0 or len(cells) == 1 else style.INK
        for left, cell in zip(lefts, cells, strict=False):
            if isinstance(cell, Marked):
                mark = Rect(left + text_width(cell.before), y + 1, text_width(cell.redex), LINE - 2)
                canvas.add(Box(mark, style.MARK))
                canvas.add(Rule((mark.left, mark.bottom), (mark.right, mark.bottom), style.INK))
            canvas.write("".join(cell), left, y + LINE / 2, ink)
        y += LINE
    for number, note in enumerate(textwrap.wrap(ending, style.COLUMNS), 1):
        canvas.write(note, 0, y + number * LINE, style.MUTED)
    return canvas


def _tex(headings: Sequence[str], lines: Sequence[_Line], ending: str) -> str:
    def row(cells: Sequence[str | Marked]) -> str:
        if len(cells) == 1:
            return rf"\multicolumn{{{len(headings)}}}{{l}}{{{_tex_cell(cells[0])}}}\\"
        return " & ".join(map(_tex_cell, cells)) + r"\\"

    body = []
    for start in range(0, len(lines), _LINES_OF_A_PAGE):
        body += [
            rf"\begin{{fitted}}\begin{{tabular}}{{{'l' * len(headings)}}}",
            row(headings) + r"\hline",
            *(row(line.cells) for line in lines[start : start + _LINES_OF_A_PAGE]),
            r"\end{tabular}\end{fitted}",
        ]
    return tex.whole([*body, tex.paragraph(ending)])


def _tex_cell(cell: str | Marked) -> str:
    if isinstance(cell, str):
        return tex.escape(cell)
    before, redex, after = map(tex.escape, cell)
    return rf"{before}\underline{{{redex}}}{after}"
