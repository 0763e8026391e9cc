"""Reads text that no grammar of ours accepts, well enough to tell what its author meant.

A shape is words separated by spaces:
  `for`  `do|then`  `;?`   that word; one of those; that word if it is there
  `$x:KIND`  `$x:do|then`  the same, kept under the name `x`
  `START`  `END`           where a statement starts or ends
  `^`                      where the parser stopped

The kinds are `name`, `int`, `type`, `atom`, `term` (a product), `expr` (a sum), `test` (a
condition), `rest` (of the statement), `argument` (the rest, up to a comma), `any` (up to the
shape's next word, within a statement) and `all` (likewise, across statements). Nothing backtracks,
so no text is slow to match.
"""

import re
from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple

from wpp.common.parsing.parser import BRACKETS

_WORD = (
    r"""[^\W\d][\w']*|\d+|"[^"\n]*"|'[^'\n]*'"""
    r"|===?|!==?|[-+*/%<>:]=|->|=>|<>|<<|::|&&|\|\||\+\+|--|\S"
)
_PRODUCT = {"*", "."}
_SUM = {*_PRODUCT, "+", "-", "/", "%", "div", "mod"}
RELATIONS = {"==", "===", "=", "!=", "!==", "<>", "/=", "≠", "<", ">", "<=", ">=", "≤", "≥", "is"}
AND, OR, NOT = {"&&", "and", "andalso"}, {"||", "or", "orelse"}, {"!", "not"}
_OPERATORS = {"atom": set(), "term": _PRODUCT, "expr": _SUM, "test": _SUM | RELATIONS | AND | OR}
_KINDS = {"name", "int", "type", "rest", "argument", "any", "all", *_OPERATORS}
_CALLED = {"tuple", "isnull"}  # keywords that are written like calls
_BEFORE_A_STATEMENT = {"", ";", "{", "}", "do", "then", "else", "in"}
_AFTER_A_STATEMENT = {"", ";", "else", "return", *BRACKETS.values()}


class Word(NamedTuple):
    text: str
    start: int
    end: int
    starts_line: bool
    indent: int


class Fit(NamedTuple):
    """A shape fits the words from `start` up to `end`."""

    start: int
    end: int
    parts: dict[str, str]


class _Piece(NamedTuple):
    name: str
    kind: str
    choices: frozenset[str]
    optional: bool


@cache
def _pieces(shape: str) -> list[_Piece]:
    pieces = []
    for word in shape.split():
        optional = len(word) > 1 and word.endswith("?")
        name, _, kind = word[1:].partition(":") if word[0] == "$" else ("", "", word)
        kind = kind[:-1] if optional else kind
        choices = frozenset(kind.split("|") if kind.strip("|") else [kind])
        special = kind in ("START", "END", "^") or (name and kind in _KINDS)
        pieces.append(_Piece(name, kind if special else "", choices, optional))
    return pieces


