"""What a phrase is checked in (the report's T, F and Γ), and what checking finds out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.patterns.decisions import Match
from wpp.common.text.naming import Line
from wpp.common.text.source import Span
from wpp.statics.types import Named, Type, TypePrinter
from wpp.syntax import tree as t


@dataclass(eq=False)
class Facts:
    """What the checker found in one function, or at the top level of one cell."""

    types: dict[t.Name, Type] = field(default_factory=dict)  # of each declared variable
    callees: dict[t.Call, Function] = field(default_factory=dict)
    matches: dict[t.Case, Match] = field(default_factory=dict)
    cell_types: dict[t.Name, Type] = field(default_factory=dict)  # of what each `new` makes
    # For typing the program as it runs: the type of each first value; of each `case`, the types of
    # its subject and its arms; and T and F from each offset in the source on.
    first_values: dict[t.Name, Type] = field(default_factory=dict)
    cases: dict[Span, tuple[Type, Type | None]] = field(default_factory=dict)
    environments: list[tuple[int, Environment]] = field(default_factory=list)
    checked: bool = True


@dataclass(eq=False)
class Function:
    """A function keeps the types and functions that it was checked against: binding is static.

    Declaring the same function again makes a new object with the same `version`.
    """

    decl: t.FunctionDecl
    environment: Environment
    facts: Facts = field(default_factory=Facts)
    result: Type | None = None
    version: int = 1

    @property
    def name(self) -> str:
        return self.decl.name.text

    def signature(self, printer: TypePrinter) -> str:
        """With `?` for what is not known, in a function that did not check."""

        def show(type_: Type | None) -> str:
            return "?" if type_ is None else printer.show(type_)

        names = [param.name for param in self.decl.params]
        params = ", ".join(f"{show(self.facts.types.get(name))} {name.text}" for name in names)
        return f"function {self.name}({params}) : {show(self.result)}"


class Environment(NamedTuple):
    """The types, functions and globals that exist between two items."""

    types: FrozenMap[Named] = FrozenMap()
    functions: FrozenMap[Function] = FrozenMap()
    globals: FrozenMap[Type] = FrozenMap()

    @property
    def printer(self) -> TypePrinter:
        return TypePrinter(self.types)


@dataclass(frozen=True, eq=False)
class Context:
    """Γ. Variables `from_earlier_cells` may be hidden; this cell's `own` may not."""

    printer: TypePrinter
    from_earlier_cells: Mapping[str, Type]
    own: FrozenMap[tuple[t.Name, Type]] = field(default_factory=FrozenMap)
    parent: Context | None = None
    newest: tuple[str, ...] = ()

    def lookup(self, name: str) -> Type | None:
        return self.own[name][1] if name in self.own else self.from_earlier_cells.get(name)

    def extend(self, bindings: Sequence[tuple[t.Name, Type]]) -> Context:
        if not bindings:
            return self
        own = self.own
        for binding in bindings:
            own = own.set(binding[0].text, binding)
        names = tuple([name.text for name, _ in bindings])
        return Context(self.printer, self.from_earlier_cells, own, self, names)

    @property
    def key(self) -> int:
        return id(self.own)

    def added(self) -> Sequence[str]:
        return self.newest if self.parent else list(self.from_earlier_cells)

    def entry(self, name: str) -> Line:
        type_ = self.lookup(name)
        assert type_ is not None
        return [f"{name} : ", self.printer.phrase(type_)]
