"""What the command line prints: text for people, or one JSON object."""

import ctypes
import json
import os
import sys
from collections.abc import Iterable, Sequence

from wpp import Diagnostic
from wpp.common import limits
from wpp.common.cell import Results
from wpp.common.errors.diagnostics import file_of, render_all

_COUNTER_WIDTH = 60
_ANSI_MODE = 4  # ENABLE_VIRTUAL_TERMINAL_PROCESSING
_STANDARD_ERROR = -12


def _takes_colour() -> bool:
    """A Windows console prints the codes as they are, until it is told not to."""
    if not sys.stderr.isatty() or os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    if sys.platform == "win32":
        windows, mode = ctypes.windll.kernel32, ctypes.c_ulong()
        windows.GetStdHandle.restype = ctypes.c_void_p
        console = ctypes.c_void_p(windows.GetStdHandle(_STANDARD_ERROR))
        is_console = windows.GetConsoleMode(console, ctypes.pointer(mode))
        return bool(is_console and windows.SetConsoleMode(console, mode.value | _ANSI_MODE))
    return True


class Terminal:
    def __init__(self, *, as_json: bool) -> None:
        self.as_json = as_json
        self.width = limits.JSON_CHARACTERS if as_json else limits.SCREEN_CHARACTERS
        self.names_files = False  # in the JSON, when there are several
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
            print(" " * _COUNTER_WIDTH, end="\r", file=sys.stderr, flush=True)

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
            colour = bool(diagnostics) and _takes_colour()
            if text := render_all(diagnostics, colour=colour):
                print(text, file=sys.stderr)
            return
        whole = {
            "ok": result is not None,
            "value": result.value if result else None,
            "output": self._output,
            "types": result.types if result else {},
            "memory": result.memory if result else {},
            "heap": result.heap if result else {},
            "diagnostics": [self._entry(each) for each in diagnostics],
        }
        text = json.dumps(whole)  # in ASCII, since PowerShell reads a pipe in its own code page
        print(text if self._steps_written is None else f"], {text[1:]}")

    def _entry(self, item: Diagnostic) -> dict[str, object]:
        fields = ("severity", "code", "line", "column", "message")
        entry = {name: getattr(item, name) for name in fields}
        return entry | {"file": file_of(item)} if self.names_files else entry
