"""Bounds on the bits of integers, so that most products need no check against the limit."""

from collections.abc import Iterator, Mapping
from math import inf

from wpp.dynamics.values import Value
from wpp.syntax import tree as t

# `x = x + e` adds one bit each time that its count of runs doubles, and no run takes 2⁶⁴ steps.
_BITS_OF_ANY_COUNT = 64


class Sizes:
    """Variables that share a name share a bound. What is not understood has none."""

    def __init__(self, roots: list[t.Node], initial: Mapping[str, Value]) -> None:
        self._initial = initial
        self._known: dict[str | t.Node, float] = {}
        self._values: dict[str, list[t.Decl | t.Assign]] = {}
        for node in (node for root in roots for node in t.walk(root)):
            match node:
                case t.Decl(name=t.Name(name)) | t.Assign(t.Var(name)):
                    self._values.setdefault(name, []).append(node)
                case t.Param(name=t.Name(name)) | t.VarPattern(name):
                    self._known[name] = inf

    def bits(self, expr: t.Node) -> float:
        if expr not in self._known:
            self._known[expr] = self._bits(expr)
        return self._known[expr]

    def _bits(self, expr: t.Node) -> float:
        match expr:
            case t.Int(value):
                return value.bit_length()
            case t.Var(name):
                return self._variable(name)
            case t.Neg(operand):
                return self.bits(operand)
            case t.Plus(left, right):
                return max(self.bits(left), self.bits(right)) + 1
            case t.Mult(left, right):
                return self.bits(left) + self.bits(right)
            case t.Case(_, arms):
                return max([self.bits(arm.body) for arm in arms])
        return inf

    def _variable(self, name: str) -> float:
        if name not in self._known:
            self._known[name] = inf  # if it feeds itself in any other way than by one addition
            initial = self._initial.get(name, 0)
            most: float = initial.bit_length() if isinstance(initial, int) else inf
            for writer in self._values.get(name, []):
                terms = list(_terms(writer.value))
                own = [term for term in terms if isinstance(term, t.Var) and term.name == name]
                others = [self.bits(term) for term in terms if term not in own[:1]]
                most = max(most, max(others, default=0) + len(terms))
            self._known[name] = most + _BITS_OF_ANY_COUNT
        return self._known[name]


def _terms(expr: t.Node) -> Iterator[t.Node]:
    while isinstance(expr, t.Plus):
        yield expr.right
        expr = expr.left
    yield expr
