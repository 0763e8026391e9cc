"""Reads the lines of a `%%derive` cell into a tree of claims."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from unicodedata import normalize

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import quote
from wpp.common.shapes.derivation import SILENT
from wpp.common.text.source import Source, Span
from wpp.exercises import phrases
from wpp.statics.commands import CommandChecker
from wpp.statics.environment import Context, Environment
from wpp.statics.types import Named, Ptr, Sum, Tuple, Type, components, within
from wpp.syntax import tree as t

FORM = "A line is `e : τ`, `τ <: τ'`, `c cwf` or `τ twf`, and then a rule: `x : int  by T-Var`."
_PREFIX = (
    "Before `|-` stand the variables that are added, as in `y : int, p : Ptr(int) |- *p : int`."
)
_CONTEXT_NAME = r"Γ[\d₀-₉']*"

UNKNOWN = Named(phrases.HOLE)
UNKNOWN.definition = Tuple(())  # it is never looked at

Bindings = list[tuple[t.Name, Type]]


@dataclass(eq=False)
class Line:
    """`kind` is `:`, `⪯`, `cwf`, `twf`, or a hole. With no `rule`, the line is open."""

    span: Span
    kind: str
    phrase: Any = None
    types: tuple[Type, ...] = ()
    added: Bindings = field(default_factory=list)
    rule: str = ""
    premises: list["Line"] = field(default_factory=list)

    @property
    def has_hole(self) -> bool:
        types = [*self.types, *(type_ for _, type_ in self.added)]
        return self.kind == phrases.HOLE or not is_known(*types)

    def context(self, below: Context) -> Context:
        """To repeat a variable that a line below has added changes nothing."""
        fresh = [(x, τ) for x, τ in self.added if below.own.get(x.text, (x, None))[1] is not τ]
        return below.extend(fresh)


def is_known(*types: Type) -> bool:
    return UNKNOWN not in within(types, set())


def alike(one: Type, other: Type, *, unfolding: bool = False) -> bool:
    """Could they be the same type, once the holes are filled?"""
    todo, seen = [(one, other)], set()
    while todo:
        a, b = pair = todo.pop()
        if a is b or UNKNOWN in pair or pair in seen:
            continue
        seen.add(pair)
        match a, b:
            case Named(), _ if unfolding:
                todo.append((a.definition, b))
            case _, Named() if unfolding:
                todo.append((a, b.definition))
            case Sum(payloads=these), Sum(payloads=those) if these.keys() == those.keys():
                todo += [(these[label], those[label]) for label in these]
            case (Ptr(), Ptr()) | (Tuple(), Tuple()) if len(components(a)) == len(components(b)):
                todo += zip(components(a), components(b), strict=True)
            case _:
                return False
    return True


class Reader:
    def __init__(self, environment: Environment) -> None:
        with_holes = environment._replace(types=environment.types.set(UNKNOWN.name, UNKNOWN))
        self._checker = CommandChecker(with_holes, SILENT, [], None)
        self._contexts: dict[str, Bindings] = {"Γ": []}

    def tree(self, source: Source) -> Line:
        spans = [span for span in _lines(source) if not self._defines_a_context(span)]
        if not spans:
            raise error("syntax", source.start, "write the conclusion on the first line", FORM)
        below: list[tuple[int, Line]] = []
        for span in spans:
            start = source.line_span(span.line)._replace(end=span.start)
            indent, line = len(start.text.expandtabs(4)), self.line(span)
            while len(below) > 1 and below[-1][0] >= indent:
                below.pop()
            if below and below[-1][0] >= indent:
                hint = "Indent each premise further than the line that it supports."
                raise error("syntax", span, "a derivation has only one conclusion", hint)
            if below:
                below[-1][1].premises.append(line)
            below.append((indent, line))
        return below[0][1]

    def _defines_a_context(self, span: Span) -> bool:
        """As under a picture: `Γ₁ = Γ, y : int`. What Γ itself holds is known."""
        name, *rest = phrases.split(span, "=")
        if len(rest) != 1 or not re.fullmatch(_CONTEXT_NAME, name.text):
            return False
        if name.text != "Γ":
            self._contexts[normalize("NFKC", name.text)] = self._bindings(rest[0])
        return True

    def line(self, whole: Span) -> Line:
        span, rule = phrases.without_rule(whole, FORM)
        *prefix, span = phrases.split(span, r"\|-|⊢")
        added = [binding for each in prefix for binding in self._bindings(each)]
        if span.text == phrases.HOLE:
            return Line(whole, phrases.HOLE)
        return Line(whole, *self._judgement(span), added, rule)

    def _judgement(self, span: Span) -> tuple[str, Any, tuple[Type, ...]]:
        if len(sides := list(phrases.split(span, "<:|⪯"))) == 2:
            return "⪯", None, tuple(map(self.type, sides))
        if len(sides := list(phrases.split(span, r"\btwf$"))) == 2:
            return "twf", phrases.read(sides[0], "TYPE", FORM), ()
        if len(sides := list(phrases.split(span, r"\bcwf$"))) == 2:
            return "cwf", _phrase(sides[0], is_command=True), ()
        if len(sides := list(phrases.split(span, ":(?!=)"))) == 2:
            return ":", _phrase(sides[0], is_command=False), (self.type(sides[1]),)
        raise error("syntax", span, "this is no judgement: it has no `: τ`, `<:` or `cwf`", FORM)

    def type(self, span: Span) -> Type:
        return self._checker.well_formed(phrases.read(span, "TYPE", FORM))

    def _bindings(self, prefix: Span) -> Bindings:
        found: Bindings = []
        for entry in (
            each for each in phrases.split(prefix, ",") if each.text not in ("", "∅", "…")
        ):
            name, *types = phrases.split(entry, ":")
            if not types and re.fullmatch(_CONTEXT_NAME, name.text):
                if (known := self._contexts.get(normalize("NFKC", name.text))) is None:
                    hint = f"Add a line such as `{name.text} = Γ, y : int`, or write that out here."
                    raise error("syntax", name, f"{quote(name.text)} is not defined", hint)
                found += known
            elif len(types) == 1 and isinstance(x := phrases.read(name, "BODY", _PREFIX), t.Var):
                found.append((t.Name(x.name, span=name), self.type(types[0])))
            else:
                raise error("syntax", entry, "expected a variable and its type", _PREFIX)
        return found


def _phrase(span: Span, *, is_command: bool) -> t.Node:
    phrase: t.Node = phrases.read(span, "BODY", FORM)
    phrases.refuse_run_forms(phrase, FORM)
    if isinstance(phrase, t.Command) != is_command:
        raise _wrong_form(span, is_command=is_command)
    return phrase


def _wrong_form(span: Span, *, is_command: bool) -> WppError:
    if is_command:
        return error("syntax", span, "an expression has a type: its judgement is `e : τ`", FORM)
    return error("syntax", span, "a command has no type: its judgement is `c cwf`", FORM)


def _lines(source: Source) -> Iterator[Span]:
    """A judgement goes on over the next lines, if those close its brackets."""
    count = source.text.count("\n") + 1
    lines = (phrases.stripped(source.line_span(source.first_line + n)) for n in range(count))
    waiting: list[Span] = []
    opened = 0
    for line in (each for each in lines if each.text):
        waiting.append(line)
        if (opened := opened + phrases.depth(line)) <= 0:
            yield waiting[0].through(line)
            waiting, opened = [], 0
        elif phrases.without_rule(line)[1]:
            break
    if waiting:
        raise error("syntax", waiting[0], "a bracket on this line is not closed", FORM)
