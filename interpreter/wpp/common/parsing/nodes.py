"""The nodes of any syntax tree. They compare by identity, so they can be the keys of tables."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from wpp.common.text.source import NOWHERE, Span


@dataclass(frozen=True, eq=False)
class Node:
    span: Span = field(default=NOWHERE, kw_only=True, repr=False)


@dataclass(frozen=True, eq=False)
class Name(Node):
    text: str


def children(node: Node) -> list[Node]:
    found: list[Node] = []
    for value in vars(node).values():
        if isinstance(value, Node):
            found.append(value)
        elif type(value) is tuple:  # not the span, which is a named tuple
            found += value
    return found


def walk(root: Node) -> Iterator[Node]:
    """The node and all within it, in the order of the source."""
    todo = [root]
    while todo:
        node = todo.pop()
        yield node
        todo += reversed(children(node))
