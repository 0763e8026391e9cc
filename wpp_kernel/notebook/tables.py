"""A table as HTML and as text, so that it reads in any saved notebook."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import zip_longest

from wpp.common.errors.layout import columns, printable
from wpp.common.shapes.table import Table

_LEFT = "padding: 2px 8px; text-align: left; vertical-align: top"
_CODE = f"{_LEFT}; font-family: monospace; white-space: pre-wrap"
_WORD = f"{_LEFT}; font-family: monospace; white-space: nowrap"


def html_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are HTML already."""

    def cells(row: Sequence[str]) -> str:
        if len(row) == 1:
            return f'<th colspan="{len(headings)}" style="{_LEFT}">{row[0]}</th>'
        return "".join(f'<td style="{_CODE if " " in c else _WORD}">{c}</td>' for c in row)

    head = "".join(f'<th style="{_LEFT}">{heading}</th>' for heading in headings)
    body = "\n".join(f"<tr>{cells(row)}</tr>" for row in rows)
    # The classes keep MathJax from reading two dollar signs as a formula.
    start = (
        '<table class="tex2jax_ignore mathjax_ignore" style="margin-left: 0; table-layout: auto">'
    )
    return f"{start}<thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>"


def bundle(table: Table) -> dict[str, str]:
    rows = [[list(map(printable, str(cell).split("\n"))) for cell in row] for row in table.rows]
    html = html_table(table.headings, ([escape("\n".join(cell)) for cell in row] for row in rows))
    lines = [line for row in rows for line in zip_longest(*row, fillvalue="")]
    full = [line for line in (table.headings, *lines) if len(line) > 1]
    widths = [max(map(columns, column)) for column in zip(*full, strict=True)]

    def padded(line: Sequence[str]) -> str:
        pairs = zip(line, widths, strict=False)
        return "  ".join(text + " " * (width - columns(text)) for text, width in pairs).rstrip()

    text = map(padded, [table.headings, ["─" * width for width in widths], *lines])
    return {
        "text/plain": "\n".join([*text, table.ending]).rstrip(),
        "text/html": html + (table.ending and f"<p>{escape(table.ending)}</p>"),
    }
