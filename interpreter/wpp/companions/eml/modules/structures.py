"""Structures, functors and whole programs."""

from collections.abc import Sequence
from contextlib import nullcontext
from itertools import groupby

from wpp.common.parsing.nodes import Name, Node
from wpp.companions.eml.modules import naming
from wpp.companions.eml.modules.matching import Matching
from wpp.companions.eml.modules.signatures import Signatures
from wpp.companions.eml.objects import Basis, Environment, Functor, Signature
from wpp.companions.eml.realisation import Realisation
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.trace import Component
from wpp.companions.eml.types import BOOL, now

_RULES: dict[type[Node], str] = {
    m.Struct: "Struct",
    Name: "StrId",
    m.StructureLet: "StrLet",
    m.FunctorApplication: "FunctorApp",
}


class Modules(Signatures):
    def program(self, basis: Basis, program: m.Program) -> Environment:
        decs = [dec for topdec in program.topdecs for dec in topdec.declarations]
        if len(decs) == 1 and not isinstance(decs[0], m.Axioms):
            return self._topdecs(basis, program.topdecs)
        with self.tracing("Program", basis, program) as found:
            found.environment = self._topdecs(basis, program.topdecs)
        return found.environment

    def _topdecs(self, basis: Basis, topdecs: Sequence[m.Topdec]) -> Environment:
        whole = Environment()
        for topdec in topdecs:
            # In the Definition a functor is a top-level declaration by itself, `;` or not.
            for _, decs in groupby(topdec.declarations, lambda dec: _is_functor(dec) and dec):
                parts = self._strdecs(basis, list(decs))
                self.require_closed(parts)
                whole.add(added := _joined(parts))
                basis = basis.plus(added)
        return whole

    def _strdecs(self, basis: Basis, decs: Sequence[Node]) -> list[tuple[Node, Environment]]:
        parts = []
        for dec in decs:
            with self.settling():
                parts.append((dec, added := self.declaration(basis, dec)))
            basis = basis.plus(added)
        return parts

    def declaration(self, basis: Basis, dec: Node) -> Environment:
        if not isinstance(dec, m.Axioms | m.Signatures | m.Modules):
            return super().declaration(basis, dec)
        made = Environment()
        match dec:
            case m.Axioms(statements):
                for statement in statements:
                    self._axiom_declaration(basis, statement)
            case m.Signatures(signatures):
                with self.tracing("Signature", basis, dec) as found:
                    for each in signatures:
                        assert each.meaning is not None
                        made.signatures[each.name.text] = self.whole_signature(basis, each.meaning)
                    found.environment = made
            case m.Modules(bindings):
                rule = "Functor" if _is_functor(dec) else "Structure"
                with self.tracing(rule, basis, dec) as found:
                    for binding in bindings:
                        if binding.parameter:
                            made.functors[binding.name.text] = self._functor(basis, binding, found)
                        else:
                            made.structures[binding.name.text] = self._structure(basis, binding)
                    found.environment = made
        return made

    def _axiom_declaration(self, basis: Basis, statement: Node) -> None:
        self.unproved.add(statement)
        with self.tracing("Axiom", basis, statement, closes=True) as found:
            place = self.proof.bookmark()

        def check() -> None:
            with self.proof.reopened(place):
                self.axiom(basis, statement)
            found.type, found.is_axiom = BOOL, True

        self.when_settled(check)

    def _structure(self, basis: Basis, binding: m.ModuleBinding) -> Environment:
        first = len(self.names)
        with naming.inside(binding.name.text, self.names):
            structure = self._body(basis, binding)
        naming.by_paths(structure, f"{binding.name.text}.", self.names[first:])
        return structure

    def _functor(self, basis: Basis, binding: m.ModuleBinding, found: Component) -> Functor:
        """Its body is elaborated once, here, with the names of its parameter rigid."""
        assert binding.parameter is not None
        name = binding.parameter.name.text if binding.parameter.name else ""
        with self.gathering_axioms() as met:
            with naming.inside(name, self.names) if name else nullcontext():
                parameter = self.whole_signature(basis, binding.parameter.signature)
            given = parameter.environment
            if name:
                given = Environment(structures={name: given})
            naming.by_paths(given, "", parameter.flexible)
            first, start = len(self.names), now()
            result = self._body(basis.plus(given), binding)
        naming.by_paths(result, "", self.names[first:])
        mentioned = result.names()
        generated = tuple(made for made in self.names[first:] if made in mentioned)
        found.binds_names += (*parameter.flexible, *generated)
        exceptions = tuple(each for each in result.exceptions() if each > start)
        return Functor(name, parameter, generated, result, exceptions, frozenset(met))

    def _body(self, basis: Basis, binding: m.ModuleBinding) -> Environment:
        """Ascription is abstract: the result is the signature, whose new names are now rigid."""
        if binding.signature is None:
            return self.strexp(basis, binding.body)
        with self.tracing("Ascribe", basis, binding) as found:
            signature = self.whole_signature(basis, binding.signature)
            found.realisation, first = Realisation(), len(self.names)
            if not isinstance(binding.body, m.Hole):
                found.realisation = self._match(
                    signature, self.strexp(basis, binding.body), binding
                )
            naming.mark_hidden(signature, found.realisation, self.names[first:])
            found.environment = signature.environment
        return found.environment

    def strexp(self, basis: Basis, strexp: Node) -> Environment:
        with self.tracing(_RULES[type(strexp)], basis, strexp) as found:
            match strexp:
                case m.Struct(decs):
                    with self.gathering_axioms() as met:
                        whole = _joined(self._strdecs(basis, decs))
                    found.environment = self.named_structure(whole, strexp, met)
                case Name(path):
                    found.environment = self.structure(basis, path.split("."), strexp)
                    self.unproved |= found.environment.unproved
                case m.StructureLet(decs, body):
                    inner = basis.plus(_joined(self._strdecs(basis, decs)))
                    found.environment = self.strexp(inner, body)
                case m.FunctorApplication():
                    found.environment = self._application(basis, strexp, found)
        assert found.environment is not None
        return found.environment

    def _application(
        self, basis: Basis, application: m.FunctorApplication, found: Component
    ) -> Environment:
        functor = self.find(
            "functor", basis.functors, application.functor.text, application.functor
        )
        with self.gathering_axioms() as met:
            given = self.strexp(basis, application.argument)
            self.unproved |= functor.unproved
        found.realisation = self._match(functor.parameter, given, application)
        renewal = self.renewed(functor.generated, functor.exceptions)
        found.realisation.types |= renewal.types
        found.realisation.structures |= renewal.structures
        found.realisation.exceptions |= renewal.exceptions
        # Its axioms speak of the parameter, by a name that means nothing here.
        result = found.realisation.environment(functor.result, axioms=False)
        result.unproved = frozenset(met)
        return result

    def _match(self, signature: Signature, structure: Environment, phrase: Node) -> Realisation:
        if self.under_way:  # in an axiom, a structure may come from the signature around it
            structure = self.shared.environment(structure)
        self.unifier.span = phrase.span
        with self.proof.requiring("the structure matches the signature"):
            return Matching(signature, structure, phrase.span, self.unifier).realisation()


def _is_functor(dec: Node) -> bool:
    return isinstance(dec, m.Modules) and dec.bindings[0].parameter is not None


def _joined(parts: Sequence[tuple[Node, Environment]]) -> Environment:
    whole = Environment()
    for _, added in parts:
        whole.add(added)
    return whole
