"""Marks a `%%reduce` cell: the machine takes one step from each of the student's lines."""

import re
from functools import partial
from typing import NamedTuple

from wpp.cells.job import Job, Program
from wpp.common.errors.diagnostics import WppError, error, headline
from wpp.common.errors.wording import count, quote
from wpp.common.shapes.table import Table
from wpp.common.text.printing import cut
from wpp.common.text.source import Source, Span
from wpp.dynamics import machine, narration
from wpp.dynamics.configuration import Configuration
from wpp.dynamics.machine import Step
from wpp.dynamics.unchecked import link
from wpp.exercises import phrases
from wpp.exercises.configurations import Outline, innermost, outline, resumed, term_of
from wpp.exercises.slips import following, schema, slip
from wpp.rules import sheet
from wpp.statics.errors import unknown_cell
from wpp.syntax import tree as t

FORM = "The first line is a phrase, and each later one a step: `|-> 3 * x  by E-Plus`."
_WITH = "After the rule may stand what the step changes: `with x = 3` or `with @1 = 5`."
_WITH_WORD = r"(?<=[\w)\]}'?])\s+with\b"
_STUCK = "stuck"
RIGHT, WRONG, OPEN = "✓ right", "✗ wrong", "? open"


class Line(NamedTuple):
    """With no `term`, it is a hole or says `stuck`."""

    span: Span
    text: str
    term: t.Node | None
    rule: str
    change: Span | None


class Mark(NamedTuple):
    verdict: str
    remark: str = ""


def first_phrase(span: Span, form: str = FORM) -> t.Cell:
    cell: t.Cell = phrases.read(span, "CELL", form)
    phrases.refuse_run_forms(cell, form)
    return cell


def _line(whole: Span) -> Line:
    span, *changes = phrases.split(whole, _WITH_WORD)
    span, rule = phrases.without_rule(span, FORM)
    change = changes[0].through(changes[-1]) if changes else None
    if change and not rule:
        change, rule = phrases.without_rule(change)
    text = phrases.words(span) or phrases.HOLE
    has_term = phrases.HOLE not in text and text != _STUCK
    return Line(whole, text, phrases.read(span, "CELL", FORM) if has_term else None, rule, change)


