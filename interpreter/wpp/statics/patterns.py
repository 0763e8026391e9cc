"""Checks W++ patterns against a type, and translates them for the shared decision trees."""

from collections.abc import Sequence

from wpp.common import limits
from wpp.common.integers import show_integer
from wpp.common.patterns import decisions
from wpp.common.patterns.decisions import Anything, Constructed, Constructor
from wpp.common.text.printing import render, separated
from wpp.statics import errors
from wpp.statics.types import Int, Sum, Tuple, Type, TypePrinter, unfold
from wpp.syntax import tree as t


def check_pattern(
    printer: TypePrinter, pattern: t.Pattern, type_: Type, bound: list[tuple[t.Name, Type]]
) -> decisions.Pattern:
    """Adds the pattern's variables, with their types, to `bound`."""
    match pattern, unfold(type_):
        case t.Wildcard(), _:
            return Anything()
        case t.VarPattern(name), _:
            bound.append((t.Name(name, span=pattern.span), type_))
            return Anything(name)
        case t.IntPattern(value), Int():
            return Constructed(Constructor(value, 0))
        case t.LabelPattern(label, payload), Sum() as shape:
            if label.text not in shape.payloads:
                raise errors.unknown_label(printer, label, type_, shape)
            inner = check_pattern(printer, payload, shape.payloads[label.text], bound)
            return Constructed(Constructor(label.text, 1), (inner,), shape.constructors)
        case t.TuplePattern(items), Tuple(types) if len(items) == len(types):
            pairs = zip(items, types, strict=True)
            fields = [check_pattern(printer, item, of, bound) for item, of in pairs]
            return Constructed(Constructor(None, len(items)), tuple(fields))
    raise errors.pattern_mismatch(printer, pattern, type_)


def show_pattern(pattern: decisions.Pattern) -> str:
    return render(pattern, _parts, limits.SCREEN_CHARACTERS)


def _parts(pattern: decisions.Pattern) -> Sequence[object]:
    if isinstance(pattern, Anything):
        return [pattern.name or "_"]
    match pattern.constructor.tag:
        case int(number):
            return [show_integer(number, limits.SCREEN_CHARACTERS)]
        case str(label):
            return [f"{label}.", *pattern.fields]
    return ["tuple(", *separated(", ", pattern.fields), ")"]
