"""Signatures, in two passes: first without their axioms, and then the axioms alone."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from wpp.common import limits
from wpp.common.errors.diagnostics import Diagnostic, WppError, error
from wpp.common.errors.wording import quote
from wpp.common.parsing.nodes import Name as Identifier
from wpp.common.parsing.nodes import Node, walk
from wpp.common.shapes.derivation import Derivation
from wpp.companions.eml.core.declarations import Core
from wpp.companions.eml.core.errors import forced
from wpp.companions.eml.modules import naming
from wpp.companions.eml.modules.identity import FlexibleStructures
from wpp.companions.eml.modules.sharing import FlexibleTypes
from wpp.companions.eml.objects import (
    AnyName,
    Basis,
    Environment,
    Hidden,
    Inherited,
    Signature,
    StructureName,
    Value,
)
from wpp.companions.eml.realisation import Realisation
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.types import BOOL, Name, carried, function_of, name_of, now
from wpp.companions.unification import ClashError, Scheme, Type, TypeName

# What a signature has specified before some point, latest first.
Specified = tuple[Environment, "Specified"] | None

_RULES: dict[type[Node], str] = {
    m.Types: "TypeSpec",
    m.Datatypes: "DataSpec",
    m.ValSpec: "ValSpec",
    m.Exceptions: "ExnSpec",
    m.StructureSpec: "StrSpec",
    m.Sharing: "Sharing",
    m.Local: "Local",
    m.Open: "Open",
}


class Axiom(NamedTuple):
    """Set aside by the first pass, with its basis and its place in the trace."""

    statement: Node
    basis: Basis
    specified: Specified
    place: list[Derivation]


class Passes:
    """The work on one whole signature. `checked` counts the axioms that the second pass took."""

    def __init__(self, phrase: Node, realisation: Realisation) -> None:
        self.phrase, self.types = phrase, FlexibleTypes(realisation)
        self.structures = FlexibleStructures(self.types)
        self.axioms: list[Axiom] = []
        self.checked: int | None = None


class Signatures(Core):
    def __init__(self, warnings: list[Diagnostic]) -> None:
        super().__init__(warnings)
        self.passes: list[Passes] = []
        self.under_way: list[Passes] = []  # more than one if an axiom declares a structure

    def whole_signature(self, basis: Basis, sigexp: Node) -> Signature:
        self.passes.append(passes := Passes(sigexp, self.shared))
        self.under_way.append(passes)
        with self.tracing("Principal", basis, sigexp) as found, self.gathering_axioms() as met:
            environment = self._sigexp(basis, sigexp, None)
            with self.proof.requiring("the sharing is consistent"):
                passes.types.settle_equality()
            found.environment = self.shared.environment(environment)
            found.binds_names = (*passes.types.names, *passes.structures.names)
            pathless = naming.by_paths(found.environment, "", found.binds_names)
            with self.proof.requiring("each type in it has a name"):
                _require_explicit(found.environment, pathless, sigexp)
            self.under_way.pop()
            self.when_settled(lambda: self._second_pass(passes))
        found.environment.unproved = frozenset(met)
        shown = [each.name for _, each in found.environment.nested()]
        structures = [name for name in dict.fromkeys(shown) if name in passes.structures.names]
        flexible: tuple[AnyName, ...] = (*passes.types.names, *filter(None, structures))
        hidden = passes.types.hidden_arguments(found.environment)
        return Signature(flexible, found.environment, hidden)

    def _second_pass(self, passes: Passes) -> None:
        self.under_way.append(passes)
        passes.checked = 0
        for statement, basis, _, place in passes.axioms:
            with self.proof.reopened(place):
                self.axiom(basis, statement)
            passes.checked += 1
        self.under_way.pop()

    def explain(self, phrase: Node, found: Type, wanted: Type, clash: ClashError) -> WppError:
        for passes in reversed(self.under_way):
            assert passes.checked is not None  # the first pass unifies nothing
            statement = passes.axioms[passes.checked].statement
            flexible: dict[TypeName, None] = dict.fromkeys(passes.types.names)
            if special := forced(statement, clash, flexible):
                return special
        return super().explain(phrase, found, wanted, clash)

    def renewed(self, names: Iterable[AnyName], exceptions: Iterable[int]) -> Realisation:
        realisation = Realisation(exceptions={old: now() for old in exceptions})
        for name in names:
            if isinstance(name, Name):
                realisation.types[name] = function_of(self.new(replace(name, born=now())))
            else:
                realisation.structures[name] = self.new(replace(name))
        return realisation

    def named_structure(
        self, environment: Environment, phrase: Node, axioms: set[Node]
    ) -> Environment:
        """What a `sig` or a `struct` makes of its environment, and of the axioms met in it."""
        if environment.depth > limits.NESTING:
            headline = f"this is past the limit on nesting, {limits.NESTING} levels"
            raise error("limit", phrase.span, headline)
        if environment.size > limits.COMPONENTS:
            headline = f"this is past the limit on a module, {limits.COMPONENTS:,} components"
            raise error("limit", phrase.span, headline)
        environment.name = self.new(StructureName(parts=environment.parts()))
        environment.unproved = frozenset(axioms)
        return environment

    def _sigexp(self, basis: Basis, sigexp: Node, specified: Specified) -> Environment:
        if isinstance(sigexp, Identifier):
            return self._named(basis, sigexp)
        assert isinstance(sigexp, m.Sig)
        with self.tracing("Sig", basis, sigexp) as found, self.gathering_axioms() as met:
            whole = self._specifications(basis, sigexp.specifications, specified)
            found.environment = self.named_structure(whole, sigexp, met)
        assert whole.name is not None
        self.under_way[-1].structures.add(whole.name)
        return whole

    def _named(self, basis: Basis, name: Identifier) -> Environment:
        """Each use of a signature's name makes fresh copies of its flexible names."""
        passes, first = self.under_way[-1], len(self.names)
        with self.tracing("SigId", basis, name) as found:
            signature = self.find("signature", basis.signatures, name.text, name)
            found.realisation = self.renewed(signature.flexible, signature.environment.exceptions())
            found.environment = found.realisation.environment(signature.environment)
        self.unproved |= found.environment.unproved
        if found.environment.axioms:
            found.environment.axioms = [Inherited(name.text, found.environment.axioms)]
        copies, arguments = set(self.names[first:]), dict[Name, list[Type]]()
        for old, hidden in signature.hidden.items():
            copy = name_of(found.realisation.types[old])
            assert copy is not None
            arguments[copy] = [found.realisation.type(argument) for argument in hidden]
        for made in found.realisation.structures.values():
            passes.structures.add(made)
        for _, environment in found.environment.nested():
            passes.structures.see(environment)
            for function, constructors in environment.types.values():
                if constructors and (datatype := name_of(function)) and datatype in copies:
                    taken = [carried(scheme.body) for scheme in constructors.values()]
                    arguments.setdefault(datatype, []).extend(filter(None, taken))
        passes.types.add(self.names[first:], arguments)
        return found.environment

    def _specifications(
        self, basis: Basis, specs: Sequence[Node], specified: Specified
    ) -> Environment:
        whole = Environment()
        for spec in specs:
            for added in self._specification(basis, spec, specified):
                whole.add(added)
                basis, specified = basis.plus(added), (added, specified)
        return whole

    def _specification(
        self, basis: Basis, spec: Node, specified: Specified
    ) -> Iterator[Environment]:
        passes = self.under_way[-1]
        if isinstance(spec, m.Include):
            yield from [self._named(basis, name) for name in spec.names]
        elif isinstance(spec, m.Axioms):
            for statement in spec.statements:
                with self.tracing("Axiom", basis, statement, closes=True) as found:
                    found.type, found.is_axiom = BOOL, True
                    passes.axioms.append(Axiom(statement, basis, specified, self.proof.bookmark()))
            self.unproved.update(spec.statements)
            yield Environment(axioms=list(spec.statements))
        else:
            with self.tracing(_RULES[type(spec)], basis, spec) as found:
                found.environment = self._components(basis, spec, specified)
            yield found.environment

    def _components(self, basis: Basis, spec: Node, specified: Specified) -> Environment:
        passes, first, made = self.under_way[-1], len(self.names), Environment()
        match spec:
            case m.Types(bindings, equality):
                made = self.types(basis, bindings, equality=equality)
                passes.types.add(self.names[first:])
            case m.Datatypes():
                made, arguments = self.datatypes(basis, spec)
                passes.types.add(arguments, arguments)
            case m.ValSpec(bindings):
                for each in bindings:
                    assert each.meaning is not None
                    closed = self.parameters(v for v in walk(each) if isinstance(v, m.TypeVariable))
                    type_ = self.meaning(basis, each.meaning, closed)
                    made.values[each.name.text] = Value(Scheme(tuple(closed.values()), type_))
            case m.Exceptions():
                made = self.exceptions(basis, spec)
            case m.StructureSpec(bindings):
                for each in bindings:
                    assert each.meaning is not None
                    with naming.inside(each.name.text, self.names):
                        made.structures[each.name.text] = self._sigexp(
                            basis, each.meaning, specified
                        )
            case m.Sharing(equations):
                for equation in equations:
                    self._share(basis, equation, spec)
            case m.Local(hidden, shown):
                own = self._specifications(basis, hidden, specified)
                made = self._specifications(basis.plus(own), shown, (own, specified))
                if made.axioms or own.axioms:
                    made.axioms = [Hidden(own, made.axioms)]
            case m.Open(names):
                made = self.opened(basis, names)
                # A structure that matches may have another exception here than in the one opened.
                for name, value in made.values.items():
                    if value.status == "exception":
                        made.values[name] = value._replace(exception=now())
        return made

    def _share(self, basis: Basis, equation: m.Equation, spec: Node) -> None:
        passes = self.under_way[-1]
        for pair in pairwise(equation.names):
            if equation.of_types:
                one, other = (self.type_function(basis, name) for name in pair)
                passes.types.share(one, other, spec.span)
            else:
                a, b = ((n.text, self.structure(basis, n.text.split("."), n)) for n in pair)
                passes.structures.share(a, b, spec.span)


def _require_explicit(environment: Environment, pathless: set[Name], sigexp: Node) -> None:
    """Matching finds each flexible type at its path, so one that is in use must have a path."""
    if pathless and (used := pathless & environment.names()):
        name = min(each.name for each in used).removeprefix("?.")
        headline = f"this signature uses a type {quote(name)} that it does not show"
        hint = "A type that is `local`, or that a later one hides, may serve only axioms."
        raise error("type-mismatch", sigexp.span, headline, hint)
