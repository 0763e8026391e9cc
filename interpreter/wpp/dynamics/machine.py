"""The small-step machine: the definition of what a program does. One `case` is one rule."""

from collections.abc import Sequence
from typing import NamedTuple

from wpp.common import limits
from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.guard.task import too_deep
from wpp.common.integers import multiply
from wpp.dynamics import errors
from wpp.dynamics.configuration import (
    NOTHING,
    Called,
    Configuration,
    Frame,
    Local,
    Substitution,
    Then,
    focus,
)
from wpp.dynamics.heap import Heap, Version
from wpp.dynamics.values import Value, is_tuple, matches
from wpp.statics.environment import Facts
from wpp.syntax import tree as t


class Step(NamedTuple):
    """`rule` rewrote the redex of `before` to `result`, where None is `skip`."""

    rule: str
    before: Configuration
    result: t.Node | Value | None
    substitution: Substitution
    after: Configuration


def start(cell: t.Cell | None, facts: Facts, memory: FrozenMap[Value], heap: Heap) -> Configuration:
    return focus(cell, NOTHING, None, Frame(memory, None, facts), heap)


def start_empty(cell: t.Cell | None, facts: Facts) -> Configuration:
    return start(cell, facts, FrozenMap(), Version().frozen())


def step(before: Configuration) -> Step:
    """Raises `stuck` if no rule fits."""
    redex, values, substitution, around, frame, heap = before
    result: t.Node | Value | None
    match redex, values:
        case t.Var(x), [] if x in frame.memory:
            rule, result = "E-Var", frame.memory[x]
        case t.Plus(), [int(a), int(b)]:
            rule, result = "E-Plus", a + b
        case t.Mult(span=span), [int(a), int(b)]:
            rule, result = "E-Mult", multiply(a, b, span)
        case t.Neg(), [int(a)]:
            rule, result = "E-Neg", -a
        case t.Deref(), [(None, address)]:
            rule, result = "E-Deref", heap.read(address)
        case t.Index(_, t.Int(i)), [tuple(fields)] if is_tuple(fields) and i < len(fields):
            rule, result = "E-Index", fields[i]
        case t.Case(_, arms), [subject] if chosen := first_match(arms, subject):
            rule, result = "E-Case", arms[chosen[0]].body
            substitution = {**substitution, **chosen[1]}

        case t.Assign(t.Var(x)), [value] if x in frame.memory:
            rule, result, frame = "C-Assign", None, frame.assign(x, value)
        case t.Store(t.Var(x)), [value] if (address := address_in(frame, x)) is not None:
            rule, result, heap = "C-Store", None, heap.write(address, value)
        case Then(sequence), []:
            rule, result = "C-Seq", sequence.rest
        case t.If(_, if_zero, _), [0]:
            rule, result = "C-IfZero", if_zero
        case t.If(_, _, otherwise), [int()]:
            rule, result = "C-IfNonzero", otherwise
        case t.While(condition, body, span=span) as loop, []:
            again = t.Seq(body, loop, span=span)
            rule, result = "C-While", t.If(condition, t.Skip(span=span), again, span=span)

        case t.Vars(decl, scope) | t.Cell(t.Decl() as decl, scope), [value]:
            rule, result = "C-New" if decl.new else "C-Declare", scope
            if decl.new:
                heap = heap.allocate(value, frame.facts.cell_types.get(decl.name))
                value = (None, heap.last)
            if isinstance(redex, t.Vars) and not redex.stays:
                around = Local(redex, frame.memory.get(decl.name.text), around)
            frame = frame.declare(decl.name, value)
        case Local(block, hidden), []:
            rule, result, frame = "C-Leave", None, frame.leave(block.decl.name.text, hidden)

        case t.Call() as call, arguments if callee := _enter(call, arguments, frame):
            assert callee.function is not None
            rule, result = "C-Call", callee.function.decl.body
            around, frame = Called(call, around), callee
        case Called(), [value] if frame.caller is not None:
            rule, result, frame = "C-Return", value, frame.caller

        case _:
            assert isinstance(redex, t.Node)
            raise errors.stuck(redex, values, frame.memory, frame.facts)
    return Step(
        rule, before, result, substitution, focus(result, substitution, around, frame, heap)
    )


def first_match(arms: tuple[t.Arm, ...], subject: Value) -> tuple[int, dict[str, Value]] | None:
    """The number of the first arm that matches, and what its pattern binds."""
    for number, arm in enumerate(arms):
        bound: dict[str, Value] = {}
        if matches(arm.pattern, subject, bound):
            return number, bound
    return None


def address_in(frame: Frame, name: str) -> int | None:
    match frame.memory.get(name):
        case (None, int(address)):
            return address
    return None


def _enter(call: t.Call, arguments: Sequence[Value], caller: Frame) -> Frame | None:
    function = caller.facts.callees.get(call)
    if function is None or len(function.decl.params) != len(arguments):
        return None
    if caller.depth >= limits.CALL_DEPTH:
        raise too_deep(call.span)
    frame = Frame(
        FrozenMap(),
        None,
        function.facts,
        function,
        caller,
        caller.depth + 1,
        caller.outermost,
        arguments,
    )
    for param, argument in zip(function.decl.params, arguments, strict=True):
        frame = frame.declare(param.name, argument)
    return frame
