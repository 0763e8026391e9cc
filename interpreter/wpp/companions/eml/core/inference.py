"""The Core of Extended ML: Damas-Milner inference, with equality types, quantifiers and `?`."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import quote
from wpp.common.parsing.nodes import Name, Node, children, walk
from wpp.common.parsing.parser import distinct
from wpp.companions.eml.core.elaborator import Elaborator
from wpp.companions.eml.core.errors import mismatch
from wpp.companions.eml.objects import BOOL, INT, LIST, PRODUCT, STRING, Basis, Environment, Value
from wpp.companions.eml.printing import type_phrase
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.trace import Component, Variables
from wpp.companions.unification import ARROW, Applied, ClashError, Scheme, Type, arrow, resolve

Bound = list[tuple[Name, Type]]
_PATTERN_RULES = {Name: "PatCon", m.Hole: "PatWild"}

_RULES = {Name: "Id", m.Constant: "Const", m.Apply: "App", m.Annotated: "Typed", m.Layered: "As"}


def _rule(phrase: Node) -> str:
    match phrase:
        case m.Logic(_, word) | m.Quantified(word):
            return word.text.capitalize()
    return _RULES.get(type(phrase)) or type(phrase).__name__


class Core(Elaborator):
    def expression(self, basis: Basis, exp: Node) -> Type:
        with self.tracing(_rule(exp), basis, exp, closes=isinstance(exp, m.Quantified)) as found:
            found.type = self._expression(basis, exp, found)
        return found.type

    def _expression(self, basis: Basis, exp: Node, found: Component) -> Type:
        match exp:
            case Name():
                found.scheme = self.value(basis, exp).scheme
                return self.unifier.instantiate(found.scheme)
            case m.Apply(function, argument):
                type_ = resolve(self.expression(basis, function))
                if not (isinstance(type_, Applied) and type_.head is ARROW):
                    given, type_ = type_, arrow(self.unifier.fresh(), self.unifier.fresh())
                    self.unify(function, given, type_)
                self._pass(argument, self.expression(basis, argument), type_.arguments[0])
                return type_.arguments[1]
            case m.Logic(left, _, right):
                self.unify(left, self.expression(basis, left), BOOL)
                self.unify(right, self.expression(basis, right), BOOL)
                return BOOL
            case m.If(condition, then, otherwise):
                self.unify(condition, self.expression(basis, condition), BOOL)
                type_ = self.expression(basis, then)
                self.unify(otherwise, self.expression(basis, otherwise), type_)
                return type_
            case m.Fn(rules):
                argument_type, result = self.unifier.fresh(), self.unifier.fresh()
                self.rules(basis, rules, [argument_type], result)
                return arrow(argument_type, result)
            case m.Case(subject, rules):
                self.rules(
                    basis, rules, [self.expression(basis, subject)], result := self.unifier.fresh()
                )
                return result
            case m.Quantified(_, rules):
                self.rules(basis, rules, [self.unifier.fresh()], BOOL)
                return BOOL
            case m.Let(declarations, body):
                for declaration in declarations:
                    basis = basis.plus(self.declaration(basis, declaration))
                return self.expression(basis, body)
        return self._either(basis, exp, lambda inner: self.expression(basis, inner))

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

    def _either(self, basis: Basis, phrase: Node, inner: Callable[[Node], Type]) -> Type:
        """The forms that expressions and patterns share."""
        match phrase:
            case m.Constant(span=span):
                return STRING if span.source.text[span.start] == '"' else INT
            case m.Tuple(items):
                return Applied(PRODUCT, tuple([inner(item) for item in items]))
            case m.List(items):
                element = self.unifier.fresh()
                for item in items:
                    self.unify(item, inner(item), element)
                return Applied(LIST, (element,))
            case m.Annotated(annotated, ty):
                type_ = inner(annotated)
                self.unify(annotated, type_, self.meaning(basis, ty, basis.explicit))
                return type_
        return self.unifier.fresh()  # `?` and `_` have any type

    def pattern(self, basis: Basis, pat: Node, bound: Bound) -> Type:
        rule = _PATTERN_RULES.get(type(pat)) or f"Pat{_rule(pat)}"
        with self.tracing(rule, basis, pat) as found:
            first = len(self.pattern_variables)
            found.type = self._pattern(basis, pat, bound, found)
            found.variables = Variables(self.pattern_variables, first, len(self.pattern_variables))
        return found.type

    def _pattern(self, basis: Basis, pat: Node, bound: Bound, found: Component) -> Type:
        match pat:
            case Name(name) if "." not in name and not _is_constructor(basis, name):
                self.proof.by("PatVar")
                self.pattern_variables.append(found)
                bound.append((pat, self.unifier.fresh()))
                found.scheme = Scheme((), bound[-1][1])
                return bound[-1][1]
            case Name():
                return self._constructor(basis, pat, found, applied=False)
            case m.Apply(Name() as name, argument):
                with self.tracing("Id", basis, name) as head:
                    head.type = type_ = self._constructor(basis, name, head, applied=True)
                self.unify(argument, self.pattern(basis, argument, bound), type_.arguments[0])
                return type_.arguments[1]
            case m.Layered(variable, inner):
                named = len(bound)
                whole = self.pattern(basis, variable, bound)
                if len(bound) == named:
                    raise error("syntax", variable.span, "a constructor cannot stand left of `as`")
                self.unify(inner, self.pattern(basis, inner, bound), whole)
                return whole
        return self._either(basis, pat, lambda part: self.pattern(basis, part, bound))

    def _constructor(self, basis: Basis, name: Name, found: Component, *, applied: bool) -> Applied:
        found.scheme, is_constructor = self.value(basis, name)
        if not is_constructor:
            raise error("unknown-name", name.span, f"{quote(name.text)} is not a constructor")
        type_ = resolve(self.unifier.instantiate(found.scheme))
        assert isinstance(type_, Applied)
        if (type_.head is ARROW) != applied:
            takes = "takes no argument" if applied else "needs an argument"
            raise error("type-mismatch", name.span, f"the constructor {quote(name.text)} {takes}")
        return type_

    def rules(
        self, basis: Basis, rules: Sequence[m.Rule], arguments: Sequence[Type], result: Type
    ) -> None:
        for rule in rules:
            bound: Bound = []
            for pat, wanted in zip(rule.patterns, arguments, strict=True):
                self.unify(pat, self.pattern(basis, pat, bound), wanted)
            self.unify(
                rule.body, self.expression(basis.with_variables(_once(bound)), rule.body), result
            )

    def declaration(self, basis: Basis, dec: Node) -> Environment:
        if isinstance(dec, m.Types):
            with self.tracing("Type", basis, dec) as found:
                found.environment = self.types(basis, dec)
            return found.environment
        bound: Bound = []
        with self.tracing(_rule(dec), basis, dec, closes=True) as found:
            with self._generalising(basis, dec) as inner:
                if isinstance(dec, m.Fun):
                    self._functions(inner, dec.functions, bound)
                for binding in dec.bindings if isinstance(dec, m.Val) else ():
                    wanted = self.pattern(inner, binding.patterns[0], bound)
                    self.unify(binding.body, self.expression(inner, binding.body), wanted)
            values = {x: Value(self.unifier.generalise(type_)) for x, type_ in _once(bound).items()}
            found.environment = Environment(values=values)
        return found.environment

    def _functions(self, basis: Basis, functions: Sequence[m.Function], bound: Bound) -> None:
        """A group is monomorphic inside itself."""
        shapes = []
        for function in functions:
            arguments = [self.unifier.fresh() for _ in function.clauses[0].patterns]
            type_: Type = (result := self.unifier.fresh())
            for argument in reversed(arguments):
                type_ = arrow(argument, type_)
            bound.append((function.name, type_))
            shapes.append((arguments, result))
        inner = basis.with_variables(_once(bound))
        for function, shape in zip(functions, shapes, strict=True):
            self.rules(inner, function.clauses, *shape)

    def axiom(self, basis: Basis, statement: Node) -> None:
        """The premise of a closing node that the caller has begun."""
        self.axioms += 1
        with self._generalising(basis, statement) as inner:
            self.unify(statement, self.expression(inner, statement), BOOL)

    @contextmanager
    def _generalising(self, basis: Basis, phrase: Node) -> Iterator[Basis]:
        """Scopes here the explicit type variables that are not in scope already."""
        self.unifier.level += 1
        written = {v.text: v for v in reversed(_unguarded(phrase)) if v.text not in basis.explicit}
        scoped = self.parameters(written.values())
        yield basis.with_explicit(scoped)
        self.unifier.level -= 1
        for name, variable in scoped.items():
            if variable.level <= self.unifier.level:
                raise error(
                    "type-mismatch",
                    phrase.span,
                    f"the type variable `{name}` cannot be generalised here",
                    "It stands for every type, but a variable from outside has it.",
                )

    def unify(self, phrase: Node, found: Type, wanted: Type) -> None:
        try:
            self.unifier.unify(found, wanted)
        except ClashError as clash:
            self.proof.condition(
                type_phrase(found, self.letters), " = ", type_phrase(wanted, self.letters)
            )
            raise self.explain(phrase, found, wanted, clash) from None

    def explain(self, phrase: Node, found: Type, wanted: Type, clash: ClashError) -> WppError:
        return mismatch(phrase, found, wanted, clash)


def _is_constructor(basis: Basis, name: str) -> bool:
    return name in basis.values.table and basis.values.table[name].constructor


def refuse_repeats(basis: Basis, program: Node) -> None:
    """These are syntax errors, so they come first. `_once` finds the few that depend on scope."""
    nodes = list(walk(program))
    constructors = {
        c.name.text for n in nodes if isinstance(n, m.TypeBinding) for c in n.constructors
    }
    for node in nodes:
        rules = (
            node.bindings if isinstance(node, m.Val) else [node] if isinstance(node, m.Rule) else []
        )
        todo, names = [pattern for rule in rules for pattern in rule.patterns][::-1], []
        while todo:
            if isinstance(part := todo.pop(), Name):
                names.append(part)
            elif not isinstance(part, m.Ty):
                todo += reversed(children(part))
        distinct(
            n
            for n in names
            if not ("." in n.text or n.text in constructors or _is_constructor(basis, n.text))
        )


def _once(bound: Bound) -> dict[str, Type]:
    distinct(name for name, _ in bound)
    return {name.text: type_ for name, type_ in bound}


def _unguarded(phrase: Node) -> list[m.TypeVariable]:
    """The type variables that occur outside any smaller `val` or `fun`."""
    found, todo = [], children(phrase)[::-1]
    while todo:
        if isinstance(node := todo.pop(), m.TypeVariable):
            found.append(node)
        elif not isinstance(node, m.Val | m.Fun | m.Types):
            todo += reversed(children(node))
    return found
