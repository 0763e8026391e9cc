"""The compound semantic objects: environments, signatures, functors and the basis."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.bindings.scope import Scope
from wpp.common.parsing.nodes import Node
from wpp.companions.eml.types import Name, TyVar, parts_of
from wpp.companions.unification import Applied, Scheme, Type, TypeName


@dataclass(eq=False)
class StructureName:
    """What makes two structures the same one. `name` is a path that leads to it, for messages.

    `parts` are the types and structures that any structure of this name shows.
    """

    name: str = ""
    parts: frozenset[tuple[str, str]] = frozenset()


class Value(NamedTuple):
    """Two names of one exception, as after `exception B = A`, have one number in `exception`."""

    scheme: Scheme
    status: Literal["variable", "constructor", "exception"] = "variable"
    exception: int = 0


class TypeStructure(NamedTuple):
    """A type function, which is a scheme over its parameters, and its visible constructors."""

    function: Scheme
    constructors: Mapping[str, Scheme] = {}


class Hidden(NamedTuple):
    """What a `local` specifies for the axioms that it holds."""

    environment: Environment
    axioms: Axioms


class Inherited(NamedTuple):
    """The axioms that come with the name of a signature."""

    signature: str
    axioms: Axioms


Axioms = list[Node | Hidden | Inherited]


@dataclass(eq=False)
class Environment:
    """With a `name`, it is a structure. The `axioms` of a signature are kept only to be shown.

    `unproved` are all the axioms that a structure rests on, at any depth and from any cell.
    """

    types: dict[str, TypeStructure] = field(default_factory=dict)
    values: dict[str, Value] = field(default_factory=dict)
    structures: dict[str, Environment] = field(default_factory=dict)
    signatures: dict[str, Signature] = field(default_factory=dict)
    functors: dict[str, Functor] = field(default_factory=dict)
    axioms: Axioms = field(default_factory=list)
    name: StructureName | None = None
    unproved: frozenset[Node] = frozenset()

    def add(self, other: Environment) -> None:
        self.types |= other.types
        self.values |= other.values
        self.structures |= other.structures
        self.signatures |= other.signatures
        self.functors |= other.functors
        self.axioms += other.axioms

    def parts(self) -> frozenset[tuple[str, str]]:
        types = (("type", name) for name in self.types)
        return frozenset((*types, *(("structure", name) for name in self.structures)))

    def nested(self, path: str = "") -> Iterator[tuple[str, Environment]]:
        """This and the structures within it, each with its path."""
        yield path, self
        for name, structure in self.structures.items():
            yield from structure.nested(f"{path}{name}.")

    @cached_property
    def size(self) -> int:
        """The components at all paths. Structures share parts, so that can be exponential."""
        inner = sum([1 + structure.size for structure in self.structures.values()])
        return len(self.types) + len(self.values) + inner + _size(self.axioms)

    @cached_property
    def depth(self) -> int:
        return 1 + max([structure.depth for structure in self.structures.values()], default=0)

    def exceptions(self) -> set[int]:
        values = (value for _, each in self.nested() for value in each.values.values())
        return {value.exception for value in values if value.status == "exception"}

    def names(self) -> set[TypeName | StructureName | None]:
        """The type names and structure names that occur in it."""
        schemes, found = [], set[TypeName | StructureName | None]()
        for _, each in self.nested():
            found.add(each.name)
            schemes += [value.scheme for value in each.values.values()]
            for function, constructors in each.types.values():
                schemes += [function, *constructors.values()]
        parts = parts_of(*(scheme.body for scheme in schemes))
        return found | {part.head for part in parts if isinstance(part, Applied)}


def _size(axioms: Axioms) -> int:
    inner = [_size(each.axioms) for each in axioms if not isinstance(each, Node)]
    hidden = [each.environment.size for each in axioms if isinstance(each, Hidden)]
    return len(axioms) + sum(inner) + sum(hidden)


AnyName = Name | StructureName


class Signature(NamedTuple):
    """`hidden` has the constructor arguments of the datatypes whose constructors do not show."""

    flexible: tuple[AnyName, ...]
    environment: Environment
    hidden: Mapping[Name, list[Type]]


class Functor(NamedTuple):
    """Each application renews the `generated` names, and the `exceptions` that the body declares.

    A parameter with no name is open. `unproved` are the axioms of the whole declaration.
    """

    parameter_name: str
    parameter: Signature
    generated: tuple[AnyName, ...]
    result: Environment
    exceptions: tuple[int, ...]
    unproved: frozenset[Node]


# Types whose variables are not generalised here, latest first.
Context = tuple[Type, "Context"] | None


def within(context: Context, *types: Type) -> Context:
    for type_ in types:
        context = type_, context
    return context


class Basis(NamedTuple):
    values: Scope[Value]
    types: FrozenMap[TypeStructure] = FrozenMap()
    structures: FrozenMap[Environment] = FrozenMap()
    signatures: FrozenMap[Signature] = FrozenMap()
    functors: FrozenMap[Functor] = FrozenMap()
    explicit: FrozenMap[TyVar] = FrozenMap()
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
        context = within(self.context, *types.values())
        return self._replace(values=self.values.extend(values), context=context)

    def with_explicit(self, variables: Mapping[str, TyVar]) -> Basis:
        context = within(self.context, *variables.values())
        return self._replace(explicit=self.explicit.updated(variables), context=context)
