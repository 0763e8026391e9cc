"""Code that is still being typed: how far it is right, and the shortest way to end it."""

from wpp.common.errors.diagnostics import WppError
from wpp.common.parsing.parser import END, Token
from wpp.common.text.source import Source
from wpp.syntax.parser import PARSER, program_tokens

# Where several tokens could come next, the first of these leads soonest to the end.
_ENDINGS = ") } ] return else then do in skip 0 int := = -> { ( vars _"
_MOST_ADDED = 2_000


def _viable(source: Source) -> tuple[list[Token], int]:
    """The tokens, and how many of them are the start of a program. END counts."""
    tokens = program_tokens(source)
    return tokens, PARSER.after([]).fit([token.type for token in tokens])


def needs_more(source: Source) -> bool | None:
    """True if the text is the start of a cell, False if it is a whole one, None if neither."""
    try:
        tokens, fitting = _viable(source)
    except WppError:
        return None
    if fitting == len(tokens) or tokens[0].type == END:
        return False
    return True if tokens[fitting].type == END else None


def finished(source: Source) -> Source:
    """The text up to its first syntax error, closed off so that it parses."""
    tokens, fitting = _viable(source)
    kept = [token for token in tokens[:fitting] if token.type != END]
    endings = PARSER.tokens(Source(_ENDINGS))
    probe, added = PARSER.after(kept), list[str]()
    while kept and not probe.fit([END]) and len(added) < _MOST_ADDED:
        token = next((token for token in endings if probe.fit([token.type])), None)
        if token is None:
            break
        probe.read(token)
        added.append(token.text)
    return Source(" ".join([source.text[: kept[-1].span.end if kept else 0], *added]))
