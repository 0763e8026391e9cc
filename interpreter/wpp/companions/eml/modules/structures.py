"""Structures, functors and whole programs."""

from wpp.common.parsing.nodes import Name, Node
from wpp.companions.eml.core.elaborator import give_equality
from wpp.companions.eml.core.inference import refuse_repeats
from wpp.companions.eml.modules.matching import Matching
from wpp.companions.eml.modules.signatures import Signatures
from wpp.companions.eml.objects import BOOL, Basis, Environment, Functor, Realisation
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.trace import Component


class Modules(Signatures):
    def program(self, basis: Basis, program: m.Struct) -> Environment:
        refuse_repeats(basis, program)
        match program.declarations:
            case [only] if not isinstance(only, m.Axioms):
                return self.strdec(basis, only)
        with self.tracing("Program", basis, program) as found:
            found.environment = self._declarations(basis, program)
        return found.environment

    def _declarations(self, basis: Basis, struct: m.Struct) -> Environment:
        whole = Environment()
        for declaration in struct.declarations:
            whole.add(added := self.strdec(basis, declaration))
            basis = basis.plus(added)
        return whole

    def strdec(self, basis: Basis, dec: Node) -> Environment:
        made = Environment()
        match dec:
            case m.Axioms(statements):
                for statement in statements:
                    with self.tracing("Axiom", basis, statement, closes=True) as found:
                        self.axiom(basis, statement)
                        found.type, found.is_axiom = BOOL, True
            case m.Datatypes():
                with self.tracing("Datatype", basis, dec) as found:
                    made, arguments = self.datatypes(basis, dec)
                    give_equality(arguments)
                    found.environment = made
            case m.Signatures(signatures):
                with self.tracing("Signature", basis, dec) as found:
                    for each in signatures:
                        assert each.meaning is not None
                        made.signatures[each.name.text] = self.whole_signature(basis, each.meaning)
                    found.environment = made
            case m.Modules(bindings):
                with self.tracing(
                    "Functor" if bindings[0].parameter else "Structure", basis, dec
                ) as found:
                    for binding in bindings:
                        if binding.parameter:
                            made.functors[binding.name.text] = self._functor(basis, binding, found)
                        else:
                            with self.within_structure(binding.name):
                                made.structures[binding.name.text] = self._body(basis, binding)
                    found.environment = made
            case _:
                made = self.declaration(basis, dec)
        return made

    def _functor(self, basis: Basis, binding: m.ModuleBinding, found: Component) -> Functor:
        """Its body is elaborated once, here, with the names of its parameter rigid."""
        assert binding.parameter is not None and binding.parameter.meaning is not None
        name = binding.parameter.name
        with self.within_structure(name):
            parameter = self.whole_signature(basis, binding.parameter.meaning)
        first = len(self.names)
        result = self._body(
            basis.plus(Environment(structures={name.text: parameter.environment})), binding
        )
        mentioned = result.type_names()
        generated = tuple(made for made in self.names[first:] if made in mentioned)
        found.binds_names += (*parameter.flexible, *generated)
        return Functor(name.text, parameter, generated, result)

    def _body(self, basis: Basis, binding: m.ModuleBinding) -> Environment:
        """Ascription is transparent: it hides components, but never what a type is."""
        if binding.signature is None:
            return self.strexp(basis, binding.body)
        with self.tracing("Ascribe", basis, binding) as found:
            signature = self.whole_signature(basis, binding.signature)
            found.realisation = Realisation()  # for `?`, the signature's own new names stay
            if not isinstance(binding.body, m.Hole):
                found.realisation = self._match(
                    Matching(signature, self.strexp(basis, binding.body), binding.span)
                )
            found.environment = found.realisation.environment(signature.environment)
        return found.environment

    def strexp(self, basis: Basis, strexp: Node) -> Environment:
        rule = {m.Struct: "Struct", Name: "StrId"}.get(type(strexp), "FunctorApp")
        with self.tracing(rule, basis, strexp) as found:
            match strexp:
                case m.Struct():
                    found.environment = self.bounded(self._declarations(basis, strexp), strexp)
                    found.structure_name = next(self.structure_names)
                case Name(path):
                    found.environment = self.structure(basis, path.split("."), strexp)
                case m.FunctorApplication(name, argument):
                    functor = self.find("functor", basis.functors, name.text, name)
                    found.realisation = self._match(
                        Matching(functor.parameter, self.strexp(basis, argument), strexp.span)
                    )
                    found.realisation.update(self.renewed(functor.generated))
                    found.environment = found.realisation.environment(functor.result)
        assert found.environment is not None
        return found.environment

    def _match(self, matching: Matching) -> Realisation:
        with self.proof.requiring("the structure matches the signature"):
            return matching.realisation()
