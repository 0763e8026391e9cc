"""Types the configurations of a run under changed rules, with T-Loc and T-Sub.

A changed rule may need T-Sub anywhere, and a changed ⪯ may need it twice in a row. So each part of
what remains gets the type that it had in the source, if any chain of ⪯ leads there.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from wpp.common.shapes.derivation import SILENT, Recorder
from wpp.counterexamples.changes import Rules
from wpp.counterexamples.checker import ChangedChecker, ChangedSubtyping
from wpp.safety.checker import RunChecker
from wpp.safety.monitor import Monitor
from wpp.safety.values import ValueTypes
from wpp.statics.environment import Context, Environment
from wpp.statics.subtyping import NotSubtypeError
from wpp.statics.types import Sum, Tuple, Type, within
from wpp.syntax import tree as t

T = TypeVar("T")


class _Chains(ValueTypes):
    """Its ⪯ may pass `through` any types of the source."""

    def __init__(self, rules: Rules, through: list[Type]) -> None:
        super().__init__()
        self._rules, self._through = rules, through
        self._links: dict[tuple[Type, Type], bool] = {}
        self._chains: dict[tuple[Type, Type], bool] = {}

    def _is_link(self, sub: Type, sup: Type) -> bool:
        if (sub, sup) not in self._links:
            try:
                ChangedSubtyping(self._rules).prove(sub, sup)
                self._links[sub, sup] = True
            except NotSubtypeError:
                self._links[sub, sup] = False
        return self._links[sub, sup]

    def _by_parts(self, found: Type, wanted: Type) -> bool:
        """Within a value, T-Sub may be used on each field, and on the payload."""
        match found, wanted:
            case Tuple(these), Tuple(those) if len(these) == len(those):
                return False not in [self.is_below(a, b) for a, b in zip(these, those, strict=True)]
            case Sum([(label, payload)]), Sum([(same, other)]) if label == same:
                return self.is_below(payload, other)
        return False

    def is_below(self, found: Type, wanted: Type) -> bool:
        if (found, wanted) not in self._chains:
            self._chains[found, wanted] = found is wanted or self._has_chain(found, wanted)
        return self._chains[found, wanted]

    def _has_chain(self, found: Type, wanted: Type) -> bool:
        reached = [found, *(τ for τ in (wanted, *self._through) if self._by_parts(found, τ))]
        for type_ in reached:
            if self._is_link(type_, wanted):
                return True
            reached += [τ for τ in self._through if τ not in reached and self._is_link(type_, τ)]
        return False


class _Checker(ChangedChecker, RunChecker):
    """`parts` has, for each phrase of the source, the types of its parts."""

    parts: dict[object, list[Type | None]]

    def remainder(self, context: Context, phrase: Any, proof: Recorder = SILENT) -> None:
        self._had = {
            part: type_
            for node in t.walk(phrase)
            for part, type_ in zip(t.children(node), self.parts.get(_place(node), ()), strict=False)
        }
        self._goal(super().remainder, context, phrase)

    def _dropped(self, prove: Callable[[], T], otherwise: T) -> T:
        return otherwise

    def type_of(self, context: Context, expr: t.Expr) -> Type:
        found, had = super().type_of(context, expr), self._had.get(expr)
        return had if had and self._values.is_below(found, had) else found

    def subsumed(self, context: Context, expr: t.Expr | t.Call, wanted: Type) -> Type:
        if self._values.is_below(self.value(context, expr), wanted):
            return wanted
        return self._goal(super().subsumed, context, expr, wanted)


def _place(node: t.Node) -> object:
    return node.span, type(node)


def monitor_under(rules: Rules, source: ChangedChecker) -> Monitor:
    nodes = t.walk(source.cell) if source.cell else ()
    parts = {_place(node): [source.types.get(part) for part in t.children(node)] for node in nodes}
    facts = source.facts, *(function.facts for function in source.functions)
    declared = [τ for each in facts for τ in each.types.values()]
    values = _Chains(rules, list(within([*source.types.values(), *declared], set())))

    def checker(*arguments: Any) -> RunChecker:
        made = _Checker.under(rules, *arguments)
        made.parts = parts
        return made

    return Monitor(Environment(), source.environment.printer, values, checker)
