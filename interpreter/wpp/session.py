"""The Python API: cells in, results out."""

from functools import cached_property

from wpp.cells.workspace import Job, Outcome, Workspace
from wpp.common import limits
from wpp.common.errors.diagnostics import Diagnostic
from wpp.common.text.source import Source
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


class Session:
    """A notebook without Jupyter: each cell sees what earlier cells left.

    Every method raises `WppError` for a program that is refused or fails, and then the session
    is as it was. A source is text, or the bytes of a file.
    """

    def __init__(self) -> None:
        self._workspace = Workspace()

    def __copy__(self) -> "Session":
        """`copy.copy` and `copy.deepcopy` give a session that goes its own way from here."""
        other = Session()
        other._workspace = self._workspace.copy()
        return other

    def __deepcopy__(self, _: object) -> "Session":
        return self.__copy__()

    def run(
        self, source: str | bytes, *, unchecked: bool = False, timeout: float | None = None
    ) -> Result:
        """Checks and runs a cell. Past `timeout` seconds, the error is `limit`.

        An `unchecked` cell skips the checker, runs on a copy and leaves nothing behind.
        """
        return Result(self._workspace.run(Source(source), unchecked=unchecked, timeout=timeout))

    def check(self, source: str | bytes) -> Result:
        """Checks a cell, and runs and keeps nothing. The result has `types` and `diagnostics`."""
        return Result(self._workspace.check(Source(source)))

    def typeof(self, expr: str) -> str:
        """The type of an expression or a call, or the signature of a function given by name."""
        job = Job(self._workspace.state, Source(expr))
        return job.do(job.type_of)
