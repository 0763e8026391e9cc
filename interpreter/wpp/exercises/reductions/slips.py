"""Says which kind of slip a wrong step is, and not what the right step would be."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from wpp.common import limits
from wpp.common.errors.diagnostics import WppError
from wpp.common.errors.wording import quote
from wpp.common.text.printing import spelled_out
from wpp.dynamics import machine, narration
from wpp.dynamics.configuration import Configuration, focus
from wpp.dynamics.machine import Step
from wpp.dynamics.values import Value, matches, value_parts
from wpp.exercises.reductions.addresses import Addresses
from wpp.exercises.reductions.comparison import Comparison
from wpp.exercises.reductions.configurations import Outline, outline, read_back
from wpp.exercises.reductions.lines import Line
from wpp.rules import sheet
from wpp.safety.remainder import Block
from wpp.syntax import tree as t
from wpp.syntax.printer import show

LOOK_AHEAD = 40
_LOCATED = 2_000  # characters of a term in which the place of a slip is looked for
_BRACKETS = re.compile(r"[(){}\s]")


def following(configuration: Configuration, most: int = LOOK_AHEAD) -> Iterator[Step]:
    with suppress(WppError):
        for _ in range(most):
            if configuration.redex is None:
                return
            yield (step := machine.step(configuration))
            configuration = step.after


def is_silent(step: Step) -> bool:
    """`-` applied to 2 is written as its value is, so that step changes no text."""
    return step.rule == "E-Neg" and isinstance(step.result, int) and step.result < 0


def schema(rule: str) -> str:
    return f"{rule} is `{sheet.conclusion(rule).split('  ')[0]}`"


def slip(step: Step, term: Comparison, *, far: bool) -> str:
    """Why the term is not what the step gives. It may look `far` for steps that were left out."""
    written, rule = term.line.term, term.line.rule
    if term.addresses.taken is not None:
        return _taken(term.addresses.taken)
    if term.agrees(step.before):
        return "no step is taken: write the term after the step, where a trace has the one before"
    before, right = term.seen(step.before), term.seen(step.after)
    if written is None or before is None or right is None:
        return "this is not what the next step gives: that is a much longer term"
    if reason := _needless_block(step, right, written):
        return reason
    ours, theirs = (_BRACKETS.sub("", show(each)) for each in (right, written))
    if ours == theirs:
        return "this is the right step, but brackets or braces are missing or misplaced"
    if ours.replace(":=", "=") == theirs.replace(":=", "="):
        return (
            "`:=` declares a variable, and `=` assigns to one: a step turns neither into the other"
        )
    if any(map(term.agrees, islice(_other_ways(step), LOOK_AHEAD))):
        if step.rule == "E-Case":
            return "this is the wrong branch: `case` takes the first arm that matches"
        return "this is the wrong branch: `ifz` takes `then` when the condition is 0"
    steps = 1
    for later in following(step.after, LOOK_AHEAD if far else 3):
        steps += not is_silent(later)
        if term.agrees(later.after):
            return f"this is {'two' if steps == 2 else steps} steps in one"
    if len(ours) > _LOCATED:
        return "this is not what the next step gives"
    return _wrong_place(step, rule, outline(before), outline(right), outline(written))


def _needless_block(step: Step, right: t.Node, written: t.Node) -> str:
    """The rule's schema leaves `vars(x) in …`, but only a block's variables ever leave memory."""
    redex = step.before.redex
    if not (isinstance(redex, t.Vars) and redex.stays):
        return ""
    ours, theirs = (sum(isinstance(n, Block) for n in t.walk(each)) for each in (right, written))
    if theirs <= ours:
        return ""
    why = "a `vars` at the top of a cell declares globals, which stay in memory"
    if step.before.frame.function:
        why = "a function's own variables stay in memory until it returns"
    return f"{why}, so the step leaves no `vars({redex.decl.name.text}) in`"


def _taken(address: int) -> str:
    return f"@{address} is in use already, so a fresh cell needs another address"


def _wrong_place(step: Step, rule: str, before: Outline, right: Outline, written: Outline) -> str:
    wanted, taken = _place(before, right), _place(before, written)
    for (kind, one), (_, other) in zip(wanted, taken, strict=False):
        if one < other:
            first = "the right operand" if kind in ("Plus", "Mult") else "a later part"
            return f"this takes {first} first, but evaluation goes from left to right"
        if one > other:
            break
    else:
        if len(taken) >= len(wanted):
            if rule != step.rule:
                return "this is not what the next step gives: find the redex, and then its rule"
            result = "value" if step.rule.startswith("E-") else "result"
            return f"the step is in its place, but this is the wrong {result}: {schema(rule)}"
    return "a step rewrites one redex, and leaves all the rest as it is"


def wrong_change(line: Line, step: Step, addresses: Addresses) -> str:
    """What is wrong with the line's `with`, if anything is."""
    if line.change is None:
        return ""
    event, writes = line.change
    true_event = narration.change(step, 1).partition("(")[0]
    if event and not re.fullmatch(re.escape(event).replace(r"\?", r"\S+"), true_event):
        return f"this step is not one at which {quote(event)} can be said"
    name, address = narration.written(step)
    memory = step.after.frame.memory
    names = memory if step.rule == "C-Call" else [name] if name else []
    variables = {x: _value_outline(memory[x]) for x in names}
    cell = [_value_outline(step.after.heap.read(address))] if address else []
    values = dict.fromkeys([*variables.values(), *cell])
    for place, written in writes:
        claimed = outline(written)
        if not isinstance(place, t.Var | t.Loc):  # a hole, which may be any place that changes
            if not values:
                return "this step changes no variable and no cell"
            if not any(addresses.agree(claimed, value) for value in values):
                return "the step writes this value nowhere, whatever the hole stands for"
            continue
        if isinstance(place, t.Var) and place.name in variables:
            value = variables[place.name]
        elif address and addresses.agree(outline(place), ("Loc", address), keep=True):
            value = cell[0]
        elif isinstance(place, t.Loc) and addresses.taken is not None:
            return _taken(addresses.taken)
        else:
            return f"this step does not change {quote(show(place))}"
        if not addresses.agree(claimed, value, keep=True):
            if addresses.taken is not None:
                return _taken(addresses.taken)
            return f"the step changes {quote(show(place))}, but this is the wrong value"
    return ""


