"""Highlighting wherever Pygments is used: exported notebooks, consoles, the explorer."""

import json
import re
from pathlib import Path
from typing import Any, ClassVar

from pygments.lexer import RegexLexer, words
from pygments.token import (
    Comment,
    Keyword,
    Name,
    Number,
    Operator,
    Punctuation,
    String,
    Text,
    Whitespace,
)

# The JupyterLab extension reads the same table.
LANGUAGES = json.loads(Path(__file__).with_name("languages.json").read_text(encoding="utf-8"))
_MAGIC = r"""^[ \t]*{}(?:[ \t]+(?:--save[ \t=]+(?:"[^"\n]*"|\S+)|--[a-z]+\b))*"""


def _rules(language: dict[str, Any]) -> list[tuple[object, ...]]:
    letter = r"[\w\u0300-\u036f]" if "'" in language["quotes"] else r"[\w'\u0300-\u036f]"
    name, whole = rf"[^\W\d]{letter}*", f"(?!{letter})"
    return [
        (r"\n|[^\S\n]+", Whitespace),
        (r"by +[CESTW]-[A-Z]\w*", Name.Decorator),
        *((f"{re.escape(mark)}.*", Comment.Single) for mark in language["comments"]),
        *[(r"\(\*", Comment.Multiline, "comment")] * ("block" in language),
        *(
            (f"{q}[^`]*`" if q == "`" else rf"{q}(\\.|[^{q}\n])*{q}", String)
            for q in language["quotes"]
        ),
        *(
            (words(language[group].split(), suffix=whole), kind)
            for group, kind in (("keywords", Keyword), ("types", Keyword.Type))
            if language[group]
        ),
        *[(rf"{name}(?=\.)", Name.Tag)] * ("labels" in language),
        (rf"{name}(?=\()", Name.Function),
        (name, Name),
        (r"\d+", Number.Integer),
        (r":=|->|[-+*/=<>|!→]", Operator),
        (r"[(){}\[\],;.:]", Punctuation),
        (r".", Text),
    ]


class WppLexer(RegexLexer):
    """Below a companion's cell magic, the rest is in that language."""

    name = "W++"
    aliases = ["wpp", "w++"]  # noqa: RUF012
    filenames = ["*.wpp"]  # noqa: RUF012
    mimetypes = ["text/x-wpp"]  # noqa: RUF012

    tokens: ClassVar[Any] = {name: _rules(language) for name, language in LANGUAGES.items()} | {
        "root": [
            *((_MAGIC.format(rf"%%{name}\b"), Name.Decorator, name) for name in LANGUAGES),
            (_MAGIC.format(r"%%?\w+"), Name.Decorator),
            *_rules(LANGUAGES["wpp"]),
        ],
        "comment": [
            (r"\(\*", Comment.Multiline, "#push"),
            (r"\*\)", Comment.Multiline, "#pop"),
            (r"[^(*]+|[(*]", Comment.Multiline),
        ],
    }
