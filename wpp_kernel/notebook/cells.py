"""Runs a notebook's cells and magics, each as a whole or not at all."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from wpp.cells.workspace import Workspace
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import did_you_mean, quote
from wpp.common.guard.task import interrupted
from wpp.common.text.source import NOWHERE, Source, unix_lines
from wpp.languages import WPP
from wpp_kernel.notebook import editing, outputs
from wpp_kernel.notebook.invocation import invoke
from wpp_kernel.notebook.magics import ALIASES, MAGICS
from wpp_kernel.notebook.outputs import Text
from wpp_kernel.notebook.running import run_cell

# No W++ starts with `%`, so a line that does is a magic.
_MAGIC_LINE = re.compile(r"^[ \t\xa0\u200b\ufeff]*(%%?[A-Za-z_]\w*)(.*)\n?", re.MULTILINE)


class Notebook:
    def __init__(self) -> None:
        self.workspace = Workspace()

    def magic(self, name: str, line: str, cell: str | None = None) -> Text | None:
        """A magic in a Python kernel."""
        if name == "%%wpp" and (answer := editing.question(self.workspace.state, cell or "")):
            return Text(answer)
        return self._atomically(lambda: self._magic(name, line, cell, 1))

    def cell(self, code: str) -> Text | None:
        """A cell of the W++ kernel: W++ with line magics between, perhaps above a cell magic."""
        code = unix_lines(code)
        return self._atomically(lambda: self._cell(code))

    def _atomically(self, work: Callable[[], Text | None]) -> Text | None:
        workspace, undone = self.workspace, False
        try:
            with workspace.transaction():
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
        for run in self._pieces(code):
            if result is not None:
                outputs.show_lines([result])
            result = run()
        return result

    def _pieces(self, code: str) -> Iterator[Callable[[], Text | None]]:
        line = 1
        while code:
            found = _MAGIC_LINE.search(code)
            if found is None or found.start() > 0:
                end = found.start() if found else len(code)
                if _has_code((source := Source(code[:end], first_line=line)).text):
                    yield partial(run_cell, WPP, self.workspace, source)
            elif found[1].startswith("%%"):
                end = len(code)
                yield partial(self._magic, found[1], found[2], code[found.end() :], line)
            else:
                end = found.end()
                yield partial(self._magic, found[1], found[2], None, line)
            line, code = line + code.count("\n", 0, end), code[end:]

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


def _has_code(text: str) -> bool:
    return re.search(r"^[ \t]*(?!#|//)\S", text, re.MULTILINE) is not None
