"""From text to tree. Each function here builds one rule of `grammar.lark`."""

from collections.abc import Callable
from pathlib import Path

from wpp.common.errors.diagnostics import Diagnostic, diagnostic
from wpp.common.parsing.parser import STRAY, Parser, Token, list_node, node, read_integer, read_name
from wpp.common.text.source import Source, Span
from wpp.syntax import tree as t
from wpp.syntax.errors import WppMistake, not_last


def _cell(span: Span, *items: t.Item) -> t.Cell | None:
    seen: set[str] = set()
    resolved: list[t.Item] = []
    for item in items:
        match item:
            case t.Decl(None, name, False, value) if name.text in seen:
                # This cell has declared the name, so `x := e` is the report's assignment.
                resolved.append(_assign(item.span, name, value))
            case _:
                seen.update(decl.name.text for decl in t.declared(item))
                resolved.append(item)
        if isinstance(item, t.Expr | t.Call) and item is not items[-1]:
            raise not_last(item)
    cell = None
    for item in reversed(resolved):
        cell = t.Cell(item, cell, span=item.span.through(span))
    return cell


def _seq(span: Span, *commands: t.Command) -> t.Command:
    rest = commands[-1]
    for first in reversed(commands[:-1]):
        rest = t.Seq(first, rest, span=first.span.through(span))
    return rest


def _vars(span: Span, decls: tuple[t.Decl, ...], body: t.Command, *, stays: bool) -> t.Command:
    for decl in reversed(decls):
        whole = span if decl is decls[0] else decl.span.through(span)
        body = t.Vars(decl, body, stays, span=whole)
    return body


def _function(
    span: Span,
    name: t.Name,
    params: tuple[t.Param, ...],
    decls: tuple[t.Decl, ...],
    body: t.Command,
    result: t.Expr,
) -> t.FunctionDecl:
    inner = t.Return(body, result, span=body.span.through(span))
    scope = (decls[0] if decls else inner).span.through(span)
    return t.FunctionDecl(name, params, _vars(scope, decls, inner, stays=True), span=span)


def _var(name: t.Name) -> t.Var:
    return t.Var(name.text, span=name.span)


def _assign(span: Span, name: t.Name, value: t.Expr | t.Call) -> t.Assign:
    return t.Assign(_var(name), value, span=span)


def _subtract(span: Span, left: t.Expr, minus: Span, right: t.Expr) -> t.Plus:
    return t.Plus(left, t.Neg(right, span=minus.through(span)), span=span)


def _name_pattern(span: Span, name: t.Name) -> t.Pattern:
    return t.Wildcard(span=span) if name.text == "_" else t.VarPattern(name.text, span=span)


_BUILD: dict[str, Callable[..., object]] = {
    "start": _cell,
    "group": lambda _, inner: inner,
    "type_decl": node(t.TypeDecl),
    "function": _function,
    "params": lambda _, *params: params,
    "param": node(t.Param),
    "report_param": lambda span, name, type_: t.Param(type_, name, span=span),
    "vars": lambda _, *decls: decls,
    "plain_decl": lambda span, name, e: t.Decl(None, name, False, e, span=span),
    "new_decl": lambda span, name, e: t.Decl(None, name, True, e, span=span),
    "typed_decl": lambda span, type_, name, e: t.Decl(type_, name, False, e, span=span),
    "typed_new_decl": lambda span, type_, name, e: t.Decl(type_, name, True, e, span=span),
    "globals": lambda span, decls, body: _vars(span, decls, body, stays=True),
    "locals": lambda span, decls, body: _vars(span, decls, body, stays=False),
    "seq": _seq,
    "skip": node(t.Skip),
    "loop": node(t.While),
    "branch": node(t.If),
    "assign": _assign,
    "store": lambda span, name, e: t.Store(_var(name), e, span=span),
    "call": lambda span, name, *arguments: t.Call(name, arguments, span=span),
    "plus": node(t.Plus),
    "minus": lambda span: span,
    "subtract": _subtract,
    "mult": node(t.Mult),
    "inj": lambda span, label, e: t.Inj(label.text, e, span=span),
    "neg": node(t.Neg),
    "deref": node(t.Deref),
    "index": node(t.Index),
    "int": node(t.Int),
    "loc": node(t.Loc),
    "var": lambda _, name: _var(name),
    "tuple": list_node(t.Tuple),
    "case": lambda span, subject, *arms: t.Case(subject, arms, span=span),
    "arm": node(t.Arm),
    "name_pattern": _name_pattern,
    "int_pattern": node(t.IntPattern),
    "negative_pattern": lambda span, number: t.IntPattern(-number, span=span),
    "label_pattern": node(t.LabelPattern),
    "tuple_pattern": list_node(t.TuplePattern),
    "int_type": node(t.IntType),
    "named_type": lambda span, name: t.NamedType(name.text, span=span),
    "ptr_type": node(t.PtrType),
    "tuple_type": list_node(t.TupleType),
    "sum_type": list_node(t.SumType),
    "variant": node(t.Variant),
}

PARSER = Parser(
    Path(__file__).with_name("grammar.lark"),
    _BUILD,
    read={
        "NAME": read_name,
        "INT": read_integer,
        "ADDRESS": lambda token: int(token.text[1:]),
    },
    nesting={"locals", "loop", "branch", "inj", "neg", "deref", "case", "label_pattern"},
)


def program_tokens(source: Source) -> list[Token]:
    """In a program, `@` is a stray character."""
    tokens = PARSER.tokens(source)
    for index, (kind, _, span) in enumerate(tokens if "@" in source.text else ()):
        if kind == "ADDRESS":
            return [*tokens[:index], Token(STRAY, "@", span._replace(end=span.start + 1))]
    return tokens


def parse(source: Source, warnings: list[Diagnostic], *, addresses: bool = False) -> t.Cell | None:
    tokens = PARSER.tokens(source) if addresses else program_tokens(source)
    cell: t.Cell | None = PARSER.parse(tokens, WppMistake)
    if spelled_if := next((token for token in tokens if token.text == "if"), None):
        warnings.append(
            diagnostic(
                "warning",
                "if-zero",
                spelled_if.span,
                "`if` takes its `then` branch when the condition is 0",
                "That is the opposite of C and Python. Write `ifz`, which says so.",
            )
        )
    return cell
