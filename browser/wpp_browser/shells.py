"""IPython with no sockets: what it shows goes to a function. On a computer, ipykernel does this."""

import io
from collections.abc import Callable
from typing import Any

import comm
from IPython.core.completer import provisionalcompleter, rectify_completions
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.tokenutil import token_at_cursor
from traitlets import Type

from wpp_kernel.shell import WppShell

Content = dict[str, Any]


class Results(DisplayHook):
    shell: Any

    def write_output_prompt(self) -> None:
        """The notebook draws its own."""

    def write_format_data(self, format_dict: Content, md_dict: Content | None = None) -> None:
        content = {"data": format_dict, "metadata": md_dict or {}}
        self.shell.publish("execute_result", content | {"execution_count": self.shell.count})


class Displays(DisplayPublisher):
    shell: Any

    def publish(
        self,
        data: Content,
        metadata: Content | None = None,
        source: Any = None,
        *,
        transient: Content | None = None,
        update: bool = False,
        **_: Any,
    ) -> None:
        content = {"data": data, "metadata": metadata or {}, "transient": transient or {}}
        self.shell.publish("update_display_data" if update else "display_data", content)

    def clear_output(self, wait: bool = False) -> None:
        self.shell.publish("clear_output", {"wait": wait})


class Stream(io.TextIOBase):
    def __init__(self, name: str, publish: Callable[..., None]) -> None:
        self._name, self._publish = name, publish

    def write(self, text: str) -> int:
        if text:
            self._publish("stream", {"name": self._name, "text": text})
        return len(text)


class Comm(comm.base_comm.BaseComm):
    def publish_msg(
        self,
        msg_type: str,
        data: Any = None,
        metadata: Any = None,
        buffers: Any = None,
        **keys: Any,
    ) -> None:
        content = {"data": data or {}, "comm_id": self.comm_id, **keys}
        PythonShell.instance().publish(msg_type, content, metadata, buffers)


class PythonShell(InteractiveShell):
    """The kernel sets `publish`, and for each request its `parent_header` and `count`."""

    displayhook_class = Type(Results)
    display_pub_class = Type(Displays)
    publish: Callable[..., None]
    parent_header: Content
    payload_manager: Any
    count = 0
    failure: Content | None = None

    def _showtraceback(self, etype: Any, evalue: Any, stb: list[str]) -> None:
        self.failure = {"ename": etype.__name__, "evalue": str(evalue), "traceback": stb}

    def set_next_input(self, s: str, replace: bool = False) -> None:
        payload = {"source": "set_next_input", "text": s, "replace": replace}
        self.payload_manager.write_payload(payload)

    def completion(self, code: str, cursor: int) -> tuple[int, dict[str, str]]:
        with provisionalcompleter():
            found = list(rectify_completions(code, self.Completer.completions(code, cursor)))
        return found[0].start if found else cursor, {each.text: each.type or "" for each in found}

    def inspection(self, code: str, cursor: int) -> dict[str, str]:
        try:
            return dict(self.object_inspect_mime(token_at_cursor(code, cursor)))
        except KeyError:
            return {}

    def completeness(self, code: str) -> dict[str, str]:
        status, indent = self.input_transformer_manager.check_complete(code)
        return {"status": status, "indent": " " * (indent or 0)}


class BrowserWppShell(WppShell, PythonShell):
    pass
