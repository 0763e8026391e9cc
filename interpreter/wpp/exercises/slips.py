"""Says which kind of slip a wrong step is, and not what the right step would be."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from wpp.common.errors.diagnostics import WppError
from wpp.dynamics import machine
from wpp.dynamics.configuration import Configuration, focus
from wpp.dynamics.machine import Step
from wpp.dynamics.values import Value, matches
from wpp.exercises.configurations import Outline, outline
from wpp.rules import sheet
from wpp.syntax import tree as t
from wpp.syntax.printer import show

_LOOK_AHEAD = 40
_NEGATION = "`-` applied to a number, as in `a - 2`, takes a step of its own"
_BRACKETS = re.compile(r"[(){}\s]")


def following(configuration: Configuration, most: int = _LOOK_AHEAD) -> Iterator[Step]:
    with suppress(WppError):
        for _ in range(most):
            if configuration.redex is None:
                return
            yield (step := machine.step(configuration))
            configuration = step.after


def schema(rule: str) -> str:
    return f"{rule} is `{sheet.conclusion(rule).split('  ')[0]}`"


def slip(step: Step, term: t.Node, rule: str, shown: Callable[[Configuration], t.Node]) -> str:
    """The student wrote `term` and `rule`. `shown` gives a configuration as they would write it."""

    def seen(configuration: Configuration) -> Outline:
        return outline(shown(configuration))

    written, before, right = outline(term), seen(step.before), seen(step.after)
    if written == before:
        return "no step is taken: write the term after the step, where a trace has the one before"
    if _BRACKETS.sub("", show(term)) == _BRACKETS.sub("", show(shown(step.after))):
        return "this is the right step, but brackets or braces are missing or misplaced"
    if any(written == seen(other) for other in _other_ways(step)):
        if step.rule == "E-Case":
            return "this is the wrong branch: `case` takes the first arm that matches"
        return "this is the wrong branch: `ifz` takes `then` when the condition is 0"
    rules = [step.rule]
    for later in following(step.after):
        rules.append(later.rule)
        if written == seen(later.after):
            steps = "two" if len(rules) == 2 else len(rules)
            return f"this is {steps} steps in one" + f": {_NEGATION}" * ("E-Neg" in rules[:-1])
    if before == right:
        return _NEGATION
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
