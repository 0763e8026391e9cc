"""From Extended ML text to its tree."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from wpp.common.errors.diagnostics import error
from wpp.common.errors.wording import count, quote
from wpp.common.parsing.nodes import Name, Node
from wpp.common.parsing.parser import Parser, Token, distinct, list_node, node
from wpp.common.text.source import Source, Span
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.syntax.errors import EmlMistake, mark_unsupported

_COMMENT_OR_STRING = re.compile(r'\(\*|"(?:[^"\\\n]|\\.)*"')
_COMMENT_BRACKET = re.compile(r"\(\*|\*\)")


def _comments(source: Source) -> Iterator[tuple[int, int]]:
    """They nest, which no token of the grammar can."""
    at = 0
    while found := _COMMENT_OR_STRING.search(source.text, at):
        at, depth = found.end(), int(found[0] == "(*")
        while depth:
            if not (bracket := _COMMENT_BRACKET.search(source.text, at)):
                raise error("syntax", Span(source, *found.span()), "this comment is not closed")
            at, depth = bracket.end(), depth + (1 if bracket[0] == "(*" else -1)
        if found[0] == "(*":
            yield found.start(), at


def _without_comments(source: Source) -> str:
    pieces, at = [], 0
    for start, end in _comments(source):
        pieces += [source.text[at:start], " " * (end - start)]
        at = end
    return "".join([*pieces, source.text[at:]])


def _group(kind: Callable[..., Node], **more: bool) -> Callable[..., Node]:
    def build(span: Span, *bindings: Any) -> Node:
        distinct(binding.name for binding in bindings)
        distinct(c.name for binding in bindings for c in getattr(binding, "constructors", ()))
        return kind(bindings, **more, span=span)

    return build


def _type_binding(span: Span, *parts: Any) -> m.TypeBinding:
    parameters = parts[0] if isinstance(parts[0], tuple) else ()
    name, *rest = parts[bool(parameters) :]
    distinct(Name(parameter.text, span=parameter.span) for parameter in parameters)
    definition = next((part for part in rest if isinstance(part, m.Ty)), None)
    constructors = tuple(part for part in rest if isinstance(part, m.Binding))
    return m.TypeBinding(parameters, name, definition, constructors, span=span)


def _clause(span: Span, name: Name, *parts: Node) -> tuple[Name, m.Rule]:
    *patterns, body = parts
    if isinstance(result := patterns[-1], m.Ty):
        patterns, body = patterns[:-1], m.Annotated(body, result, span=body.span)
    return name, m.Rule(tuple(patterns), body, span=span)


def _clauses(span: Span, *clauses: tuple[Name, m.Rule]) -> m.Function:
    name, first = clauses[0]
    for other, clause in clauses:
        if other.text != name.text or len(clause.patterns) != len(first.patterns):
            takes = count(len(first.patterns), "argument")
            raise error(
                "syntax", clause.span, f"every clause must be of {quote(name.text)}, with {takes}"
            )
    return m.Function(name, tuple(clause for _, clause in clauses), span=span)


def _module(span: Span, name: Name, parameter: m.Binding | None, *parts: Node) -> m.ModuleBinding:
    return m.ModuleBinding(
        name, parameter, parts[0] if len(parts) == 2 else None, parts[-1], span=span
    )


def _layered(span: Span, variable: Node, pattern: Node) -> m.Layered:
    name = variable.phrase if isinstance(variable, m.Annotated) else variable
    if not isinstance(name, Name) or "." in name.text:
        raise error("syntax", variable.span, "only a variable can stand left of `as`")
    return m.Layered(variable, pattern, span=span)


def _it(span: Span, expression: Node) -> m.Val:
    return m.Val((m.Rule((Name("it", span=span),), expression, span=span),), span=span)


_OPERATORS = "op3 op4 op5 op6 op7 cons_op implies_op orelse_op andalso_op quantifier"
_BUILD: dict[str, Callable[..., object]] = {
    **dict.fromkeys(_OPERATORS.split(), lambda span: Name(span.text, span=span)),
    **dict.fromkeys(("typdesc", "typbind", "datbind"), _type_binding),
    **dict.fromkeys(("sigbind", "conbind", "valdesc", "strdesc"), node(m.Binding)),
    **dict.fromkeys(("rule", "valbind"), lambda span, p, body: m.Rule((p,), body, span=span)),
    **dict.fromkeys(("match", "tyvars"), lambda _, *parts: parts),
    **dict.fromkeys(("start", "struct"), list_node(m.Struct)),
    **dict.fromkeys(("type_dec", "type_spec"), _group(m.Types)),
    **dict.fromkeys(("structure_dec", "functor_dec"), _group(m.Modules)),
    "group": lambda _, inner: inner,
    "it": _it,
    "signature_dec": _group(m.Signatures),
    "funbind": lambda span, name, x, sig, *rest: _module(span, name, m.Binding(x, sig), *rest),
    "strbind": lambda span, name, *rest: _module(span, name, None, *rest),
    "datatype_dec": _group(m.Datatypes),
    "axiom_dec": list_node(m.Axioms),
    "functor_application": node(m.FunctorApplication),
    "sig": list_node(m.Sig),
    "eqtype_spec": _group(m.Types, equality=True),
    "val_spec": _group(m.ValSpec),
    "structure_spec": _group(m.StructureSpec),
    "include_spec": list_node(m.Include),
    "sharing_spec": list_node(m.Sharing),
    "equation": list_node(m.Equation),
    "val_dec": list_node(m.Val),
    "fun_dec": _group(m.Fun),
    "clauses": _clauses,
    "clause": _clause,
    "logic": node(m.Logic),
    "annotated": node(m.Annotated),
    "branch": node(m.If),
    "case": node(m.Case),
    "fn": node(m.Fn),
    "quantified": node(m.Quantified),
    "infix": lambda span, a, op, b: m.Apply(
        op, m.Tuple((a, b), operands=True, span=span), span=span
    ),
    "apply": node(m.Apply),
    "tuple": lambda span, *items: items[0] if len(items) == 1 else m.Tuple(items, span=span),
    "list": list_node(m.List),
    "let": lambda span, *parts: m.Let(parts[:-1], parts[-1], span=span),
    "hole": node(m.Hole),
    "constant": node(m.Constant),
    "layered": _layered,
    "arrow": lambda span, *sides: m.AppliedType(sides, Name("->"), span=span),
    "product": lambda span, *items: m.AppliedType(items, Name("*"), span=span),
    "applied_ty": lambda span, *parts: m.AppliedType(parts[:-1], parts[-1], span=span),
}


def _identifier(token: Token) -> Name:
    return Name(token.text, span=token.span)


PARSER = Parser(
    Path(__file__).with_name("grammar.lark"),
    _BUILD,
    read={
        "NAME": _identifier,
        "SYMBOL": _identifier,
        "LONG_NAME": _identifier,
        "TYPE_VARIABLE": lambda token: m.TypeVariable(token.text, span=token.span),
    },
    nesting={"branch", "case", "fn", "quantified", "let", "struct", "sig"},
    prepare=_without_comments,
)


def parse(source: Source) -> m.Struct:
    tokens = [mark_unsupported(token) for token in PARSER.tokens(source)]
    return PARSER.parse(tokens, EmlMistake) or m.Struct((), span=source.start)