class Loose:
    """The words of a text. None of the `keywords` is a name."""

    def __init__(self, text: str, keywords: Collection[str], comment: str = "#|//") -> None:
        self.keywords = keywords
        self.words: list[Word] = []
        self._closers: dict[int, int] = {}
        opened, end = list[int](), 0
        for found in re.finditer(rf"((?:{comment})[^\n]*)|{_WORD}", text):
            if found[1]:
                continue
            if found[0] in BRACKETS:
                opened.append(len(self.words))
            elif opened and found[0] == BRACKETS[self[opened[-1]]]:
                self._closers[opened.pop()] = len(self.words)
            _, broken, indent = text[end : found.start()].rpartition("\n")
            self.words.append(Word(found[0], *found.span(), bool(broken), len(indent)))
            end = found.end()

    def __len__(self) -> int:
        return len(self.words)

    def __getitem__(self, place: int) -> str:
        return self.words[place].text if 0 <= place < len(self.words) else ""

    def text(self, start: int, end: int) -> str:
        """Those words as they were typed, without comments and indentation."""
        pieces = []
        for place in range(start, min(end, len(self))):
            word = self.words[place]
            apart = place > start and self.words[place - 1].end < word.start
            pieces.append(("\n" if word.starts_line else " ") * apart + word.text)
        return "".join(pieces)

    def is_name(self, place: int) -> bool:
        return self[place].replace("'", "_").isidentifier() and (
            self[place] not in self.keywords and self[place][0] != "'"
        )

    def past(self, place: int) -> int:
        """The place after this word, or after the bracket that it opens."""
        return self._closers.get(place, place) + 1

    def outermost(self) -> Iterator[int]:
        """The places of the words that no bracket encloses."""
        place = 0
        while place < len(self):
            yield place
            place = self.past(place)

    def split(self, separators: Collection[str]) -> list[str]:
        """The text between those of the separators that no bracket encloses."""
        cuts = [place for place in self.outermost() if self[place] in separators]
        return [self.text(a + 1, b) for a, b in zip([-1, *cuts], [*cuts, len(self)], strict=True)]

    def whole(self, shape: str) -> dict[str, str] | None:
        """The parts, if the shape fits all of the text."""
        fit = self.fit(shape, 0)
        return fit.parts if fit and fit.end == len(self) else None

    def fit(self, shape: str, start: int, stopped: int = -1) -> Fit | None:
        pieces, place, kept = _pieces(shape), start, {}
        for index, piece in enumerate(pieces):
            if piece.kind in ("any", "all"):
                following = pieces[index + 1]
                stops = _AFTER_A_STATEMENT if following.kind == "END" else following.choices
                end = self._until(place, stops, piece.kind == "all")
            elif piece.kind == "^":
                end = place if place == stopped else None
            else:
                end = self._read(piece, place)
            if end is None and not piece.optional:
                return None
            kept[piece.name] = place, end or place
            place = end or place
        return Fit(start, place, {name: self.text(*kept[name]) for name in kept if name})

    def _read(self, piece: _Piece, place: int) -> int | None:
        match piece.kind:
            case "START":
                starts = self[place - 1] in _BEFORE_A_STATEMENT or self._starts_line(place)
                return place if starts else None
            case "END":
                return place if self._ends_statement(place) else None
            case "name":
                return place + 1 if self.is_name(place) else None
            case "int":
                return place + 1 if self[place].isdigit() else None
            case "type":
                return self._type(place)
            case "atom" | "term" | "expr" | "test":
                return self._operation(place, _OPERATORS[piece.kind])
            case "rest" | "argument":
                end, stops = place, _AFTER_A_STATEMENT | {"," * (piece.kind == "argument")}
                if self[place] == "if":  # so its `else` is its own
                    stops -= {"else"}
                while self[end] not in stops and (end == place or not self._starts_line(end)):
                    end = self.past(end)
                return end if end > place else None
        return place + 1 if self[place] in piece.choices else None

    def _starts_line(self, place: int) -> bool:
        return place < len(self) and self.words[place].starts_line

    def _ends_statement(self, place: int) -> bool:
        return self[place] in _AFTER_A_STATEMENT - {")", "]"} or self._starts_line(place)

    def _until(self, place: int, stops: Collection[str], across: bool) -> int | None:
        while self[place] not in stops:
            if self[place] in ("", *BRACKETS.values()) or (self[place] == ";" and not across):
                return None
            place = self.past(place)
        return place

    def _type(self, place: int) -> int | None:
        if self[place] in ("Ptr", "Tuple", "Sum") and self[place + 1] == "(":
            end = self.past(place + 1)
        elif self[place] == "struct" and self.is_name(place + 1):
            end = place + 2
        elif self[place] == "int" or self.is_name(place):
            end = place + 1
        else:
            return None
        while self[end] == "*":
            end += 1
        return end

    def _operation(self, place: int, operators: Collection[str]) -> int | None:
        end = None
        while True:
            while self[place] in ("-", "*") or (self[place] in NOT and "==" in operators):
                place += 1
            if self[place + 1] == "(" and (self.is_name(place) or self[place] in _CALLED):
                place += 1
            elif not (
                self.is_name(place)
                or self[place] in ("(", "null")
                or self[place][:1].isdigit()
                or (self[place][:1] in ('"', "'") and len(self[place]) > 1)
            ):
                return end
            end = self.past(place)
            while self[end] == "[":
                end = self.past(end)
            if self[end] not in operators or (self[end] == "*" and self._starts_line(end)):
                return end
            place = end + 1
