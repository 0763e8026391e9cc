"""`v.x` puts the label `v` on `x`. If `v` is a variable, a part of it was probably meant."""

import re
from functools import lru_cache
from itertools import count

from wpp.common.errors.diagnostics import Diagnostic, diagnostic
from wpp.statics.environment import Context, Environment
from wpp.statics.types import INT, Ptr, Sum, Tuple, Type, unfold, within
from wpp.syntax import idioms
from wpp.syntax import tree as t


def _behind_pointers(name: str, type_: Type) -> tuple[str, Type]:
    """The expression that reads what the variable leads to, and its type."""
    for _ in range(3):  # a type can be pointers all the way down
        if isinstance(shape := unfold(type_), Ptr):
            name, type_ = f"*{name}", shape.target
    return name, type_


def _field(subject: str, index: object) -> str:
    return f"({subject})[{index}]" if subject.startswith("*") else f"{subject}[{index}]"


@lru_cache(maxsize=1)
def _written_labels(cell: t.Cell | None) -> frozenset[str]:
    nodes = (node for item in t.items(cell) for node in t.walk(item))
    return frozenset(n.label.text for n in nodes if isinstance(n, t.Variant | t.LabelPattern))


def _is_meant_as_a_label(
    label: str, context: Context, environment: Environment, cell: t.Cell | None
) -> bool:
    if label in _written_labels(cell):
        return True
    declared: list[Type] = [*environment.types.values()]
    for function in environment.functions.values():
        known = function.facts.types
        declared += [known[param.name] for param in function.decl.params if param.name in known]
    # An earlier cell's variable with only this label may come from this very mistake.
    held = within(list(context.from_earlier_cells.values()), set())
    sums = [*within(declared, set()), *(s for s in held if isinstance(s, Sum) and s.variants[1:])]
    return any(isinstance(type_, Sum) and label in type_.payloads for type_ in sums)


def dot_for_index(
    inj: t.Inj, context: Context, environment: Environment, cell: t.Cell | None
) -> list[Diagnostic]:
    """The warning for `t.0`, where `t` is a tuple or points to one."""
    type_, (source, start, end) = context.lookup(inj.label), inj.span
    written = re.compile(r"[^.]*\.\s*([0-9]{1,9})(?![0-9])").match(source.text, start, end)
    if type_ is None or written is None:
        return []
    subject, type_ = _behind_pointers(inj.label, type_)
    shape, index = unfold(type_), int(written[1])
    if not isinstance(shape, Tuple) or not shape.items:
        return []
    if _is_meant_as_a_label(inj.label, context, environment, cell):
        return []
    last = len(shape.items) - 1
    return [
        diagnostic(
            "warning",
            "dot-index",
            inj.span._replace(end=written.end()),
            f"this dot reads no field: it makes a sum with the label `{inj.label}`",
            f"A field of a tuple is read with `{_field(subject, min(index, last))}`.",
            f"Its fields are numbered from 0 to {last}." * (index > last),
        )
    ]


def named_part(var: t.Var, context: Context) -> str:
    """For the unknown variable `x` in `v.x`."""
    before = var.span.source.text[max(0, var.span.start - 200) : var.span.start]
    owner = re.search(r"(?<![\w'])([\w']+)\s*\.\s*$", before)
    if owner is None or (type_ := context.lookup(owner[1])) is None:
        return ""
    subject, type_ = _behind_pointers(owner[1], type_)
    lead = f"A dot reads nothing: here it makes `{owner[1]}` a label."
    names = (f"p{number or ''}" for number in count())
    name = next(each for each in names if each not in context.own and each != owner[1])
    match unfold(type_):
        case Tuple(items) if items:
            return (
                f"{lead} Fields have numbers, not names: the first is `{_field(subject, 0)}`.\n"
                + idioms.see("Records")
            )
        case Sum() as shape:
            label, fields = var.name, ""
            if label not in shape.payloads:
                full = (x for x, of in shape.variants if unfold(of) is not Tuple(()))
                label = next(full, shape.variants[0][0])
            payload = unfold(shape.payloads[label])
            after = re.compile(r"(\[[0-9]+\])*").match(var.span.source.text, var.span.end)
            fields = after[0] if after else ""
            named = var.name in idioms.HEADS + idioms.TAILS and label != var.name
            if named and isinstance(payload, Tuple) and payload.items:
                fields = f"[{len(payload.items) - 1 if var.name in idioms.TAILS else 0}]"
            other = "0" if payload is INT else "…"
            rest = f" | _ -> {other}" * (len(shape.variants) > 1)
            return (
                f"{lead} A payload is read with `case {subject} {{{label}.{name} -> "
                f"{name}{fields}{rest}}}`"
                + ", where the last arm gives the value for any other label" * bool(rest)
                + f".\n{idioms.see('Branching on a label')}"
            )
    return ""
