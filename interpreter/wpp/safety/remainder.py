"""What remains of a running program, as syntax again, so that the checker can read it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from wpp.common import limits
from wpp.common.parsing.nodes import with_children
from wpp.dynamics.configuration import (
    Body,
    Called,
    Configuration,
    Local,
    Operand,
    Substitution,
    Surroundings,
    Then,
    operands,
)
from wpp.dynamics.values import Value, show_value
from wpp.statics.types import Type
from wpp.syntax import tree as t

_VALUE_NODES = 60


@dataclass(frozen=True, eq=False)
class Large(t.MadeExpr):
    """The part of a value that is too large to be written out as syntax."""

    value: Value

    def parts(self) -> Sequence[object]:
        return [show_value(self.value, limits.SCREEN_CHARACTERS // 10)]


@dataclass(frozen=True, eq=False)
class Running(t.MadeExpr):
    """A call that has not returned. Its own frame is typed by itself."""

    name: str
    result: Type

    def parts(self) -> Sequence[object]:
        return [f"[{self.name}: …]"]


@dataclass(frozen=True, eq=False)
class Block(t.MadeCommand):
    """`vars(x) in body`, where x is in memory."""

    name: t.Name
    body: Any

    def parts(self) -> Sequence[object]:
        return [f"vars({self.name.text}) in {{ ", self.body, " }"]


class Remainder(NamedTuple):
    """Of one frame. Its newest variables, `blocks` of them, are declared within `phrase`."""

    phrase: Any
    redex: t.Node
    blocks: int


def of_running_frame(configuration: Configuration) -> Remainder:
    redex, values, substitution, around, _, _ = configuration
    if isinstance(redex, t.Node):
        filled = dict(zip(operands(redex), map(written, values), strict=True))
        return _plugged(_filled(redex, filled, substitution), around)
    hole = written(values[0]) if values else t.Skip()
    if isinstance(redex, Then | Local):  # the step is about the whole of it
        whole = _plug(redex, hole)
        outer = _plugged(whole, around)
        return outer._replace(blocks=outer.blocks + isinstance(redex, Local))
    return Remainder(hole, hole, 0)


def of_waiting_frame(call: Called, result: Type) -> Remainder:
    return _plugged(Running(call.node.function.text, result), call.outer)


def _plugged(redex: t.Node, around: Surroundings) -> Remainder:
    phrase, blocks = redex, 0
    while around is not None and not isinstance(around, Called):
        phrase, blocks, around = (
            _plug(around, phrase),
            blocks + isinstance(around, Local),
            around.outer,
        )
    return Remainder(phrase, redex, blocks)


def _plug(around: Operand | Then | Local | Body, inner: Any) -> t.Node:
    match around:
        case Operand(node, _, _, substitution):
            done = [*map(written, around.values()), inner]
            return _filled(node, dict(zip(operands(node), done, strict=False)), substitution)
        case Then(t.Seq(_, rest) as node):
            return t.Seq(inner, rest, span=node.span)
        case Then(t.Cell(_, later) as node):
            return t.Cell(inner, later, span=node.span)
        case Local(node):
            return Block(node.decl.name, inner, span=node.span)
    assert isinstance(around, Body)
    return t.Return(inner, around.node.result, span=around.node.span)


def _filled(node: t.Node, filled: Mapping[t.Node, t.Node], substitution: Substitution) -> t.Node:
    """With these operands replaced, and values for the variables of the patterns around it."""
    if not (filled or substitution):
        return node
    if isinstance(node, t.Var):
        return written(substitution[node.name]) if node.name in substitution else node

    def inner(child: Any) -> t.Node:
        if child in filled:
            return filled[child]
        # The operand of a declaration lies one level down.
        return _filled(child, filled if isinstance(child, t.Decl) else {}, substitution)

    rebuilt: t.Node = with_children(node, inner)
    return rebuilt


def written(value: Value) -> t.Expr:
    room = _VALUE_NODES

    def write(part: Value) -> t.Expr:
        nonlocal room
        room -= 1
        match part:
            case int():
                return t.Int(part)
            case (None, address):
                return t.Loc(address)
            case _ if room < len(part):
                return Large(part)
            case (str(label), payload):
                return t.Inj(label, write(payload))
        return t.Tuple(tuple([write(field) for field in part]))

    return write(value)
