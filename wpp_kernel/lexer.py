"""Highlighting for W++, wherever Pygments is used: exported notebooks, consoles, the explorer."""

from typing import Any, ClassVar

from pygments.lexer import RegexLexer, bygroups, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, Text, Whitespace

from wpp.languages import COMPANIONS

KEYWORDS = "case do else function if ifz in new of return skip then tuple type Type vars while"
TYPE_KEYWORDS = "int Ptr Sum Tuple"
NAME = r"[^\W\d][\w'\u0300-\u036f]*"
_WHOLE_WORD = r"(?![\w'])"


class WppLexer(RegexLexer):
    name = "W++"
    aliases = ["wpp", "w++"]  # noqa: RUF012
    filenames = ["*.wpp"]  # noqa: RUF012
    mimetypes = ["text/x-wpp"]  # noqa: RUF012

    tokens: ClassVar[Any] = {
        "root": [
            (rf"(%%(?:{'|'.join(COMPANIONS)})\b.*)([\s\S]*)", bygroups(Name.Decorator, Text)),
            (
                r"^([ \t]*)(%%?\w+)((?:[ \t]+--[a-z]+\b)*)",
                bygroups(Whitespace, Name.Decorator, Name.Decorator),
            ),
            (r"\n|[^\S\n]+", Whitespace),
            (r"(#|//).*", Comment.Single),
            (words(KEYWORDS.split(), suffix=_WHOLE_WORD), Keyword),
            (words(TYPE_KEYWORDS.split(), suffix=_WHOLE_WORD), Keyword.Type),
            (rf"{NAME}(?=\.)", Name.Tag),
            (rf"{NAME}(?=\()", Name.Function),
            (NAME, Name),
            (r"\d+", Number.Integer),
            (r":=|->|[-+*=|→]", Operator),
            (r"[(){}\[\],;.:]", Punctuation),
            (r".", Text),
        ]
    }
