"""The checker under changed rules.

Its `case`s stay as they are. What changes is how a premise is answered, and a premise is known by
the rule that asks for it, its form and its turn.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self, TypeVar

from wpp.common.errors.diagnostics import Diagnostic, WppError, error
from wpp.common.shapes.derivation import Derivation, Recorder
from wpp.counterexamples.changes import Change, Rules
from wpp.statics.checker import CellChecker
from wpp.statics.commands import CommandChecker
from wpp.statics.environment import Context, Environment, Function
from wpp.statics.errors import Why
from wpp.statics.expressions import S
from wpp.statics.subtyping import NotSubtypeError, Subtyping, subtyping_rules
from wpp.statics.types import INT, Named, Ptr, Sum, Tuple, Type, TypePrinter
from wpp.syntax import tree as t
from wpp.syntax.printer import show

T = TypeVar("T")

# Stands for a type that nothing declares or finds. It has no values.
NO_TYPE = Named("?")
NO_TYPE.definition = Sum(())


class ChangedSubtyping(Subtyping):
    def __init__(self, rules: Rules) -> None:
        super().__init__(TypePrinter({}))
        self._rules = rules

    def _premises(self, sub: Type, sup: Type) -> Iterable[tuple[str, Type, Type]]:
        if self._rules.change("S-Assume", "side"):  # with no premise, it proves every goal
            return []
        for rule, premises in subtyping_rules(sub, sup):
            if (change := self._rules.change(rule, "⪯")) is None:
                return premises
            asked = [] if change.verb == "drop" else premises
            return [(part, *pair) for part, a, b in asked for pair in change.pairs(a, b)]
        raise NotSubtypeError(sub, sup)


@dataclass
class _Goal:
    """The rule that is being applied, and how many premises of each form it has asked for."""

    rule: str = ""
    asked: Counter[str] = field(default_factory=Counter)


class _Goals(Recorder):
    def __init__(self, rules: Rules) -> None:
        self.rules, self.open = rules, [_Goal()]
        self.types: dict[t.Node, Type] = {}

    def by(self, rule: str, assumes: Derivation | None = None) -> None:
        self.open[-1].rule = rule

    def change(self, kind: str) -> Change | None:
        """To the premise that is asked for now."""
        goal = self.open[-1]
        goal.asked[kind] += 1
        return self.rules.change(goal.rule, kind, goal.asked[kind])

    @contextmanager
    def requiring(self, text: str) -> Iterator[None]:
        """The checker's other such conditions are part of a premise, and have no number."""
        with suppress(*[WppError] * bool("cover" in text and self.change("side"))):
            yield


