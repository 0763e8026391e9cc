"""What a W++ cell gave, as the strings of the JSON."""

from functools import cached_property
from typing import Any

from wpp.cells.job import Outcome
from wpp.common import limits
from wpp.common.cell import Cell
from wpp.common.errors.diagnostics import Diagnostic
from wpp.dynamics.values import show_value


class Result:
    """The state after a cell, with the fields of `wpp run --json`.

    Values and types are strings in W++ notation. They are printed when first read, and later
    cells do not change them.
    """

    ok = True

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self.output: list[str] = []
        """Printed lines. W++ has no way to print."""
        self.diagnostics: list[Diagnostic] = outcome.diagnostics
        """The cell's warnings and notes."""

    @cached_property
    def value(self) -> str | None:
        """The value of the last item, if that is an expression or a call."""
        value = self._outcome.value
        return None if value is None else show_value(value, limits.JSON_CHARACTERS)

    @cached_property
    def types(self) -> dict[str, str]:
        """The type of each global, as in `{"p": "Ptr(int)"}`. Empty after an unchecked run."""
        environment = self._outcome.after.environment
        known = environment.globals if self._outcome.program.facts.checked else {}
        return {x: environment.printer.show(known[x], limits.JSON_CHARACTERS) for x in known}

    @cached_property
    def memory(self) -> dict[str, str]:
        """The value of each global, as in `{"p": "@1"}`."""
        memory = self._outcome.after.memory
        return {name: show_value(value, limits.JSON_CHARACTERS) for name, value in memory.items()}

    @cached_property
    def heap(self) -> dict[str, str]:
        """The value of each heap cell, as in `{"@1": "5"}`."""
        cells = self._outcome.after.heap.cells()
        return {f"@{a}": show_value(cells[a], limits.JSON_CHARACTERS) for a in range(1, len(cells))}

    def __repr__(self) -> str:
        after, value = self._outcome.after, self._outcome.value
        shown = None if value is None else show_value(value)
        sizes = f"{len(after.environment.globals)} globals, {after.heap.size - 1} heap cells"
        return f"<Result: value {shown!r}, {sizes}>"


class CompanionResult(Result):
    """Of a cell of another language, which has printed all its results already."""

    def __init__(self, cell: Cell[Any]) -> None:
        found = cell.results()
        self.value, self.types = found.value, found.types
        self.memory, self.heap = found.memory, found.heap
        self.output, self.diagnostics = cell.output, cell.warnings

    def __repr__(self) -> str:
        return f"<Result: value {self.value!r}, {len(self.output)} lines of output>"
