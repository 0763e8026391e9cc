"""The abstract syntax of W++."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from wpp.common.parsing.nodes import Name as Name
from wpp.common.parsing.nodes import Node as Node
from wpp.common.parsing.nodes import children as children
from wpp.common.parsing.nodes import walk as walk

# Types, as written. `statics.types` has what they mean.


@dataclass(frozen=True, eq=False)
class IntType(Node):
    pass


@dataclass(frozen=True, eq=False)
class NamedType(Node):
    name: str


@dataclass(frozen=True, eq=False)
class PtrType(Node):
    target: TypeExpr


@dataclass(frozen=True, eq=False)
class TupleType(Node):
    items: tuple[TypeExpr, ...]


@dataclass(frozen=True, eq=False)
class Variant(Node):
    label: Name
    payload: TypeExpr


@dataclass(frozen=True, eq=False)
class SumType(Node):
    variants: tuple[Variant, ...]


TypeExpr = IntType | NamedType | PtrType | TupleType | SumType


# Patterns


@dataclass(frozen=True, eq=False)
class Wildcard(Node):
    pass


@dataclass(frozen=True, eq=False)
class VarPattern(Node):
    name: str


@dataclass(frozen=True, eq=False)
class IntPattern(Node):
    value: int


@dataclass(frozen=True, eq=False)
class LabelPattern(Node):
    label: Name
    payload: Pattern


@dataclass(frozen=True, eq=False)
class TuplePattern(Node):
    items: tuple[Pattern, ...]


Pattern = Wildcard | VarPattern | IntPattern | LabelPattern | TuplePattern


# Expressions


@dataclass(frozen=True, eq=False)
class Int(Node):
    value: int


@dataclass(frozen=True, eq=False)
class Var(Node):
    name: str


@dataclass(frozen=True, eq=False)
class Plus(Node):
    left: Expr
    right: Expr


@dataclass(frozen=True, eq=False)
class Mult(Node):
    left: Expr
    right: Expr


@dataclass(frozen=True, eq=False)
class Neg(Node):
    operand: Expr


@dataclass(frozen=True, eq=False)
class Deref(Node):
    pointer: Expr


@dataclass(frozen=True, eq=False)
class Tuple(Node):
    items: tuple[Expr, ...]


@dataclass(frozen=True, eq=False)
class Index(Node):
    subject: Expr
    index: Expr


@dataclass(frozen=True, eq=False)
class Inj(Node):
    label: str
    payload: Expr


@dataclass(frozen=True, eq=False)
class Arm(Node):
    pattern: Pattern
    body: Expr


@dataclass(frozen=True, eq=False)
class Case(Node):
    subject: Expr
    arms: tuple[Arm, ...]


@dataclass(frozen=True, eq=False)
class Made(Node):
    """What only a run makes, and no source holds. It says itself how it prints."""

    def parts(self) -> Sequence[object]:
        raise NotImplementedError


class MadeExpr(Made):
    pass


class MadeCommand(Made):
    pass


@dataclass(frozen=True, eq=False)
class Loc(MadeExpr):
    address: int

    def parts(self) -> Sequence[object]:
        return [f"@{self.address}"]


Expr = Int | Var | Plus | Mult | Neg | Deref | Tuple | Index | Inj | Case | MadeExpr


@dataclass(frozen=True, eq=False)
class Call(Node):
    """Not an expression: it stands only right of `=` or `:=`, or last in a cell."""

    function: Name
    arguments: tuple[Expr, ...]


# Commands


@dataclass(frozen=True, eq=False)
class Decl(Node):
    annotation: TypeExpr | None
    name: Name
    new: bool
    value: Expr | Call


@dataclass(frozen=True, eq=False)
class Skip(Node):
    pass


@dataclass(frozen=True, eq=False)
class Seq(Node):
    first: Command
    rest: Command


@dataclass(frozen=True, eq=False)
class Vars(Node):
    """One declaration and its scope: as in the report, `vars(a, b) in c` nests two of these.

    A variable that `stays` is a global or one of a function's own, and never leaves memory.
    """

    decl: Decl
    body: Command
    stays: bool = False


@dataclass(frozen=True, eq=False)
class If(Node):
    condition: Expr
    if_zero: Command
    otherwise: Command


@dataclass(frozen=True, eq=False)
class While(Node):
    condition: Expr
    body: Command


@dataclass(frozen=True, eq=False)
class Assign(Node):
    target: Var
    value: Expr | Call


@dataclass(frozen=True, eq=False)
class Store(Node):
    pointer: Var
    value: Expr


@dataclass(frozen=True, eq=False)
class Return(Node):
    """`body return result`: the innermost part of a function, in the scope of its `vars`."""

    body: Command
    result: Expr


Command = Skip | Seq | Vars | If | While | Assign | Store | Return | MadeCommand


# Cells


@dataclass(frozen=True, eq=False)
class TypeDecl(Node):
    name: Name
    definition: TypeExpr


@dataclass(frozen=True, eq=False)
class Param(Node):
    annotation: TypeExpr
    name: Name


@dataclass(frozen=True, eq=False)
class FunctionDecl(Node):
    name: Name
    params: tuple[Param, ...]
    body: Command


Item = TypeDecl | FunctionDecl | Decl | Command | Expr | Call


@dataclass(frozen=True, eq=False)
class Cell(Node):
    """An item and the rest of the cell. An empty cell is None."""

    first: Item
    rest: Cell | None


def items(cell: Cell | None) -> Iterator[Item]:
    while cell is not None:
        yield cell.first
        cell = cell.rest


def commands(sequence: Node) -> Iterator[Node]:
    """The commands or items of a sequence, however it is grouped."""
    todo: list[Node | None] = [sequence]
    while todo:
        if isinstance(node := todo.pop(), Cell | Seq):
            todo += node.rest, node.first
        elif node is not None:
            yield node


def outside_functions(cell: Cell | None) -> Iterator[Node]:
    """Every phrase of a cell that is not part of a function's declaration."""
    for item in items(cell):
        if not isinstance(item, FunctionDecl):
            yield from walk(item)


def declared(item: Item) -> Iterator[Decl]:
    """The globals that an item of a cell declares."""
    if isinstance(item, Decl):
        yield item
    while isinstance(item, Vars) and item.stays:
        yield item.decl
        item = item.body
