"""The judgement that uwu's derivations are made of."""

from collections.abc import Sequence
from dataclasses import dataclass

from wpp.common.bindings.scope import Scope
from wpp.common.parsing.nodes import Name, Node
from wpp.common.parsing.quoting import as_written
from wpp.common.shapes.derivation import Statement
from wpp.common.text.naming import Notation, Phrase
from wpp.companions.unification import Letters, Scheme, Type
from wpp.companions.uwu.statics.types import scheme_line, type_phrase
from wpp.companions.uwu.syntax import tree as u
from wpp.companions.uwu.syntax.parser import PARSER


def _is_partial(node: Node) -> bool:
    return isinstance(node, u.Call) and node.partial


def _letter(node: Node) -> str:
    if isinstance(node, u.Block) and len(node.lines) == 1:
        return ""
    whole = isinstance(node, u.Expr) and not isinstance(node, u.Unit) and not _is_partial(node)
    return "e" * whole


_WRITTEN = as_written(PARSER, _letter, lambda node: "; " if isinstance(node, u.Block) else " ")


def _parts(node: Node) -> Sequence[object]:
    """The source does not close the bracket of a partial call."""
    written = _WRITTEN.parts(node)
    return [*written, ")"] if _is_partial(node) else written


_NOTATION = Notation(_parts, _letter)


@dataclass
class HasType:
    """It is printed last of all, and so with the last substitution applied."""

    scope: Scope[Scheme]
    expr: u.Expr
    letters: Letters
    type: Type | Scheme | None = None

    def statement(self) -> Statement:
        expr, type_ = self.expr, self.type
        line: list[str | Phrase] = ["unit" if isinstance(expr, u.Unit) else Phrase(expr, _NOTATION)]
        line.append(" : ")
        if isinstance(type_, Scheme):
            line += scheme_line(type_, self.letters)
        else:
            line.append("?" if type_ is None else type_phrase(type_, self.letters))
        return Statement(self.scope, line, expr.text if isinstance(expr, Name) else None)
