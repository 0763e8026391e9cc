"""Between the machine's configurations and the terms that a student writes."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from wpp.common.text.printing import spelled_out
from wpp.common.text.source import Source
from wpp.dynamics import terms
from wpp.dynamics.configuration import (
    NOTHING,
    Body,
    Called,
    Configuration,
    Local,
    Surroundings,
    Then,
    focus,
)
from wpp.dynamics.unchecked import link
from wpp.exercises import phrases
from wpp.safety.remainder import Block
from wpp.statics.environment import Environment
from wpp.syntax import tree as t

# A term without its layout: what kind it is, and then its parts.
Outline = tuple[Any, ...]


HOLE: Outline = ("Hole",)


def outline(node: Any, assigned: Collection[str] = ()) -> Outline:
    """Braces in a sequence do not matter. As in a trace, `-1` is both `-(1)` and its value.

    For a variable that is `assigned`, `x := e` is the report's spelling of `x = e`.
    """
    match node:
        case t.Cell(first, None) | t.Return(t.Skip(), first):
            return outline(first, assigned)
        case t.Cell() | t.Seq():
            return ("Seq", *[outline(command, assigned) for command in t.commands(node)])
        case t.Decl(None, name, False, value) if name.text in assigned:
            return "Assign", ("Var", name.text), outline(value)
        case t.Vars(decl, body):
            return "Vars", outline(decl), outline(body)
    fields = (value for name, value in vars(node).items() if name != "span")
    parts = (each for value in fields for each in (value if type(value) is tuple else [value]))
    return type(node).__name__, *[outline(p) if isinstance(p, t.Node) else p for p in parts]


def reassigned(phrase: t.Node) -> set[str]:
    """The variables that it assigns to with `:=`. A later line may go on spelling that so."""
    assignments = (node for node in t.walk(phrase) if isinstance(node, t.Assign))
    return {
        node.target.name
        for node in assignments
        if ":=" in node.target.span._replace(end=node.value.span.start).text
    }


def _around(configuration: Configuration) -> list[Any]:
    """What stands around the redex, as far out as its call. The redex may be a surrounding too."""
    redex = configuration.redex
    own: list[Any] = [redex] if isinstance(redex, Then | Local | Called) else []
    for surrounding in terms.surroundings(configuration.surroundings):
        if own and isinstance(own[-1], Called):
            break
        own.append(surrounding)
    return own


def term_of(configuration: Configuration, calls: int | None, longest: int) -> t.Node | None:
    """The term, printed as a trace prints it, and read as an answer is read.

    It is the whole term, or only the innermost `calls`. There is none if it is too long.
    """
    phrase, redex = terms.redex(configuration), configuration.redex
    if isinstance(redex, t.Node) and (decl := terms.declaration(redex)):
        phrase = terms.Term(redex, NOTHING, {decl: phrase})
    within = int(isinstance(redex, Called))
    for number, surrounding in enumerate(terms.surroundings(configuration.surroundings)):
        if within == calls:
            break
        if number > longest:
            return None
        phrase, within = terms.plug(surrounding, phrase), within + isinstance(surrounding, Called)
    return read_back(spelled_out(phrase, terms.parts, longest))


def read_back(text: str | None) -> t.Node | None:
    term: t.Node | None = phrases.read(Source(text).whole, "CELL", "") if text else None
    return term


def innermost(term: t.Node) -> t.Node:
    """Within a call, a trace shows only that call."""
    return [term, *(node for node in t.walk(term) if isinstance(node, phrases.Frame))][-1]


def resumed(term: t.Node, like: Configuration, environment: Environment) -> Configuration | None:
    """The student's term in the memory of `like`; None if it has other blocks, or another call."""
    chain = _around(like)
    call = next((each for each in chain if isinstance(each, Called)), None)
    blocks = [each for each in chain[: call and chain.index(call)] if isinstance(each, Local)]
    node: Any = innermost(term)
    if isinstance(node, phrases.Frame) != (call is not None):
        return None
    node = node.body if call else node
    callees = link(t.Cell(node, None), environment).callees
    frame = like.frame._replace(facts=replace(like.frame.facts, callees=callees))
    around: Surroundings = call
    while _has_block(node):
        match node:
            case Block(name, body) if blocks and blocks[-1].node.decl.name.text == name.text:
                node, around = body, blocks.pop()._replace(outer=around)
            case t.Cell(first, None):
                node = first
            case t.Seq(first, rest) | t.Cell(first, rest) if not _has_block(rest):
                node, around = first, Then(node, around)
            case t.Return(body):
                node, around = body, Body(node, around)
            case _:
                return None
    return None if blocks else focus(node, NOTHING, around, frame, like.heap)


def _has_block(node: Any) -> bool:
    return any(isinstance(inner, Block) for inner in t.walk(node))
