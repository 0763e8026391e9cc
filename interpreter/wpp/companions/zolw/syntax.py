"""The syntax of Żółw."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from wpp.common.errors.diagnostics import error
from wpp.common.parsing.errors import Mistake
from wpp.common.parsing.nodes import Name, Node
from wpp.common.parsing.parser import Parser, list_node, node, read_integer, read_name
from wpp.common.text.source import Source, Span
from wpp.companions.arithmetic import BUILD, Number, Operation


@dataclass(frozen=True, eq=False)
class String(Node):
    text: str


@dataclass(frozen=True, eq=False)
class Null(Node):
    pass


@dataclass(frozen=True, eq=False)
class New(Node):
    pass


@dataclass(frozen=True, eq=False)
class IsNull(Node):
    operand: Expr


@dataclass(frozen=True, eq=False)
class Field(Node):
    owner: Expr
    label: Label


@dataclass(frozen=True, eq=False)
class Label(Node):
    """The name of a field, which is no use of a variable."""

    text: str


@dataclass(frozen=True, eq=False)
class Call(Node):
    callee: Expr
    arguments: tuple[Expr, ...]


Expr = Number | String | Null | New | IsNull | Name | Field | Operation | Call


@dataclass(frozen=True, eq=False)
class Skip(Node):
    pass


@dataclass(frozen=True, eq=False)
class Print(Node):
    operand: Expr


@dataclass(frozen=True, eq=False)
class Var(Node):
    name: Name
    value: Expr


@dataclass(frozen=True, eq=False)
class Assign(Node):
    target: Name | Field
    value: Expr


@dataclass(frozen=True, eq=False)
class Block(Node):
    statements: tuple[Statement, ...]


@dataclass(frozen=True, eq=False)
class If(Node):
    condition: Expr
    then: Statement
    otherwise: Statement


@dataclass(frozen=True, eq=False)
class While(Node):
    condition: Expr
    body: Statement


@dataclass(frozen=True, eq=False)
class Fun(Node):
    name: Name
    params: tuple[Name, ...]
    body: Statement


Statement = Skip | Print | Var | Assign | Block | If | While | Fun


def _assign(span: Span, target: Expr, value: Expr) -> Assign:
    if not isinstance(target, Name | Field):
        raise error("syntax", target.span, "only a name or a field can stand left of `=`")
    return Assign(target, value, span=span)


PARSER = Parser(
    Path(__file__).with_name("grammar.lark"),
    {
        **BUILD,
        "string": node(String),
        "null": node(Null),
        "new": node(New),
        "isnull": node(IsNull),
        "field": lambda span, owner, name: Field(owner, Label(name.text), span=span),
        "call": lambda span, callee, *arguments: Call(callee, arguments, span=span),
        "skip": node(Skip),
        "print": node(Print),
        "var": node(Var),
        "assign": _assign,
        "block": list_node(Block),
        "branch": node(If),
        "loop": node(While),
        "fun": node(Fun),
        "params": lambda _, *names: names,
    },
    read={"NAME": read_name, "INT": read_integer, "STRING": lambda token: token.text[1:-1]},
    nesting={"branch", "loop", "fun"},
)


class _Mistake(Mistake):
    phrases = (
        (
            "skip",
            "a statement",
            "NAME INT STRING ( - { new null isnull skip print var if while fun",
        ),
        ("null", "an expression", "NAME INT STRING ( - new null isnull"),
        ("+", "an operator", "+ - * / % . ("),
    )
    separators = (";", ",")
    habits = "wpp.companions.zolw.habits"

    def form(self) -> str:
        if "else" in self.expected:
            return "Every `if` has an `else`, with no `;` before it: `if (e) … else skip`."
        if "=" in self.expected and self.text(-1) == ")":
            return "A call is an expression, not a statement: write `var r = f(…)`."
        return ""


def parse(source: Source) -> Block:
    return PARSER.parse(PARSER.tokens(source), _Mistake) or Block((), span=source.start)
