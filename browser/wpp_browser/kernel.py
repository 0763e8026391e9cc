"""Answers Jupyter's requests, which come and go as JSON. `../page/extension.js` queues them."""

import builtins
import json
import logging
import sys
from base64 import b64decode
from typing import Any, NoReturn

import comm
from traitlets.config import Config

from wpp_browser.facilities import Worker, provide
from wpp_browser.messages import as_json
from wpp_browser.shells import BrowserWppShell, Comm, Content, PythonShell, Stream
from wpp_kernel.notebook.warm_up import warm_up
from wpp_kernel.shell import complete_reply, inspect_reply


class Kernel:
    def __init__(self, worker: Worker, language: str) -> None:
        self._worker, is_wpp = worker, language == "wpp"
        self._background = provide(worker)
        config = Config({"HistoryManager": {"enabled": False}})
        config.InteractiveShell.display_page = True
        self._shell = (BrowserWppShell if is_wpp else PythonShell).instance(config=config)
        self._shell.publish = self._publish
        sys.stdout, sys.stderr = Stream("stdout", self._publish), Stream("stderr", self._publish)
        builtins.input = _no_input
        comm.create_comm = Comm
        # The page asks for widgets before there are any, which is no news to the user.
        logging.getLogger("Comm").addHandler(logging.NullHandler())
        if is_wpp:
            pieces = warm_up()
            self._background.append(lambda: next(pieces, True) is True)
        else:
            sys.path.insert(0, "")

    def answer(self, text: str) -> str:
        """The content of the reply, or null if the message has none."""
        message = self._shell.parent_header = json.loads(text)
        kind, content, shell = message["header"]["msg_type"], message["content"], self._shell
        reply: Content | None = None
        match kind:
            case "execute_request":
                reply = self._execute(content)
            case "complete_request":
                start, matches = shell.completion(content["code"], content["cursor_pos"])
                reply = complete_reply(start, content["cursor_pos"], matches)
            case "inspect_request":
                reply = inspect_reply(shell.inspection(content["code"], content["cursor_pos"]))
            case "is_complete_request":
                reply = shell.completeness(content["code"])
            case "history_request":
                reply = {"status": "ok", "history": []}
            case "comm_info_request":
                reply = {"status": "ok", "comms": _comms(content.get("target_name"))}
            case "comm_open" | "comm_msg" | "comm_close":
                message["buffers"] = [memoryview(b64decode(each)) for each in message["buffers"]]
                getattr(comm.get_comm_manager(), kind)(None, None, message)
        return as_json(reply)

    def go_on(self) -> bool:
        """Does a stretch of the background work, and says whether there is more."""
        if self._background and not (stretch := self._background.popleft())():
            self._background.append(stretch)
        return bool(self._background)

    def _execute(self, content: Content) -> Content:
        shell, silent = self._shell, content.get("silent", False)
        counted = not silent and content.get("store_history", True)
        shell.count, shell.failure = shell.count + counted, None
        if not silent:
            self._publish(
                "execute_input", {"code": content["code"], "execution_count": shell.count}
            )
        shell.run_cell(content["code"], store_history=counted, silent=silent)
        payload = shell.payload_manager.read_payload()[:]
        shell.payload_manager.clear_payload()
        reply = {"execution_count": shell.count, "payload": payload}
        if shell.failure is None:
            asked = shell.user_expressions(content.get("user_expressions", {}))
            return reply | {"status": "ok", "user_expressions": asked}
        if not silent:
            self._publish("error", shell.failure)
        return reply | {"status": "error"} | shell.failure

    def _publish(
        self, kind: str, content: Content, metadata: Any = None, buffers: Any = None
    ) -> None:
        parts = {"content": content, "metadata": metadata or {}, "buffers": buffers or []}
        self._worker.publish(as_json({"msgType": kind, **parts}))


def _comms(target: str | None) -> Content:
    comms = comm.get_comm_manager().comms.items()
    names = {key: each.target_name for key, each in comms}
    return {key: {"target_name": name} for key, name in names.items() if target in (None, name)}


def _no_input(prompt: object = "") -> NoReturn:
    raise NotImplementedError("input() does not work in the browser")
