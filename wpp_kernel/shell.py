"""IPython's shell, made to read W++. The kernel and the browser's kernel both build on it."""

from functools import cached_property
from typing import Any

from IPython.core.interactiveshell import InteractiveShell

from wpp import WppError, __version__
from wpp_kernel.notebook import editing
from wpp_kernel.notebook.cells import Notebook

BANNER = f"W++ {__version__}. Type `%wpp help` for the magics."
LANGUAGE_INFO = {
    "name": "wpp",
    "version": __version__,
    "mimetype": "text/x-wpp",
    "file_extension": ".wpp",
    "pygments_lexer": "wpp",
    "codemirror_mode": "wpp",
}


class WppShell(InteractiveShell):
    @cached_property
    def notebook(self) -> Notebook:
        return Notebook()

    def transform_cell(self, raw_cell: str) -> str:
        """Replaces all of IPython's rewriting, so W++ text arrives as it was typed."""
        return f"get_ipython().notebook.cell({raw_cell!r})"

    def user_expressions(self, expressions: dict[str, str]) -> dict[str, Any]:
        return {name: self._user_expression(text) for name, text in expressions.items()}

    def _user_expression(self, text: str) -> dict[str, Any]:
        try:
            value = self.notebook.value_of(str(text))
        except WppError as failure:
            last = failure.diagnostics[-1]
            what = {"ename": last.code, "evalue": last.message, "traceback": str(last).split("\n")}
            return {"status": "error"} | what
        return {"status": "ok", "data": {"text/plain": value}, "metadata": {}}

    def completion(self, code: str, cursor: int) -> tuple[int, dict[str, str]]:
        """Where the word starts, and each way to go on with its kind."""
        return editing.complete(self.notebook.workspace.state, code, cursor)

    def inspection(self, code: str, cursor: int) -> dict[str, str]:
        text = editing.inspect(self.notebook.workspace.state, code, cursor)
        return {"text/plain": text} if text else {}

    def completeness(self, code: str) -> dict[str, str]:
        return editing.is_complete(code)


def complete_reply(start: int, end: int, matches: dict[str, str]) -> dict[str, Any]:
    kinds = [{"start": start, "end": end, "text": m, "type": kind} for m, kind in matches.items()]
    return {
        "status": "ok",
        "matches": list(matches),
        "cursor_start": start,
        "cursor_end": end,
        "metadata": {"_jupyter_types_experimental": kinds},
    }


def inspect_reply(data: dict[str, str]) -> dict[str, Any]:
    return {"status": "ok", "found": bool(data), "data": data, "metadata": {}}
