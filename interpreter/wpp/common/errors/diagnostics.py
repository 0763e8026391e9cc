"""Errors and warnings, as data. `layout` lays them out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from wpp.common import limits
from wpp.common.errors import layout
from wpp.common.text.source import Source, Span


@dataclass(frozen=True)
class Diagnostic:
    """One error, warning or note.

    `severity` is "error", "warning" or "note"; `code` names the kind, such as "type-mismatch";
    `line` and `column` count from 1; `message` is the explanation, hints included.
    `str()` gives the whole report, with the source line marked.
    """

    severity: str
    code: str
    line: int
    column: int
    message: str
    _report: layout.Report = field(repr=False, compare=False)

    def __str__(self) -> str:
        return render(self)


class WppError(Exception):
    """A program was refused or failed. `diagnostics` holds the warnings so far, then the error."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = list(diagnostics)
        super().__init__(self.diagnostics)

    @property
    def code(self) -> str:
        """The code of the error, such as "syntax" or "stuck"."""
        return self.diagnostics[-1].code

    def __str__(self) -> str:
        return str(self.diagnostics[-1])


def diagnostic(
    severity: str,
    code: str,
    span: Span,
    headline: str,
    *notes: str,
    related: tuple[Span, str] | None = None,
) -> Diagnostic:
    """`related` is a second place to show, with a caption. Empty notes are dropped."""
    report = layout.Report(span, headline, tuple(filter(None, notes)), related)
    message = "\n".join([headline, *report.notes])
    return Diagnostic(severity, code, span.line, span.column, message, report)


def error(
    code: str, span: Span, headline: str, *notes: str, related: tuple[Span, str] | None = None
) -> WppError:
    return WppError([diagnostic("error", code, span, headline, *notes, related=related)])


def seen_from(source: Source, item: Diagnostic) -> Diagnostic:
    """Says so if the line is not one of `source`, and has no file name to tell it apart."""
    span, headline, notes, related = item._report
    if span.source is source or span.source.name or not span.source.text:
        return item
    elsewhere = "This line is in an earlier cell."
    return diagnostic(
        item.severity,
        item.code,
        span,
        headline,
        *dict.fromkeys([elsewhere, *notes]),
        related=related,
    )


def reworded(failure: WppError, headline: str, *notes: str) -> WppError:
    """The same error at the same place, with other notes. An empty headline keeps the old one."""
    old = failure.diagnostics[-1]._report
    related = None if headline else old.related
    return error(failure.code, old.span, headline or old.headline, *notes, related=related)


def headline(failure: WppError) -> str:
    return failure.diagnostics[-1]._report.headline


def file_of(item: Diagnostic) -> str:
    return item._report.span.source.name


def render(item: Diagnostic, *, colour: bool = False) -> str:
    return layout.lay_out(item.severity, item.code, item._report, colour=colour)


def render_all(items: Sequence[Diagnostic], *, colour: bool = False) -> str:
    """Warnings past the first few are only counted. An error is last, and always shown."""
    errors = [item for item in items if item.severity == "error"]
    others = [item for item in items if item.severity != "error"]
    texts = [render(item, colour=colour) for item in others[: limits.LISTED_WARNINGS]]
    if len(others) > limits.LISTED_WARNINGS:
        texts.append(f"… and {len(others) - limits.LISTED_WARNINGS:,} more")
    return "\n\n".join(texts + [render(item, colour=colour) for item in errors])