class ChangedChecker(CellChecker):
    """A dropped premise is still tried, for the types that it finds, but may fail."""

    _goals: _Goals

    @classmethod
    def under(cls, rules: Rules, *arguments: Any) -> Self:
        made = cls(*arguments)
        made._goals = _Goals(rules)
        return made

    @property
    def proof(self) -> Recorder:
        return self._goals

    @proof.setter
    def proof(self, _: Recorder) -> None:
        """It records no derivation."""

    @property
    def types(self) -> dict[t.Node, Type]:
        """Of each expression that it has typed."""
        return self._goals.types

    def aside(
        self,
        environment: Environment,
        proof: Recorder,
        warnings: list[Diagnostic],
        function: Function | None = None,
    ) -> CommandChecker:
        made = ChangedChecker.under(self._goals.rules, environment, self.cell, warnings)
        made._goals.types = self.types
        made.function, made.facts = function, function.facts if function else made.facts
        return made

    def _goal(self, prove: Callable[..., T], *parts: object) -> T:
        self._goals.open.append(_Goal())
        try:
            return prove(*parts)
        finally:
            self._goals.open.pop()

    def _premise(self, kind: str, prove: Callable[[], T], otherwise: T) -> T:
        if self._goals.change(kind) is None:
            return prove()
        with suppress(WppError):
            return self._dropped(prove, otherwise)
        return otherwise

    def _dropped(self, prove: Callable[[], T], otherwise: T) -> T:
        return prove()

    def type_of(self, context: Context, expr: t.Expr) -> Type:
        self.types[expr] = self._goal(super().type_of, context, expr)
        return self.types[expr]

    def value(self, context: Context, value: t.Expr | t.Call) -> Type:
        prove: Callable[[], Type] = partial(self._goal, super().value, context, value)
        unknown: Type = NO_TYPE
        self.types[value] = self._premise(":", prove, unknown)
        return self.types[value]

    def expect(self, context: Context, expr: t.Expr, wanted: Type, why: Why) -> None:
        self._premise(":", partial(super().expect, context, expr, wanted, why), None)

    def command(self, context: Context, command: t.Command) -> Context:
        return self._premise("cwf", partial(self._goal, super().command, context, command), context)

    def _program(self, context: Context, cell: t.Cell | None) -> None:
        self._premise("cwf", partial(self._goal, super()._program, context, cell), None)

    def _item(self, context: Context, item: t.Item) -> Context:
        after = super()._item(context, item)
        for decl in t.declared(item):  # a dropped premise may have failed before it
            self.facts.types.setdefault(decl.name, NO_TYPE)
        return after

    def _declare_function(self, decl: t.FunctionDecl) -> None:
        self._goals.change("cwf")  # its own premise, which cannot be dropped
        super()._declare_function(decl)
        self.functions[-1].result = self.functions[-1].result or NO_TYPE

    def well_formed(self, written: t.TypeExpr) -> Type:
        goal, rules = self._goals.open[-1], self._goals.rules
        # The checker tells these two apart only later.
        may_point = goal.rule == "W-TypedNew" and isinstance(written, t.PtrType)
        any_name = isinstance(written, t.NamedType) and rules.change("W-Name", "side")
        if any_name or rules.change("W-PtrNew" if may_point else goal.rule, "twf"):
            return self._meaning(written)
        return self._goal(super().well_formed, written)

    def _meaning(self, written: t.TypeExpr) -> Type:
        """Of a type that may be ill formed. Of two payloads for one label, the last counts."""
        match written:
            case t.NamedType(name):
                return self.environment.types.get(name, NO_TYPE)
            case t.PtrType(target):
                return Ptr(self._meaning(target))
            case t.TupleType(items):
                return Tuple(tuple([self._meaning(item) for item in items]))
            case t.SumType(variants):
                return Sum(
                    tuple({v.label.text: self._meaning(v.payload) for v in variants}.items())
                )
        return INT

    def _holds(self, rule: str, found: Type, wanted: Type) -> bool:
        change, subtyping = self._goals.rules.change(rule, "⪯"), ChangedSubtyping(self._goals.rules)
        try:
            for sub, sup in change.pairs(found, wanted) if change else [(found, wanted)]:
                subtyping.prove(sub, sup)
        except NotSubtypeError:
            return False
        return True

    def convert(
        self, context: Context, phrase: t.Node, found: Type, wanted: Type, why: Why
    ) -> None:
        rule = self._goals.open[-1].rule
        if found is not wanted and not self._holds(rule, found, wanted):
            has, needs = (context.printer.show(type_, 80) for type_ in (found, wanted))
            reason = f"`{show(phrase, 60)}` has the type `{has}`, where `{needs}` is wanted"
            raise error("type-mismatch", phrase.span, reason)

    def shape_of(self, context: Context, expr: t.Expr, kind: type[S], why: str) -> S:
        """Its ⪯ only unfolds a name, and is not the rule's own premise."""
        shape: S = self._goal(super().shape_of, context, expr, kind, why)
        return shape

    def arms_type(self, case: t.Case, subject: Type, types: Sequence[Type]) -> Type | None:
        """The rule leaves τ open: it is the first of these for which the premises hold."""
        usual = super().arms_type(case, subject, types)
        choices = (each for each in (usual, *types) if each is not None)
        found = next((τ for τ in choices if all(self._holds("T-Case", a, τ) for a in types)), usual)
        self.facts.cases[case.span] = subject, found
        return found

    def names_the_pointer(self, annotation: Ptr, content: Type) -> bool:
        return self._holds("W-PtrNew", content, annotation.target)
