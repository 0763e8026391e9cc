"""What the command line prints: text for people, or one JSON object."""

import json
import os
import sys
from collections.abc import Iterable, Sequence

from wpp import Diagnostic
from wpp.common.cell import Results
from wpp.common.errors.diagnostics import render_all


class Terminal:
    def __init__(self, *, as_json: bool) -> None:
        self.as_json = as_json
        self._output: list[str] = []
        self._counting = False
        self._steps_written: int | None = None

    def lines(self, lines: Iterable[str]) -> None:
        self._clear_counter()
        if not self.as_json:
            sys.stdout.writelines(f"{line}\n" for line in lines)

    def output(self, lines: list[str]) -> None:
        """What the program printed. It is kept even if the program then fails."""
        self._output = lines
        self.lines(lines)

    def alive(self, seconds: int) -> None:
        """A terminal sees a counter. A log gets one line, and then one a minute."""
        message = f"Still running after {seconds} s. Ctrl-C interrupts it."
        if sys.stderr.isatty():
            self._counting = True
            print(message, end="\r", file=sys.stderr, flush=True)
        elif seconds == 2 or seconds % 60 == 0:
            print(message, file=sys.stderr, flush=True)

    def _clear_counter(self) -> None:
        if self._counting:
            self._counting = False
            print("\x1b[K", end="", file=sys.stderr, flush=True)

    def begin_steps(self) -> None:
        """Steps go out as they are taken, since there may be no end to them."""
        if self.as_json:
            self._steps_written = 0
            sys.stdout.write('{"steps": [')

    def step(self, rule: str, line: int, column: int, typed: bool | None) -> None:
        comma = ", " if self._steps_written else ""
        self._steps_written = 1
        more = "" if typed is None else f', "typed": {json.dumps(typed)}'
        sys.stdout.write(f'{comma}{{"rule": "{rule}", "line": {line}, "column": {column}{more}}}')

    def report(self, diagnostics: Sequence[Diagnostic], result: Results | None = None) -> None:
        """Ends the output. There is no `result` after an error."""
        self._clear_counter()
        if not self.as_json:
            sys.stdout.flush()
            colour = sys.stderr.isatty() and not os.environ.get("NO_COLOR")
            if text := render_all(diagnostics, colour=colour):
                print(text, file=sys.stderr)
            return
        fields = ("severity", "code", "line", "column", "message")
        whole = {
            "ok": result is not None,
            "value": result.value if result else None,
            "output": self._output,
            "types": result.types if result else {},
            "memory": result.memory if result else {},
            "heap": result.heap if result else {},
            "diagnostics": [{name: getattr(d, name) for name in fields} for d in diagnostics],
        }
        text = json.dumps(whole, ensure_ascii=False)
        print(text if self._steps_written is None else f"], {text[1:]}")
