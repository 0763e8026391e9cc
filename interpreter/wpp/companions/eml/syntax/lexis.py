"""Comments, and the values of constants."""

import re

from wpp.common.errors.diagnostics import error
from wpp.common.errors.wording import quote
from wpp.common.parsing.parser import Token
from wpp.common.text.source import Span
from wpp.companions.eml.syntax import tree as m

STRING = r'"(?:[^"\\\n]|\\\s+\\|\\\^.|\\[^\s^])*"'
_COMMENT_OR_STRING = re.compile(rf"\(\*|{STRING}")
_COMMENT_BRACKET = re.compile(r"\(\*|\*\)")
_ESCAPE = re.compile(r"\\(\s+\\|\^.|[0-9]{1,3}|u[0-9a-fA-F]{4}|.)")
_NAMED = dict(zip('abtnvfr"\\', '\a\b\t\n\v\f\r"\\', strict=True))


def without_comments(span: Span) -> str:
    """Its text with comments blanked out. They nest, which no token of the grammar can."""
    text, pieces, at, done = span.text, [], 0, 0
    while found := _COMMENT_OR_STRING.search(text, at):
        at, depth = found.end(), int(found[0] == "(*")
        while depth:
            if not (bracket := _COMMENT_BRACKET.search(text, at)):
                raise error("syntax", _within(span, found), "this comment is not closed")
            at, depth = bracket.end(), depth + (1 if bracket[0] == "(*" else -1)
        if found[0] == "(*":
            pieces += [text[done : found.start()], re.sub(".", " ", text[found.start() : at])]
            done = at
    return "".join([*pieces, text[done:]])


def _within(span: Span, found: re.Match[str]) -> Span:
    return Span(span.source, span.start + found.start(), span.start + found.end())


def read_number(token: Token) -> m.Constant:
    text = token.text.replace("~", "-")
    if not text.lstrip("-").isdigit():
        return m.Constant("real", repr(float(text)), span=token.span)
    digits = text.lstrip("-0")
    return m.Constant("int", "-" * (text[0] == "-") + digits if digits else "0", span=token.span)


def read_string(token: Token) -> m.Constant:
    def character(found: re.Match[str]) -> str:
        escape = found[1]
        if escape[0].isspace():
            return ""  # a gap, which lets a string go on in the next line
        if escape in _NAMED:
            return _NAMED[escape]
        if escape[0] == "^" and "@" <= escape[1] <= "_":
            return chr(ord(escape[1]) - 64)
        if len(escape) == 3 and int(escape) < 256:
            return chr(int(escape))
        if len(escape) == 5 and int(escape[1:], 16) < 256:
            return chr(int(escape[1:], 16))
        known = r"A string may hold \n, \t, \", \\, \^C, and three digits from \000 to \255."
        raise error("syntax", _within(token.span, found), f"{quote(found[0])} is no escape", known)

    return m.Constant("string", _ESCAPE.sub(character, token.text), span=token.span)
