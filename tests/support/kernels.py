"""A real kernel, driven as a notebook drives it."""

import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path

from jupyter_client.manager import start_new_kernel

TIMEOUT = 60


@dataclass
class Reply:
    content: dict
    messages: list

    def of(self, *kinds):
        messages = without_signs_of_life(self.messages)
        return [m["content"] for m in messages if m["msg_type"] in kinds]

    def data(self, mime):
        shown = self.of("display_data", "execute_result", "update_display_data")
        return [content["data"][mime] for content in shown if mime in content["data"]]

    @property
    def text(self):
        return "\n".join(self.data("text/plain"))

    @property
    def value(self):
        return next((c["data"]["text/plain"] for c in self.of("execute_result")), None)

    @property
    def stderr(self):
        return plain("".join(c["text"] for c in self.of("stream") if c["name"] == "stderr"))

    @property
    def error(self):
        """The code of the error, on which the reply and the output must agree."""
        names = [content["ename"] for content in self.of("error")]
        assert names == ([self.content["ename"]] if self.content["status"] == "error" else [])
        return next(iter(names), None)

    @property
    def traceback(self):
        return plain("\n".join(line for c in self.of("error") for line in c["traceback"]))


def plain(text):
    return re.sub(r"\x1b\[[0-9;]*m", "", text)


def without_signs_of_life(messages):
    """Whether a cell lasts long enough to show one depends on the machine."""

    def display(message):
        return message["content"].get("transient", {}).get("display_id")

    signs = {display(m) for m in messages if "Still running" in str(m["content"])} - {None}
    return [message for message in messages if display(message) not in signs]


class Kernel:
    """The W++ kernel, or a Python kernel with the extension. There is no `dot` on its PATH."""

    def __init__(self, name, folder):
        self.name, self.folder = name, folder
        environment = os.environ | {"PATH": str(Path(sys.executable).parent)}
        self.manager, self.client = start_new_kernel(kernel_name=name, cwd=folder, env=environment)
        if name != "wpp":
            assert self.raw("%load_ext wpp_kernel").error is None

    def send(self, code):
        """W++ or a magic, as a user of this kernel would type it."""
        is_plain = self.name != "wpp" and not code.startswith("%")
        return self.client.execute(f"%%wpp\n{code}" if is_plain else code, stop_on_error=False)

    def run(self, code):
        return self.collect(self.send(code))

    def ok(self, code):
        reply = self.run(code)
        assert reply.error is None, reply.traceback
        return reply

    def raw(self, code, **options):
        return self.collect(self.client.execute(code, stop_on_error=False, **options))

    def next_message(self, request):
        while True:
            message = self.client.get_iopub_msg(timeout=TIMEOUT)
            if message["parent_header"].get("msg_id") == request:
                return message

    def collect(self, request):
        messages = [self.next_message(request)]
        while messages[-1]["content"].get("execution_state") != "idle":
            messages.append(self.next_message(request))
        return Reply(self.answer(request), messages)

    def answer(self, request):
        while True:
            reply = self.client.get_shell_msg(timeout=TIMEOUT)
            if reply["parent_header"]["msg_id"] == request:
                return reply["content"]

    def close(self):
        self.client.stop_channels()
        self.manager.shutdown_kernel(now=True)
