"""The magics in a cell, each with its options and the text that follows them."""

import os
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from wpp.cells.scripts import has_code
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import did_you_mean, quote
from wpp.common.text.source import NOWHERE, Source, clean

# No W++ starts with `%`, so a line that does is a magic.
_MAGIC_LINE = re.compile(r"^[ \t\xa0\u200b\ufeff]*(%%?[A-Za-z_]\w*)(.*)\n?", re.MULTILINE)
_WORD = re.compile(r"[\s\u200b\ufeff]*([^\s=]+)")
_QUOTED = r"""(?:"([^"]*)"|'(.*?)'(?!\w)|[“„]([^”“]*)[”“]|‘(.*?)’(?!\w))"""
_VALUE = re.compile(rf"(?:=|\s+)(?:{_QUOTED}|(\S+))")
_COMMENT = r"(?:^|\s)(?:#|//)"


class Piece(NamedTuple):
    """A magic, with the `rest` of its line and any `text` below it; or, with no magic, W++."""

    magic: str
    rest: str
    text: str | None
    line: int


def pieces(code: str, line: int = 1) -> Iterator[Piece]:
    """A cell is W++ with line magics between, perhaps above a cell magic."""
    start = 0
    while start < len(code):
        found = _MAGIC_LINE.search(code, start)
        if found is None or found.start() > start:
            end = found.start() if found else len(code)
            if has_code(clean(code[start:end])):
                yield Piece("", "", code[start:end], line)
        elif found[1].startswith("%%"):
            end = len(code)
            yield Piece(found[1], found[2], code[found.end() :], line)
        else:
            end = found.end()
            yield Piece(found[1], found[2], None, line)
        line, start = line + code.count("\n", start, end), end


def file_name(typed: str, folder: str = "") -> str:
    """A name is no code, so it is not cleaned. With no quotes, a `#` in it may start a comment."""
    if quoted := re.match(_QUOTED, typed := typed.strip()):
        return quoted[quoted.lastindex or 0]
    exists = os.path.exists(os.path.join(folder, os.path.expanduser(typed)))
    return typed if exists else re.split(r"\s(?:#|//)", typed)[0].strip()


@dataclass(frozen=True)
class Invocation:
    """`source` is the cell below a `%%` magic, or the rest of the line after a `%` one."""

    usage: str
    options: dict[str, str]
    source: Source
    is_cell: bool
    typed: str = ""  # the rest of the line, before it was cleaned

    @property
    def words(self) -> str:
        """The rest of the line where that is not W++, without a comment."""
        return re.split(_COMMENT, clean(self.typed))[0].strip()

    def misuse(self, problem: str, hint: str = "") -> WppError:
        return _misuse(self.usage, problem, hint)

    def number(self, option: str, default: int) -> int:
        text = clean(self.options.get(option, str(default))).replace(",", "").replace("_", "")
        if not (text.isascii() and text.isdigit() and len(text) < 19):
            raise self.misuse(f"`{option}` needs a whole number, not {quote(text)}")
        return int(text)

    def positive(self, option: str, default: float) -> float:
        text = clean(self.options.get(option, str(default)))
        with suppress(ValueError):
            if float(text) > 0:
                return float(text)
        raise self.misuse(f"`{option}` needs a positive number, not {quote(text)}")


def invoke(usage: str, line: str, cell: str | None, line_number: int) -> Invocation:
    """The options are those that `usage` shows: `[--flag]` or `[--option VALUE]`."""
    known = dict(re.findall(r"\[(--[a-z]+)( [A-Z]+)?\]", usage))
    options = {}
    # Where the usage starts with words, as `%practice KIND` does, the options may follow them.
    if re.match(r"%\w+ [A-Z]+ \[", usage) and (word := re.match(r"\s*(\w[\w ]*)(.*)", line)):
        line = f"{re.split(_COMMENT, word[2])[0]} {word[1]}"
    # Only a known word is an option, so `-x` and `--x` remain W++.
    while (found := _WORD.match(line)) and (option := clean(found[1])) in known:
        line, value = line[found.end() :], ""
        if known[option]:
            if not (given := _VALUE.match(line)):
                raise _misuse(usage, f"`{option}` needs a value")
            line, value = line[given.end() :], given[given.lastindex or 0]
        options[option] = value
    typed, line = line, clean(line)
    if cell is None:
        _refuse_late_option(usage, line, known)
        source = Source(line.strip(), first_line=line_number)
        return _checked(Invocation(usage, options, source, False, typed))
    if (rest := re.split("#|//", line)[0].split()) and not usage.endswith("…]"):
        hint = did_you_mean(rest[0], known) or "The code starts on the next line."
        raise _misuse(usage, f"{quote(rest[0])} is not an option of this magic", hint)
    source = Source(cell, first_line=line_number + 1)
    return _checked(Invocation(usage, options, source, True, typed))


def _checked(call: Invocation) -> Invocation:
    """The options of pictures are refused here, before anything has run."""
    if "--slides" in call.options and "--save" not in call.options:
        raise call.misuse("`--slides` goes with `--save`", "Try `--slides --save proof.pdf`.")
    if "--depth" in call.options:
        call.options["--depth"] = str(call.number("--depth", 0))
    return call


def _refuse_late_option(usage: str, line: str, known: Collection[str]) -> None:
    for option in known:
        if option in re.split("#|//", line)[0].split():
            raise _misuse(usage, f"options come first: move `{option}` to just after the magic")


def _misuse(usage: str, problem: str, hint: str = "") -> WppError:
    return error("usage", NOWHERE, problem, hint, f"Usage: {usage}")
