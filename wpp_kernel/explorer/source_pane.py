"""The source, highlighted, with the redex marked."""

from functools import lru_cache
from html import escape

from pygments.token import STANDARD_TYPES

from wpp.common.errors.layout import printable
from wpp.common.text.source import Source, Span
from wpp_kernel.lexer import WppLexer

_LINES = 60  # on each side of the redex
_COLUMNS = 400
_BAND = 5
_LEXER = WppLexer()


def source_pane(own: Source, redex: Span | None) -> str:
    span = redex or Span(own, len(own.text.rstrip()), len(own.text.rstrip()))
    source = span.source
    first, last = source.first_line, source.position(len(source.text.rstrip()))[0]
    # The pane scrolls to the middle of a band of lines, so that it does not move at every step.
    anchor = min(last, span.line - (span.line - first) % _BAND + _BAND // 2)
    lines = []
    for number in range(max(first, anchor - _LINES), min(last, anchor + _LINES) + 1):
        here = " wpp-here" * (redex is not None and number == span.line)
        code = _line(source.line_span(number), span)
        lines.append(
            f'<div class="wpp-line{here}{" wpp-anchor" * (number == anchor)}">'
            f'<span class="wpp-number">{number}</span><span>{code}</span></div>'
        )
    if source is not own:
        name = escape(printable(source.name)) or "an earlier cell"
        lines.insert(0, f'<div class="wpp-elsewhere">In {name}</div>')
    return "\n".join(lines)


def _line(line: Span, redex: Span) -> str:
    start = line.start
    if start + _COLUMNS // 2 < redex.start <= line.end and line.end - start > _COLUMNS:
        start = redex.start - _COLUMNS // 8
    end = min(line.end, start + _COLUMNS)
    text = line.source.text[start:end]
    left, right = (min(len(text), max(0, edge - start)) for edge in (redex.start, redex.end))
    left = max(left, min(right, len(text) - len(text.lstrip())))
    marked = f"<mark>{highlight(text[left:right])}</mark>" if left < right else ""
    whole = highlight(text[:left]) + marked + highlight(text[right:]) if marked else highlight(text)
    return "…" * (start > line.start) + whole + "…" * (end < line.end)


@lru_cache(maxsize=1024)
def highlight(text: str) -> str:
    pieces = []
    for _, kind, piece in _LEXER.get_tokens_unprocessed(text):
        name, safe = STANDARD_TYPES[kind], escape(printable(piece))
        pieces.append(
            safe if name in ("", "w", "n", "p") else f'<span class="wpp-{name}">{safe}</span>'
        )
    return "".join(pieces)
