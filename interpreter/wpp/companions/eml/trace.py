"""Traces: the syntax tree, with what elaboration found at each node.

A trace is recorded as a derivation, so that it can be drawn, even when it stops at an error.
"""

from dataclasses import dataclass

from wpp.common.parsing.nodes import Name as Identifier
from wpp.common.parsing.nodes import Node
from wpp.common.shapes.derivation import Derivation, Statement
from wpp.common.text.printing import cut
from wpp.companions.eml.objects import Basis, Context, Environment, Name, Realisation
from wpp.companions.eml.printing import show, show_scheme
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.syntax.parser import PARSER
from wpp.companions.unification import Letters, Scheme, Type, Variable, variables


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
    binds_names: tuple[Name, ...] = ()
    binds: tuple[Variable, ...] = ()

    def statement(self, width: int) -> Statement:
        phrase, reads = self.phrase, None
        text = PARSER.excerpt(phrase.span, width)
        if isinstance(phrase, Identifier):
            text = reads = phrase.text
        elif isinstance(phrase, m.Tuple) and phrase.operands:
            text = f"({', '.join(PARSER.excerpt(item.span, width // 2) for item in phrase.items)})"
        return Statement(self.basis.values, f"{text} {self._findings(width)}", reads)

    def _findings(self, width: int) -> str:
        letters = self.letters
        if self.type is not None:
            found = f": {show(self.type, width, letters)}"
        elif self.environment is not None:
            name = f"m{self.structure_name} " if self.structure_name else ""
            found = f"⇒ {name}{{{self._components(width)}}}"
        else:
            return ": ?"
        bound = [show(v, width, letters) for v in self.binds] + [n.name for n in self.binds_names]
        realised = [
            f"{n.name} ↦ {show(f.body, width, letters)}"
            for n, f in (self.realisation or {}).items()
        ]
        notes = [f"binds {', '.join(bound)}"] * bool(bound) + realised
        return found + (f"  [{cut('; '.join(notes), max(2, width))}]" if notes else "")

    def _components(self, width: int) -> str:
        found = self.environment
        assert found is not None
        values = list(found.values.items())[:4]
        names = [*found.signatures, *found.functors, *found.structures, *found.types]
        names += [f"{x} : {show_scheme(v.scheme, width, self.letters)}" for x, v in values]
        return cut(", ".join(names + ["…"] * (len(found.values) > 4)), max(2, width))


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
