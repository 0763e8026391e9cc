"""The `wpp` kernel. IPython keeps the protocol, history and interrupts; W++ reads the cells."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ipykernel.ipkernel import IPythonKernel
from ipykernel.zmqshell import ZMQInteractiveShell
from traitlets import Type
from traitlets.config import Config

from wpp import __version__
from wpp_kernel.encryption import KernelApp
from wpp_kernel.notebook import requests
from wpp_kernel.notebook.warm_up import warm_up
from wpp_kernel.shell import BANNER, LANGUAGE_INFO, WppShell, complete_reply, inspect_reply

_IDLE_SECONDS = 0.5


class KernelShell(WppShell, ZMQInteractiveShell):
    def _showtraceback(self, etype: Any, evalue: Any, stb: list[str]) -> None:
        if requests.is_silent():
            self._last_traceback = stb  # for the reply
        else:
            super()._showtraceback(etype, evalue, stb)  # type: ignore[no-untyped-call]


class WppKernel(IPythonKernel):
    """Built on `IPythonKernel`, because the bare `Kernel` cannot talk to widgets."""

    shell_class = Type(KernelShell)
    implementation = "wpp"
    implementation_version = __version__
    banner = BANNER
    help_links: Any = []  # noqa: RUF012
    language_info: Any = LANGUAGE_INFO

    @property
    def kernel_info(self) -> dict[str, Any]:
        """IPython's debugger is Python's."""
        info = super().kernel_info
        features = [each for each in info.get("supported_features", []) if each != "debugger"]
        return {**info, "debugger": False, "supported_features": features}

    @property
    def _shell(self) -> WppShell:
        assert isinstance(self.shell, WppShell)
        return self.shell

    async def do_complete(self, code: str, cursor_pos: int | None) -> dict[str, Any]:
        end = len(code) if cursor_pos is None else min(cursor_pos, len(code))
        start, matches = self._shell.completion(code, end)
        return complete_reply(start, end, matches)

    async def do_inspect(
        self, code: str, cursor_pos: int, detail_level: int = 0, omit_sections: Any = ()
    ) -> dict[str, Any]:
        return inspect_reply(self._shell.inspection(code, min(cursor_pos, len(code))))

    async def do_is_complete(self, code: str) -> dict[str, str]:
        return self._shell.completeness(code)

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
    KernelApp.launch_instance(kernel_class=WppKernel, config=config)


if __name__ == "__main__":
    main()
