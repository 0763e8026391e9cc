"""Traces: the syntax tree, with what elaboration found at each node.

A trace is recorded as a derivation, so that it can be drawn, even when it stops at an error.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import NamedTuple

from wpp.common import limits
from wpp.common.parsing.nodes import Name as Identifier
from wpp.common.parsing.nodes import Node
from wpp.common.parsing.quoting import as_written
from wpp.common.shapes.derivation import Derivation, Statement
from wpp.common.text.naming import Line, Phrase, nameable
from wpp.companions.eml.objects import AnyName, Basis, Context, Environment, StructureName
from wpp.companions.eml.printing import scheme_line, show, type_phrase
from wpp.companions.eml.realisation import Copier, Realisation
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.syntax.parser import PARSER
from wpp.companions.unification import Letters, Scheme, Type, Variable, variables

_LETTERS = (
    (m.Ty, "τ"),
    (m.Sig | m.Struct | m.StructureLet | m.FunctorApplication, "s"),
    (m.Val | m.Fun | m.Types | m.Datatypes | m.Abstype | m.Exceptions | m.Local | m.Open, "d"),
    (m.Directive | m.Axioms | m.Modules | m.Signatures, "d"),
    (m.ValSpec | m.StructureSpec | m.Include | m.Sharing, "d"),
    (m.Rule | m.Function | m.Binding | m.TypeBinding | m.ModuleBinding | m.Equation, ""),
    (m.Field | m.Parameter | m.Topdec, ""),
)


def _letter(node: Node) -> str:
    return next((letter for kinds, letter in _LETTERS if isinstance(node, kinds)), "e")


_NOTATION = as_written(PARSER, _letter)


class Symbols(Letters):
    """Also names structure names m1, m2, … in the order in which they are first asked for."""

    def __init__(self) -> None:
        super().__init__()
        self._numbers: dict[StructureName, int] = {}

    def name(self, name: AnyName) -> str:
        if isinstance(name, StructureName):
            return f"m{self._numbers.setdefault(name, len(self._numbers) + 1)}"
        return name.name


class Variables(NamedTuple):
    """Those that one pattern binds, as a stretch of all that patterns have bound."""

    among: list["Component"]
    start: int
    stop: int


@dataclass(eq=False)
class Component:
    """One node. One that `closes` has saved a context: that of its `basis`, and the imperative
    variables that declarations have `kept` from being generalised.
    """

    basis: Basis
    phrase: Node
    symbols: Symbols
    closes: bool = False
    kept: Context = None
    type: Type | None = None
    scheme: Scheme | None = None
    environment: Environment | None = None
    realisation: Realisation | None = None
    variables: Variables | None = None
    is_axiom: bool = False
    binds_names: tuple[AnyName, ...] = ()
    binds: tuple[Variable, ...] = ()

    def statement(self) -> Statement:
        phrase = self.phrase
        line: list[str | Phrase] = ["axiom " * self.is_axiom, Phrase(phrase, _NOTATION)]
        if isinstance(phrase, Identifier):
            line[1] = phrase.text
        elif isinstance(phrase, m.Constant) and phrase.type == "bool":
            line[1] = phrase.value  # a derived form made it, so the source does not have it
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
            own = self.environment.name
            name = f"{self.symbols.name(own)} " if own else ""
            return [f" ⇒ {name}", _braced(self._components(self.environment))]
        if self.type is None:
            return [" : ?"]
        typed = " : ", type_phrase(self.type, self.symbols)
        if self.variables is None:
            return typed
        among, start, stop = self.variables
        entries = (
            [f"{each.phrase.text} : ", *scheme_line(each.scheme, self.symbols)]
            for each in among[start:stop]
            if each.scheme and isinstance(each.phrase, Identifier)
        )
        return [*typed, " ⇒ ", _braced(entries)]

    def _components(self, found: Environment) -> Iterator[Line]:
        for name in (*found.signatures, *found.functors, *found.structures, *found.types):
            yield [name]
        for name, value in found.values.items():
            yield [f"{name} : ", *scheme_line(value.scheme, self.symbols)]

    def _notes(self) -> Line:
        name, realisation = self.symbols.name, self.realisation or Realisation()
        bound = [show(v, 20, self.symbols) for v in self.binds] + [*map(name, self.binds_names)]
        notes: list[Line] = [[f"binds {', '.join(bound)}"]] * bool(bound)
        for type_name, function in realisation.types.items():
            notes.append([f"{type_name.name} ↦ ", type_phrase(function.body, self.symbols)])
        notes += [[f"{name(old)} ↦ {name(new)}"] for old, new in realisation.structures.items()]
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
    final = Copier(realisation)
    contexts: dict[int, tuple[Context, Context, frozenset[Variable]]] = {}

    def final_context(context: Context) -> tuple[Context, frozenset[Variable]]:
        if context is None:
            return None, frozenset()
        if id(context) not in contexts:
            type_, (rest, free) = final.type(context[0]), final_context(context[1])
            more = variables(type_)
            contexts[id(context)] = context, (type_, rest), free.union(more) if more else free
        return contexts[id(context)][1:]

    @cache
    def free_in(scheme: Scheme) -> dict[Variable, None]:
        bound = set(scheme.variables)
        return dict.fromkeys(each for each in variables(scheme.body) if each not in bound)

    def finish(found: Component) -> Iterator[Scheme]:
        """Gives what it holds that may have free variables."""
        if found.type is not None:
            found.type = final.type(found.type)
            yield Scheme((), found.type)
        if found.scheme is not None:
            found.scheme = final.scheme(found.scheme)
            yield found.scheme
        if found.environment is not None:
            found.environment = final.environment(found.environment)
            if found.environment.name:
                found.symbols.name(found.environment.name)  # so that the numbers follow the source
            yield from (value.scheme for value in found.environment.values.values())
        if (own := found.realisation) is not None:
            found.realisation = Realisation(
                {name: final.scheme(function) for name, function in own.types.items()},
                {old: realisation.structure(new) for old, new in own.structures.items()},
            )

    def visit(node: Derivation) -> dict[Variable, None]:
        found, free = node.conclusion, dict[Variable, None]()
        for premise in node.premises:
            free |= visit(premise)
        if not isinstance(found, Component):
            return free
        for scheme in finish(found):
            free |= free_in(scheme)
        if not found.closes:
            return free
        context, outer = final_context(found.basis.context)
        found.basis = found.basis._replace(context=context)
        found.kept, kept = final_context(found.kept)
        found.binds = tuple(v for v in free if v not in outer and v not in kept)
        return {v: None for v in free if v in outer or v in kept}

    visit(trace)
