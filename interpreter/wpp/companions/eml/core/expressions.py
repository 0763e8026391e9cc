"""Expressions: Damas-Milner inference, with the quantifiers and predicates of Extended ML."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from wpp.common.parsing.nodes import Name, Node, children
from wpp.companions.eml.core import errors
from wpp.companions.eml.core.patterns import Bound, Patterns, is_variable, once
from wpp.companions.eml.core.redundancy import unreachable
from wpp.companions.eml.objects import Basis, Environment
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.trace import Component
from wpp.companions.eml.types import BOOL, EXN, PRODUCT, UNIT, parts_of
from wpp.companions.unification import ARROW, Applied, Type, arrow, resolve

_RULES: dict[type[Node], str] = {
    Name: "Id",
    m.Constant: "Const",
    m.Apply: "App",
    m.Annotated: "Typed",
    m.Selector: "Select",
    m.Comparison: "Compare",
}
_GUARDING = m.Val | m.Fun | m.Quantified | m.Comparison
_CLOSED = _GUARDING | m.Types | m.Datatypes | m.Sig


def _rule(exp: Node) -> str:
    match exp:
        case m.Logic(_, word) | m.Quantified(word) | m.Behaviour(_, word):
            return word.text.capitalize()
    return _RULES.get(type(exp)) or type(exp).__name__


class Expressions(Patterns, ABC):
    @abstractmethod
    def declarations(self, basis: Basis, decs: Sequence[Node]) -> Environment:
        """Each sees those before it."""

    def expression(self, basis: Basis, exp: Node) -> Type:
        with self.tracing(_rule(exp), basis, exp, closes=isinstance(exp, _GUARDING)) as found:
            found.type = self._expression(basis, exp, found)
        return found.type

    def expect(self, basis: Basis, exp: Node, wanted: Type) -> None:
        self.unify(exp, self.expression(basis, exp), wanted)

    def _expression(self, basis: Basis, exp: Node, found: Component) -> Type:
        fresh = self.unifier.fresh
        match exp:
            case Name():
                found.scheme = self.value(basis, exp).scheme
                return self.unifier.instantiate(found.scheme)
            case m.Apply(function, argument):
                type_ = resolve(self.expression(basis, function))
                if not (isinstance(type_, Applied) and type_.head is ARROW):
                    given, type_ = type_, arrow(fresh(), fresh())
                    self.unify(function, given, type_)
                self._pass(argument, self.expression(basis, argument), type_.arguments[0])
                return type_.arguments[1]
            case m.Selector(label):
                return arrow(self.open_record(exp, {label.text: (field := fresh())}), field)
            case m.Logic(left, _, right):
                self.expect(basis, left, BOOL)
                self.expect(basis, right, BOOL)
                return BOOL
            case m.If(condition, then, otherwise):
                self.expect(basis, condition, BOOL)
                self.expect(basis, otherwise, type_ := self.expression(basis, then))
                return type_
            case m.While(condition, body):
                self.expect(basis, condition, BOOL)
                self.expression(basis, body)
                return UNIT
            case m.Seq(items):
                return [self.expression(basis, item) for item in items][-1]
            case m.Fn(rules):
                self.match(basis, rules, [taken := fresh()], result := fresh())
                return arrow(taken, result)
            case m.Case(subject, rules):
                self.match(basis, rules, [self.expression(basis, subject)], result := fresh())
                return result
            case m.Raise(exception):
                self.expect(basis, exception, EXN)
                return fresh()
            case m.Handle(subject, rules):
                self.match(basis, rules, [EXN], type_ := self.expression(basis, subject))
                return type_
            case m.Let():
                return self._let(basis, exp)
            case m.Quantified(_, rules):
                with self.guarding(basis, exp) as inner:
                    self.match(inner, rules, [fresh()], BOOL)
                return BOOL
            case m.Comparison(left, _, right):
                with self.guarding(basis, exp) as inner:
                    self.expect(inner, right, self.expression(inner, left))
                return BOOL
            case m.Behaviour(subject):
                self.expression(basis, subject)
                return BOOL
            case m.Raises(subject, rules):
                self.expression(basis, subject)
                self.match(basis, rules, [EXN], BOOL)
                return BOOL
        return self.either(basis, exp, lambda part: self.expression(basis, part))

    def _pass(self, argument: Node, found: Type, wanted: Type) -> None:
        """A tuple is unified part by part, so that an error points at the operand."""
        given, shape = resolve(found), resolve(wanted)
        parts = argument.items if isinstance(argument, m.Tuple) else ()
        is_product = isinstance(shape, Applied) and shape.head is PRODUCT
        if parts and is_product and len(parts) == len(getattr(shape, "arguments", ())):
            assert isinstance(given, Applied) and isinstance(shape, Applied)
            for each in zip(parts, given.arguments, shape.arguments, strict=True):
                self.unify(*each)
        else:
            self.unify(argument, found, wanted)

    def _let(self, basis: Basis, let: m.Let) -> Type:
        first = len(self.names)
        type_ = self.expression(basis.plus(self.declarations(basis, let.declarations)), let.body)
        if own := set(self.names[first:]):
            with self.proof.requiring("no type name escapes"):
                for part in parts_of(type_):
                    if isinstance(part, Applied) and part.head in own:
                        raise errors.escape(let, part)
        return type_

    def match(
        self, basis: Basis, rules: Sequence[m.Rule], arguments: Sequence[Type], result: Type
    ) -> None:
        for rule in rules:
            bound: Bound = []
            for pat, wanted in zip(rule.patterns, arguments, strict=True):
                self.unify(pat, self.pattern(basis, pat, bound), wanted)
            self.expect(basis.with_variables(once(bound)), rule.body, result)
        if len(rules) > 1:
            self.warnings += unreachable(
                rules, lambda name: None if is_variable(basis, name) else self.value(basis, name)
            )

    @contextmanager
    def guarding(self, basis: Basis, phrase: Node) -> Iterator[Basis]:
        """Scopes here the explicit type variables that are not in scope already."""
        self.unifier.level += 1
        written = {v.text: v for v in unguarded(children(phrase)) if v.text not in basis.explicit}
        scoped = self.parameters(written.values())
        yield basis.with_explicit(scoped) if scoped else basis
        self.unifier.level -= 1
        for name, variable in scoped.items():
            if variable.level <= self.unifier.level:
                with self.proof.requiring(f"{name} is not free in Γ"):
                    raise errors.not_general(phrase, name, "but a variable from outside has it")


def unguarded(phrases: Sequence[Node]) -> Iterator[m.TypeVariable]:
    """The type variables that occur outside any guarding construct, and are no parameters."""
    todo = list(reversed(phrases))
    while todo:
        if isinstance(node := todo.pop(), m.TypeVariable):
            yield node
        elif not isinstance(node, _CLOSED):
            todo += reversed(children(node))
