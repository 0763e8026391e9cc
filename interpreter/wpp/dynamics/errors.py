"""The errors of a run, worded once for both engines."""

from collections.abc import Mapping, Sequence

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import miscount, quote
from wpp.dynamics.values import Value, is_tuple, sketch_value
from wpp.statics.environment import Facts
from wpp.syntax import tree as t
from wpp.syntax.printer import sketch


def stuck(
    redex: t.Node, values: Sequence[Value], memory: Mapping[str, Value], facts: Facts
) -> WppError:
    reason = _reason(redex, values, memory, facts)
    return error(
        "stuck",
        redex.span,
        f"the program is stuck: {reason}",
        "No evaluation rule fits here.",
        "This code is well typed, so a covariant pointer let a value of another type in."
        if facts.checked
        else "",
    )


def _reason(
    redex: t.Node, values: Sequence[Value], memory: Mapping[str, Value], facts: Facts
) -> str:
    shown = [f"`{sketch_value(value, 60)}`" for value in values[:2]]
    match redex:
        case t.Var(x) | t.Assign(t.Var(x)) | t.Store(t.Var(x)) if x not in memory:
            return f"there is no variable {quote(x)} in memory"
        case t.Store(t.Var(x)):
            return f"{quote(x)} holds `{sketch_value(memory[x], 60)}`, which is not a pointer"
        case t.Plus() | t.Mult() | t.Neg():
            verb = {t.Plus: "added", t.Mult: "multiplied", t.Neg: "negated"}[type(redex)]
            return f"{shown[isinstance(values[0], int)]} is not an integer, and cannot be {verb}"
        case t.If() | t.While():
            return f"the condition is {shown[0]}, which is not an integer"
        case t.Deref():
            return f"{shown[0]} is not a pointer, so `*` cannot read through it"
        case t.Index(_, t.Int() as index):
            lack = f"has no field {sketch(index, 20)}" if is_tuple(values[0]) else "is not a tuple"
            return f"{shown[0]} {lack}"
        case t.Index(_, index):
            return f"the index `{sketch(index, 60)}` is not a literal"
        case t.Call(name) if redex in facts.callees:
            return miscount(quote(name.text), len(facts.callees[redex].decl.params), len(values))
        case t.Call(name):
            return f"there is no function {quote(name.text)}"
    return f"no arm of this `case` matches {shown[0]}"
