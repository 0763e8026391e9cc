"""A lark LALR parser that gives every phrase its span and holds the source to its limits."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import cached_property, lru_cache
from pathlib import Path
from sys import intern
from types import SimpleNamespace
from typing import Any, NamedTuple

from lark import Lark, UnexpectedCharacters, UnexpectedToken
from lark.parsers.lalr_interactive_parser import InteractiveParser

from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import quote
from wpp.common.integers import read_literal
from wpp.common.parsing.nodes import Name, Node
from wpp.common.parsing.table_cache import load_lark
from wpp.common.text.source import Source, Span

END = "$END"
STRAY = "$STRAY"
BRACKETS = {"(": ")", "[": "]", "{": "}"}
_CLOSERS = frozenset(BRACKETS.values())
_OPENERS = {closer: opener for opener, closer in BRACKETS.items()}
_BRACKET = re.compile(r"[][(){}]")
_NOT_TEXT = re.compile("[\x00\ufffd\udc80-\udcff]")
_QUOTATION = re.compile(r"""#?"([^"\\\n]|\\.)*|'([^'\\\n]|\\.)*|`[^`]*""")


class Token(NamedTuple):
    type: str
    text: str
    span: Span


class _Phrase(NamedTuple):
    value: object
    span: Span
    depth: int


