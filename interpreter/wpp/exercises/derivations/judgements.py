"""Reads the lines of a `%%derive` cell into a tree of claims."""

import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from unicodedata import normalize

from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import quote
from wpp.common.shapes.derivation import SILENT
from wpp.common.text.printing import render
from wpp.common.text.source import Source, Span
from wpp.exercises import phrases
from wpp.statics.commands import CommandChecker
from wpp.statics.environment import Context, Environment, Function
from wpp.statics.types import Named, Ptr, Sum, Tuple, Type, components
from wpp.syntax import printer
from wpp.syntax import tree as t

FORM = "A line is `e : τ`, `τ <: τ'`, `c cwf` or `τ twf`, and then a rule: `x : int  by T-Var`."
_PREFIX = (
    "Before `|-` stand the variables that are added, as in `y : int, p : Ptr(int) |- *p : int`."
)
_CONTEXT_NAME = r"Γ[\d₀-₉']*"
_GOES_ON = "|-", "⊢", "<:", "⪯", ",", "+", "*"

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

    @cached_property
    def spelling(self) -> str:
        return spelled(self.phrase)

    def function(self, environment: Environment) -> Function:
        """The checker takes a `return` only inside a function, so this stands for one."""
        return Function(t.FunctionDecl(t.Name(""), (), self.phrase), environment)

    @cached_property
    def is_vague(self) -> bool:
        """Is it a hole, or has its phrase one for a type? Then it is not known what it is about."""
        nodes = t.walk(self.phrase) if self.phrase else ()
        return self.kind == phrases.HOLE or any(map(is_type_hole, nodes))

    @cached_property
    def has_hole(self) -> bool:
        types = [*self.types, *(type_ for _, type_ in self.added)]
        return self.is_vague or not is_known(*types)

    def context(self, below: Context) -> Context:
        """To repeat a variable that a line below has added changes nothing."""
        fresh = [(x, τ) for x, τ in self.added if below.own.get(x.text, (x, None))[1] is not τ]
        return below.extend(fresh)


def spelled(phrase: t.Node | None) -> str:
    """The same for two phrases that differ only in how their sequences are grouped."""

    def parts(part: Any) -> Sequence[object]:
        return [part.first, "; ", part.rest] if isinstance(part, t.Seq) else printer.parts(part)

    return "" if phrase is None else render(phrase, parts, sys.maxsize)


def is_type_hole(node: t.Node) -> bool:
    return isinstance(node, t.NamedType) and node.name == phrases.HOLE


