"""Phrases as their source has them, for the languages that have no printer."""

import re
from collections.abc import Callable, Sequence

from wpp.common import limits
from wpp.common.parsing.nodes import Node, children
from wpp.common.parsing.parser import Parser
from wpp.common.text.naming import Notation


def as_written(
    parser: Parser, letter: Callable[[Node], str], separator: Callable[[Node], str] = lambda _: " "
) -> Notation:
    """On one line, without comments. Only a node with a `letter` is a phrase of its own.

    The `separator` of a node stands where nothing but a line break parts two of its phrases.
    """

    def inner(node: Node) -> list[Node]:
        found, todo = [], children(node)
        while todo:
            part = todo.pop()
            if letter(part) and part.span != node.span and part.span.source is node.span.source:
                found.append(part)
            else:
                todo += children(part)
        return sorted(found, key=lambda part: part.span.start)

    def parts(node: Node) -> Sequence[object]:
        code, (_, at, end) = parser.code(node.span.source), node.span
        pieces: list[object] = []

        def words(stop: int) -> str:
            return re.sub(r"\s+", " ", code[at : min(stop, at + 20 * limits.SCREEN_CHARACTERS)])

        for part in inner(node):
            if at <= part.span.start < part.span.end <= end:
                between = words(part.span.start)
                if not pieces:
                    between = between.lstrip()
                elif between == " ":
                    between = separator(node)
                pieces += [between, part]
                at = part.span.end
        return [*pieces, words(end).rstrip() if pieces else words(end).strip()]

    return Notation(parts, letter)
