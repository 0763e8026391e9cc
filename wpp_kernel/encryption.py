"""Encrypts the kernel's sockets where ipykernel is too old to.

`kernel.json` says that the kernel can. A wheel ships that file as it is, whatever is installed
beside it, so it must be true with every ipykernel.
"""

import json
from pathlib import Path
from typing import Any

import zmq
from ipykernel.heartbeat import Heartbeat
from ipykernel.kernelapp import IPKernelApp


class EncryptingApp(IPKernelApp):
    def _encrypt(self, target: Any) -> None:
        """A socket or a context, if Jupyter has put keys into the connection file."""
        file = Path(self.abs_connection_file)
        keys = json.loads(file.read_text("utf-8")) if file.exists() else {}
        if "curve_secretkey" in keys:
            target.setsockopt(zmq.CURVE_SECRETKEY, keys["curve_secretkey"].encode())
            target.setsockopt(zmq.CURVE_SERVER, 1)

    def _bind_socket(self, s: Any, port: int) -> Any:
        self._encrypt(s)
        return super()._bind_socket(s, port)  # type: ignore[no-untyped-call]

    def init_heartbeat(self) -> None:
        self._encrypt(context := zmq.Context())
        self.heartbeat = Heartbeat(context, (self.transport, self.ip, self.hb_port))
        self.hb_port = self.heartbeat.port
        self.heartbeat.start()


KernelApp = IPKernelApp if "curve_secretkey" in vars(IPKernelApp) else EncryptingApp
