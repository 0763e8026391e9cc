"""Runs JavaScript in QuickJS, which has no access to files or the network.

Stop, or a lack of memory, ends QuickJS. The next cell then starts another, and quietly runs the
earlier cells in it again.
"""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from wpp.common.facility import Facility
from wpp.companions.uwu.javascript.process import Process


class QuickJs(Protocol):
    """It has run `console.js` and `runtime.js`. All texts here are JSON."""

    def ask(self, request: str, log: Callable[[str], None]) -> str:
        """The answer of `$run`. Meanwhile `log` gets what is given to `$send`."""

    def close(self) -> None: ...


QUICKJS = Facility[Callable[[], QuickJs]](Process)


@dataclass(frozen=True, eq=False)
class Script:
    """The code of one cell, after those that it may use."""

    number: int
    code: str
    previous: Script | None


class Engine:
    def __init__(self) -> None:
        self.scripts = 0
        self._quickjs: QuickJs | None = None

    def run(
        self, script: Script, request: dict[str, Any], log: Callable[[str], None]
    ) -> dict[str, Any]:
        """The answer of `$run` in `runtime.js`. It has an `error` if the script failed."""
        try:
            if self._quickjs is None:
                self._quickjs = QUICKJS.provider()
                earlier: list[Script] = []
                while (at := (earlier[-1] if earlier else script).previous) is not None:
                    earlier.append(at)
                for old in reversed(earlier):
                    self._ask(old, {"shown": []}, lambda _: None)
            answer = self._ask(script, request, log)
            if answer.get("fatal"):
                self.stop()
        except BaseException:
            self.stop()
            raise
        return answer

    def _ask(
        self, script: Script, request: dict[str, Any], log: Callable[[str], None]
    ) -> dict[str, Any]:
        assert self._quickjs is not None
        text = json.dumps({"cell": script.number, "code": script.code, **request})
        return dict(json.loads(self._quickjs.ask(text, lambda line: log(json.loads(line)))))

    def stop(self) -> None:
        ended, self._quickjs = self._quickjs, None
        if ended is not None:
            ended.close()
