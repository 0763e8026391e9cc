"""Keeps lines short as a textbook does: a long phrase gets a name, such as τ₁, defined once below.

The outermost layer of a phrase always shows, since that is what a rule is about.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from wpp.common import limits
from wpp.common.text.printing import Parts, abbreviate, render, spelled_out

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_NAME = re.compile(r"\w[₀-₉]+")
_TINY = 12  # no name is worth looking up for so little
_LONG = 24
_COMPARED = 300  # up to this length, phrases that read the same share a name
DEFINITIONS = 8_000  # characters in all, past which the rest are cut short
_CUT = 80
_REMEMBERED = 50_000


class Notation(NamedTuple):
    """`letter` starts the name of a phrase. With no letter, only its parts are named."""

    parts: Parts
    letter: Callable[[Any], str]


@dataclass(frozen=True, eq=False, slots=True)
class Phrase:
    root: Any
    notation: Notation

    @property
    def letter(self) -> str:
        return self.notation.letter(self.root)

    def parts(self) -> list[str | Phrase]:
        return [
            part if isinstance(part, str | Phrase) else Phrase(part, self.notation)
            for part in self.notation.parts(self.root)[: limits.SCREEN_CHARACTERS]
        ]


Line = Sequence[str | Phrase]


def nameable(letter: str, *parts: str | Phrase) -> Phrase:
    return Phrase(parts, Notation(lambda own: own, lambda _: letter))


def in_full(line: Line) -> str:
    return render(nameable("", *line), Phrase.parts, limits.SCREEN_CHARACTERS)


def numbered(letter: str, number: int) -> str:
    return letter + str(number).translate(_SUBSCRIPTS) if number else letter


class Shortener:
    """Decides which parts of a line go by a name. It remembers the text of each phrase."""

    def __init__(self) -> None:
        self._texts: dict[int, tuple[object, str | None]] = {}

    def spelled(self, phrase: Phrase, width: int = _COMPARED) -> str | None:
        """The whole text, if it is that short."""
        if len(self._texts) > _REMEMBERED:
            self._texts.clear()
        try:
            text = self._text(phrase.root, phrase.notation, 2 * _COMPARED)
        except _TooDeepError:
            return None
        return text if text is not None and len(text) <= width else None

    def _text(self, root: object, notation: Notation, depth: int) -> str | None:
        if id(root) not in self._texts:
            if depth == 0:
                raise _TooDeepError
            if depth >= _COMPARED:
                # If the walk goes too deep, this is long. So a long chain is walked only twice.
                self._texts[id(root)] = root, None
            text: str | None = ""
            for part in notation.parts(root):
                if isinstance(part, Phrase):
                    piece = self._text(part.root, part.notation, depth - 1)
                else:
                    piece = part if isinstance(part, str) else self._text(part, notation, depth - 1)
                if piece is None or len(text := f"{text}{piece}") > _COMPARED:
                    text = None
                    break
            self._texts[id(root)] = root, text
        return self._texts[id(root)][1]

    def shortened(self, line: Line) -> list[str | Phrase]:
        """The phrases that are left in it are to be named."""
        return [piece for p in line for piece in ([p] if isinstance(p, str) else self._phrase(p))]

    def _phrase(self, phrase: Phrase) -> Line:
        # It is filled up to `width`, and its outermost layer alone may take `most`.
        width, most = (34, 44) if phrase.letter in ("τ", "v", "φ") else (50, 72)
        if (whole := self.spelled(phrase, width)) is not None:
            return [whole]
        pieces = _opened(phrase, most)
        # The shortest parts are written out while there is room, and equally long ones together.
        by_length: dict[int, dict[int, str]] = {}
        for index, piece in enumerate(pieces):
            if isinstance(piece, Phrase) and (text := self.spelled(piece, width)) is not None:
                by_length.setdefault(len(text), {})[index] = text
        size = sum(len(piece) if isinstance(piece, str) else 2 for piece in pieces)
        for length, group in sorted(by_length.items()):
            if length > _TINY and size + len(group) * (length - 2) > width:
                break
            size += len(group) * (length - 2)
            pieces = [group.get(index, piece) for index, piece in enumerate(pieces)]
        return pieces if size <= most else [phrase]

    def meaning(self, phrase: Phrase) -> str:
        """The phrase by itself, cut only if it is very long."""

        def parts(inner: Phrase) -> Line:
            return [p if isinstance(p, str) else self.spelled(p) or p for p in inner.parts()]

        return self.spelled(phrase) or render(phrase, parts, 3 * _COMPARED)


class _TooDeepError(Exception):
    """The outermost phrase is long, but that says nothing of those on the way."""


class Names(Shortener):
    """The names of one picture. It gives none that is `taken`."""

    def __init__(self, taken: Collection[str] = ()) -> None:
        super().__init__()
        self._taken = taken
        self._names: dict[object, str] = {}
        self._phrases: dict[str, Phrase] = {}
        self._long: dict[int, tuple[Phrase, str]] = {}
        self._counts: Counter[str] = Counter()
        self._written: set[str] = set()

    @property
    def clashes(self) -> set[str]:
        """If the program itself has one of the names, all that it has which look like them."""
        return set() if self._written.isdisjoint(self._phrases) else self._written

    def line(self, line: Line) -> str:
        return "".join(
            self._kept(p) if isinstance(p, str) else self._name(p) for p in self.shortened(line)
        )

    def _kept(self, text: str) -> str:
        if not text.isascii():
            self._written.update(_NAME.findall(text))
        return text

    def _name(self, phrase: Phrase) -> str:
        text, letter = self.spelled(phrase), phrase.letter or "e"
        key = id(phrase.root) if text is None else (letter, text)
        while key not in self._names:
            self._counts[letter] += 1
            if (name := numbered(letter, self._counts[letter])) not in self._taken:
                self._names[key], self._phrases[name] = name, phrase
        if text is None or len(text) > _LONG:
            self._long[id(phrase.root)] = phrase, self._names[key]
        return self._names[key]

    def definitions(self, room: int = DEFINITIONS) -> list[str]:
        """Each in terms of the long phrases within it that have names."""
        self._name_repeats()
        lines, letters = [], list(self._counts)
        for name in sorted(self._phrases, key=lambda name: letters.index(name[0])):
            phrase = self._phrases[name]
            whole = spelled_out(phrase, self._parts, min(limits.SCREEN_CHARACTERS, max(_CUT, room)))
            text = abbreviate(phrase, self._parts, _CUT) if whole is None else whole
            room -= limits.SCREEN_CHARACTERS if whole is None else len(text)
            lines.append(f"{name} = {text}")
            self._kept(self.spelled(phrase) or "")
        return lines

    def _name_repeats(self) -> None:
        """A long type that a definition would spell out twice gets a name too."""
        todo = [phrase for phrase in self._phrases.values() if phrase.letter == "τ"]
        for phrase in islice(todo, limits.PICTURE_NODES // 2):
            parts = [part for part in phrase.parts()[:_CUT] if isinstance(part, Phrase)]
            keys = [self.spelled(part) or id(part.root) for part in parts]
            for part, key in zip(parts, keys, strict=True):
                known = len(self._phrases)
                if keys.count(key) > 1 and self.spelled(part, _LONG) is None:
                    self._name(part)
                todo += [part] * (len(self._phrases) > known)

    def _parts(self, phrase: Phrase) -> Line:
        return [part if isinstance(part, str) else self._known(part) for part in phrase.parts()]

    def _known(self, phrase: Phrase) -> str | Phrase:
        if id(phrase.root) in self._long:
            return self._long[id(phrase.root)][1]
        if phrase.letter == "τ":  # types are equal if they read the same
            return self._names.get(("τ", self.spelled(phrase, 2 * _CUT)), phrase)
        return phrase


def _opened(phrase: Phrase, most: int) -> list[str | Phrase]:
    """Its parts, and those of any that cannot be named. It gives up well past `most` of them."""
    pieces: list[str | Phrase] = []
    todo = phrase.parts()[::-1]
    while todo and len(pieces) <= 2 * most:
        if isinstance(part := todo.pop(), Phrase) and not part.letter:
            todo += part.parts()[::-1]
        else:
            pieces.append(part)
    return pieces
