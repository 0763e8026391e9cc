"""The semantic objects of Extended ML: type names, environments, signatures and functors."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.bindings.scope import Scope
from wpp.companions.unification import (
    Applied,
    Scheme,
    Type,
    TypeName,
    Variable,
    apply,
    resolve,
    substitute,
    subterms,
)


@dataclass(eq=False)
class Name(TypeName):
    """Its `name` gains the path of each structure that binds it. A datatype has `constructors`."""

    constructors: frozenset[str] = frozenset()
    promised: bool = False  # a specified datatype that shares with an `eqtype`


PRODUCT = TypeName("*")
INT, STRING = Applied(Name("int")), Applied(Name("string"))
BOOL = Applied(Name("bool", constructors=frozenset({"true", "false"})))
LIST = Name("list", 1, constructors=frozenset({"nil", "::"}))


class Value(NamedTuple):
    scheme: Scheme
    constructor: bool = False


class TypeStructure(NamedTuple):
    """A type function, which is a scheme over its parameters, and its visible constructors."""

    function: Scheme
    constructors: Mapping[str, Scheme] = {}


KINDS = ("types", "values", "structures", "signatures", "functors")


@dataclass(eq=False)
class Environment:
    types: dict[str, TypeStructure] = field(default_factory=dict)
    values: dict[str, Value] = field(default_factory=dict)
    structures: dict[str, Environment] = field(default_factory=dict)
    signatures: dict[str, Signature] = field(default_factory=dict)
    functors: dict[str, Functor] = field(default_factory=dict)

    def add(self, other: Environment) -> None:
        for kind in KINDS:
            getattr(self, kind).update(getattr(other, kind))

    def nested(self, path: str = "") -> Iterator[tuple[str, Environment]]:
        """This and the structures within it, each with its path."""
        yield path, self
        for name, structure in self.structures.items():
            yield from structure.nested(f"{path}{name}.")

    @cached_property
    def size(self) -> int:
        """The components at all paths. Structures share parts, so that can be exponential."""
        inner = sum([1 + structure.size for structure in self.structures.values()])
        return len(self.types) + len(self.values) + inner

    @cached_property
    def depth(self) -> int:
        return 1 + max([structure.depth for structure in self.structures.values()], default=0)

    def type_names(self) -> set[TypeName]:
        schemes = []
        for _, each in self.nested():
            schemes += [value.scheme for value in each.values.values()]
            for function, constructors in each.types.values():
                schemes += [function, *constructors.values()]
        parts = subterms(*(scheme.body for scheme in schemes))
        return {part.head for part in parts if isinstance(part, Applied)}


class Signature(NamedTuple):
    flexible: tuple[Name, ...]
    environment: Environment


class Functor(NamedTuple):
    """Each application renews the `generated` names."""

    parameter_name: str
    parameter: Signature
    generated: tuple[Name, ...]
    result: Environment


# The types of the variables that are not generalised here, and the explicit type variables.
Context = tuple[Type, "Context"] | None


class Basis(NamedTuple):
    values: Scope[Value]
    types: FrozenMap[TypeStructure] = FrozenMap()
    structures: FrozenMap[Environment] = FrozenMap()
    signatures: FrozenMap[Signature] = FrozenMap()
    functors: FrozenMap[Functor] = FrozenMap()
    explicit: FrozenMap[Variable] = FrozenMap()
    context: Context = None

    def plus(self, added: Environment) -> Basis:
        return self._replace(
            values=self.values.extend(added.values),
            types=self.types.updated(added.types),
            structures=self.structures.updated(added.structures),
            signatures=self.signatures.updated(added.signatures),
            functors=self.functors.updated(added.functors),
        )

    def with_variables(self, types: Mapping[str, Type]) -> Basis:
        values = {name: Value(Scheme((), type_)) for name, type_ in types.items()}
        return self._replace(values=self.values.extend(values), context=self._within(types))

    def with_explicit(self, variables: Mapping[str, Variable]) -> Basis:
        return self._replace(
            explicit=self.explicit.updated(variables), context=self._within(variables)
        )

    def _within(self, types: Mapping[str, Type]) -> Context:
        context = self.context
        for type_ in types.values():
            context = type_, context
        return context


def function_of(name: TypeName) -> Scheme:
    parameters = tuple(Variable(0, 0) for _ in range(name.arity))
    return Scheme(parameters, Applied(name, parameters))


def name_of(function: Scheme) -> Name | None:
    """The name that a type function is, if it does nothing but apply one."""
    body = resolve(function.body)
    if (
        isinstance(body, Applied)
        and isinstance(body.head, Name)
        and body.arguments == function.variables
    ):
        return body.head
    return None


def admits_equality(type_: Type) -> bool:
    """Provided that its variables do."""
    return all(part.head.equality for part in subterms(type_) if isinstance(part, Applied))


class Realisation(dict[TypeName, Scheme]):
    """From type names to type functions."""

    def type(self, type_: Type, done: dict[Type, Type] | None = None) -> Type:
        def replace(head: TypeName, arguments: tuple[Type, ...]) -> Type | None:
            if head not in self:
                return None
            self[head] = self.scheme(self[head])  # a chain of sharing is followed only once
            return apply(self[head], arguments)

        return substitute(type_, {} if done is None else done, replace)

    def scheme(self, scheme: Scheme, done: dict[Type, Type] | None = None) -> Scheme:
        return Scheme(scheme.variables, self.type(scheme.body, done))

    def environment(
        self, environment: Environment, done: dict[Type, Type] | None = None
    ) -> Environment:
        copies: dict[Environment, Environment] = {}  # structures share parts, as types do
        types = {} if done is None else done

        def copy(old: Environment) -> Environment:
            if old not in copies:
                copies[old] = Environment(
                    {
                        name: TypeStructure(
                            self.scheme(function, types),
                            {c: self.scheme(scheme, types) for c, scheme in constructors.items()},
                        )
                        for name, (function, constructors) in old.types.items()
                    },
                    {x: Value(self.scheme(s, types), c) for x, (s, c) in old.values.items()},
                    {name: copy(inner) for name, inner in old.structures.items()},
                    old.signatures,
                    old.functors,
                )
            return copies[old]

        return copy(environment)
