"""Groups each row of operands and operators, by the `infix` directives that are in scope."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import count, quote
from wpp.common.parsing.nodes import Name, Node, with_children
from wpp.common.text.source import Span
from wpp.companions.eml.syntax import derived
from wpp.companions.eml.syntax import tree as m

# The parser makes these five, and none of them is left after grouping.


@dataclass(frozen=True, eq=False)
class Row(Node):
    items: tuple[Node, ...]
    is_pattern: bool = False


@dataclass(frozen=True, eq=False)
class Bracketed(Node):
    phrase: Node


@dataclass(frozen=True, eq=False)
class Prefixed(Node):
    """`op name`"""

    name: Name


@dataclass(frozen=True, eq=False)
class Clause(Node):
    head: tuple[Node, ...]
    result: m.Ty | None
    body: Node


@dataclass(frozen=True, eq=False)
class Clauses(Node):
    clauses: tuple[Clause, ...]


class _Operand(NamedTuple):
    """The `span` includes any brackets around the phrase."""

    phrase: Node
    span: Span


class Grouping:
    """`fixities` has the latest directive for each identifier, and `given` all that still hold."""

    def __init__(self, fixities: FrozenMap[m.Directive]) -> None:
        self.fixities = fixities
        self.given: list[m.Directive] = []

    def grouped(self, node: Any) -> Any:
        match node:
            case Name() | m.Constant() | m.AppliedType():
                return node
            case Row():
                return self._row(node)
            case Bracketed(phrase):
                return self.grouped(phrase)
            case Prefixed(name):
                return Name(name.text, span=node.span)
            case Clauses():
                return self._function(node)
            case m.Layered(Row((*before, operator, variable), _), pattern) if self._infix(operator):
                # `as` takes only the variable: `x :: rest as pat` is `x :: (rest as pat)`.
                inner = m.Layered(variable, pattern, span=variable.span.through(node.span))
                return self._row(Row((*before, operator, inner), True, span=node.span))
            case m.Directive():
                self._obey(node)
                return node
            case m.Let() | m.StructureLet() | m.Struct():
                outer, first = self.fixities, len(self.given)
                node = with_children(node, self.grouped)
                self.fixities, self.given[first:] = outer, []
                return node
            case m.Local():
                return self._local(node)
        return with_children(node, self.grouped)

    def _obey(self, directive: m.Directive) -> None:
        self.given.append(directive)
        self.fixities = self.fixities.updated({name.text: directive for name in directive.names})

    def _local(self, local: m.Local) -> m.Local:
        outer, first = self.fixities, len(self.given)
        hidden = tuple([self.grouped(each) for each in local.hidden])
        del self.given[first:]
        shown = tuple([self.grouped(each) for each in local.shown])
        lasting, self.fixities, self.given[first:] = self.given[first:], outer, []
        for directive in lasting:
            self._obey(directive)
        return m.Local(hidden, shown, span=local.span)

    def _infix(self, item: Node) -> m.Directive | None:
        directive = self.fixities.get(item.text) if isinstance(item, Name) else None
        return directive if directive and directive.word != "nonfix" else None

    def _row(self, row: Row) -> Node:
        """Application binds tightest. An operator waits until the next one is known."""
        operands: list[_Operand] = []
        waiting: list[tuple[Name, m.Directive]] = []

        def apply_latest() -> None:
            right, left = operands.pop(), operands.pop()
            span = left.span.through(right.span)
            applied = derived.infixed(span, left.phrase, waiting.pop()[0], right.phrase)
            operands.append(_Operand(applied, span))

        for item in row.items:
            wants_operand = len(operands) == len(waiting)
            if isinstance(item, Name) and (fixity := self._infix(item)):
                if wants_operand:
                    raise _no_operand(item, "left")
                while waiting and _goes_first(waiting[-1][1], fixity):
                    apply_latest()
                waiting.append((item, fixity))
            elif wants_operand:
                operands.append(_Operand(self.grouped(item), item.span))
            else:
                function, start = operands.pop()
                span = start.through(item.span)
                if row.is_pattern and not isinstance(function, Name):
                    headline = "in a pattern only a constructor is applied, and to one argument"
                    raise error("syntax", span, headline)
                operands.append(_Operand(m.Apply(function, self.grouped(item), span=span), span))
        if len(operands) == len(waiting):
            raise _no_operand(waiting[-1][0], "right")
        while waiting:
            apply_latest()
        return operands[0].phrase

    def _function(self, function: Clauses) -> m.Function:
        heads = [self._head(clause) for clause in function.clauses]
        name, first = heads[0]
        rules = []
        for clause, (other, patterns) in zip(function.clauses, heads, strict=True):
            if other.text != name.text or len(patterns) != len(first):
                takes = count(len(first), "argument")
                headline = f"every clause must be of {quote(name.text)}, with {takes}"
                raise error("syntax", clause.span, headline)
            body = derived.result(self.grouped(clause.body), clause.result)
            rules.append(m.Rule(patterns, body, span=clause.span))
        return m.Function(name, tuple(rules), span=function.span)

    def _head(self, clause: Clause) -> tuple[Name, tuple[Node, ...]]:
        """`f a b`, `a ++ b`, or `(a ++ b) c`."""
        first, *rest = clause.head
        if self._is_infixed(clause.head):
            first, rest = Row(clause.head, True, span=first.span.through(rest[-1].span)), []
        elif isinstance(first, Bracketed) and isinstance(first.phrase, Row):
            first = first.phrase if self._is_infixed(first.phrase.items) else first
        for index, item in enumerate((first, *rest)):
            if isinstance(item, Name) and self._infix(item):
                forms = f"`fun a {item.text} b = …` or `fun op {item.text} (a, b) = …`"
                hint = f"To define it, write {forms}."
                if index > 1:
                    hint = (
                        f"An argument that uses it needs brackets: `fun f (a {item.text} b) = …`."
                    )
                raise error("syntax", item.span, f"{quote(item.text)} is infix", hint)
        head, patterns = self.grouped(first), [self.grouped(item) for item in rest]
        if isinstance(first, Row):
            head, patterns = head.function, [head.argument, *patterns]
        if not isinstance(head, Name) or "." in head.text or isinstance(first, Bracketed):
            raise error("syntax", first.span, "a clause starts with the name of its function")
        if not patterns:
            hint = "A function takes an argument, if only `()`. A value is declared with `val`."
            raise error("syntax", head.span, f"{quote(head.text)} has no argument", hint)
        return head, tuple(patterns)

    def _is_infixed(self, items: Sequence[Node]) -> bool:
        return len(items) == 3 and self._infix(items[1]) is not None


def _goes_first(earlier: m.Directive, later: m.Directive) -> bool:
    if earlier.precedence != later.precedence:
        return earlier.precedence > later.precedence
    return "infix" in (earlier.word, later.word)


def _no_operand(operator: Name, side: str) -> WppError:
    headline = f"{quote(operator.text)} is infix, and has no operand on its {side}"
    hint = f"As a function by itself it is `op {operator.text}`."
    if operator.text == "-" and side == "left":
        hint = "A negative number is written with `~`, as in `~1`."
    return error("syntax", operator.span, headline, hint)
