"""The Python API: cells in, results out."""

from wpp.cells.job import Job
from wpp.cells.result import Result
from wpp.cells.workspace import Workspace
from wpp.common.text.source import Source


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
        return Result(self._workspace.run(Source(source), only_check=True))

    def typeof(self, expr: str) -> str:
        """The type of an expression or a call, or the signature of a function given by name."""
        job = Job(self._workspace.state, Source(expr))
        return job.do(job.type_of)

    def mark(self, cell: str | bytes, *, timeout: float | None = None) -> str:
        """Marks a cell of `%%derive`, of `%%reduce`, or of `%expect` lines, as a notebook does.

        Gives "complete", or "open: N". For a wrong answer, the error is `wrong-answer`.
        """
        from wpp.exercises.marking import mark_cell  # running a program does not pay for it

        return mark_cell(self._workspace, Source(cell), timeout)
