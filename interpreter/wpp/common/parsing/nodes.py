"""The nodes of any syntax tree. They compare by identity, so they can be the keys of tables."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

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


def with_children(node: Any, change: Callable[[Any], Node]) -> Any:
    """A node without children stays the same object."""
    fields: dict[str, Any] = {
        name: tuple([change(each) for each in value]) if type(value) is tuple else change(value)
        for name, value in vars(node).items()
        if type(value) is tuple or isinstance(value, Node)
    }
    return replace(node, **fields) if fields else node


def walk(root: Node) -> Iterator[Node]:
    """The node and all within it, in the order of the source."""
    todo = [root]
    while todo:
        node = todo.pop()
        yield node
        todo += reversed(children(node))
