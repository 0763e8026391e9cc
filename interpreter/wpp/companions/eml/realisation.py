"""Realisations: from type names to type functions, and from structure names to structure names."""

from dataclasses import dataclass, field

from wpp.common.parsing.nodes import Node
from wpp.companions.eml.objects import (
    Axioms,
    Environment,
    Hidden,
    Inherited,
    StructureName,
    TypeStructure,
    Value,
)
from wpp.companions.unification import (
    Scheme,
    Type,
    TypeName,
    Unifier,
    apply,
    size,
    substitute,
    subterms,
)


@dataclass
class Realisation:
    """One that may make types grow has a `unifier`, which holds them to their limits."""

    types: dict[TypeName, Scheme] = field(default_factory=dict)
    structures: dict[StructureName, StructureName] = field(default_factory=dict)
    exceptions: dict[int, int] = field(default_factory=dict)
    unifier: Unifier | None = None

    def type(self, type_: Type, done: dict[Type, Type] | None = None) -> Type:
        made = 0

        def count(parts: int) -> None:
            nonlocal made
            if self.unifier is not None:
                self.unifier.count(parts, made)
                made += parts

        def replace(head: TypeName, arguments: tuple[Type, ...]) -> Type | None:
            if head not in self.types:
                count(len(arguments))
                return None
            self.types[head] = self.scheme(self.types[head])  # a chain is followed only once
            count(size(subterms(self.types[head].body)))
            return apply(self.types[head], arguments)

        return substitute(type_, {} if done is None else done, replace)

    def scheme(self, scheme: Scheme, done: dict[Type, Type] | None = None) -> Scheme:
        body = self.type(scheme.body, done)
        return scheme if body is scheme.body else Scheme(scheme.variables, body)

    def structure(self, name: StructureName) -> StructureName:
        if name not in self.structures:
            return name
        self.structures[name] = self.structure(self.structures[name])
        return self.structures[name]

    def environment(self, environment: Environment, *, axioms: bool = True) -> Environment:
        return Copier(self, axioms).environment(environment)


class Copier:
    """Applies one realisation to many objects. They share parts, and each part is copied once."""

    def __init__(self, realisation: Realisation, keeps_axioms: bool = True) -> None:
        self._realisation, self._keeps_axioms = realisation, keeps_axioms
        self._types: dict[Type, Type] = {}
        self._environments: dict[Environment, Environment] = {}

    def type(self, type_: Type) -> Type:
        return self._realisation.type(type_, self._types)

    def scheme(self, scheme: Scheme) -> Scheme:
        return self._realisation.scheme(scheme, self._types)

    def environment(self, old: Environment) -> Environment:
        if old not in self._environments:
            self._environments[old] = Environment(
                {name: self._type_structure(each) for name, each in old.types.items()},
                {name: self._value(each) for name, each in old.values.items()},
                {name: self.environment(inner) for name, inner in old.structures.items()},
                old.signatures,
                old.functors,
                self._axioms(old.axioms) if self._keeps_axioms else [],
                old.name and self._realisation.structure(old.name),
                old.unproved,
            )
        return self._environments[old]

    def _value(self, old: Value) -> Value:
        exception = self._realisation.exceptions.get(old.exception, old.exception)
        return Value(self.scheme(old.scheme), old.status, exception)

    def _type_structure(self, old: TypeStructure) -> TypeStructure:
        constructors = {name: self.scheme(scheme) for name, scheme in old.constructors.items()}
        return TypeStructure(self.scheme(old.function), constructors)

    def _axioms(self, old: Axioms) -> Axioms:
        return [each if isinstance(each, Node) else self._group(each) for each in old]

    def _group(self, old: Hidden | Inherited) -> Hidden | Inherited:
        if isinstance(old, Inherited):
            return Inherited(old.signature, self._axioms(old.axioms))
        return Hidden(self.environment(old.environment), self._axioms(old.axioms))
