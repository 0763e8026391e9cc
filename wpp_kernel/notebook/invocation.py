"""One use of a magic: its options, and the text that follows them."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import did_you_mean, quote
from wpp.common.text.source import NOWHERE, Source, clean

# Only a known word is an option, so `-x` and `--x` remain W++.
_OPTION = re.compile(r"\s*(--[a-z]+)(?=\s|=|$)")
_VALUE = re.compile(r"""(?:=|\s+)(?:"([^"]*)"|'([^']*)'|(\S+))""")


@dataclass(frozen=True)
class Invocation:
    """`source` is the cell below a `%%` magic, or the rest of the line after a `%` one."""

    usage: str
    options: dict[str, str]
    source: Source
    is_cell: bool

    @property
    def words(self) -> str:
        """The rest of the line where that is not W++, without a comment."""
        return re.split(r"(?:^|\s)(?:#|//)", self.source.text)[0].strip()

    def misuse(self, problem: str, hint: str = "") -> WppError:
        return _misuse(self.usage, problem, hint)

    def number(self, option: str, default: int) -> int:
        text = self.options.get(option, str(default)).replace(",", "").replace("_", "")
        if not (text.isascii() and text.isdigit() and len(text) < 19):
            raise self.misuse(f"`{option}` needs a whole number, not {quote(text)}")
        return int(text)


def invoke(usage: str, line: str, cell: str | None, line_number: int) -> Invocation:
    """The options are those that `usage` shows: `[--flag]` or `[--option VALUE]`."""
    known = dict(re.findall(r"\[(--[a-z]+)( [A-Z]+)?\]", usage))
    options, line = {}, clean(line)
    while (found := _OPTION.match(line)) and found[1] in known:
        line, value = line[found.end() :], ""
        if known[found[1]]:
            if not (given := _VALUE.match(line)):
                raise _misuse(usage, f"`{found[1]}` needs a value")
            line, value = line[given.end() :], given[given.lastindex or 0]
        options[found[1]] = value
    if cell is None:
        _refuse_late_option(usage, line, known)
        return Invocation(usage, options, Source(line.strip(), first_line=line_number), False)
    if rest := re.split("#|//", line)[0].split():
        hint = did_you_mean(rest[0], known) or "The code starts on the next line."
        raise _misuse(usage, f"{quote(rest[0])} is not an option of this magic", hint)
    return Invocation(usage, options, Source(cell, first_line=line_number + 1), True)


def _refuse_late_option(usage: str, line: str, known: Collection[str]) -> None:
    for option in known:
        if option in re.split("#|//", line)[0].split():
            raise _misuse(usage, f"options come first: move `{option}` to just after the magic")


def _misuse(usage: str, problem: str, hint: str = "") -> WppError:
    return error("usage", NOWHERE, problem, hint, f"Usage: {usage}")
