"""Environments and modules, as an ML top level prints them."""

from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import replace
from textwrap import dedent

from wpp.common.parsing.nodes import Node
from wpp.common.text.printing import cut
from wpp.companions.eml.modules.naming import as_seen_from
from wpp.companions.eml.objects import (
    AnyName,
    Axioms,
    Basis,
    Environment,
    Functor,
    Hidden,
    Inherited,
    Signature,
    TypeStructure,
    Value,
)
from wpp.companions.eml.printing import show
from wpp.companions.eml.syntax.lexis import without_comments
from wpp.companions.eml.syntax.tree import Directive
from wpp.companions.eml.types import carried, name_of
from wpp.companions.unification import Applied, Letters, Type, TypeName, apply


class Listing:
    """A name that is `new` is introduced at its own path. Any other type is an abbreviation.

    `spellings` are for the type names that do not print as they are called.
    """

    def __init__(
        self, width: int, new: Container[AnyName], spellings: Mapping[TypeName, str] = {}
    ) -> None:
        self._width, self._new, self._spellings = width, new, spellings

    def top_level(self, environment: Environment, basis: Basis) -> Iterator[str]:
        """The `basis` is the one that holds after the cell."""
        for name, signature in environment.signatures.items():
            spellings = as_seen_from(basis, [signature.environment], signature.flexible)
            yield from Listing(self._width, self._new, spellings).signature(name, signature)
        for name, functor in environment.functors.items():
            bound = (*functor.parameter.flexible, *functor.generated)
            spellings = as_seen_from(basis, [functor.parameter.environment, functor.result], bound)
            yield from Listing(self._width, self._new, spellings).functor(name, functor)
        yield from (self._type(name, each, "") for name, each in environment.types.items())
        for name, inner in environment.structures.items():
            yield from self._sig(f"structure {name} :", inner, f"{name}.", sharing=False)
        yield from self._values(environment)

    def signature(self, name: str, signature: Signature) -> Iterator[str]:
        whole = replace(signature.environment, axioms=_spelled_out(signature.environment.axioms))
        yield from self._sig(f"signature {name} =", whole, "", sharing=True)

    def functor(self, name: str, functor: Functor) -> Iterator[str]:
        parameter_name, result = functor.parameter_name, functor.result
        path = parameter_name and f"{parameter_name}."
        lines = _indented(self.components(functor.parameter.environment, path, sharing=True))
        if parameter_name:
            yield from (f"functor {name} ({parameter_name} : sig", *lines)
            yield from self._sig("end) :", result, "", sharing=True)
        elif lines:
            yield from (f"functor {name} (", *lines)
            yield from self._sig(") :", result, "", sharing=True)
        else:
            yield from self._sig(f"functor {name} () :", result, "", sharing=True)

    def components(self, environment: Environment, path: str, *, sharing: bool) -> Iterator[str]:
        """With `sharing`, it also says which of its structures are the same as another."""
        for name, inner in environment.structures.items():
            yield from self._sig(f"structure {name} :", inner, f"{path}{name}.", sharing=sharing)
            if sharing and inner.name and inner.name.name not in (path + name, ""):
                yield f"sharing {name} = {inner.name.name}"
        for name, each in environment.types.items():
            yield self._type(name, each, path)
            own = name_of(each.function)
            if sharing and each.constructors and own and own.name != path + name:
                yield f"sharing type {name} = {own.name}"
        yield from self._values(environment)
        yield from self._axioms(environment.axioms, path)

    def _sig(self, head: str, inner: Environment, path: str, *, sharing: bool) -> Iterator[str]:
        # All within a shared structure is shared, which goes without saying.
        at_home = not path or inner.name is None or f"{inner.name.name}." == path
        lines = _indented(self.components(inner, path, sharing=sharing and at_home))
        yield from (f"{head} sig", *lines, "end") if lines else [f"{head} sig end"]

    def _type(self, name: str, structure: TypeStructure, path: str) -> str:
        function, letters, width = structure.function, Letters(), self._width
        left = show(Applied(TypeName(name), function.variables), width, letters)
        if structure.constructors:
            cases = []
            for constructor, scheme in structure.constructors.items():
                argument = carried(apply(scheme, function.variables))
                cases.append(
                    constructor + (f" of {self._show(argument, letters)}" if argument else "")
                )
            return f"datatype {left} = {' | '.join(cases)}"
        if (own := name_of(function)) and own in self._new and own.name == path + name:
            return f"{'eq' * own.equality}type {left}"
        return f"type {left} = {self._show(function.body, letters)}"

    def _show(self, type_: Type, letters: Letters | None = None) -> str:
        return show(type_, self._width, letters, self._spellings)

    def _values(self, environment: Environment) -> Iterator[str]:
        values = environment.values.items()
        return (self._value(name, each) for name, each in values if each.status != "constructor")

    def _value(self, name: str, value: Value) -> str:
        if value.status == "variable":
            return f"val {name} : {self._show(value.scheme.body)}"
        argument = carried(value.scheme.body)
        return f"exception {name}" + (f" of {self._show(argument)}" if argument else "")

    def _axioms(self, axioms: Axioms, path: str) -> Iterator[str]:
        for each in axioms:
            if isinstance(each, Hidden):
                yield "local"
                yield from _indented(self.components(each.environment, path, sharing=True))
                yield from ("in", *_indented(self._axioms(each.axioms, path)), "end")
            elif isinstance(each, Inherited):
                yield f"(* and the axioms of {each.signature} *)"
            else:
                yield from (cut(line, self._width) for line in _as_written(each))


def directive_line(directive: Directive) -> str:
    precedence = [str(directive.precedence)] * (directive.word != "nonfix")
    return " ".join([directive.word, *precedence, *(name.text for name in directive.names)])


def _spelled_out(axioms: Axioms) -> Axioms:
    """A signature's declaration shows what it includes. Any other use of it only names that."""
    groups = [_spelled_out(a.axioms) if isinstance(a, Inherited) else [a] for a in axioms]
    return [axiom for group in groups for axiom in group]


def _as_written(statement: Node) -> list[str]:
    """With the user's own line breaks."""
    first, _, rest = without_comments(statement.span).expandtabs().partition("\n")
    lines = [line.rstrip() for line in dedent(rest).split("\n") if line.strip()]
    return [f"axiom {first.rstrip()}", *_indented(lines)]


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]
