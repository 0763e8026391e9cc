"""The Python API: cells in, results out."""

import re

from wpp.cells.job import Job
from wpp.cells.result import CompanionResult, Result
from wpp.cells.workspace import Workspace
from wpp.common import limits
from wpp.common.text.source import Source
from wpp.languages import COMPANIONS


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

        An `unchecked` cell skips the checker, runs on a copy and leaves nothing behind. A cell of
        a companion language starts with a line such as `%%uwu`.
        """
        text = Source(source)
        if companion := self._companion(text, timeout=timeout):
            return companion
        return Result(self._workspace.run(text, unchecked=unchecked, timeout=timeout))

    def _companion(
        self, source: Source, *, only_check: bool = False, timeout: float | None = None
    ) -> Result | None:
        magic = re.match(r"\s*%%(\w+)", source.text)
        if magic is None or (language := COMPANIONS.get(magic[1])) is None:
            return None
        cell = language.cell(
            source.below(magic.end()),
            self._workspace.states.get(language.name),
            width=limits.JSON_CHARACTERS,
            timeout=timeout,
        )
        self._workspace.complete(language.name, cell, only_check=only_check)
        return CompanionResult(cell)

    def check(self, source: str | bytes) -> Result:
        """Checks a cell, and runs and keeps nothing. The result has `types` and `diagnostics`."""
        text = Source(source)
        if companion := self._companion(text, only_check=True):
            return companion
        return Result(self._workspace.run(text, only_check=True))

    def typeof(self, expr: str) -> str:
        """The type of an expression or a call, or the signature of a function given by name."""
        job = Job(self._workspace.state, Source(expr))
        return job.do(job.type_of)

    def mark(self, cell: str | bytes, *, timeout: float | None = None) -> str:
        """Marks a cell of `%%derive`, `%%reduce`, `%%expect`, `%%safety` or `%expect` lines.

        Gives the cell's value, as a notebook does: "open: 2", the points, or "stuck", for example.
        A test that just holds gives "complete". For a wrong answer, the error is `wrong-answer`.
        """
        from wpp.exercises.marking import mark_cell  # running a program does not pay for it

        return mark_cell(self._workspace, Source(cell), timeout)
