"""The `wpp` kernel. IPython keeps the protocol, history and interrupts; W++ reads the cells."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

from ipykernel.ipkernel import IPythonKernel
from ipykernel.kernelapp import IPKernelApp
from ipykernel.zmqshell import ZMQInteractiveShell
from traitlets import Type
from traitlets.config import Config

from wpp import WppError, __version__
from wpp.cells.job import State
from wpp_kernel.notebook import editing, requests
from wpp_kernel.notebook.cells import Notebook
from wpp_kernel.notebook.warm_up import warm_up

_IDLE_SECONDS = 0.5


class WppShell(ZMQInteractiveShell):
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

    def _showtraceback(self, etype: Any, evalue: Any, stb: list[str]) -> None:
        if requests.is_silent():
            self._last_traceback = stb  # for the reply
        else:
            super()._showtraceback(etype, evalue, stb)  # type: ignore[no-untyped-call]


class WppKernel(IPythonKernel):
    """Built on `IPythonKernel`, because the bare `Kernel` cannot talk to widgets."""

    shell_class = Type(WppShell)
    implementation = "wpp"
    implementation_version = __version__
    banner = f"W++ {__version__}. Type `%wpp help` for the magics."
    help_links: Any = []  # noqa: RUF012
    language_info: Any = {  # noqa: RUF012
        "name": "wpp",
        "version": __version__,
        "mimetype": "text/x-wpp",
        "file_extension": ".wpp",
        "pygments_lexer": "wpp",
        "codemirror_mode": "wpp",
    }

    @property
    def kernel_info(self) -> dict[str, Any]:
        """IPython's debugger is Python's."""
        info = super().kernel_info
        features = [each for each in info.get("supported_features", []) if each != "debugger"]
        return {**info, "debugger": False, "supported_features": features}

    @property
    def _state(self) -> State:
        assert isinstance(self.shell, WppShell)
        return self.shell.notebook.workspace.state

    async def do_complete(self, code: str, cursor_pos: int | None) -> dict[str, Any]:
        end = len(code) if cursor_pos is None else min(cursor_pos, len(code))
        start, matches = editing.complete(self._state, code, end)
        kinds = [
            {"start": start, "end": end, "text": m, "type": kind} for m, kind in matches.items()
        ]
        return {
            "status": "ok",
            "matches": list(matches),
            "cursor_start": start,
            "cursor_end": end,
            "metadata": {"_jupyter_types_experimental": kinds},
        }

    async def do_inspect(
        self, code: str, cursor_pos: int, detail_level: int = 0, omit_sections: Any = ()
    ) -> dict[str, Any]:
        text = editing.inspect(self._state, code, min(cursor_pos, len(code)))
        data = {"text/plain": text} if text else {}
        return {"status": "ok", "found": bool(text), "data": data, "metadata": {}}

    async def do_is_complete(self, code: str) -> dict[str, str]:
        return editing.is_complete(code)

    def start(self) -> None:
        super().start()  # type: ignore[no-untyped-call]
        requests.forward_stop(self)
        self.io_loop.call_later(_IDLE_SECONDS, self._continue, warm_up())

    def _continue(self, work: Iterator[None]) -> None:
        with suppress(StopIteration):
            next(work)
            self.io_loop.call_later(_IDLE_SECONDS / 10, self._continue, work)


def main() -> None:
    # W++ cells do not belong in the history that all of the user's Python sessions share.
    config = Config({"HistoryManager": {"hist_file": ":memory:"}})
    config.IPKernelApp.ignore_cwd = True  # or IPython puts the user's folder on the path
    IPKernelApp.launch_instance(kernel_class=WppKernel, config=config)


if __name__ == "__main__":
    main()
