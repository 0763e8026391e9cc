"""Runs a notebook's cells and magics, each as a whole or not at all."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from wpp.cells.invocation import invoke, pieces
from wpp.cells.job import Job
from wpp.cells.workspace import Workspace
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import did_you_mean, quote
from wpp.common.guard.task import interrupted
from wpp.common.text.source import NOWHERE, Source, unix_lines
from wpp.dynamics.values import show_value
from wpp.languages import WPP
from wpp_kernel.notebook import editing, outputs
from wpp_kernel.notebook.magics import ALIASES, MAGICS
from wpp_kernel.notebook.outputs import Text
from wpp_kernel.notebook.running import run_cell


class Notebook:
    def __init__(self) -> None:
        self.workspace = Workspace()
        self._running = threading.Lock()

    def magic(self, name: str, line: str, cell: str | None = None) -> Text | None:
        """A magic in a Python kernel."""
        if name == "%%wpp" and (answer := editing.question(self.workspace.state, cell or "")):
            return Text(answer)
        return self._atomically(lambda: self._magic(name, line, cell, 1))

    def cell(self, code: str) -> Text | None:
        """A cell of the W++ kernel: W++ with line magics between, perhaps above a cell magic."""
        code = unix_lines(code)
        return self._atomically(lambda: self._cell(code))

    def value_of(self, expression: str) -> str:
        """It leaves nothing behind, even if it calls a function that writes to the heap."""
        with self._alone():
            job = Job(self.workspace.state, Source(expression))
            value = job.do(lambda: job.finish(job.start(job.prepare())).values)
        return show_value(value[0]) if value else ""

    @contextmanager
    def _alone(self) -> Iterator[None]:
        """Subshells run at the same time, and would undo each other's changes to the heap."""
        if not self._running.acquire(blocking=False):
            hint = "Wait for it, or press Stop. Then run this one again."
            raise error("usage", NOWHERE, "another console is running a cell in this kernel", hint)
        try:
            yield
        finally:
            self._running.release()

    def _atomically(self, work: Callable[[], Text | None]) -> Text | None:
        workspace, undone = self.workspace, False
        try:
            with self._alone(), workspace.transaction():
                before = workspace.state
                try:
                    return work()
                finally:
                    undone = workspace.state is not before
        except WppError as problem:
            failure = problem
        except KeyboardInterrupt:
            failure = interrupted(NOWHERE)
        outputs.warn(failure.diagnostics[:-1])
        if undone:
            outputs.show_lines(["The cell fails below, so all of the above is undone."])
        raise outputs.as_cell_error(failure)

    def _cell(self, code: str) -> Text | None:
        if (answer := editing.question(self.workspace.state, code)) is not None:
            return Text(answer)
        result = None
        for magic, rest, text, line in pieces(code):
            if result is not None:
                outputs.show_lines([result])
            if magic:
                result = self._magic(magic, rest, text, line)
            else:
                result = run_cell(WPP, self.workspace, Source(text or "", first_line=line))
        return result

    def _magic(self, name: str, line: str, cell: str | None, number: int) -> Text | None:
        if name in ALIASES:
            name, line = "%wpp", ALIASES[name] + (f" {line}" if name == "%run" else "")
        if name == "%load_ext" and line.strip() == "wpp_kernel":
            return Text("This kernel has the W++ magics already.")
        if name not in MAGICS:
            hint = did_you_mean(name, [*MAGICS, *ALIASES])
            headline = f"there is no magic {quote(name)} in the W++ kernel"
            raise error("usage", NOWHERE, headline, hint, "`%wpp help` lists them.")
        return MAGICS[name].run(self.workspace, invoke(MAGICS[name].usage, line, cell, number))
