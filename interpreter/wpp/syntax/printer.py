"""From tree to text, in the original's spelling. The text parses back to the same tree."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from wpp.common.integers import show_integer
from wpp.common.text.naming import Notation, Phrase
from wpp.common.text.printing import abbreviate, render, separated
from wpp.syntax import tree as t

# How tightly each form holds together, loosest first.
LABEL, SUM, PRODUCT, PREFIX, ATOM = range(5)
_TIGHTNESS = {t.Inj: LABEL, t.Plus: SUM, t.Mult: PRODUCT, t.Neg: PREFIX, t.Deref: PREFIX}


class Operand(NamedTuple):
    """An expression in a place where anything looser than `needs` takes parentheses."""

    expr: t.Node
    needs: int


def tightness(node: object) -> int:
    return _TIGHTNESS.get(type(node), ATOM)


def show(node: t.Node | None, limit: int = sys.maxsize) -> str:
    return "" if node is None else render(node, parts, limit)


def sketch(node: t.Node, width: int) -> str:
    return abbreviate(node, parts, width)


def letter(node: object) -> str:
    """What the rules call such a phrase."""
    kinds = (
        (t.Expr | t.Call, "e"),
        (t.Command, "c"),
        (t.TypeExpr, "τ"),
        (t.Cell, "p"),
        (t.Pattern, "π"),
    )
    return next((name for kind, name in kinds if isinstance(node, kind)), "")


def phrase_of(node: t.Node) -> Phrase:
    return Phrase(node, _NOTATION)


def _own_parts(phrase: t.Node | Operand) -> Sequence[object]:
    """As `parts`, but an operand stays whole, so that it can be named."""
    if isinstance(phrase, Operand) and tightness(phrase.expr) >= phrase.needs:
        return [phrase.expr]
    return parts(phrase)


_NOTATION = Notation(_own_parts, letter)


def parts(phrase: t.Node | Operand) -> Sequence[object]:
    match phrase:
        case Operand(expr, needs):
            return ["(", expr, ")"] if tightness(expr) < needs else parts(expr)
        case t.Name(name) | t.Var(name) | t.VarPattern(name) | t.NamedType(name):
            return [name]
        case t.Int(value) | t.IntPattern(value):
            return [show_integer(value)]
        case t.Plus(left, right):
            return [Operand(left, SUM), " + ", Operand(right, PRODUCT)]
        case t.Mult(left, right):
            return [Operand(left, PRODUCT), " * ", Operand(right, PREFIX)]
        case t.Neg(operand):
            return ["-", Operand(operand, PREFIX)]
        case t.Deref(pointer):
            return ["*", Operand(pointer, PREFIX)]
        case t.Index(subject, index):
            return [Operand(subject, ATOM), "[", index, "]"]
        case t.Tuple(items) | t.TuplePattern(items):
            return ["tuple(", *separated(", ", items), ")"]
        case t.Inj(label, payload):
            # `l.1 + 2` would parse the same, but reads as if the label held only the 1.
            return [f"{label}.", payload if type(payload) is t.Inj else Operand(payload, PREFIX)]
        case t.Case(subject, arms):
            return ["case ", subject, " {", *separated(" | ", arms), "}"]
        case t.Arm(left, right) | t.Variant(left, right):
            return [left, " -> ", right]
        case t.Call(function, arguments):
            return [f"{function.text}(", *separated(", ", arguments), ")"]
        case t.Wildcard():
            return ["_"]
        case t.LabelPattern(label, payload):
            return [f"{label.text}.", payload]
        case t.IntType():
            return ["int"]
        case t.PtrType(target):
            return ["Ptr(", target, ")"]
        case t.TupleType(items):
            return ["Tuple(", *separated(", ", items), ")"]
        case t.SumType(variants):
            return ["Sum(", *separated(" | ", variants), ")"]
    return _command_parts(phrase)


def _command_parts(node: t.Node) -> Sequence[object]:
    match node:
        case t.Skip():
            return ["skip"]
        case t.Assign(target, value):
            return [f"{target.name} = ", value]
        case t.Store(pointer, value):
            return [f"*{pointer.name} = ", value]
        case t.Seq(first, rest):
            return [*(_braced(first) if isinstance(first, t.Seq) else [first]), "; ", rest]
        case t.If(condition, if_zero, otherwise):
            return ["ifz ", condition, " then ", *_body(if_zero), " else ", *_body(otherwise)]
        case t.While(condition, body):
            return ["while ", condition, " do ", *_braced(body)]
        case t.Decl(annotation, name, new, value):
            typed = [] if annotation is None else [annotation, " "]
            return [*typed, f"{name.text} := {'new ' if new else ''}", value]
        case t.Vars():
            return ["vars(", *_decls_and_body(node)]
        case _MoreDecls(rest):
            return _decls_and_body(rest)
        case t.Return(body, result):
            return [*_braced(body), " return ", result]
        case t.Param(annotation, name):
            return [annotation, f" {name.text}"]
        case t.TypeDecl(name, definition):
            return [f"type {name.text} = ", definition]
        case t.FunctionDecl(name, params, body):
            header = [f"function {name.text}(", *separated(", ", params), ") = "]
            return [*header, *([] if isinstance(body, t.Vars) else ["vars() in "]), body]
        case t.Cell(first, rest):
            # Without braces, a sequence would be several items, and locals would be globals.
            inner = isinstance(first, t.Seq) or (isinstance(first, t.Vars) and not first.stays)
            return [*(_braced(first) if inner else [first]), *(["; ", rest] if rest else [])]
        case t.Made():
            return node.parts()
    raise TypeError(f"not a W++ phrase: {node!r}")


@dataclass(frozen=True, eq=False)
class _MoreDecls(t.Node):
    """The rest of a long `vars`, which a cut text never has to visit."""

    rest: t.Vars


def _decls_and_body(first: t.Vars) -> list[object]:
    decls: list[t.Decl] = []
    node: t.Command = first
    while isinstance(node, t.Vars) and node.stays == first.stays:
        if len(decls) == 50:
            return [*separated(", ", decls), ", ", _MoreDecls(node)]
        decls.append(node.decl)
        node = node.body
    body = [node] if isinstance(node, t.Return) else _braced(node)
    return [*separated(", ", decls), ") in ", *body]


def _braced(command: t.Node) -> list[object]:
    return ["{ ", command, " }"]


def _body(command: t.Command) -> list[object]:
    return [command] if isinstance(command, t.Skip | t.If) else _braced(command)
