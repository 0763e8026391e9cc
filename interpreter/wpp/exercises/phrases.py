"""Reads the pieces of an answer: W++ phrases, holes, and the forms that only a run makes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any

from wpp.common.errors.diagnostics import WppError, error, headline
from wpp.common.errors.wording import did_you_mean, quote
from wpp.common.parsing.errors import Mistake
from wpp.common.parsing.parser import Token, node
from wpp.common.text.source import Source, Span
from wpp.rules import sheet
from wpp.safety.remainder import Block
from wpp.syntax import tree as t
from wpp.syntax.errors import WppMistake
from wpp.syntax.parser import PARSER

HOLE = "?"
ARROW = r"\|->|\|→|↦"
# A variable may be called `by`, but never stands straight after an operand. A rule's name may be
# pasted with brackets or quotes around it.
_BY = re.compile(
    r"""(?<=[\w)\]}'?])\s+(?i:by)(?:[\s(\["'`]+([^\s:=+*(\["'`-][\w-]*)[)\]"'`]?)?[\s.†₀-₉✓✗]*$"""
)
_RULE = re.compile(r"(\b(?i:by)\W{1,9})?\b([A-Z]-[A-Z]\w+)")


@dataclass(frozen=True, eq=False)
class Frame(t.MadeExpr):
    """`[f: body]`, a call that has not returned."""

    function: t.Name
    body: Any

    def parts(self) -> Sequence[object]:
        return [f"[{self.function.text}: ", self.body, "]"]


class Hole(t.MadeExpr):
    """`?`, in the place of a part of a term."""

    def parts(self) -> Sequence[object]:
        return [HOLE]


def _returning(span: Span, body: t.Command, result: t.Expr) -> t.Command:
    """A function's own `vars`, with no braces around them, reach over its `return`."""
    if isinstance(body, t.Vars) and body.span.start == span.start:
        inner = body.body
        same_list = isinstance(inner, t.Vars) and inner.span.start == inner.decl.span.start
        rest = _returning(inner.span if same_list else body.decl.span, inner, result)
        return replace(body, body=rest, stays=True, span=span)
    return t.Return(body, result, span=span)


PHRASES = PARSER.extended(
    Path(__file__).with_name("grammar.lark"),
    {
        "returning": _returning,
        "hole": lambda span: t.NamedType(HOLE, span=span),
        "term_hole": node(Hole),
        "block": node(Block),
        "running": node(Frame),
    },
)


class _Mistake(Mistake):
    phrases = WppMistake.phrases


def read(span: Span, kind: str, form: str) -> Any:
    """The text as a TYPE, a BODY or a CELL. An error shows the `form` of the whole line."""

    def placed(inner: Span) -> Span:
        return Span(span.source, span.start + inner.start, span.start + inner.end)

    try:
        found = PHRASES.tokens(Source(_code(span)))
    except WppError as failure:
        raise error(failure.code, span, headline(failure)) from None
    start = Token(f"AS_{kind}", "", span._replace(end=span.start))
    try:
        return PHRASES.parse([start, *(k._replace(span=placed(k.span)) for k in found)], _Mistake)
    except WppError as failure:
        place, said, notes, related = failure.diagnostics[-1]._report
        said = said.replace("the end of the program", "the end of the phrase")
        raise error(failure.code, place, said, *notes, form, related=related) from None


def _code(span: Span) -> str:
    """Without comments, or the marks that a trace puts around a redex."""
    return re.sub(r"(#|//).*|[⟦⟧]", lambda found: " " * len(found[0]), span.text)


def stripped(span: Span) -> Span:
    code = _code(span)
    start = span.start + len(code) - len(code.lstrip())
    return Span(span.source, start, max(start, span.start + len(code.rstrip())))


def words(span: Span) -> str:
    """On one line."""
    return " ".join(_code(span).split())


def lines(span: Span) -> Iterator[Span]:
    """Those that hold more than a comment."""
    found = re.finditer(r"\S(.*\S)?", _code(span))
    return (Span(span.source, span.start + each.start(), span.start + each.end()) for each in found)


def find(span: Span, pattern: str) -> Span | None:
    """Its first match outside all brackets."""
    before, *after = islice(split(span, pattern), 2)
    if not after:
        return None
    return stripped(Span(span.source, before.end, after[0].start))


def depth(span: Span) -> int:
    """How many brackets it leaves open."""
    code = _code(span)
    return sum(map(code.count, "([{")) - sum(map(code.count, ")]}"))


def split(span: Span, separator: str, *, anywhere: bool = False) -> Iterator[Span]:
    """At each match of the pattern that is outside all brackets, or else `anywhere`."""
    start, opened = span.start, 0
    for found in re.finditer(rf"({separator})|([(\[{{])|[)\]}}]", _code(span)):
        if found[1] is None:
            opened += 1 if found[found.re.groups] else -1
        elif anywhere or opened <= 0:
            yield stripped(Span(span.source, start, span.start + found.start()))
            start = span.start + found.end()
    yield stripped(Span(span.source, start, span.end))


def without_rule(span: Span, form: str = "") -> tuple[Span, str]:
    """A line without its `by RULE`; and the rule as the sheet spells it, or "" if it names none."""
    code, known = _code(span), _rules_by_lower_case()
    found = _BY.search(code)
    stray = _RULE.search(code, 0, found.start() if found else len(code))
    if form and stray and stray[2].lower() in known:
        raise _misplaced(span, stray, form)
    if found is None:
        return span, ""
    named = "" if found[1] in (None, HOLE) else found[1]
    return stripped(span._replace(end=span.start + found.start())), known.get(named.lower(), named)


def before_rule(span: Span) -> Span:
    """As far as the first thing that looks like a rule, with `by` or without."""
    if found := _RULE.search(_code(span)):
        span = stripped(span._replace(end=span.start + found.start()))
    return without_rule(span)[0]


@cache
def _rules_by_lower_case() -> dict[str, str]:
    return {name.lower(): name for name in sheet.sentences()}


def _misplaced(span: Span, rule: re.Match[str], form: str) -> WppError:
    start, end = span.start + rule.start(2), span.start + rule.end()
    if not rule[1]:
        place = Span(span.source, start, end)
        return error("syntax", place, "write `by` before the name of the rule", form)
    return error("syntax", stripped(span._replace(start=end)), "this cannot follow the rule", form)


def no_such_rule(name: str, fitting: Sequence[str], topic: str) -> str:
    """Or nothing, if there is such a rule. Names that only start alike are not near each other."""
    if name in sheet.sentences():
        return ""
    stem = name.rpartition("-")[2].lower()
    near = [rule for rule in fitting if rule[2:].lower() == stem or did_you_mean(stem, [rule[2:]])]
    hint = did_you_mean(name, near) or f"`%rules {topic}` draws those that there are"
    return f"there is no rule {quote(name)}. {hint}"


def not_defined(name: str) -> str:
    return (
        f"Nothing in this notebook is called {quote(name)}. The cells above may not have run, "
        "as after a restart: run them, and then this one again."
    )


def refuse_run_forms(phrase: t.Node, form: str) -> None:
    for inner in t.walk(phrase):
        if isinstance(inner, Block | Frame):
            raise error(
                "syntax", inner.span, "only a run makes this, so it cannot stand here", form
            )
        if isinstance(inner, Hole):
            raise error("syntax", inner.span, "a hole cannot stand in this phrase", form)
        if isinstance(inner, t.TypeDecl | t.FunctionDecl):
            raise error("syntax", inner.span, "declare this in an earlier cell", form)
