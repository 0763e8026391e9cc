"""Explains a syntax error in words, never in the names of tokens.

Where it can, it tries a small repair and asks the parser whether that would have helped.
"""

from collections.abc import Iterator, Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from wpp.common.errors.diagnostics import WppError, error, reworded
from wpp.common.errors.wording import quote, series
from wpp.common.parsing.parser import (
    BRACKETS,
    END,
    STRAY,
    Parser,
    Token,
    open_brackets,
    read_name,
    stray_character,
)
from wpp.common.text.source import Span

if TYPE_CHECKING:
    from wpp.common.parsing.habits import Advice

_LOOK_BACK = 12
_LOOK_AHEAD = 3
_LOOK_FAR = 25

_DESCRIPTIONS = {
    "NAME": "a name",
    "CAPITALISED": "a capitalised name",
    "SYMBOL": "a name",
    "LONG_NAME": "a name",
    "TYPE_VARIABLE": "a type variable",
    "INT": "a number",
    "NUMBER": "a number",
    "STRING": "a string",
    "EXTERNAL": "JavaScript",
    "ARROW": "`->`",
    "NL": "a new line",
    END: "the end",
}


class Mistake:
    """`tokens[index]` is the first that cannot continue a program. A language adds what it knows.

    Each of its `phrases` has a token which shows that such a phrase may come next, what to call
    the phrase, and the tokens that it starts with (None for all). `habits` names the module with
    its `HABITS`, which only a mistake imports, and `comment` matches what starts a comment.
    """

    phrases: Sequence[tuple[str, str, str | None]] = ()
    separators: Sequence[str] = ()
    easily_left_out: Sequence[str] = ()
    habits = ""
    comment = "#|//"

    def __init__(self, parser: Parser, tokens: list[Token], index: int) -> None:
        self.parser, self.tokens, self.index = parser, tokens, index
        self.found = tokens[index]
        self.kinds = {text: kind for kind, text in parser.spellings.items()}
        accepted = parser.after(tokens[:index]).accepted()
        self.expected = {parser.spellings.get(kind, kind) for kind in accepted}
        self.opened = open_brackets(tokens[:index])
        self.first = max(0, index - _LOOK_BACK)
        self.probe = parser.after(tokens[: self.first])

    def explain(self) -> WppError:
        failure = self.diagnose()
        advice = None if self.wrong_case() else self.advice()
        return reworded(failure, advice.headline, advice.hint) if advice else failure

    def advice(self) -> "Advice | None":
        """What to write instead, if the mistake is a habit from another language."""
        if not self.habits:
            return None
        from wpp.common.parsing.habits import Scene

        scene = Scene(self.parser, self.tokens, self.index, self.expected, self.comment)
        habits, slip = import_module(self.habits).HABITS, self.is_a_slip()
        return scene.advice([habit for habit in habits if habit.despite_a_slip or not slip])

    def is_a_slip(self) -> bool:
        """Is the text right but for one token left out? Then it is no other language's."""
        starts = [place for place, _ in self.recent() if self.starts_line(place)][:1]
        if any(self.repairs(place, 0, text) for place in starts for text in self.separators):
            return self.found.type != END
        if self.found.text == "(" and self.tokens[self.index - 1].type == "NAME":
            return False  # a call, though a token in between would make it two phrases
        kinds = [token.type for token in self.tokens[self.first : self.index + _LOOK_FAR]]
        before, after = kinds[: self.index - self.first], kinds[self.index - self.first :]
        return any(
            self.probe.fit([*before, self.kinds.get(text, text), *after]) > len(kinds)
            for text in (*self.easily_left_out, *BRACKETS.values())
        )

    def diagnose(self) -> WppError:
        """The place of the error, and what the grammar alone can say about it."""
        return (
            self.stray()
            or self.wrong_case()
            or self.missing_separator()
            or self.unclosed_bracket()
            or self.unexpected(self.form())
        )

    def form(self) -> str:
        """How to write the construct that the mistake seems to be in."""
        return ""

    def stray(self) -> WppError | None:
        for _, token in self.recent():
            if token.type == "NAME":
                read_name(token)
        if self.found.type != STRAY:
            return None
        if self.found.text in "\"'`" and "STRING" in self.expected:
            hint = "A string ends on its own line, and has no unknown escapes." * (
                self.found.text != "`"
            )
            return error("syntax", self.found.span, "this quotation is not closed", hint)
        return stray_character(self.found.span)

    def text(self, offset: int) -> str:
        """The text of the token `offset` away from the one that does not fit."""
        place = self.index + offset
        return self.tokens[place].text if 0 <= place < len(self.tokens) else ""

    def repairs(self, place: int, dropped: int, text: str) -> bool:
        """Would the parser get well past the mistake with `text` for `dropped` tokens there?"""
        near = self.tokens[self.first : self.index + _LOOK_AHEAD]
        if near[-1].type in (END, STRAY) and near[-1] is not self.found:
            near.pop()  # that may be another mistake
        # So may a later keyword in capitals.
        kinds = [token.type for token in near[: place - self.first]] + [
            self.kinds.get(token.text.lower(), token.type) if token.text.isupper() else token.type
            for token in near[place - self.first :]
        ]
        kinds[place - self.first : place - self.first + dropped] = [self.kinds.get(text, text)]
        return self.probe.fit(kinds) == len(kinds)

    def recent(self) -> Iterator[tuple[int, Token]]:
        """The token that does not fit, and those just before it in the same command."""
        for place in range(self.index, self.first - 1, -1):
            if place < self.index and self.tokens[place].text == ";":
                return
            yield place, self.tokens[place]

    def wrong_case(self) -> WppError | None:
        for place, token in self.recent():
            for keyword in self.kinds:
                alike = keyword != token.text and keyword.lower() == token.text.lower()
                if alike and self.repairs(place, 1, keyword):
                    headline = f"write `{keyword}` here, not `{token.text}`"
                    return error("syntax", token.span, headline, self.about_capitals(keyword))
        return None

    def about_capitals(self, keyword: str) -> str:
        return "Capitals matter in keywords."

    def missing_separator(self) -> WppError | None:
        before = self.tokens[self.index - 1]
        touching = before.text.isdigit() and before.span.end == self.found.span.start
        if touching and (self.found.type == "NAME" or self.found.text == "("):
            return self.unexpected("A number is only digits, and a product needs its `*`.")
        places = [place for place, _ in self.recent() if self.starts_line(place)][:1]
        for place in [*places, self.index]:
            for separator in self.separators:
                if place > 0 and self.found.type != END and self.repairs(place, 0, separator):
                    following = quote(self.tokens[place].text)
                    why = "A line break separates nothing here." if place in places else ""
                    headline = f"a `{separator}` is missing before {following}"
                    return error("syntax", self.gap(place), headline, why)
        return None

    def unclosed_bracket(self) -> WppError | None:
        closing = self.found.text in BRACKETS.values()
        if closing and not self.opened:
            return error("syntax", self.found.span, f"this `{self.found.text}` closes nothing")
        if not self.opened or (closer := BRACKETS[self.opened[-1].text]) not in self.expected:
            return None
        if closing or self.found.type == END or self.repairs(self.index, 0, closer):
            headline = f"expected `{closer}`, but found {self.shown()}"
            return error(
                "syntax", self.found.span, headline, related=(self.opened[-1].span, "to close this")
            )
        return None

    def unexpected(self, hint: str) -> WppError:
        headline = f"expected {series(self.wanted(), 'or')}, but found {self.shown()}"
        return error("syntax", self.found.span, headline, hint)

    def wanted(self) -> list[str]:
        left, phrases = set(self.expected), []
        for sign, phrase, starts in self.phrases:
            if sign in left:
                phrases.append(phrase)
                left = left - set(starts.split()) if starts else set()
        words = [_DESCRIPTIONS.get(word, f"`{word}`") for word in sorted(left, reverse=True)]
        words = list(dict.fromkeys(words))
        return words + phrases if "an operator" in phrases else phrases + words

    def shown(self) -> str:
        if self.found.type == "NL":
            return "the end of the line"
        return "the end of the program" if self.found.type == END else quote(self.found.text)

    def starts_line(self, place: int) -> bool:
        return place > 0 and self.tokens[place - 1].span.line < self.tokens[place].span.line

    def gap(self, place: int) -> Span:
        """The spot just after the token before `place`, where something is missing."""
        before = self.tokens[place - 1].span
        return Span(before.source, before.end, before.end)
