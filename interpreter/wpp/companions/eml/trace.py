"""Traces: the syntax tree, with what elaboration found at each node.

A trace is recorded as a derivation, so that it can be drawn, even when it stops at an error.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from wpp.common import limits
from wpp.common.parsing.nodes import Name as Identifier
from wpp.common.parsing.nodes import Node
from wpp.common.parsing.quoting import as_written
from wpp.common.shapes.derivation import Derivation, Statement
from wpp.common.text.naming import Line, Phrase, nameable
from wpp.companions.eml.objects import Basis, Context, Environment, Name, Realisation
from wpp.companions.eml.printing import scheme_line, show, type_phrase
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.syntax.parser import PARSER
from wpp.companions.unification import Letters, Scheme, Type, Variable, variables

_LETTERS = (
    (m.Ty, "τ"),
    (m.Sig | m.Struct | m.FunctorApplication, "s"),
    (m.Val | m.Fun | m.Types | m.Datatypes | m.Axioms | m.Modules | m.Signatures, "d"),
    (m.ValSpec | m.StructureSpec | m.Include | m.Sharing, "d"),
    (m.Rule | m.Function | m.Binding | m.TypeBinding | m.ModuleBinding | m.Equation, ""),
)


def _letter(node: Node) -> str:
    return next((letter for kinds, letter in _LETTERS if isinstance(node, kinds)), "e")


_NOTATION = as_written(PARSER, _letter)


class Variables(NamedTuple):
    """Those that one pattern binds, as a stretch of all that patterns have bound."""

    among: list["Component"]
    start: int
    stop: int


@dataclass(eq=False)
class Component:
    """One node. `basis` holds the context that a node which `closes` has saved."""

    basis: Basis
    phrase: Node
    letters: Letters
    closes: bool = False
    type: Type | None = None
    scheme: Scheme | None = None
    environment: Environment | None = None
    structure_name: int | None = None
    realisation: Realisation | None = None
    variables: Variables | None = None
    is_axiom: bool = False
    binds_names: tuple[Name, ...] = ()
    binds: tuple[Variable, ...] = ()

    def statement(self) -> Statement:
        phrase = self.phrase
        line: list[str | Phrase] = ["axiom " * self.is_axiom, Phrase(phrase, _NOTATION)]
        if isinstance(phrase, Identifier):
            line[1] = phrase.text
        elif isinstance(phrase, m.Tuple) and phrase.operands:
            left, right = (Phrase(item, _NOTATION) for item in phrase.items)
            line[1] = nameable("e", "(", left, ", ", right, ")")
        binds = self.variables and self.variables.start < self.variables.stop
        reads = phrase.text if isinstance(phrase, Identifier) and not binds else None
        return Statement(self.basis.values, [*line, *self._findings(), *self._notes()], reads)

    def _findings(self) -> Line:
        if self.is_axiom:
            return [" ⇒ {}"]
        if self.environment is not None:
            name = f"m{self.structure_name} " if self.structure_name else ""
            return [f" ⇒ {name}", _braced(self._components(self.environment))]
        if self.type is None:
            return [" : ?"]
        typed = " : ", type_phrase(self.type, self.letters)
        if self.variables is None:
            return typed
        among, start, stop = self.variables
        entries = (
            [f"{each.phrase.span.text} : ", *scheme_line(each.scheme, self.letters)]
            for each in among[start:stop]
            if each.scheme
        )
        return [*typed, " ⇒ ", _braced(entries)]

    def _components(self, found: Environment) -> Iterator[Line]:
        for name in (*found.signatures, *found.functors, *found.structures, *found.types):
            yield [name]
        for name, value in found.values.items():
            yield [f"{name} : ", *scheme_line(value.scheme, self.letters)]

    def _notes(self) -> Line:
        bound = [show(v, 20, self.letters) for v in self.binds] + [n.name for n in self.binds_names]
        notes: list[Line] = [[f"binds {', '.join(bound)}"]] * bool(bound)
        for name, function in (self.realisation or {}).items():
            notes.append([f"{name.name} ↦ ", type_phrase(function.body, self.letters)])
        return ["  [", nameable("φ", *_joined("; ", notes)), "]"] if notes else []


def _joined(separator: str, lines: Iterable[Line]) -> Line:
    """Each takes some characters, so those past the limit on them would never show."""
    kept = islice(lines, limits.SCREEN_CHARACTERS // 2)
    return [part for line in kept for part in (separator, *line)][1:]


def _braced(entries: Iterable[Line]) -> Phrase:
    return nameable("E", "{", *_joined(", ", entries), "}")


def close(trace: Derivation, realisation: Realisation) -> None:
    """Applies the final substitution and realisation throughout, and closes the schemes.

    From the leaves down, each closing node binds the variables that are still free in its subtree,
    and are not free in its context.
    """
    done: dict[Type, Type] = {}
    contexts: dict[int, tuple[Context, Context, frozenset[Variable]]] = {}

    def final_context(context: Context) -> tuple[Context, frozenset[Variable]]:
        if context is None:
            return None, frozenset()
        if id(context) not in contexts:
            type_, (rest, free) = realisation.type(context[0], done), final_context(context[1])
            contexts[id(context)] = context, (type_, rest), free.union(variables(type_))
        return contexts[id(context)][1:]

    def visit(node: Derivation) -> dict[Variable, None]:
        found, free = node.conclusion, dict[Variable, None]()
        for premise in node.premises:
            free |= visit(premise)
        if not isinstance(found, Component):
            return free
        schemes = []
        if found.type is not None:
            found.type = realisation.type(found.type, done)
            schemes.append(Scheme((), found.type))
        if found.scheme is not None:
            found.scheme = realisation.scheme(found.scheme, done)
            schemes.append(found.scheme)
        if found.environment is not None:
            found.environment = realisation.environment(found.environment, done)
            schemes += [value.scheme for value in found.environment.values.values()]
        if found.realisation is not None:
            found.realisation = Realisation(
                {n: realisation.scheme(f, done) for n, f in found.realisation.items()}
            )
        for scheme in schemes:
            free |= dict.fromkeys(v for v in variables(scheme.body) if v not in scheme.variables)
        if found.closes:
            context, outer = final_context(found.basis.context)
            found.basis = found.basis._replace(context=context)
            found.binds = tuple(variable for variable in free if variable not in outer)
            return {variable: None for variable in free if variable in outer}
        return free

    visit(trace)
