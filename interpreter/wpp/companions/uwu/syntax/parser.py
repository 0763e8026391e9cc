"""From uwu text to its tree."""

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from wpp.common.parsing.errors import Mistake
from wpp.common.parsing.nodes import Name, walk
from wpp.common.parsing.parser import END, Parser, Token, distinct, node, read_name
from wpp.common.text.source import Source, Span
from wpp.companions.uwu.syntax import tree as u

T = TypeVar("T")

_OPERATORS = "== != < > <= >= + - ++ | * / // %"
_CONTINUING = {*_OPERATORS.split(), "="}


class _Item(NamedTuple):
    """A line or an argument. The `span` includes any brackets around it."""

    span: Span
    expr: u.Expr


def _bare(items: Iterable[_Item]) -> tuple[u.Expr, ...]:
    return tuple(item.expr for item in items)


def _find(kind: type[T], parts: Iterable[object]) -> T | None:
    return next((part for part in parts if isinstance(part, kind)), None)


def _block(span: Span, *parts: Any) -> u.Block:
    return u.Block(_find(u.Hint, parts), _bare(_find(list, parts) or ()), span=span)


def _call(span: Span, callee: u.Expr, arguments: tuple[_Item, ...]) -> u.Expr:
    if not arguments:
        unit = u.Unit(span=Span(span.source, span.end - 1, span.end))
        return u.Call(callee, unit, span=span)
    for argument in arguments[:-1]:
        callee = u.Call(callee, argument.expr, partial=True, span=span.through(argument.span))
    return u.Call(callee, arguments[-1].expr, span=span)


def _define(span: Span, name: Name, *parts: Any) -> u.Def:
    params = tuple(part for part in parts if isinstance(part, u.Param))
    distinct(param.name for param in params)
    return u.Def(
        name, _find(tuple, parts) or (), params, _find(u.Hint, parts), parts[-1], span=span
    )


def _branch(span: Span, condition: u.Expr, *parts: Any) -> u.If:
    lines = _find(list, parts)
    place = (
        lines[0].span.through(lines[-1].span)
        if lines
        else Span(span.source, condition.span.end, condition.span.end)
    )
    return u.If(condition, _block(place, *parts), parts[-1], span=span)


def _arm(span: Span, pattern: Name | u.Construct, body: u.Block) -> u.Arm:
    distinct(name for name in walk(pattern) if isinstance(name, Name))
    return u.Arm(pattern, body, span=span)


def _enum(span: Span, name: Name, *parts: Any) -> u.Enum:
    variants = tuple(part for part in parts if isinstance(part, u.Variant))
    distinct(variant.name for variant in variants)
    return u.Enum(name, _find(tuple, parts) or (), variants, span=span)


def _variables(_: Span, *names: Name) -> tuple[Name, ...]:
    distinct(names)
    return names


def _string(token: Token) -> str:
    return re.sub(r"\\(.)", lambda m: {"n": "\n", "t": "\t"}.get(m[1], m[1]), token.text[1:-1])


_BUILD: dict[str, Callable[..., object]] = {
    **dict.fromkeys(("equality_op", "order_op", "sum_op", "product_op"), lambda span: span.text),
    "group": lambda _, inner: inner,
    "item": _Item,
    "lines": lambda _, *lines: list(lines),
    "arguments": lambda _, *arguments: arguments,
    "binary": node(u.Binary),
    "negate": node(u.Negate),
    "let": lambda span, name, *rest: u.Let(name, _find(u.Hint, rest), rest[-1], span=span),
    "call": _call,
    "number": node(u.Number),
    "string": node(u.String),
    "external": node(u.External),
    "construct": lambda span, name, fields=(): u.Construct(name.text, _bare(fields), span=span),
    "constructor_pattern": lambda span, name, *fields: u.Construct(name.text, fields, span=span),
    "array": lambda span, *items: u.Array(_bare(items), span=span),
    "do": _block,
    "define": _define,
    "param": node(u.Param),
    "branch": _branch,
    "else_if": _branch,
    "else_block": _block,
    "no_else": lambda _: None,
    "case": lambda span, subject, *arms: u.Case(subject, arms, span=span),
    "arm": _arm,
    "enum": _enum,
    "variant": lambda span, name, *fields: u.Variant(name, fields, span=span),
    "type": lambda span, name, *arguments: u.Hint(name.text, arguments, span=span),
    "variables": _variables,
}

PARSER = Parser(
    Path(__file__).with_name("grammar.lark"),
    _BUILD,
    read={
        "NAME": read_name,
        "CAPITALISED": read_name,
        "NUMBER": lambda token: token.text,
        "STRING": _string,
        "EXTERNAL": lambda token: token.text[1:-1],
    },
    nesting={"do", "branch", "negate", "let", "type"},
)


class _Mistake(Mistake):
    phrases = (
        (
            "def",
            "an expression",
            "NAME CAPITALISED NUMBER STRING EXTERNAL ( [ - do def if case enum",
        ),
        ("++", "an operator", f"{_OPERATORS} ( : ="),
    )
    separators = (",",)
    habits = "wpp.companions.uwu.syntax.habits"
    comment = "#"

    def form(self) -> str:
        if self.found.type == END and "end" in self.expected:
            return "Every `do`, `if` and `case` is closed by its own `end`."
        return ""


def _adjusted(tokens: list[Token]) -> Iterator[Token]:
    """Drops a line break after an operator, and splits a `>=` whose `>` closes a type."""
    kinds = {text: kind for kind, text in PARSER.spellings.items()}
    previous, angles = "", None
    for token in tokens:
        (source, start, end), in_a_type = token.span, bool(angles)
        if token.text == ">=" and angles:
            yield Token(kinds[">"], ">", Span(source, start, start + 1))
            yield Token(kinds["="], "=", Span(source, start + 1, end))
        elif token.type != "NL" or previous not in _CONTINUING:
            yield token
        if token.text in (":", "enum"):
            angles = 0
        elif angles is not None and (token.type == "CAPITALISED" or token.text in ("<", ">", ",")):
            angles += (token.text == "<") - (token.text == ">")
            angles = None if angles == 0 and token.type != "CAPITALISED" else angles
        else:
            angles = None
        previous = "" if in_a_type and token.text == ">" else token.text


def parse(source: Source) -> u.Block:
    tokens = list(_adjusted(PARSER.tokens(source)))
    return _block(source.whole, PARSER.parse(tokens, _Mistake))
