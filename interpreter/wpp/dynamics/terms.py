"""A configuration as text: the command that remains, with values where they have replaced code."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

from wpp.common.shapes.table import Marked
from wpp.common.text import naming
from wpp.common.text.printing import abbreviate, cut, render
from wpp.dynamics.configuration import (
    NOTHING,
    Body,
    Called,
    Configuration,
    Local,
    Operand,
    Substitution,
    Surroundings,
    Then,
    operands,
)
from wpp.dynamics.values import Value, value_parts
from wpp.syntax import printer
from wpp.syntax import tree as t


@dataclass(frozen=True, eq=False)
class Term:
    """`node` at run time: `filled` replaces some of its children, and `substitution` variables."""

    node: t.Node | printer.Operand
    substitution: Substitution
    filled: Mapping[t.Node, "Phrase"]


@dataclass(frozen=True, eq=False)
class Text:
    """Something that only a running program has, such as a call in progress."""

    parts: Sequence[object]
    tightness: int = printer.ATOM


Phrase = Term | Text | Value
SKIP = Text(["skip"])


def term(result: t.Node | Value | None, substitution: Substitution = NOTHING) -> Phrase:
    if isinstance(result, t.Var) and result.name in substitution:
        return substitution[result.name]
    if isinstance(result, t.Node):
        return Term(result, substitution, {})
    return SKIP if result is None else result


def declaration(found: object) -> t.Decl | None:
    match found:
        case t.Vars(decl) | t.Cell(t.Decl() as decl):
            return decl
    return None


def redex(configuration: Configuration) -> Phrase:
    """Of a declaration's redex, only the declaration: its scope is as long as the program."""
    found, values = configuration.redex, configuration.values
    if not isinstance(found, t.Node):
        return plug(found, values[0] if values else SKIP)
    if isinstance(found, t.Neg):  # or the step would read `-1 ↦ -1`
        return Text(["-(", values[0], ")"], printer.PREFIX)
    filled = dict(zip(operands(found), values, strict=True))
    return Term(declaration(found) or found, configuration.substitution, filled)


def plug(surrounding: Surroundings, inner: Phrase) -> Phrase:
    """One surrounding, with `inner` in its hole."""
    match surrounding:
        case Operand(node, _, _, substitution):
            filled = zip(operands(node), [*surrounding.values(), inner], strict=False)
            return Term(node, substitution, dict(filled))
        case Then(node):
            braced = isinstance(node.first, t.Seq) and _is_sequence(inner)
            return Text([*(["{ ", inner, " }"] if braced else [inner]), "; ", term(node.rest)], -1)
        case Local(node):
            return Text([f"vars({node.decl.name.text}) in {{ ", inner, " }"])
        case Body(node):
            return Text(["{ ", inner, " } return ", term(node.result)])
        case Called(node):
            return Text([f"[{node.function.text}: ", inner, "]"])
    return inner


def _is_sequence(phrase: Phrase) -> bool:
    return _tightness(phrase) < 0 or (isinstance(phrase, Term) and isinstance(phrase.node, t.Seq))


def surroundings(innermost: Surroundings) -> Iterator[Operand | Then | Local | Body | Called]:
    while innermost is not None:
        yield innermost
        innermost = innermost.outer


def _tightness(phrase: Phrase) -> int:
    match phrase:
        case Term(node):
            return printer.tightness(node)
        case Text(_, tightness):
            return tightness
        case (str(), _):
            return printer.LABEL
        case int() if phrase < 0:
            return printer.PREFIX
    return printer.ATOM


def parts(phrase: Any) -> Sequence[object]:
    if isinstance(phrase, Text):
        return phrase.parts
    if not isinstance(phrase, Term):
        return value_parts(phrase)
    node, substitution = phrase.node, phrase.substitution
    if isinstance(node, t.Arm) and substitution:
        own = {p.name for p in t.walk(node.pattern) if isinstance(p, t.VarPattern)}
        substitution = {name: value for name, value in substitution.items() if name not in own}
    found: list[object] = []
    for part in printer.parts(node):
        child, needs = part if isinstance(part, printer.Operand) else (part, -1)
        if not isinstance(child, t.Node):
            found.append(child)
            continue
        inner = phrase.filled.get(child)
        if inner is None:
            # The operand of a declaration lies one level down, in its `Decl`.
            below = isinstance(child, t.Decl)
            inner = replace(phrase, node=child) if below else term(child, substitution)
        found += ["(", inner, ")"] if _tightness(inner) < needs else [inner]
    return found


def sketch(phrase: Phrase, width: int) -> str:
    return abbreviate(phrase, parts, width)


def _letter(phrase: Phrase) -> str:
    if isinstance(phrase, Term):
        return printer.letter(phrase.node)
    return "c" if isinstance(phrase, Text) else "v"


def _named_parts(phrase: Phrase) -> Sequence[object]:
    """Source that no step has touched is handed to the printer, which may have seen it before."""
    return [
        printer.phrase_of(part.node)
        if isinstance(part, Term)
        and isinstance(part.node, t.Node)
        and not (part.filled or part.substitution)
        else part
        for part in parts(phrase)
    ]


NOTATION = naming.Notation(_named_parts, _letter)


def remaining(configuration: Configuration, width: int, more: int = 0) -> Marked:
    """The command of the innermost call. Each side of the redex is cut to `width`.

    What follows the redex may take so much `more`.
    """
    marked, before, after = redex(configuration), "", ""
    hole = Text([], _tightness(marked))
    for count, wrap in enumerate(_wrappers(configuration)):
        outer = wrap(hole)
        left, right = _around(outer, hole)
        # Only the end of the left side is shown, and each part is at least one character.
        before = "".join(_short(part, width) for part in left[-width:]) + before
        if len(after) <= width + more:
            after += render(Text(right), partial(_later_parts, width + more + 1), width + more + 1)
        hole = Text([], _tightness(outer))
        if count > width:
            before, after = "…" + before, after + "…"
            break
    before = before if len(before) <= width else "…" + before[1 - width :]
    return Marked(before, sketch(marked, 2 * width), cut(after, width + more))


def _later_parts(limit: int, phrase: Any) -> Sequence[object]:
    if isinstance(phrase, Term) and not (phrase.filled or phrase.substitution):
        return [_untouched(phrase.node, limit)]
    return parts(phrase)


@lru_cache(maxsize=256)
def _untouched(node: t.Node, limit: int) -> str:
    """The same source follows the redex for many steps."""
    return render(term(node), parts, limit + 1)


def _wrappers(configuration: Configuration) -> Iterator[Callable[[Phrase], Phrase]]:
    """What stands around the redex, from the inside out, as far as the current call."""
    if decl := declaration(configuration.redex):
        whole = configuration.redex
        assert isinstance(whole, t.Node)
        yield lambda hole: Term(whole, NOTHING, {decl: hole})
    for surrounding in surroundings(configuration.surroundings):
        yield partial(plug, surrounding)
        if isinstance(surrounding, Called):
            return


def _short(part: object, width: int) -> str:
    return part if isinstance(part, str) else abbreviate(part, parts, width)


def _around(outer: Phrase, hole: Text) -> tuple[list[object], list[object]]:
    found = list(parts(outer))
    for index, part in enumerate(found):
        if part is hole:
            return found[:index], found[index + 1 :]
        if isinstance(part, Term) and isinstance(part.node, t.Decl):
            left, right = _around(part, hole)
            return found[:index] + left, right + found[index + 1 :]
    raise AssertionError("a surrounding always has a hole")
