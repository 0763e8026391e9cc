"""The layout of a diagnostic: a headline, the source line with its span marked, then notes."""

import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from wpp.common.text.source import Span

# No one ink can be read on both a light and a dark page, so a colour brings its own background.
_COLOURS = {
    "error": "1;38;5;231;48;5;124",
    "warning": "1;38;5;16;48;5;220",
    "note": "1;38;5;231;48;5;25",
}
_BOLD = "1"
_WIDTH = 100


class Report(NamedTuple):
    span: Span
    headline: str
    notes: tuple[str, ...]
    related: tuple[Span, str] | None


def lay_out(severity: str, code: str, report: Report, *, colour: bool) -> str:
    def paint(text: str, style: str) -> str:
        return f"\x1b[{style}m{text}\x1b[0m" if colour else text

    span, style = report.span, _COLOURS[severity]
    places = [span] if report.related is None else [span, report.related[0]]
    margin = " " * max(len(str(place.line)) for place in places)
    lines = [f"{paint(f'{severity}[{code}]', style)}: {report.headline}"]
    if span.source.text:
        lines.append(f"{margin}--> {_place(span)}")
        lines += _excerpt(span, "^", "", margin, style, paint)
    if report.related:
        other, caption = report.related
        if other.source is not span.source:
            lines.append(f"{margin}::: {_place(other)}")
        second = _excerpt(other, "-", f" {caption}", margin, _BOLD, paint)
        lines += second[1:] if second[0] in lines else second
    for note in report.notes:
        lines.append(f"{margin} = " + note.replace("\n", f"\n{margin}   "))
    return "\n".join(lines)


def _place(span: Span) -> str:
    name = printable(span.source.name)
    return f"{name}{', ' if name else ''}line {span.line}, column {span.column}"


def _excerpt(
    span: Span, mark: str, caption: str, margin: str, style: str, paint: Callable[[str, str], str]
) -> list[str]:
    """The first line of the span, cut to a window around it, and the marks beneath."""
    text, line = span.source.text, span.source.line_span(span.line)
    start = line.start if span.start - line.start < _WIDTH - 20 else span.start - _WIDTH // 2
    end = min(line.end, start + _WIDTH)
    stop = min(span.end, end)
    before = ("…" if start > line.start else "") + printable(text[start : span.start])
    marked = printable(text[span.start : stop])
    after = printable(text[stop:end]) + ("…" if end < line.end else "")
    marks = paint(mark * max(1, columns(marked.rstrip())) + caption, style)
    return [
        f"{span.line:>{len(margin)}} | {before}{marked}{after}",
        f"{margin} | {' ' * columns(before)}{marks}",
    ]


def printable(text: str) -> str:
    """Keeps control characters and undecodable bytes away from terminals and from JSON."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else "\ufffd" for c in text.replace("\t", "    "))


@lru_cache(maxsize=4096)
def columns(text: str) -> int:
    """The width of the text in a fixed-width font."""
    if text.isascii():
        return len(text)
    return sum(
        1 + (unicodedata.east_asian_width(c) in "WF") for c in text if not unicodedata.combining(c)
    )
