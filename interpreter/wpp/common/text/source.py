"""Source text, read the way people save and paste it, and spans of it."""

import codecs
import re
from bisect import bisect_right
from functools import cached_property
from typing import NamedTuple

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# What word processors and slides put in place of plain characters.
_PLAIN = {
    ord(character): plain
    for characters, plain in (
        ("\v\u2028\u2029", "\n"),
        ("\f\xa0\u1680\u202f\u205f\u3000", " "),
        (map(chr, range(0x2000, 0x200B)), " "),
        ("\xad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff", ""),
        ("\u2010\u2011\u2013\u2212", "-"),
        ("\u2217", "*"),
        ("\u2018\u2019\u2032", "'"),
        ("\u201c\u201d\u201e", '"'),
    )
    for character in characters
}


def decode(data: bytes) -> str:
    """Bytes that are not text become lone surrogates, which only a comment may hold."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    return data.decode("utf-8", "surrogateescape")


def unix_lines(text: str) -> str:
    return re.sub("\r\n?", "\n", text)


def clean(text: str) -> str:
    """The text as it would be if it had been typed in a plain editor."""
    return unix_lines(text).translate(_PLAIN).removesuffix("\x1a")


class Source:
    """A file or a cell. `first_line` is above 1 for text that starts partway down a cell."""

    def __init__(self, text: str | bytes, name: str = "", first_line: int = 1) -> None:
        if not isinstance(text, str | bytes):
            raise TypeError(
                f"a source is text or bytes, not {type(text).__name__}: read the file first"
            )
        self._as_typed = text if isinstance(text, str) else decode(text)
        self.text = clean(self._as_typed)
        self.name = name
        self.first_line = first_line

    def keeping(self, verbatim: str) -> "Source":
        """This source, but with what matches `verbatim`, its string literals, left as typed."""
        kept = Source("", self.name, self.first_line)
        pieces = re.split(f"({verbatim})", unix_lines(self._as_typed))
        kept.text = "".join(
            piece if index % 2 else clean(piece) for index, piece in enumerate(pieces)
        )
        return kept

    def below(self, offset: int) -> "Source":
        """The lines after the one that holds this offset, as they were typed."""
        line = self.position(offset)[0]
        rest = unix_lines(self._as_typed).split("\n")[line - self.first_line + 1 :]
        return Source("\n".join(rest), self.name, line + 1)

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(found.end() for found in re.finditer("\n", self.text))]

    def position(self, offset: int) -> tuple[int, int]:
        """The line and the column, both counted from 1."""
        index = bisect_right(self._line_starts, offset) - 1
        return index + self.first_line, offset - self._line_starts[index] + 1

    def line_span(self, line: int) -> "Span":
        starts, index = self._line_starts, line - self.first_line
        end = starts[index + 1] - 1 if index + 1 < len(starts) else len(self.text)
        return Span(self, starts[index], end)

    @property
    def start(self) -> "Span":
        """Where to report what has no better place."""
        return Span(self, 0, 0)

    @property
    def whole(self) -> "Span":
        return Span(self, 0, len(self.text))


class Span(NamedTuple):
    """A stretch of one source. It keeps the source, since a function outlives its cell."""

    source: Source
    start: int
    end: int

    @property
    def line(self) -> int:
        return self.source.position(self.start)[0]

    @property
    def column(self) -> int:
        return self.source.position(self.start)[1]

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    def through(self, last: "Span") -> "Span":
        return Span(self.source, self.start, last.end)


NOWHERE = Source("").start
