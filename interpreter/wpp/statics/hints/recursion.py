"""Ways out for a type or a function that is used before its declaration."""

from collections.abc import Collection, Mapping
from typing import TypeVar

from wpp.syntax import idioms
from wpp.syntax import tree as t
from wpp.syntax.printer import show

D = TypeVar("D", t.TypeDecl, t.FunctionDecl)

_LONGEST = 600
_MOST_TYPES = 8


class _NoWayError(Exception):
    """Writing a type out would never end, or would be too long to read."""


def _mentions(decl: t.TypeDecl | t.FunctionDecl) -> list[str]:
    if isinstance(decl, t.TypeDecl):
        return [node.name for node in t.walk(decl) if isinstance(node, t.NamedType)]
    return [node.function.text for node in t.walk(decl) if isinstance(node, t.Call)]


def _reached(start: str, decls: Mapping[str, D]) -> list[str]:
    """The declarations that `start` needs, itself first."""
    reached, todo = {start: None}, [start]
    while todo:
        for name in _mentions(decls[todo.pop()]):
            if name in decls and name not in reached:
                reached[name] = None
                todo.append(name)
    return list(reached)


def _written_out(
    name: str, decls: Mapping[str, t.TypeDecl], usable: Collection[str], within: Collection[str]
) -> str:
    """The definition, with those of the types that cannot be named yet in their places."""
    if name in within:
        raise _NoWayError
    definition = decls[name].definition
    source, at, end = definition.span
    text = ""
    for node in t.walk(definition):
        if isinstance(node, t.NamedType) and node.name in decls and node.name not in usable:
            text += source.text[at : node.span.start]
            text += _written_out(node.name, decls, usable, [*within, name])
            at = node.span.end
            if len(text) > _LONGEST:
                raise _NoWayError
    lines = (text + source.text[at:end]).splitlines()
    return " ".join(" ".join(line.split("#")[0].split("//")[0] for line in lines).split())


def _one_by_one(decls: Mapping[str, t.TypeDecl]) -> str:
    """The types in an order where each needs only itself and those before it, if there is one."""
    for first in decls if len(decls) <= _MOST_TYPES else ():
        order = [first, *(name for name in decls if name != first)]
        try:
            code = ";\n".join(
                f"type {name} = {_written_out(name, decls, order[: index + 1], ())}"
                for index, name in enumerate(order)
            )
        except _NoWayError:
            continue
        if len(code) <= 3 * _LONGEST and not any(f"type {n} = {n};" in f"{code};" for n in decls):
            return code
    return ""


def _from_the_use(use: t.Node, kind: type[D], cell: t.Cell | None) -> dict[str, D]:
    """The declarations of a kind, from the one that holds the use, if any does."""
    items = (item for item in t.items(cell) if item.span.end > use.span.start)
    return {item.name.text: item for item in items if isinstance(item, kind)}


def _cycle(use: t.Node, name: str, decls: Mapping[str, D]) -> list[str]:
    """The declarations that `name` needs, in order, if the one with the use is among them."""
    user = next(iter(decls.values()))
    reached = set(_reached(name, decls))
    if user.span.start > use.span.start or user.name.text not in reached:
        return []
    return [each for each in decls if each in reached]


def later_type(use: t.NamedType, cell: t.Cell | None) -> str:
    decls = _from_the_use(use, t.TypeDecl, cell)
    if use.name not in decls:
        return ""
    if not (cycle := _cycle(use, use.name, decls)):
        return "Move its declaration up."
    if code := _one_by_one({name: decls[name] for name in cycle}):
        way = f"Write one out inside the other, which gives the same types:\n`{code}`"
    else:
        way = "Make them one type: a `Sum` with the labels of all, which mentions only itself."
    return f"These types need each other. {way}\n{idioms.see('Mutual recursion')}"


def later_function(use: t.Name, cell: t.Cell | None) -> str:
    decls = _from_the_use(use, t.FunctionDecl, cell)
    if use.text not in decls:
        return ""
    if not (cycle := _cycle(use, use.text, decls)):
        return "Move its declaration up."
    first, params = cycle[0], decls[cycle[0]].params
    header = ", ".join(["int which", *(show(param, 80) for param in params)])
    return (
        "Functions that call each other become one, with a parameter that says which is meant:\n"
        f"`function {first}_or_{use.text}({header}) = vars(result := 0) in "
        "{ ifz which then … else … } return result`\n"
        f"The branches hold the bodies of `{first}` and `{use.text}`, and a call passes 0 or 1 "
        f"first.\n{idioms.see('Mutual recursion')}"
    )
