"""What all of elaboration needs: looking names up, the meaning of types, and the trace."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeVar

from wpp.common import limits
from wpp.common.errors.diagnostics import error
from wpp.common.errors.wording import did_you_mean, miscount, quote
from wpp.common.parsing.nodes import Name as Identifier
from wpp.common.parsing.nodes import Node
from wpp.common.shapes.derivation import Proof
from wpp.companions.eml.objects import (
    PRODUCT,
    Basis,
    Environment,
    Name,
    Realisation,
    TypeStructure,
    Value,
    admits_equality,
    function_of,
)
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.syntax.errors import UNBOUND, unsupported
from wpp.companions.eml.trace import Component
from wpp.companions.unification import (
    ARROW,
    Applied,
    Letters,
    Scheme,
    Type,
    Unifier,
    Variable,
    arrow,
)

T = TypeVar("T")


class Elaborator:
    """`names` are the type names that it has made, in order.

    Each whole signature has flexible names of its own, so one realisation, `shared`, serves all.
    """

    def __init__(self) -> None:
        self.proof, self.unifier, self.letters = Proof(), Unifier(), Letters()
        self.names: list[Name] = []
        self.shared = Realisation()
        self.axioms = 0
        self.pattern_variables: list[Component] = []

    @contextmanager
    def tracing(
        self, rule: str, basis: Basis, phrase: Node, *, closes: bool = False
    ) -> Iterator[Component]:
        component = Component(basis, phrase, self.letters, closes)
        self.unifier.span = phrase.span
        self.proof.goal(lambda: component)
        self.proof.by(rule)
        yield component
        self.proof.proved()

    def new_name(
        self, name: str, arity: int, equality: bool, constructors: Iterable[str] = ()
    ) -> Name:
        if len(self.names) == limits.TYPE_NAMES:
            raise error(
                "limit",
                self.unifier.span,
                f"this is past the limit on type names, {limits.TYPE_NAMES:,}",
            )
        self.names.append(Name(name, arity, equality, frozenset(constructors)))
        return self.names[-1]

    def bounded(self, environment: Environment, phrase: Node) -> Environment:
        if environment.depth > limits.NESTING:
            raise error(
                "limit", phrase.span, f"this is past the limit on nesting, {limits.NESTING} levels"
            )
        if environment.size > limits.TYPE_NAMES:
            headline = f"this is past the limit on a module, {limits.TYPE_NAMES:,} components"
            raise error("limit", phrase.span, headline)
        return environment

    @contextmanager
    def within_structure(self, name: Identifier) -> Iterator[None]:
        """The type names that the block makes get this structure's path."""
        first = len(self.names)
        yield
        for made in self.names[first:]:
            made.name = f"{name.text}.{made.name}"

    def find(self, kind: str, table: Mapping[str, T], name: str, use: Identifier) -> T:
        if name in table:
            return table[name]
        if use.text in UNBOUND:
            raise unsupported(use.span, UNBOUND[use.text])
        where = "here" if name == use.text else f"for {quote(use.text)}"
        headline = f"there is no {kind} {quote(name)} {where}"
        raise error("unknown-name", use.span, headline, did_you_mean(name, table))

    def structure(self, basis: Basis, path: list[str], use: Identifier) -> Environment:
        found = self.find("structure", basis.structures, path[0], use)
        for name in path[1:]:
            found = self.find("structure", found.structures, name, use)
        return found

    def value(self, basis: Basis, use: Identifier) -> Value:
        *path, name = use.text.split(".")
        table = self.structure(basis, path, use).values if path else basis.values.table
        found = self.find("value", table, name, use)
        return found._replace(scheme=self.shared.scheme(found.scheme)) if self.shared else found

    def type_function(self, basis: Basis, use: Identifier) -> Scheme:
        *path, name = use.text.split(".")
        table = self.structure(basis, path, use).types if path else basis.types
        return self.shared.scheme(self.find("type", table, name, use).function)

    def meaning(self, basis: Basis, ty: m.Ty, variables: Mapping[str, Variable]) -> Type:
        if isinstance(ty, m.TypeVariable):
            return self.find("type variable", variables, ty.text, Identifier(ty.text, span=ty.span))
        arguments = tuple([self.meaning(basis, argument, variables) for argument in ty.arguments])
        if ty.name.text in ("->", "*"):
            return Applied(ARROW if ty.name.text == "->" else PRODUCT, arguments)
        function = self.type_function(basis, ty.name)
        if len(arguments) != len(function.variables):
            headline = miscount(
                quote(ty.name.text), len(function.variables), len(arguments), "type argument"
            )
            raise error("type-mismatch", ty.span, headline)
        return self.unifier.apply(function, arguments) if arguments else function.body

    def parameters(self, written: Iterable[m.TypeVariable]) -> dict[str, Variable]:
        return {
            v.text: self.unifier.fresh(equality=v.text[:2] == "''", wrote=v.text) for v in written
        }

    def types(self, basis: Basis, declaration: m.Types) -> Environment:
        """With no definition, a type is a new name: as `type t = ?`, or as a specification."""
        made = Environment()
        for binding in declaration.bindings:
            name, parameters = binding.name.text, self.parameters(binding.parameters)
            if binding.definition is None:
                function = function_of(self.new_name(name, len(parameters), declaration.equality))
            else:
                function = Scheme(
                    tuple(parameters.values()), self.meaning(basis, binding.definition, parameters)
                )
            made.types[name] = TypeStructure(function)
        return made

    def datatypes(
        self, basis: Basis, declaration: m.Datatypes
    ) -> tuple[Environment, dict[Name, list[Type]]]:
        """Also the argument types of each new name, which does not yet admit equality."""
        made, arguments = Environment(), dict[Name, list[Type]]()
        for binding in declaration.bindings:
            constructors = [constructor.name.text for constructor in binding.constructors]
            name = self.new_name(binding.name.text, len(binding.parameters), False, constructors)
            made.types[binding.name.text], arguments[name] = TypeStructure(function_of(name)), []
        inner = basis.plus(made)
        for binding, (name, taken) in zip(declaration.bindings, arguments.items(), strict=True):
            parameters = self.parameters(binding.parameters)
            bound = tuple(parameters.values())
            result, schemes = Applied(name, bound), {}
            for constructor in binding.constructors:
                type_ = result
                if isinstance(constructor.meaning, m.Ty):
                    taken.append(self.meaning(inner, constructor.meaning, parameters))
                    type_ = arrow(taken[-1], result)
                schemes[constructor.name.text] = Scheme(bound, type_)
            made.types[binding.name.text] = TypeStructure(Scheme(bound, result), schemes)
            made.values |= {c: Value(scheme, constructor=True) for c, scheme in schemes.items()}
        return made, arguments


def give_equality(arguments: Mapping[Name, list[Type]]) -> None:
    """The greatest fixed point: all are assumed to admit it, until an argument shows otherwise."""
    for name in arguments:
        name.equality = True
    while lacking := [
        n for n in arguments if n.equality and not all(map(admits_equality, arguments[n]))
    ]:
        for name in lacking:
            name.equality = False
