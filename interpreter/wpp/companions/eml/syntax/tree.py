"""The abstract syntax of Extended ML. Patterns use the nodes of the expressions that they mirror.

An identifier is a `Name`, with the dots of a long one in its text.
"""

from __future__ import annotations

from dataclasses import dataclass

from wpp.common.parsing.nodes import Name, Node


@dataclass(frozen=True, eq=False)
class Binding(Node):
    """`name = meaning`, `name : meaning` or `name of meaning`, where nothing more is needed."""

    name: Name
    meaning: Node | None = None


# Types


@dataclass(frozen=True, eq=False)
class TypeVariable(Node):
    text: str


@dataclass(frozen=True, eq=False)
class AppliedType(Node):
    """`->` and `*` are names too."""

    arguments: tuple[Ty, ...]
    name: Name


@dataclass(frozen=True, eq=False)
class RecordType(Node):
    fields: tuple[Field, ...]


Ty = TypeVariable | AppliedType | RecordType

# Expressions and patterns


@dataclass(frozen=True, eq=False)
class Constant(Node):
    """Two constants of one `type` are equal if their `value` is."""

    type: str
    value: str


@dataclass(frozen=True, eq=False)
class Hole(Node):
    """`?`"""


@dataclass(frozen=True, eq=False)
class Wildcard(Node):
    pass


@dataclass(frozen=True, eq=False)
class Tuple(Node):
    items: tuple[Node, ...]
    operands: bool = False  # of an infix operator: the source shows no pair


@dataclass(frozen=True, eq=False)
class Field(Node):
    label: Name
    phrase: Node


@dataclass(frozen=True, eq=False)
class Record(Node):
    fields: tuple[Field, ...]
    is_open: bool = False  # a pattern that ends in `...`


@dataclass(frozen=True, eq=False)
class Selector(Node):
    label: Name


@dataclass(frozen=True, eq=False)
class List(Node):
    items: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Apply(Node):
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
class Comparison(Node):
    """`==` or `=/=`."""

    left: Node
    comparator: Name
    right: Node


@dataclass(frozen=True, eq=False)
class Behaviour(Node):
    """`terminates` or `proper`."""

    subject: Node
    predicate: Name


@dataclass(frozen=True, eq=False)
class If(Node):
    condition: Node
    then: Node
    otherwise: Node


@dataclass(frozen=True, eq=False)
class While(Node):
    condition: Node
    body: Node


@dataclass(frozen=True, eq=False)
class Seq(Node):
    items: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Raise(Node):
    exception: Node


@dataclass(frozen=True, eq=False)
class Rule(Node):
    """A rule of a match, a clause of a function, or a binding of a `val`."""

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
class Handle(Node):
    subject: Node
    rules: tuple[Rule, ...]


@dataclass(frozen=True, eq=False)
class Raises(Node):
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
    """The `recursive` bindings are those after `rec`."""

    bindings: tuple[Rule, ...]
    recursive: tuple[Rule, ...] = ()


@dataclass(frozen=True, eq=False)
class Function(Node):
    name: Name
    clauses: tuple[Rule, ...]


@dataclass(frozen=True, eq=False)
class Fun(Node):
    functions: tuple[Function, ...]


@dataclass(frozen=True, eq=False)
class TypeBinding(Node):
    """An abbreviation has a type for its `definition`, and a datatype has `constructors`."""

    parameters: tuple[TypeVariable, ...]
    name: Name
    definition: Ty | Hole | None = None
    constructors: tuple[Binding, ...] = ()


@dataclass(frozen=True, eq=False)
class Types(Node):
    bindings: tuple[TypeBinding, ...]
    equality: bool = False


@dataclass(frozen=True, eq=False)
class Datatypes(Node):
    bindings: tuple[TypeBinding, ...]
    withtype: tuple[TypeBinding, ...] = ()


@dataclass(frozen=True, eq=False)
class Abstype(Node):
    datatypes: Datatypes
    declarations: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Exceptions(Node):
    """The meaning of each is the type that it carries, another exception, or nothing."""

    bindings: tuple[Binding, ...]


@dataclass(frozen=True, eq=False)
class Local(Node):
    hidden: tuple[Node, ...]
    shown: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Open(Node):
    names: tuple[Name, ...]


@dataclass(frozen=True, eq=False)
class Directive(Node):
    """`infix`, `infixr` or `nonfix`."""

    word: str
    precedence: int
    names: tuple[Name, ...]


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
    of_types: bool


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
class StructureLet(Node):
    declarations: tuple[Node, ...]
    body: Node


@dataclass(frozen=True, eq=False)
class FunctorApplication(Node):
    functor: Name
    argument: Node


@dataclass(frozen=True, eq=False)
class Parameter(Node):
    """One with no name is open in the result signature and the body."""

    name: Name | None
    signature: Node


@dataclass(frozen=True, eq=False)
class ModuleBinding(Node):
    """A structure, or with a `parameter` a functor."""

    name: Name
    parameter: Parameter | None
    signature: Node | None
    body: Node


@dataclass(frozen=True, eq=False)
class Modules(Node):
    bindings: tuple[ModuleBinding, ...]


@dataclass(frozen=True, eq=False)
class Signatures(Node):
    bindings: tuple[Binding, ...]


@dataclass(frozen=True, eq=False)
class Topdec(Node):
    """The declarations up to a `;`."""

    declarations: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Program(Node):
    topdecs: tuple[Topdec, ...]
