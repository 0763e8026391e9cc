"""Configurations of the machine, and the congruence rules, which find the next redex.

The command still to run is held inside out: the redex, and around it a chain of surroundings,
each a phrase with a hole. A step touches only the innermost few, so it costs the same however
deep the redex lies. Nothing is ever changed in place, so keeping a configuration is free.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.text.source import NOWHERE, Span
from wpp.dynamics.heap import Heap
from wpp.dynamics.values import Value
from wpp.statics.environment import Facts, Function
from wpp.syntax import tree as t

# The values that `E-Case` has substituted for pattern variables.
Substitution = Mapping[str, Value]
NOTHING: Substitution = {}


# Where a run declared each of its variables, newest first: that gives their types.
Declared = tuple[t.Name, "Declared"] | None


class Frame(NamedTuple):
    """The memory M of one active call, or of the cell itself, which has no `caller`."""

    memory: FrozenMap[Value]
    declared: Declared
    facts: Facts
    function: Function | None = None
    caller: Frame | None = None
    depth: int = 0
    cell: Frame | None = None
    arguments: Sequence[Value] = ()

    @property
    def outermost(self) -> Frame:
        return self.cell or self

    def assign(self, name: str, value: Value) -> Frame:
        return Frame(self.memory.set(name, value), *self[1:])

    def declare(self, name: t.Name, value: Value) -> Frame:
        return Frame(self.memory.set(name.text, value), (name, self.declared), *self[2:])

    def leave(self, name: str, hidden: Value | None) -> Frame:
        """Without the newest variable, and with the value that it hid, if any."""
        assert self.declared is not None
        memory = self.memory.without(name) if hidden is None else self.memory.set(name, hidden)
        return Frame(memory, self.declared[1], *self[2:])

    def names(self) -> Iterator[t.Name]:
        """Where this run declared the variables that are in memory, newest first."""
        link = self.declared
        while link is not None:
            yield link[0]
            link = link[1]

    def declarations(self) -> dict[str, t.Name]:
        return {name.text: name for name in reversed(list(self.names()))}


class Operand(NamedTuple):
    """`node` with a hole for operand number `index`. `earlier` has the values before it."""

    node: t.Node
    index: int  # type: ignore[assignment]
    earlier: tuple[Value, Operand] | None
    substitution: Substitution
    outer: Surroundings

    def values(self) -> list[Value]:
        found, link = [], self.earlier
        while link is not None:
            found.append(link[0])
            link = link[1].earlier
        return found[::-1]


class Then(NamedTuple):
    """`□; rest`."""

    node: t.Seq | t.Cell
    outer: Surroundings


class Local(NamedTuple):
    """`vars(x) in □`, where x is in memory. `hidden` is an earlier cell's global of that name."""

    node: t.Vars
    hidden: Value | None
    outer: Surroundings


class Body(NamedTuple):
    """`□ return e`."""

    node: t.Return
    outer: Surroundings


class Called(NamedTuple):
    """`[□]`: a running call, in the place of `node`."""

    node: t.Call
    outer: Surroundings


Surroundings = Operand | Then | Local | Body | Called | None


class Configuration(NamedTuple):
    """F, H, M and the command, split at its redex. F is in the facts of each frame.

    The redex is a node whose operands have become `values`, or a surrounding whose hole is
    finished. It is None at the end, and then `values` holds the cell's value, if it has one.
    """

    redex: t.Node | Then | Local | Called | None
    values: Sequence[Value]
    substitution: Substitution
    surroundings: Surroundings
    frame: Frame
    heap: Heap

    @property
    def span(self) -> Span:
        """The part of the source that the redex comes from."""
        match self.redex:
            case Then(node):
                return node.first.span
            case Local(block) | (t.Vars() as block):
                return block.decl.span
            case t.Cell(item) | Called(item) | (t.Node() as item):
                return item.span
        return NOWHERE


def operands(node: t.Node) -> Sequence[t.Node]:
    """What must become a value, from left to right, before a rule can fit `node`."""
    match node:
        case t.Plus(left, right) | t.Mult(left, right):
            return left, right
        case t.Assign(_, e) | t.Neg(e) | t.If(e) | t.Deref(e) | t.Inj(_, e) | t.Store(_, e):
            return (e,)
        case t.Case(e) | t.Index(e) | t.Vars(t.Decl(value=e)) | t.Cell(t.Decl(value=e)):
            return (e,)
        case t.Tuple(items) | t.Call(_, items):
            return items
    return ()


def focus(
    term: t.Node | Value | None,
    substitution: Substitution,
    around: Surroundings,
    frame: Frame,
    heap: Heap,
) -> Configuration:
    """Finds the next redex, given that `term` fills the hole of `around`. None is `skip`."""
    values: Sequence[Value]
    while True:
        if isinstance(term, t.Node):  # go inwards
            node, values = term, []
            match node:
                case t.Var(name):
                    if name in substitution:
                        term = substitution[name]
                        continue
                case t.Int(number):
                    term = number
                    continue
                case t.Skip():
                    term = None
                    continue
                case t.Seq(first):
                    term, around = first, Then(node, around)
                    continue
                case t.Return(body):
                    term, around = body, Body(node, around)
                    continue
                case t.Cell(t.TypeDecl() | t.FunctionDecl(), rest):
                    term = rest
                    continue
                case t.Cell(first, rest) if not isinstance(first, t.Decl):
                    term, around = first, Then(node, around) if _runs(rest) else around
                    continue
                case _ if inner := operands(node):
                    term, around = inner[0], Operand(node, 0, None, substitution, around)
                    continue
                case t.Loc(address):
                    term = None, address
                    continue
        else:  # the hole is finished: go outwards
            match around:
                case Operand(node, index, _, substitution, outer):
                    assert term is not None
                    if index + 1 < len(inner := operands(node)):
                        around = Operand(node, index + 1, (term, around), substitution, outer)
                        term = inner[index + 1]
                        continue
                    values, around = [*around.values(), term], outer
                case Body(function, outer):
                    term, substitution, around = function.result, NOTHING, outer
                    continue
                case _:
                    values = () if term is None else (term,)
                    return Configuration(
                        around, values, NOTHING, around and around.outer, frame, heap
                    )
        # A tuple or a label of values is a value already, and takes no step.
        if isinstance(node, t.Tuple):
            term = tuple(values)
        elif isinstance(node, t.Inj):
            term = (node.label, values[0])
        else:
            return Configuration(node, values, substitution, around, frame, heap)


def _runs(cell: t.Cell | None) -> bool:
    return any(not isinstance(item, t.TypeDecl | t.FunctionDecl) for item in t.items(cell))