def _value_outline(value: Value) -> Outline:
    """One that is too long to write agrees only with a hole."""
    term = read_back(spelled_out(value, value_parts, limits.ANSWER_CHARACTERS))
    return outline(term) if term else ()


def _other_ways(step: Step) -> Iterator[Configuration]:
    redex, values, substitution, around, frame, heap = step.before
    if isinstance(redex, t.If):
        for branch in (redex.if_zero, redex.otherwise):
            yield focus(branch, substitution, around, frame, heap)
    for arm in redex.arms if isinstance(redex, t.Case) else ():
        bound: dict[str, Value] = {}
        match arm.pattern, values[0]:
            case t.LabelPattern(_, inner), (str(), payload):  # as if it had this arm's label
                matches(inner, payload, bound)
            case pattern, subject:
                matches(pattern, subject, bound)
        yield focus(arm.body, {**substitution, **bound}, around, frame, heap)


def _place(one: Outline, other: Outline) -> list[tuple[str, int]]:
    """The way to the smallest part that holds all that differs."""
    way = []
    while isinstance(one, tuple) and isinstance(other, tuple) and len(one) == len(other):
        differing = [index for index in range(len(one)) if one[index] != other[index]]
        if len(differing) != 1 or differing == [0]:
            break
        way.append((one[0], differing[0]))
        one, other = one[differing[0]], other[differing[0]]
    return way