class Reduction:
    """The phrase is not type-checked, so that it may get stuck."""

    def __init__(self, job: Job) -> None:
        self._first, *later = phrases.split(job.source.whole, r"\|->|↦", anywhere=True)
        self.phrase, self._environment = first_phrase(self._first), job.state.environment
        self._lines = [_line(span) for span in later]
        for node in t.walk(self.phrase):
            if isinstance(node, t.Loc) and not 0 < node.address < job.state.heap.size:
                raise unknown_cell(node)
        program = Program(self.phrase, link(self.phrase, self._environment), self._environment)
        # It is None after a line that the machine cannot go on from.
        self._now: Configuration | None = job.start(program)
        self._after_hole = self._stuck = False
        self._marks = [self._mark(line) for line in self._lines]

    @property
    def _goes_on(self) -> bool:
        """Past the last line, and with no hole there to say so."""
        finished = self._now is not None and self._now.redex is None
        return not (finished or self._stuck or self._after_hole)

    @property
    def open(self) -> int:
        return sum(mark.verdict == OPEN for mark in self._marks) + self._goes_on

    @property
    def failure(self) -> WppError | None:
        wrong = [pair for pair in zip(self._lines, self._marks, strict=True) if pair[1][0] == WRONG]
        if not wrong:
            return None
        others = f"Other wrong steps: {len(wrong) - 1}." * (len(wrong) > 1)
        return error("wrong-answer", wrong[0][0].span, wrong[0][1].remark, others)

    def table(self) -> Table:
        rows = [[str(self._first.line), cut(phrases.words(self._first), 400), "", ""]]
        for line, (verdict, remark) in zip(self._lines, self._marks, strict=True):
            term = f"↦ {cut(line.text, 400)}"
            rows.append([str(line.span.line), term, line.rule, verdict])
            rows += [[f"Line {line.span.line}: {remark.replace('`', '')}."]] * bool(remark)
        ending = f"Finished after {count(len(self._lines) - self._stuck, 'step')}."
        if self.failure or self.open:
            ending = "The run goes on: add its next step." * (self._goes_on and not self.failure)
        return Table(["Line", "Term", "Rule", "Mark"], rows, ending)

    def _mark(self, line: Line) -> Mark:
        if self._stuck:
            return Mark(WRONG, "nothing follows `stuck`")
        if self._now is None:
            return Mark(OPEN, "not marked, until the wrong line before it is mended")
        now, is_hole = self._now, phrases.HOLE in line.text
        if self._after_hole and not is_hole:
            now = self._before(line, now)
        self._after_hole = is_hole
        if now.redex is None:
            return Mark(OPEN if is_hole else WRONG, "the run has finished, so no step follows")
        try:
            step = machine.step(now)
        except WppError as failure:
            if failure.code != _STUCK:
                raise
            self._stuck = line.text == _STUCK
            if line.term is None:
                return Mark(OPEN if is_hole else RIGHT)
            return Mark(WRONG, headline(failure).replace("the program is stuck", "no rule fits"))
        self._now = step.after
        if line.text == _STUCK:
            return Mark(WRONG, "this is not stuck: a rule fits")
        if line.term is not None and not self._is(line, step.after):
            tries = (resumed(line.term, like, self._environment) for like in (step.after, now))
            self._now = next(filter(None, tries), None)
            return Mark(WRONG, slip(step, line.term, line.rule, partial(self._seen, line)))
        if reason := self._wrong_rule(line, step) or self._wrong_change(line, step):
            return Mark(WRONG, reason)
        if is_hole or line.rule:
            return Mark(OPEN if is_hole else RIGHT)
        return Mark(OPEN, "the term is right: now name the rule, with `by`")

    def _before(self, line: Line, now: Configuration) -> Configuration:
        """A hole may stand for several steps."""
        steps = list(following(now))
        if line.term is None:
            return steps[-1].after if steps else now
        fitting = [step for step in steps if self._is(line, step.after)]
        return min(fitting, key=lambda step: step.rule != line.rule).before if fitting else now

    def _seen(self, line: Line, configuration: Configuration) -> t.Node:
        """As a whole, or only its running call if that is what the student wrote."""
        term = term_of(configuration, line.span)
        if isinstance(line.term, t.Cell) and line.term.rest is None:
            term = innermost(term) if innermost(line.term) is line.term.first else term
        return term

    def _is(self, line: Line, configuration: Configuration) -> bool:
        return outline(line.term) == outline(self._seen(line, configuration))

    def _wrong_rule(self, line: Line, step: Step) -> str:
        if line.rule in ("", step.rule):
            return ""
        if reason := phrases.no_such_rule(line.rule, sheet.step_rules()):
            return reason
        if line.rule not in sheet.step_rules() and line.rule[0] in "EC":
            return f"this is the wrong rule: {line.rule} only finds the place of a step"
        return f"this is the wrong rule: {schema(line.rule)}"

    def _wrong_change(self, line: Line, step: Step) -> str:
        if line.change is None or phrases.HOLE in line.change.text:
            return ""
        actual = narration.change(step, 10 * len(line.change.text) + 1000)
        if "".join(phrases.words(line.change).split()) == "".join(actual.split()):
            return ""
        listed = re.sub(r"^new frame [^(]*\((.*)\)$", r"\1", actual)
        changes = dict(_changes(Source(listed).whole)) if " = " in listed else {}
        for name, value in _changes(line.change):
            if name not in changes:
                return f"this step does not change {quote(name)}"
            if value != changes[name]:
                return f"the step changes {quote(name)}, but this is the wrong value"
        return ""


def _changes(listed: Span) -> list[tuple[str, Outline]]:
    found = []
    for change in phrases.split(listed, ","):
        name, *values = phrases.split(change, ":?=")
        if len(values) != 1:
            raise error("syntax", change, "expected a variable or an address, and a value", _WITH)
        found.append((name.text, outline(phrases.read(values[0], "BODY", _WITH))))
    return found