def is_known(*types: Type) -> bool:
    """No definition has a hole, so names are not looked into."""
    todo, seen = list(types), set[Type]()
    while todo:
        if (type_ := todo.pop()) is UNKNOWN:
            return False
        if not (isinstance(type_, Named) or type_ in seen):
            seen.add(type_)
            todo += components(type_)
    return True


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
    """If it is `forgiving`, a type or a premise that cannot be read is a hole."""

    def __init__(self, environment: Environment, *, forgiving: bool = False) -> None:
        self._forgiving = forgiving
        with_holes = environment._replace(types=environment.types.set(UNKNOWN.name, UNKNOWN))
        self._checker = CommandChecker(with_holes, SILENT, [], None)
        self._contexts: dict[str, Bindings] = {"Γ": []}

    def tree(self, source: Source) -> Line:
        spans = [span for span in _lines(source) if not self._defines_a_context(span)]
        if not spans:
            raise error("syntax", source.start, "write the conclusion on the first line", FORM)
        below = [(_indent(spans[0]), self._first_line(spans))]
        for span in spans[1:]:
            indent = _indent(span)
            while len(below) > 1 and below[-1][0] >= indent:
                below.pop()
            try:
                line = self.line(span)
                if below[-1][0] >= indent:
                    hint = "Indent each premise further than the line that it supports."
                    raise error("syntax", span, "a derivation has only one conclusion", hint)
            except WppError:
                if not self._forgiving:
                    raise
                line = Line(span, phrases.HOLE)
            below[-1][1].premises.append(line)
            below.append((indent, line))
        return below[0][1]

    def _first_line(self, spans: list[Span]) -> Line:
        try:
            return self.line(spans[0])
        except WppError:
            if arrow := phrases.find(spans[0].through(spans[-1]), f"{phrases.ARROW}|->|→"):
                said = "this is a step, and `%%derive` marks typing derivations"
                raise error("syntax", arrow, said, "Start the cell with `%%reduce`.") from None
            raise

    def _defines_a_context(self, span: Span) -> bool:
        """As under a picture: `Γ₁ = Γ, y : int`. What Γ itself holds is known."""
        name, *rest = phrases.split(span, "=")
        if len(rest) != 1 or not re.fullmatch(_CONTEXT_NAME, name.text):
            return False
        if name.text != "Γ":
            self._contexts[normalize("NFKC", name.text)] = self._bindings(rest[0])
        return True

    def line(self, whole: Span) -> Line:
        try:
            return self._line(whole)
        except WppError:
            if not self._forgiving:
                raise
        return self._salvaged(phrases.before_rule(whole))

    def _salvaged(self, claim: Span) -> Line:
        """An open line, with the judgement if that can be read, or else with its phrase."""
        with suppress(WppError):
            return self._line(claim)
        added, rest = self._prefixed(claim)
        phrase = phrases.read(next(phrases.split(rest, ":(?!=)")), "BODY", FORM)
        phrases.refuse_run_forms(phrase, FORM)
        if isinstance(phrase, t.Command):
            return Line(claim, "cwf", phrase, (), added)
        return Line(claim, ":", phrase, (UNKNOWN,), added)

    def _prefixed(self, claim: Span) -> tuple[Bindings, Span]:
        *prefix, rest = phrases.split(claim, r"\|-|⊢")
        return [binding for each in prefix for binding in self._bindings(each)], rest

    def _line(self, whole: Span) -> Line:
        if phrases.depth(whole) > 0:
            raise error("syntax", whole, "a bracket on this line is not closed", FORM)
        span, rule = phrases.without_rule(whole, FORM)
        added, span = self._prefixed(span)
        if span.text == phrases.HOLE:
            return Line(whole, phrases.HOLE)
        return Line(whole, *self._judgement(span), added, rule)

    def _judgement(self, span: Span) -> tuple[str, Any, tuple[Type, ...]]:
        if len(sides := list(phrases.split(span, "<:|⪯"))) == 2:
            return "⪯", None, tuple(map(self.type, sides))
        if colon := phrases.find(span, r":(?=\s*[ct]wf$)"):
            said = f"`{span.text[-3:]}` is no type, so no `:` stands before it"
            raise error("syntax", colon._replace(end=colon.start + 1), said, FORM)
        if len(sides := list(phrases.split(span, r"\btwf$"))) == 2:
            return "twf", phrases.read(sides[0], "TYPE", FORM), ()
        if len(sides := list(phrases.split(span, r"\bcwf$"))) == 2:
            return "cwf", _phrase(sides[0], is_command=True), ()
        if len(sides := list(phrases.split(span, ":(?!=)"))) == 2:
            return ":", _phrase(sides[0], is_command=False), (self.type(sides[1]),)
        raise error("syntax", span, "this is no judgement: it has no `: τ`, `<:` or `cwf`", FORM)

    def type(self, span: Span) -> Type:
        try:
            return self._checker.well_formed(phrases.read(span, "TYPE", FORM))
        except WppError as failure:
            if self._forgiving:
                return UNKNOWN
            if failure.code != "unknown-name":
                raise
            place, said, notes, _ = failure.diagnostics[-1]._report
            raise error(
                failure.code, place, said, *notes, phrases.not_defined(place.text)
            ) from None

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
            if len(found) > limits.CONTEXT_VARIABLES:
                limit = f"{limits.CONTEXT_VARIABLES:,} variables"
                raise error("limit", entry, f"this context is past its limit, {limit}")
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


def _indent(span: Span) -> int:
    return len(span.source.line_span(span.line)._replace(end=span.start).text.expandtabs(4))


def _lines(source: Source) -> Iterator[Span]:
    """A judgement goes on over the next line if a bracket is open, or if it ends in an operator.

    A rule ends it in any case.
    """
    first, opened = None, 0
    for line in phrases.lines(source.whole):
        first, opened = first or line, opened + phrases.depth(line)
        is_unfinished = opened > 0 or line.text.endswith(_GOES_ON)
        if not is_unfinished or phrases.without_rule(line)[1]:
            yield first.through(line)
            first, opened = None, 0
    if first:
        yield phrases.stripped(first.through(source.whole))
