"""The abstract syntax of Extended ML. Patterns use the nodes of the expressions that they mirror.

An identifier is a `Name`, with the dots of a long one in its text.
"""

from __future__ import annotations

from dataclasses import dataclass

from wpp.common.parsing.nodes import Name, Node

# Types


@dataclass(frozen=True, eq=False)
class TypeVariable(Node):
    text: str


@dataclass(frozen=True, eq=False)
class AppliedType(Node):
    """`->` and `*` are names too."""

    arguments: tuple[Ty, ...]
    name: Name


Ty = TypeVariable | AppliedType

# Expressions and patterns


@dataclass(frozen=True, eq=False)
class Constant(Node):
    pass


@dataclass(frozen=True, eq=False)
class Hole(Node):
    """`?`, or in a pattern `_`."""


@dataclass(frozen=True, eq=False)
class Tuple(Node):
    items: tuple[Node, ...]
    operands: bool = False  # of an infix operator: the source shows no pair


@dataclass(frozen=True, eq=False)
class List(Node):
    items: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Apply(Node):
    """An infix operator is applied to a pair."""

    function: Node
    argument: Node


@dataclass(frozen=True, eq=False)
class Annotated(Node):
    phrase: Node
    type: Ty


@dataclass(frozen=True, eq=False)
class Layered(Node):
    variable: Node
    pattern: Node


@dataclass(frozen=True, eq=False)
class Logic(Node):
    left: Node
    connective: Name
    right: Node


@dataclass(frozen=True, eq=False)
class If(Node):
    condition: Node
    then: Node
    otherwise: Node


@dataclass(frozen=True, eq=False)
class Rule(Node):
    """A rule of a match, or a clause of a function."""

    patterns: tuple[Node, ...]
    body: Node


@dataclass(frozen=True, eq=False)
class Fn(Node):
    rules: tuple[Rule, ...]


@dataclass(frozen=True, eq=False)
class Case(Node):
    subject: Node
    rules: tuple[Rule, ...]


@dataclass(frozen=True, eq=False)
class Quantified(Node):
    quantifier: Name
    rules: tuple[Rule, ...]


@dataclass(frozen=True, eq=False)
class Let(Node):
    declarations: tuple[Node, ...]
    body: Node


# Declarations and specifications. Each holds the parts that `and` joins.


@dataclass(frozen=True, eq=False)
class Val(Node):
    bindings: tuple[Rule, ...]


@dataclass(frozen=True, eq=False)
class Function(Node):
    name: Name
    clauses: tuple[Rule, ...]


@dataclass(frozen=True, eq=False)
class Fun(Node):
    functions: tuple[Function, ...]


@dataclass(frozen=True, eq=False)
class Binding(Node):
    """`name = meaning`, or `name : meaning`, where nothing more is needed."""

    name: Name
    meaning: Node | None = None


@dataclass(frozen=True, eq=False)
class TypeBinding(Node):
    """An abbreviation has a `definition`, a datatype `constructors`, and a new name neither."""

    parameters: tuple[TypeVariable, ...]
    name: Name
    definition: Ty | None = None
    constructors: tuple[Binding, ...] = ()


@dataclass(frozen=True, eq=False)
class Types(Node):
    bindings: tuple[TypeBinding, ...]
    equality: bool = False


@dataclass(frozen=True, eq=False)
class Datatypes(Node):
    bindings: tuple[TypeBinding, ...]


@dataclass(frozen=True, eq=False)
class Axioms(Node):
    statements: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class ValSpec(Node):
    bindings: tuple[Binding, ...]


@dataclass(frozen=True, eq=False)
class StructureSpec(Node):
    bindings: tuple[Binding, ...]


@dataclass(frozen=True, eq=False)
class Include(Node):
    names: tuple[Name, ...]


@dataclass(frozen=True, eq=False)
class Equation(Node):
    names: tuple[Name, ...]


@dataclass(frozen=True, eq=False)
class Sharing(Node):
    equations: tuple[Equation, ...]


# Modules


@dataclass(frozen=True, eq=False)
class Sig(Node):
    specifications: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Struct(Node):
    declarations: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class FunctorApplication(Node):
    functor: Name
    argument: Node


@dataclass(frozen=True, eq=False)
class ModuleBinding(Node):
    """A structure, or with a `parameter` a functor."""

    name: Name
    parameter: Binding | None
    signature: Node | None
    body: Node


@dataclass(frozen=True, eq=False)
class Modules(Node):
    bindings: tuple[ModuleBinding, ...]


@dataclass(frozen=True, eq=False)
class Signatures(Node):
    bindings: tuple[Binding, ...]