class Parser:
    """The parser of one language.

    `build` has a function for each rule of the grammar, which gets the span of the phrase and
    the values of its parts. `read` has one for each kind of token that carries a value; other
    tokens only add to spans. Brackets nest, and so do the rules named in `nesting`.
    `prepare` gives the text to scan, which must be as long as the source.
    """

    def __init__(
        self,
        grammar: Path,
        build: Mapping[str, Callable[..., object]],
        read: Mapping[str, Callable[[Token], object]],
        nesting: Collection[str],
        prepare: Callable[[Source], str] = lambda source: source.text,
    ) -> None:
        self._grammars = [grammar]
        self._build, self._read, self._nesting, self._prepare = build, read, nesting, prepare
        self._reductions = {
            rule: self._reduction(function, rule in nesting) for rule, function in build.items()
        }

    def extended(self, grammar: Path, build: Mapping[str, Callable[..., object]]) -> "Parser":
        """Another parser, with these rules after its own."""
        other = Parser(grammar, {**self._build, **build}, self._read, self._nesting, self._prepare)
        other._grammars[:0] = self._grammars
        return other

    @cached_property
    def _lark(self) -> Lark:
        return load_lark(
            *self._grammars,
            parser="lalr",
            lexer="basic",
            keep_all_tokens=True,
            maybe_placeholders=False,
            transformer=SimpleNamespace(**self._reductions),
        )

    @cached_property
    def spellings(self) -> dict[str, str]:
        """The text of each kind of token that has only one."""
        return {t.name: t.pattern.value for t in self._lark.terminals if t.pattern.type == "str"}

    def _reduction(self, build: Callable[..., object], nests: bool) -> Callable[..., _Phrase]:
        read = self._read

        def reduce(children: list[Token | _Phrase]) -> _Phrase:
            values, depth = [], 0
            for child in children:
                if isinstance(child, _Phrase):
                    values.append(child.value)
                    depth = max(depth, child.depth)
                elif child.type in read:
                    values.append(read[child.type](child))
            span = children[0].span.through(children[-1].span)
            if depth + nests > limits.NESTING:
                raise _too_deep(span)
            return _Phrase(build(span, *values), span, depth + nests)

        return reduce

    def scan(self, source: Source) -> Iterator[Token]:
        """The tokens, ending with END, or with STRAY at a character that starts none."""
        interactive = self._lark.parse_interactive(self._prepare(source))
        end = 0
        try:
            for token in interactive.lexer_thread.lex(interactive.parser_state):
                end = token.end_pos
                yield Token(token.type, token.value, Span(source, token.start_pos, end))
        except UnexpectedCharacters as stray:
            start = stray.pos_in_stream or 0
            yield Token(STRAY, source.text[start], Span(source, start, start + 1))
        else:
            yield Token(END, "", Span(source, end, end))

    def tokens(self, source: Source) -> list[Token]:
        """As `scan`, but refuses a source that is too long, too deep or not text."""
        require_readable_size(source)
        tokens, depth = [], 0
        for token in self.scan(source):
            tokens.append(token)
            depth += (token.text in BRACKETS) - (token.text in _CLOSERS)
            if depth > limits.NESTING:
                raise _too_deep(token.span)
        if tokens[-1].type == STRAY and (span := _not_text(tokens[-1])):
            raise error(
                "encoding",
                span,
                f"line {span.line} holds bytes that are not UTF-8 text",
                "Save the file as UTF-8.",
            )
        return tokens

    def parse(
        self, tokens: list[Token], mistake: Callable[["Parser", list[Token], int], Any]
    ) -> Any:
        """The tree, or None if there is no code. `mistake` makes an `errors.Mistake`."""
        if tokens[0].type == END:
            return None
        state: Any = self._lark.parse_interactive().parser_state
        for index, token in enumerate(tokens):
            try:
                result = state.feed_token(token, token.type == END)
            except UnexpectedToken:
                raise mistake(self, tokens, index).explain() from None
        return result.value

    def code(self, source: Source) -> str:
        """The text with its comments and line breaks blanked out."""
        return _without_comments(self, source)

    def excerpt(self, span: Span, width: int) -> str:
        """A phrase as it was written, on one line, without comments, and cut in the middle.

        It gets any brackets that it lacks: uwu's `f(a, b)` holds the call `f(a)`.
        """
        code = self.code(span.source)[span.start : span.end]
        outline = _without_quoted_brackets(self, span.source)[span.start : span.end]
        before, after = _lacking(outline)
        head, tail = _ends(before + code + after, width)
        if tail is None:
            return head
        head_outline, tail_outline = _ends(before + outline + after, width)
        closers, openers = _lacking(head_outline)[1], _lacking(tail_outline or "")[0]
        # The outer brackets of the two ends pair up. Any others lost their partners in the cut.
        while closers and openers and BRACKETS[openers[0]] == closers[-1]:
            closers, openers = closers[:-1], openers[1:]
        gap = f"…{closers} {openers}…" if closers and openers else f"{openers}…{closers}"
        return f"{head} {gap} {tail}".rstrip()

    def with_brackets(self, span: Span) -> Span:
        """A span from one phrase through another, widened over the brackets around those two."""
        source, start, end = span
        outline = _without_quoted_brackets(self, source)
        before, after = _lacking(outline[start:end])
        for opener in reversed(before):
            start = outline.rindex(opener, 0, start)
        for closer in after:
            end = outline.index(closer, end) + 1
        return Span(source, start, end)

    def after(self, tokens: Iterable[Token]) -> "Probe":
        """A probe that has read `tokens`, which must be the start of a program."""
        interactive = self._lark.parse_interactive()
        interactive.parser_state.parse_conf.callbacks = {}
        probe = Probe(interactive)
        for token in tokens:
            probe.read(token)
        return probe


def _not_text(stray: Token) -> Span | None:
    """Such bytes also keep the quotation that holds them from being a token."""
    source, start, end = stray.span
    if quotation := _QUOTATION.match(source.text, start):
        end = quotation.end()
    found = _NOT_TEXT.search(source.text, start, end)
    return found and Span(source, *found.span())


@lru_cache(maxsize=4)
def _without_comments(parser: Parser, source: Source) -> str:
    pieces, end = [], 0
    for token in parser.scan(source):
        pieces += [
            " " * (token.span.start - end),
            " " * len(token.text) if token.type == "NL" else token.text,
        ]
        end = token.span.end
    return "".join(pieces)


@lru_cache(maxsize=4)
def _without_quoted_brackets(parser: Parser, source: Source) -> str:
    """The code, with `_` for each bracket that is only part of a token, such as a string."""
    code, pieces, end = parser.code(source), [], 0
    for token in parser.scan(source):
        if token.text in BRACKETS or token.text in _CLOSERS:
            pieces += [_BRACKET.sub("_", code[end : token.span.start]), token.text]
            end = token.span.end
    return "".join([*pieces, _BRACKET.sub("_", code[end:])])


