"""Run-time values. Both engines use these plain Python objects, because they are the fastest.

    5            5
    l.v          ("l", v)
    @3           (None, 3)
    tuple(v, w)  (v, w)

No value is a string or None, so the first element tells the last three apart.
"""

from collections.abc import Sequence
from typing import Any

from wpp.common import limits
from wpp.common.integers import show_integer
from wpp.common.text.printing import abbreviate, render, separated
from wpp.syntax import tree as t

Value = int | tuple[Any, ...]

_COMPARED_PAIRS = 10_000


def is_tuple(value: Value) -> bool:
    return isinstance(value, tuple) and (not value or isinstance(value[0], int | tuple))


def value_parts(value: Value, limit: int = limits.SCREEN_CHARACTERS) -> Sequence[object]:
    match value:
        case int():
            return [show_integer(value, limit)]
        case (None, address):
            return [f"@{address}"]
        case (str(label), payload):
            return [f"{label}.", payload]
    return ["tuple(", *separated(", ", value), ")"]


def show_value(value: Value, limit: int = limits.SCREEN_CHARACTERS) -> str:
    return render(value, lambda part: value_parts(part, limit), limit)


def sketch_value(value: Value, width: int) -> str:
    return abbreviate(value, lambda part: value_parts(part, width), width)


def surely_equal(a: Value, b: Value) -> bool:
    """Gives up on huge values, where `==` would overflow the stack or never end."""
    todo = [(a, b)]
    for _ in range(_COMPARED_PAIRS):
        if not todo:
            return True
        a, b = todo.pop()
        if a is b:
            continue
        if isinstance(a, tuple) and isinstance(b, tuple) and len(a) == len(b):
            todo += zip(a, b, strict=True)
        elif isinstance(a, tuple) or a != b:
            return False
    return False


def matches(pattern: t.Pattern, value: Value, bound: dict[str, Value]) -> bool:
    """Does the value match? If so, `bound` has gained the pattern's variables."""
    match pattern, value:
        case t.Wildcard(), _:
            return True
        case t.VarPattern(name), _:
            bound[name] = value
            return True
        case t.IntPattern(number), int():
            return number == value
        case t.LabelPattern(label, inner), (str(tag), payload):
            return label.text == tag and matches(inner, payload, bound)
        case t.TuplePattern(items), tuple(fields) if is_tuple(value) and len(items) == len(fields):
            return all(matches(p, field, bound) for p, field in zip(items, fields, strict=True))
    return False
