"""Reads a `%%reduce` cell: a phrase, and then a line for each step."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple, TypeVar

from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import quote
from wpp.common.text.source import Source, Span
from wpp.exercises import phrases
from wpp.syntax import tree as t

T = TypeVar("T")

FORM = "The first line is a phrase, and each later one a step: `|-> 3 * x  by E-Plus`."
_WITH = "After the rule may stand what the step changes: `with x = 3` or `with @1 = 5`."
_WITH_WORD = r"""(?<=[\w)\]}'"`?])\s+(?i:with)\b"""
# Inside brackets, the short arrows belong to the arms of a `case`.
_SHORT_ARROW = r"(?<![-=|~])->(?!>)|→"
_UNICODES_OTHER_ARROWS = r"[\u219d\u21d2-\u21ff\u2794-\u27be\u27f5-\u27ff]"
_ALMOST_AN_ARROW = rf"(?<![-=~|])\|?[-=~]+ ?>+|\| ?>|{_UNICODES_OTHER_ARROWS}"
# These have other meanings, and count as arrows only where a step could start.
_IN_PLACE_OF_AN_ARROW = re.compile(r"\|[-=]*|[⊢=>~]+")
_A_JUDGEMENT = r"\|-|⊢|<:|⪯|:(?!=)|\b[ct]wf\b"
_EVENT = re.compile(r"(\S+ leaves|frame \S+ ends)|(new frame [^\s(]+) ?\((.*)\)", re.DOTALL)
_TRIED_LINES = 20


class Change(NamedTuple):
    """What follows `with`: an `event`, such as `x leaves`, and what is written, and where."""

    event: str
    writes: list[tuple[t.Node, t.Node]]


class Line(NamedTuple):
    """With no `term`, nothing is known of it. It `is_open` if any part of it is a hole.

    Text that follows no arrow `is_stray`: it may stand for steps, or for none.
    """

    span: Span
    text: str
    term: t.Node | None = None
    rule: str = ""
    change: Change | None = None
    is_open: bool = True
    is_stray: bool = False

    @property
    def skips(self) -> bool:
        """A hole in the term may stand for several steps."""
        return self.term is None or phrases.HOLE in self.text


class Steps(NamedTuple):
    first: Span
    phrase: t.Cell
    lines: list[Line]


def first_phrase(span: Span, form: str = FORM) -> t.Cell:
    cell: t.Cell = phrases.read(span, "CELL", form)
    phrases.refuse_run_forms(cell, form)
    return cell


def _parts(source: Source) -> Iterator[Span]:
    for stretch in phrases.split(source.whole, phrases.ARROW, anywhere=True):
        yield from phrases.split(stretch, _SHORT_ARROW)


def first_part(source: Source) -> Span:
    """The phrase, also if no proper arrow follows it."""
    return _readable(next(_parts(source)), first_phrase)[0]


def read_steps(source: Source, *, forgiving: bool = False) -> Steps:
    """If it is `forgiving`, a step that cannot be read is a hole."""
    first, *later = _parts(source)
    if not forgiving:
        return Steps(first, _explained(first, first_phrase), [_explained(s, _line) for s in later])
    first, lines = _readable(first, first_phrase)
    for span in later:
        try:
            lines.append(_line(span))
        except WppError:
            start, stray = _readable(span, _line)
            lines += [_line(start), *stray] if stray else [Line(span, phrases.HOLE)]
    return Steps(first, first_phrase(first), lines)


def _readable(span: Span, read: Callable[[Span], object]) -> tuple[Span, list[Line]]:
    """Its longest start that can be read, and a line for the rest. Failing that, all of it."""
    if not _reads(read, span):
        pieces = islice(phrases.split(span, rf"\n|{_ALMOST_AN_ARROW}"), _TRIED_LINES)
        for piece in reversed([each for each in pieces if each.text]):
            if _reads(read, start := span._replace(end=piece.end)):
                rest = phrases.stripped(span._replace(start=piece.end))
                return start, [Line(rest, phrases.HOLE, is_stray=True)]
    return span, []


def _line(whole: Span) -> Line:
    span, *changes = phrases.split(whole, _WITH_WORD)
    span, rule = phrases.without_rule(span, FORM)
    change = changes[0].through(changes[-1]) if changes else None
    if change and not rule:
        change, rule = phrases.without_rule(change)
    text, term = phrases.words(span) or phrases.HOLE, None
    if len(text) > limits.ANSWER_CHARACTERS:
        limit = f"{limits.ANSWER_CHARACTERS:,} characters"
        raise error("limit", span, f"the term here is past the limit on an answer, {limit}")
    if phrases.HOLE not in text:
        term = phrases.read(span, "CELL", FORM)
    elif text != phrases.HOLE:
        with suppress(WppError):  # a hole may stand anywhere, also where no phrase could
            term = phrases.read(span, "CELL", FORM)
    is_open = phrases.HOLE in text + phrases.words(whole)
    return Line(whole, text, term, rule, change and _change(change), is_open)


def _change(span: Span) -> Change:
    event = ""
    if found := _EVENT.fullmatch(phrases.words(span)):
        event = found[1] or found[2]
        if not (found[3] or "").strip():
            return Change(event, [])
        span = span._replace(start=span.start + span.text.index("(") + 1, end=span.end - 1)
    writes: list[tuple[t.Node, t.Node]] = []
    for write in (each for each in phrases.split(span, ",") if each.text != phrases.HOLE):
        sides = list(phrases.split(write, ":?="))
        place = phrases.read(sides[0], "BODY", _WITH) if len(sides) == 2 else None
        if not isinstance(place, t.Var | t.Loc | phrases.Hole):
            raise error("syntax", write, "expected a variable or an address, and a value", _WITH)
        writes.append((place, phrases.read(sides[1], "BODY", _WITH)))
    return Change(event, writes)


def _explained(span: Span, read: Callable[[Span], T]) -> T:
    """What cannot be read is often two steps with no proper arrow between them."""
    try:
        return read(span)
    except WppError as failure:
        if failure.code != "syntax":
            raise
        if arrow := phrases.find(span, _ALMOST_AN_ARROW):
            raise _no_such_arrow(arrow) from None
        for line in islice(phrases.lines(span), 1, _TRIED_LINES):
            found = _IN_PLACE_OF_AN_ARROW.match(line.text)
            start = line.start + (found.end() if found else 0)
            step = line._replace(start=start)
            if _reads(read, span._replace(end=line.start)) and _reads(_line, step):
                if found:
                    raise _no_such_arrow(line._replace(end=start)) from None
                said = "each step starts with `|->`, and this line has none"
                raise error("syntax", line, said, FORM) from None
        if sign := phrases.find(span, _A_JUDGEMENT):
            hint = "For a typing derivation, start the cell with `%%derive`."
            raise error("syntax", sign, "a term has no judgement in it", hint, FORM) from None
        raise


def _no_such_arrow(arrow: Span) -> WppError:
    said = f"each step starts with `|->`, and {quote(arrow.text)} is no such arrow"
    return error("syntax", arrow, said, FORM)


def _reads(read: Callable[[Span], object], span: Span) -> bool:
    try:
        read(phrases.stripped(span))
    except WppError:
        return False
    return True