def _lacking(text: str) -> tuple[str, str]:
    """The brackets to put before and after a text, so that each of its own has a partner."""
    before, after = [], []
    for bracket in _BRACKET.findall(text):
        if bracket in BRACKETS:
            after.append(BRACKETS[bracket])
        elif after:
            after.pop()
        else:
            before.append(_OPENERS[bracket])
    return "".join(reversed(before)), "".join(reversed(after))


def _ends(text: str, width: int) -> tuple[str, str | None]:
    """Its first and last words, on one line. If all of it fits, there are no last ones."""
    reach = 20 * width
    head, tail = " ".join(text[:reach].split()), " ".join(text[-reach:].split())
    if len(text) <= reach and len(head) <= width:
        return head, None
    first, last = head[: 2 * width // 3 + 1], tail[len(tail) - width // 3 + 1 :]
    return first.rpartition(" ")[0] or first, last.partition(" ")[2]


class Probe:
    """A parser stopped partway, for asking what could come next. It builds no tree."""

    def __init__(self, interactive: InteractiveParser) -> None:
        self._interactive = interactive

    def read(self, token: Token) -> None:
        self._interactive.parser_state.feed_token(token)  # type: ignore[arg-type]

    def accepted(self) -> set[str]:
        return {kind for kind in self._interactive.choices() if kind.isupper() and self.fit([kind])}

    def fit(self, kinds: list[str]) -> int:
        """How many of these kinds of token can come next, in this order."""
        state: Any = self._interactive.parser_state.copy(deepcopy_values=False)
        for index, kind in enumerate(kinds):
            try:
                state.feed_token(SimpleNamespace(type=kind), kind == END)
            except UnexpectedToken:
                return index
        return len(kinds)


def open_brackets(tokens: Iterable[Token]) -> list[Token]:
    """The brackets that are still open after `tokens`, outermost first."""
    opened: list[Token] = []
    for token in tokens:
        if token.text in BRACKETS:
            opened.append(token)
        elif token.text in _CLOSERS and opened:
            opened.pop()
    return opened


def node(kind: Callable[..., Node]) -> Callable[..., Node]:
    """Builds a rule whose parts are the fields of `kind`."""
    return lambda span, *parts: kind(*parts, span=span)


def list_node(kind: Callable[..., Node]) -> Callable[..., Node]:
    """Builds a rule whose parts are together the one field of `kind`."""
    return lambda span, *parts: kind(parts, span=span)


def distinct(names: Iterable[Name]) -> None:
    seen: dict[str, Name] = {}
    for name in names:
        if name.text != "_" and (first := seen.setdefault(name.text, name)) is not name:
            headline = f"{quote(name.text)} is repeated"
            raise error("syntax", name.span, headline, related=(first.span, "first here"))


def read_integer(token: Token) -> int:
    return read_literal(token.text, token.span)


def read_name(token: Token) -> Name:
    """Grammars let names hold any character past ASCII, since `re` has no class for accents."""
    if token.text.isascii():
        return Name(intern(token.text), span=token.span)
    for offset, character in enumerate(token.text, token.span.start):
        allowed = "L" if offset == token.span.start else "LMN"
        if character not in "_'" and unicodedata.category(character)[0] not in allowed:
            raise stray_character(Span(token.span.source, offset, offset + 1))
    return Name(intern(unicodedata.normalize("NFC", token.text)), span=token.span)


def stray_character(span: Span, *notes: str) -> WppError:
    shown = f"`{span.text}`" if span.text.isprintable() else f"U+{ord(span.text):04X}"
    return error("syntax", span, f"the character {shown} means nothing here", *notes)


def _too_deep(span: Span) -> WppError:
    return error(
        "limit",
        span,
        f"this is past the limit on nesting, {limits.NESTING} levels",
        "Give the inner part a name, and use the name here.",
    )


def require_readable_size(source: Source) -> None:
    if len(source.text.encode("utf-8", "replace")) > limits.SOURCE_BYTES:
        limit = f"{limits.SOURCE_BYTES // 2**20} MB"
        raise error("limit", source.start, f"the source is past the limit on size, {limit}")
