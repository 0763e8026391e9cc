"""The abstract syntax of uwu. Calls and functions have one argument: the parser curries them."""

from __future__ import annotations

from dataclasses import dataclass

from wpp.common.parsing.nodes import Name, Node


@dataclass(frozen=True, eq=False)
class Hint(Node):
    """A type as it is written."""

    name: str
    arguments: tuple[Hint, ...]


@dataclass(frozen=True, eq=False)
class Number(Node):
    digits: str


@dataclass(frozen=True, eq=False)
class String(Node):
    text: str


@dataclass(frozen=True, eq=False)
class External(Node):
    code: str


@dataclass(frozen=True, eq=False)
class Unit(Node):
    """The argument of `f()`."""


@dataclass(frozen=True, eq=False)
class Construct(Node):
    """A constructor with its fields, in an expression or in a pattern."""

    constructor: str
    fields: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Array(Node):
    items: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Negate(Node):
    operand: Expr


@dataclass(frozen=True, eq=False)
class Binary(Node):
    left: Expr
    operator: str
    right: Expr


@dataclass(frozen=True, eq=False)
class Call(Node):
    """A `partial` one is the `f(a)` within `f(a, b)`. Its span has no closing bracket."""

    callee: Expr
    argument: Expr
    partial: bool = False


@dataclass(frozen=True, eq=False)
class Block(Node):
    hint: Hint | None
    lines: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Let(Node):
    name: Name
    hint: Hint | None
    value: Expr


@dataclass(frozen=True, eq=False)
class Param(Node):
    name: Name
    hint: Hint | None = None


@dataclass(frozen=True, eq=False)
class Def(Node):
    name: Name
    variables: tuple[Name, ...]
    params: tuple[Param, ...]
    hint: Hint | None
    body: Block


@dataclass(frozen=True, eq=False)
class If(Node):
    """`elif` is an `If` in the place of the last block."""

    condition: Expr
    then: Block
    otherwise: Block | If | None


@dataclass(frozen=True, eq=False)
class Arm(Node):
    pattern: Name | Construct
    body: Block


@dataclass(frozen=True, eq=False)
class Case(Node):
    subject: Expr
    arms: tuple[Arm, ...]


@dataclass(frozen=True, eq=False)
class Variant(Node):
    name: Name
    fields: tuple[Hint, ...]


@dataclass(frozen=True, eq=False)
class Enum(Node):
    name: Name
    variables: tuple[Name, ...]
    variants: tuple[Variant, ...]


Expr = (
    Number | String | External | Unit | Name | Construct | Array | Negate | Binary | Call
    | Block | Let | Def | If | Case | Enum
)  # fmt: skip
