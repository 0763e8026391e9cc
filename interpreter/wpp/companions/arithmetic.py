"""The operators ⊕ of Bolek and Żółw."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from wpp.common import limits
from wpp.common.errors.diagnostics import error
from wpp.common.integers import multiply, show_integer
from wpp.common.parsing.nodes import Node
from wpp.common.text.naming import Phrase, nameable
from wpp.common.text.source import Span


@dataclass(frozen=True, eq=False)
class Number(Node):
    value: int


@dataclass(frozen=True, eq=False)
class Operation(Node):
    operator: str
    left: Any
    right: Any


def _operation(operator: str) -> Callable[..., Node]:
    return lambda span, left, right: Operation(operator, left, right, span=span)


BUILD: dict[str, Callable[..., object]] = {
    "add": _operation("+"),
    "subtract": _operation("-"),
    "multiply": _operation("*"),
    "divide": _operation("/"),
    "remainder": _operation("%"),
    "number": lambda span, value: Number(value, span=span),
    "negative": lambda span, value: Number(-value, span=span),
    "group": lambda span, value: value,
}


def number_phrase(number: int) -> Phrase:
    return nameable("c", show_integer(number, limits.SCREEN_CHARACTERS))


def calculate(operator: str, a: int, b: int, span: Span) -> int:
    """Division rounds towards minus infinity."""
    match operator:
        case "+":
            return a + b
        case "-":
            return a - b
        case "*":
            return multiply(a, b, span)
    if b == 0:
        raise error("stuck", span, "the program is stuck: it divides by zero")
    return a // b if operator == "/" else a % b
