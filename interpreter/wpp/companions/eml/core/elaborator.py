"""What all of elaboration needs: looking names up, the meaning of types, and the trace."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TypeVar

from wpp.common import limits
from wpp.common.errors.diagnostics import Diagnostic, WppError, error
from wpp.common.errors.wording import miscount, quote
from wpp.common.parsing.nodes import Name as Identifier
from wpp.common.parsing.nodes import Node
from wpp.common.shapes.derivation import Derivation, Proof
from wpp.companions.eml.core.errors import mismatch, unknown
from wpp.companions.eml.core.unifier import MlUnifier
from wpp.companions.eml.objects import AnyName, Basis, Context, Environment, TypeStructure, Value
from wpp.companions.eml.printing import type_phrase
from wpp.companions.eml.realisation import Realisation
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.trace import Component, Symbols
from wpp.companions.eml.types import PRODUCT, Name, TyVar, function_of, record
from wpp.companions.unification import ARROW, Applied, ClashError, Scheme, Type, arrow

T = TypeVar("T")
N = TypeVar("N", bound=AnyName)


class Elaborator:
    """`names` are the type names and structure names that it has made, in order.

    Each whole signature has flexible names of its own, so one realisation, `shared`, serves all.
    """

    def __init__(self, warnings: list[Diagnostic]) -> None:
        self.proof, self.unifier, self.symbols = Proof(), MlUnifier(), Symbols()
        self.warnings = warnings
        self.names: list[AnyName] = []
        self.shared = Realisation()
        self.unproved: set[Node] = set()  # the axioms that it has met, or made use of
        self.kept: Context = None
        self.in_axiom = False
        self.waiting: list[Callable[[], None]] = []  # checks of axioms, until types are settled
        self.pattern_variables: list[Component] = []
        self.open_records: list[tuple[TyVar, Node, list[Derivation]]] = []  # and where each is

    @contextmanager
    def tracing(
        self, rule: str, basis: Basis, phrase: Node, *, closes: bool = False
    ) -> Iterator[Component]:
        component = Component(basis, phrase, self.symbols, closes, self.kept)
        self.unifier.span = phrase.span
        self.proof.goal(lambda: component)
        self.proof.by(rule)
        yield component
        self.proof.proved()

    @contextmanager
    def gathering_axioms(self) -> Iterator[set[Node]]:
        """Gives the set that the block's own axioms go into."""
        outer, self.unproved = self.unproved, set()
        yield self.unproved
        outer |= self.unproved
        self.unproved = outer

    def new(self, name: N) -> N:
        if len(self.names) == limits.TYPE_NAMES:
            headline = f"this is past the limit on type and structure names, {limits.TYPE_NAMES:,}"
            raise error("limit", self.unifier.span, headline)
        self.names.append(name)
        return name

    def unify(self, phrase: Node, found: Type, wanted: Type) -> None:
        try:
            self.unifier.unify(found, wanted)
        except ClashError as clash:
            self.proof.condition(
                type_phrase(found, self.symbols), " = ", type_phrase(wanted, self.symbols)
            )
            raise self.explain(phrase, found, wanted, clash) from None

    def explain(self, phrase: Node, found: Type, wanted: Type, clash: ClashError) -> WppError:
        return mismatch(phrase, found, wanted, clash)

    def find(self, kind: str, table: Mapping[str, T], name: str, use: Identifier) -> T:
        if name in table:
            return table[name]
        raise unknown(kind, table, name, use)

    def structure(self, basis: Basis, path: list[str], use: Identifier) -> Environment:
        found = self.find("structure", basis.structures, path[0], use)
        for name in path[1:]:
            found = self.find("structure", found.structures, name, use)
        return found

    def opened(self, basis: Basis, names: Iterable[Identifier]) -> Environment:
        made = Environment()
        for name in names:
            found = self.structure(basis, name.text.split("."), name)
            made.add(Environment(found.types, found.values, found.structures))
            for inner in found.structures.values():
                self.unproved |= inner.unproved
        return made

    def value(self, basis: Basis, use: Identifier) -> Value:
        *path, name = use.text.split(".")
        table = self.structure(basis, path, use).values if path else basis.values.table
        found = self.find("value", table, name, use)
        if not self.shared.types:
            return found
        return found._replace(scheme=self.shared.scheme(found.scheme))

    def type_function(self, basis: Basis, use: Identifier) -> Scheme:
        *path, name = use.text.split(".")
        table = self.structure(basis, path, use).types if path else basis.types
        return self.shared.scheme(self.find("type", table, name, use).function)

    def meaning(self, basis: Basis, ty: Node, variables: Mapping[str, TyVar]) -> Type:
        if isinstance(ty, m.TypeVariable):
            return self.find("type variable", variables, ty.text, Identifier(ty.text, span=ty.span))
        if isinstance(ty, m.RecordType):
            return record(
                {f.label.text: self.meaning(basis, f.phrase, variables) for f in ty.fields}
            )
        assert isinstance(ty, m.AppliedType)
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

    def parameters(self, written: Iterable[m.TypeVariable]) -> dict[str, TyVar]:
        return {each.text: self.unifier.explicit(each.text) for each in written}

    def types(
        self, basis: Basis, bindings: Iterable[m.TypeBinding], *, equality: bool = False
    ) -> Environment:
        """With no type for its definition, each is a new name: `type t = ?`, or a specification."""
        made = Environment()
        for binding in bindings:
            name, parameters = binding.name.text, self.parameters(binding.parameters)
            if isinstance(binding.definition, m.Ty):
                body = self.meaning(basis, binding.definition, parameters)
                function = Scheme(tuple(parameters.values()), body)
            else:
                function = function_of(self.new(Name(name, len(parameters), equality)))
            made.types[name] = TypeStructure(function)
        return made

    def datatypes(
        self, basis: Basis, declaration: m.Datatypes
    ) -> tuple[Environment, dict[Name, list[Type]]]:
        """Also the argument types of each new name, which does not yet admit equality."""
        made, arguments = Environment(), dict[Name, list[Type]]()
        for binding in declaration.bindings:
            constructors = frozenset(each.name.text for each in binding.constructors)
            name = self.new(Name(binding.name.text, len(binding.parameters), False, constructors))
            made.types[binding.name.text], arguments[name] = TypeStructure(function_of(name)), []
        made.add(self.types(basis.plus(made), declaration.withtype))
        inner = basis.plus(made)
        for binding, (name, taken) in zip(declaration.bindings, arguments.items(), strict=True):
            parameters = self.parameters(binding.parameters)
            bound = tuple(parameters.values())
            result, schemes = Applied(name, bound), {}
            for constructor in binding.constructors:
                type_ = result
                if constructor.meaning is not None:
                    taken.append(self.meaning(inner, constructor.meaning, parameters))
                    type_ = arrow(taken[-1], result)
                schemes[constructor.name.text] = Scheme(bound, type_)
            made.types[binding.name.text] = TypeStructure(Scheme(bound, result), schemes)
            made.values |= {c: Value(scheme, "constructor") for c, scheme in schemes.items()}
        return made, arguments
