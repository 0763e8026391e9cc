"""Habits from other languages: how a language lists them, and how a syntax error finds its own."""

from collections.abc import Callable, Sequence
from itertools import count
from string import Template
from typing import NamedTuple

from wpp.common.parsing.loose import Fit, Loose
from wpp.common.parsing.parser import Parser, Token
from wpp.common.text.source import Source

# How far around a mistake a habit is looked for, so that a long program costs no more.
_TOKENS_BEFORE = 150
_CHARACTERS = 1_500


class Sighting:
    """A shape that fits the text around a syntax error. `sighting["x"]` is its part `$x`."""

    def __init__(self, scene: "Scene", fit: Fit) -> None:
        self.scene, self.fit = scene, fit
        self.before, self.after = scene.words[fit.start - 1], scene.words[fit.end]
        self.typed = scene.words.text(fit.start, fit.end)
        self._taken = {word.text for word in scene.words.words}

    def __getitem__(self, part: str) -> str:
        return " ".join(self.fit.parts.get(part, "").split())

    def read(self, text: str) -> Loose:
        return Loose(text, self.scene.words.keywords, self.scene.comment)

    def split(self, text: str, separators: str = ",") -> list[str]:
        """The items of a list, with any of these characters between them."""
        return [item for item in self.read(text).split(set(separators)) if item]

    def fresh(self, name: str) -> str:
        """A name like this one that neither the text nor the hint so far uses."""
        numbered = (f"{name}{number if number > 1 else ''}" for number in count(1))
        name = next(each for each in numbered if each not in self._taken)
        self._taken.add(name)
        return name

    def parses(self, code: str) -> bool:
        parser = self.scene.parser
        kinds = [token.type for token in parser.scan(Source(code))]
        return parser.after([]).fit(kinds) == len(kinds)


class Habit(NamedTuple):
    """`shape` is as `loose` describes it, and must reach the place where the parser stopped.

    An empty `headline` keeps the parser's. In it, and in a `hint` that is text, `$x` is that part
    of the shape. A `hint` that is a function gives nothing where it sees that this is not the
    habit. `expecting` is a word that the parser must have been ready for. Text that one more
    token would repair is taken for a habit only `despite_a_slip`.
    """

    shape: str
    headline: str
    hint: str | Callable[[Sighting], str]
    expecting: str = ""
    despite_a_slip: bool = False


class Advice(NamedTuple):
    habit: Habit
    headline: str
    hint: str


class Scene:
    """The text around `tokens[index]`, where the parser stopped. `nested` is within a command."""

    def __init__(
        self, parser: Parser, tokens: list[Token], index: int, expected: set[str], comment: str
    ) -> None:
        self.parser, self.expected, self.comment = parser, expected, comment
        source, at, _ = tokens[index].span
        starts = (token.span.start for token in tokens[max(0, index - _TOKENS_BEFORE) : index + 1])
        first = next(start for start in starts if at - start <= _CHARACTERS)
        keywords = {text for text in parser.spellings.values() if text.isalpha()}
        self.words = Loose(source.text[first : at + _CHARACTERS], keywords, comment)
        self.stopped = sum(word.end <= at - first for word in self.words.words)
        self.nested = _in_a_command(tokens[:index])

    def advice(self, habits: Sequence[Habit]) -> Advice | None:
        """From the first habit that fits, taken as far to the left as it does."""
        for habit in habits:
            if habit.expecting and habit.expecting not in self.expected:
                continue
            for start in range(self.stopped + 1):
                fit = self.words.fit(habit.shape, start, self.stopped)
                if (
                    fit
                    and fit.end >= self.stopped
                    and (advice := _word(habit, Sighting(self, fit)))
                ):
                    return advice
        return None


def _in_a_command(tokens: list[Token]) -> bool:
    """Whether the statement that these tokens end in lies inside another."""
    blocks, under_keyword, previous = list[bool](), False, ";"
    for token in tokens:
        if token.text == "{":
            blocks.append(previous in (";", "{", "do", "then", "else", "in"))
        elif token.text == "}" and blocks:
            blocks.pop()
        elif token.text in ("do", "then", "in", ";") and not blocks:
            under_keyword = token.text != ";"
        previous = token.text
    return under_keyword or any(blocks)


def _word(habit: Habit, sighting: Sighting) -> Advice | None:
    def filled(text: str) -> str:
        return Template(text).substitute({part: sighting[part] for part in sighting.fit.parts})

    hint = filled(habit.hint) if isinstance(habit.hint, str) else habit.hint(sighting)
    return Advice(habit, filled(habit.headline), hint) if hint else None
