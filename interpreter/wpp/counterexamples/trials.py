"""Runs one program under changed rules, and finds the lemma that it breaks."""

from collections.abc import Iterator
from typing import NamedTuple

from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error, headline
from wpp.common.text.source import Source
from wpp.counterexamples.changes import Rules
from wpp.counterexamples.checker import ChangedChecker
from wpp.counterexamples.preservation import monitor_under
from wpp.dynamics import machine, terms
from wpp.dynamics.configuration import Configuration
from wpp.dynamics.machine import Step
from wpp.dynamics.narration import Row
from wpp.dynamics.unchecked import link
from wpp.safety.monitor import NONE
from wpp.statics.environment import Environment
from wpp.syntax import tree as t
from wpp.syntax.parser import parse

_NOTHING = Environment()


class Trial(NamedTuple):
    """`verdict` is `refused`, `finished` or `stuck`. A stuck run has its first `rows`."""

    verdict: str
    report: list[str]
    rows: list[Row]


def checked(
    rules: Rules, cell: t.Cell | None, environment: Environment = _NOTHING
) -> ChangedChecker:
    checker = ChangedChecker.under(rules, environment, cell, [])
    checker.check()
    return checker


def gets_stuck(cell: t.Cell | None, steps: int) -> bool:
    """Within so many steps."""
    now = machine.start_empty(cell, link(cell, _NOTHING))
    try:
        for _ in range(steps):
            if now.redex is None:
                break
            now = machine.step(now).after
    except WppError as failure:
        return failure.code == "stuck"
    return False


def trial(rules: Rules, source: Source) -> Trial:
    cell = parse(source, [])
    try:
        checker = checked(rules, cell)
    except WppError as failure:
        if failure.code == "limit":
            raise
        place = f"line {failure.diagnostics[-1].line}"
        return Trial("refused", [f"These rules refuse it, at {place}: {headline(failure)}."], [])
    _link_the_rest(checker)
    now, rows, lemma = machine.start_empty(cell, checker.facts), list[Row](), ""
    try:
        for number, (step, misfit) in enumerate(_typed_steps(rules, checker, now), 1):
            now = step.after
            if number <= limits.TRACE_STEPS:
                rows.append(Row.of(number, step, source, misfit))
            if misfit:
                lemma = f"Preservation fails at step {number:,}, {step.rule}: after it, {misfit}."
            if number > limits.TRIAL_STEPS:
                limit = f"the run is past its limit, {limits.TRIAL_STEPS:,} steps"
                raise error("limit", now.span, limit, "A run that never ends is not stuck.")
    except WppError as failure:
        if failure.code != "stuck":
            raise
        progress = "Progress fails: the last configuration is typed, but no rule fits it."
        reason = headline(failure).removeprefix("the program is stuck: ")
        stuck = f"It is stuck at {terms.remaining(now, 50)}: {reason}."
        return Trial("stuck", [lemma or progress, stuck], rows)
    return Trial("finished", ["These rules accept it, and it finishes.", lemma], [])


def _link_the_rest(checker: ChangedChecker) -> None:
    """What a dropped premise left unchecked may have calls too."""
    own = {function.decl: function for function in checker.functions}
    linked = link(checker.cell, _NOTHING)
    for call, callee in linked.callees.items():
        checker.facts.callees.setdefault(call, own.get(callee.decl, callee))
    by_name = {function.name: function for function in checker.functions}
    for function in checker.functions:
        for node in t.walk(function.decl):
            if isinstance(node, t.Call) and node.function.text in by_name:
                function.facts.callees.setdefault(node, by_name[node.function.text])


def _typed_steps(
    rules: Rules, checker: ChangedChecker, now: Configuration
) -> Iterator[tuple[Step, str | None]]:
    """As `typed_runs.steps`, but under the changed rules, and only as far as the first misfit."""
    monitor, typed = monitor_under(rules, checker), True
    while now.redex is not None:
        now = (step := machine.step(now)).after
        if not typed:
            yield step, None
        elif misfit := monitor.verdict(now, monitor.after(step, NONE)):
            typed = False
            yield step, misfit.reason
        else:
            yield step, ""
