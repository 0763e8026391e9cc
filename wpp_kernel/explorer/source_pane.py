"""The source, highlighted, with the redex marked."""

from functools import lru_cache
from html import escape

from pygments.token import STANDARD_TYPES

from wpp.common.errors.layout import printable
from wpp.common.text.source import Source, Span
from wpp_kernel.editor.lexer import WppLexer

_BAND = 100  # a long source is shown three bands of lines at a time
_COLUMNS = 400
_LEXER = WppLexer()


def source_pane(own: Source, marked: Span | None) -> tuple[str, ...]:
    """The HTML of each line."""
    span = marked or Span(own, len(own.text.rstrip()), len(own.text.rstrip()))
    source = span.source
    first, last = source.first_line, source.position(len(source.text.rstrip()))[0]
    start = first + max(0, (span.line - first) // _BAND - 1) * _BAND
    lines = [
        _line(source.line_span(number), number, span, is_first=number == span.line)
        for number in range(start, min(last + 1, start + 3 * _BAND))
    ]
    if source is not own:
        name = escape(printable(source.name)) or "an earlier cell"
        lines.insert(0, f'<div class="wpp-elsewhere">In {name}</div>')
    return tuple(lines)


def _line(line: Span, number: int, marked: Span, *, is_first: bool) -> str:
    start = line.start
    if start + _COLUMNS // 2 < marked.start <= line.end and line.end - start > _COLUMNS:
        start = marked.start - _COLUMNS // 8
    end = min(line.end, start + _COLUMNS)
    text = line.source.text[start:end]
    left, right = (min(len(text), max(0, edge - start)) for edge in (marked.start, marked.end))
    left = max(left, min(right, len(text) - len(text.lstrip())))
    code = highlight(text)
    if left < right:
        mark = f"<mark{' data-focus' * is_first}>{highlight(text[left:right])}</mark>"
        code = highlight(text[:left]) + mark + highlight(text[right:])
    code = "…" * (start > line.start) + code + "…" * (end < line.end)
    here = " wpp-here" * (is_first and left < right)
    margin = f'<span class="wpp-number">{number}</span>'
    return f'<div class="wpp-line{here}">{margin}<span>{code}</span></div>'


@lru_cache(maxsize=2048)
def highlight(text: str) -> str:
    pieces = []
    for _, kind, piece in _LEXER.get_tokens_unprocessed(text):
        name, safe = STANDARD_TYPES[kind], escape(printable(piece))
        pieces.append(
            safe if name in ("", "w", "n", "p") else f'<span class="wpp-{name}">{safe}</span>'
        )
    return "".join(pieces)
