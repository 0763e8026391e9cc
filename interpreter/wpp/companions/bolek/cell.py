"""The whole of Bolek. Γ maps names to integers, and `Γ ⊢ e → c` says that e has the value c."""

from dataclasses import dataclass
from pathlib import Path

from wpp.common.bindings.scope import Scope
from wpp.common.errors.diagnostics import error
from wpp.common.errors.wording import did_you_mean, quote
from wpp.common.integers import show_integer
from wpp.common.parsing.errors import Mistake
from wpp.common.parsing.nodes import Name, Node
from wpp.common.parsing.parser import Parser, node, read_integer, read_name
from wpp.common.parsing.quoting import as_written
from wpp.common.shapes.derivation import Statement
from wpp.common.text.naming import Phrase
from wpp.common.text.printing import cut
from wpp.companions.arithmetic import BUILD, Number, Operation, calculate, number_phrase
from wpp.companions.companion import Companion


@dataclass(frozen=True, eq=False)
class Where(Node):
    body: "Expr"
    name: Name
    bound: "Expr"


Expr = Number | Name | Operation | Where

_PARSER = Parser(
    Path(__file__).with_name("grammar.lark"),
    BUILD | {"where": node(Where)},
    read={"NAME": read_name, "INT": read_integer},
    nesting=(),
)


class _Mistake(Mistake):
    phrases = (("(", "an expression", "NAME INT ( -"), ("+", "an operator", "+ - * / %"))


_NOTATION = as_written(_PARSER, lambda _: "e")


@dataclass
class Evaluates:
    scope: Scope[int]
    expr: Expr
    value: int | None = None

    def statement(self) -> Statement:
        value = "?" if self.value is None else number_phrase(self.value)
        return Statement(self.scope, [Phrase(self.expr, _NOTATION), " → ", value])


class Bolek(Companion[None]):
    def check(self) -> None:
        self._program: Expr | None = _PARSER.parse(_PARSER.tokens(self.source), _Mistake)

    def evaluate(self) -> None:
        if self._program is not None:
            empty = Scope[int](lambda name, value: [f"{name} := ", number_phrase(value)])
            value = self.value_of(empty, self._program)
            self.value = cut(show_integer(value, self.width), self.width)

    def value_of(self, scope: Scope[int], expr: Expr) -> int:
        proof = self.proof
        proof.goal(Evaluates, scope, expr)
        match expr:
            case Number(value):
                proof.by("Const")
            case Name(name):
                proof.by("Var")
                if name not in scope.table:
                    hint = did_you_mean(name, scope.table) or f"Bind it with `… where {name} = …`."
                    raise error("unknown-name", expr.span, f"{quote(name)} has no value here", hint)
                value = scope.table[name]
            case Operation(operator, left, right):
                proof.by("Op")
                a, b = self.value_of(scope, left), self.value_of(scope, right)
                value = calculate(operator, a, b, expr.span)
            case Where(body, Name(name), bound):
                proof.by("Where")
                value = self.value_of(scope.extend({name: self.value_of(scope, bound)}), body)
        proof.proved(value=value)
        return value


CELL = Bolek
