"""Signatures, in two passes: first without their axioms, and then the axioms alone."""

from collections.abc import Iterator, Sequence
from itertools import count, pairwise
from typing import NamedTuple

from wpp.common.errors.diagnostics import WppError
from wpp.common.errors.wording import quote
from wpp.common.parsing.nodes import Name as Identifier
from wpp.common.parsing.nodes import Node, walk
from wpp.common.shapes.derivation import Derivation
from wpp.companions.eml.core.errors import forced
from wpp.companions.eml.core.inference import Core
from wpp.companions.eml.modules.sharing import Flexible
from wpp.companions.eml.objects import (
    BOOL,
    KINDS,
    Basis,
    Environment,
    Name,
    Realisation,
    Signature,
    Value,
    function_of,
    name_of,
)
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.syntax.errors import unsupported
from wpp.companions.unification import ARROW, Applied, ClashError, Scheme, Type

# What a signature has specified before some point, latest first.
Specified = tuple[Environment, "Specified"] | None


class Axiom(NamedTuple):
    """Set aside by the first pass, with its basis and its place in the trace."""

    statement: Node
    basis: Basis
    specified: Specified
    place: list[Derivation]


class Passes:
    """The work on one whole signature. `checked` counts the axioms that the second pass took."""

    def __init__(self, phrase: Node, realisation: Realisation) -> None:
        self.phrase, self.flexible = phrase, Flexible(realisation)
        self.axioms: list[Axiom] = []
        self.checked: int | None = None


class Signatures(Core):
    def __init__(self) -> None:
        super().__init__()
        self.passes: list[Passes] = []
        self.structure_names = count(1)
        self._axiom: Node | None = None

    def whole_signature(self, basis: Basis, sigexp: Node) -> Signature:
        self.passes.append(passes := Passes(sigexp, self.shared))
        with self.tracing("Principal", basis, sigexp) as found:
            environment = self._sigexp(basis, sigexp, None)
            with self.proof.requiring("the sharing is consistent"):
                passes.flexible.settle_equality()
            passes.checked = 0
            for statement, axiom_basis, _, place in passes.axioms:
                self._axiom = statement
                with self.proof.reopened(place):
                    self.axiom(axiom_basis, statement)
                passes.checked += 1
            self._axiom = None
            found.environment = self.shared.environment(environment)
            found.binds_names = tuple(passes.flexible.names)
        return Signature(found.binds_names, found.environment)

    def explain(self, phrase: Node, found: Type, wanted: Type, clash: ClashError) -> WppError:
        special = self._axiom and forced(self._axiom, clash, self.passes[-1].flexible.names)
        return special or super().explain(phrase, found, wanted, clash)

    def renewed(self, names: Sequence[Name]) -> Realisation:
        copies = [self.new_name(n.name, n.arity, n.equality, n.constructors) for n in names]
        for name, copy in zip(names, copies, strict=True):
            copy.promised = name.promised
        return Realisation(zip(names, map(function_of, copies), strict=True))

    def _sigexp(self, basis: Basis, sigexp: Node, specified: Specified) -> Environment:
        if isinstance(sigexp, Identifier):
            return self._named(basis, sigexp)
        assert isinstance(sigexp, m.Sig)
        with self.tracing("Sig", basis, sigexp) as found:
            whole = Environment()
            for spec in sigexp.specifications:
                for added in self._specification(basis, spec, specified):
                    _add_once(whole, added, spec)
                    basis, specified = basis.plus(added), (added, specified)
            found.environment, found.structure_name = (
                self.bounded(whole, sigexp),
                next(self.structure_names),
            )
        return whole

    def _named(self, basis: Basis, name: Identifier) -> Environment:
        """Each use of a signature's name makes fresh copies of its flexible names."""
        flexible, first = self.passes[-1].flexible, len(self.names)
        with self.tracing("SigId", basis, name) as found:
            signature = self.find("signature", basis.signatures, name.text, name)
            found.realisation = self.renewed(signature.flexible)
            found.environment = found.realisation.environment(signature.environment)
        flexible.add(self.names[first:])
        for _, environment in found.environment.nested():
            for function, constructors in environment.types.values():
                if constructors and (datatype := name_of(function)) in flexible.names and datatype:
                    types = [scheme.body for scheme in constructors.values()]
                    taken = [
                        t.arguments[0] for t in types if isinstance(t, Applied) and t.head is ARROW
                    ]
                    flexible.arguments.setdefault(datatype, []).extend(taken)
        return found.environment

    def _specification(
        self, basis: Basis, spec: Node, specified: Specified
    ) -> Iterator[Environment]:
        if isinstance(spec, m.Include):
            yield from [self._named(basis, name) for name in spec.names]
        elif isinstance(spec, m.Axioms):
            for statement in spec.statements:
                with self.tracing("Axiom", basis, statement, closes=True) as found:
                    found.type, found.is_axiom = BOOL, True
                    self.passes[-1].axioms.append(
                        Axiom(statement, basis, specified, self.proof.bookmark())
                    )
        else:
            with self.tracing(_RULES[type(spec)], basis, spec) as found:
                found.environment = self._components(basis, spec, specified)
            yield found.environment

    def _components(self, basis: Basis, spec: Node, specified: Specified) -> Environment:
        flexible, first, made = self.passes[-1].flexible, len(self.names), Environment()
        match spec:
            case m.Types():
                made = self.types(basis, spec)
                flexible.add(self.names[first:])
            case m.Datatypes():
                made, arguments = self.datatypes(basis, spec)
                flexible.add(self.names[first:])
                flexible.arguments |= arguments
            case m.ValSpec(bindings):
                for binding in bindings:
                    assert isinstance(binding.meaning, m.Ty)
                    closed = self.parameters(
                        v for v in walk(binding) if isinstance(v, m.TypeVariable)
                    )
                    type_ = self.meaning(basis, binding.meaning, closed)
                    made.values[binding.name.text] = Value(Scheme(tuple(closed.values()), type_))
            case m.StructureSpec(bindings):
                for binding in bindings:
                    assert binding.meaning is not None
                    with self.within_structure(binding.name):
                        made.structures[binding.name.text] = self._sigexp(
                            basis, binding.meaning, specified
                        )
            case m.Sharing(equations):
                for equation in equations:
                    for pair in pairwise(equation.names):
                        one, other = (self.type_function(basis, name) for name in pair)
                        flexible.share(one, other, spec.span)
        return made


_RULES: dict[type[Node], str] = {
    m.Types: "TypeSpec",
    m.Datatypes: "DataSpec",
    m.ValSpec: "ValSpec",
    m.StructureSpec: "StrSpec",
    m.Sharing: "Sharing",
}


def _add_once(whole: Environment, added: Environment, spec: Node) -> None:
    for kind in KINDS:
        for name in getattr(added, kind):
            if name in getattr(whole, kind):
                raise unsupported(spec.span, f"specifying {quote(name)} twice in one signature")
    whole.add(added)
