"""What a front end asks for beside the code: silence, a run with nobody watching, and Stop."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from IPython import get_ipython

from wpp.common.guard.task import interrupt_other_threads


def _request() -> dict[str, Any]:
    return getattr(get_ipython(), "parent_header", None) or {}


def is_silent() -> bool:
    return bool(_request().get("content", {}).get("silent"))


def cell_id() -> str | None:
    found: str | None = _request().get("metadata", {}).get("cellId")
    return found


@contextmanager
def unrecorded() -> Iterator[None]:
    """Keeps the widgets that are made here out of a notebook that nbconvert runs.

    It would embed them, dead. It records only the messages that answer its request, while a live
    front end takes them all.
    """
    shell: Any = get_ipython()
    request, kernel = _request(), getattr(shell, "kernel", None)
    if kernel is None or request.get("content", {}).get("allow_stdin", True):
        yield
        return
    kernel.get_parent = lambda channel=None: {}
    try:
        yield
    finally:
        del kernel.get_parent


def forward_stop(kernel: Any) -> None:
    """Stop reaches only the main thread, which ignores it when idle. A subshell is another."""

    def forward(*_: object) -> None:
        interrupt_other_threads()

    if kernel is not None and signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
        with suppress(ValueError):  # this is not the main thread
            signal.signal(signal.SIGINT, forward)
    # While it answers a request, ipykernel keeps the idle handler here.
    if getattr(kernel, "saved_sigint_handler", None) is signal.SIG_IGN:
        kernel.saved_sigint_handler = forward
