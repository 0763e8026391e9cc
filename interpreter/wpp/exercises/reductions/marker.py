"""Marks a `%%reduce` cell: the machine takes one step from each of the student's lines."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from wpp.cells.job import State
from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error, headline
from wpp.common.errors.wording import count
from wpp.common.shapes.table import Table
from wpp.common.text.printing import cut
from wpp.dynamics import machine
from wpp.dynamics.configuration import Configuration
from wpp.dynamics.machine import Step
from wpp.dynamics.unchecked import link
from wpp.exercises import phrases
from wpp.exercises.reductions import credit, slips
from wpp.exercises.reductions.addresses import Addresses
from wpp.exercises.reductions.comparison import Comparison
from wpp.exercises.reductions.configurations import reassigned, resumed
from wpp.exercises.reductions.lines import Line, Steps
from wpp.exercises.signatures import signature
from wpp.rules import sheet
from wpp.statics.errors import unknown_cell
from wpp.syntax import tree as t

RIGHT, WRONG, OPEN = "✓ right", "✗ wrong", "? open"
_STUCK = "stuck"
_EXPLAINED = 10  # wrong terms: to say what kind of slip each is takes several times as long
# Characters of the machine's terms that may be read to find the steps that holes stand for.
_SEARCH = 150_000


class Mark(NamedTuple):
    verdict: str
    remark: str = ""


class Reduction:
    """The phrase is not type-checked, so that it may get stuck.

    In a test's own state, the student could not know any address, and names `all_addresses`.
    """

    def __init__(self, state: State, steps: Steps, *, all_addresses: bool = False) -> None:
        self._first, self.phrase, self._lines = steps
        self._environment = environment = state.environment
        for node in t.walk(self.phrase):
            if isinstance(node, t.Loc) and not 0 < node.address < state.heap.size:
                raise unknown_cell(node)
        self.signature = signature(self.phrase, environment, environment.globals.get)
        facts = link(self.phrase, environment)
        self.start = self._now = machine.start(
            self.phrase, facts, state.memory, state.heap.frozen()
        )
        self._addresses = Addresses(self.phrase, self.start, all_free=all_addresses)
        self._reassigned = reassigned(self.phrase)
        # It is lost after a wrong line that the machine cannot go on from.
        self._after_hole = self._stuck = self._lost = False
        self._wrong_terms = 0
        self._search_left = _SEARCH
        self._earned = Counter[Hashable]()
        # While the student's term is unrelated to the run, these are the forms that it left.
        self._left_behind: Counter[type] | None = None
        self._marks = [self._mark(line) for line in self._lines]
        finished = _past_silent_steps(self._now)[0].redex is None and not self._lost
        self._goes_on = not (finished or self._stuck or self._after_hole)

    @property
    def open(self) -> int:
        return sum(mark.verdict == OPEN for mark in self._marks) + self._goes_on

    def steps_right(self) -> tuple[int, int]:
        """How many steps of the true run the answer has right, and how many there are."""
        true = Counter(map(credit.role, slips.following(self.start, limits.TRIAL_STEPS)))
        total = true.total()
        return min((self._earned & true).total(), total - self._wrong_terms), total

    @property
    def failure(self) -> WppError | None:
        wrong = [pair for pair in zip(self._lines, self._marks, strict=True) if pair[1][0] == WRONG]
        if not wrong:
            return None
        notes = [f"Other wrong steps: {len(wrong) - 1}."] if len(wrong) > 1 else []
        if missing := [name for (_, name), types in self.signature.items() if types is None]:
            notes.append(phrases.not_defined(missing[0]))
        return error("wrong-answer", wrong[0][0].span, wrong[0][1].remark, *notes)

    def table(self) -> Table:
        rows = [[str(self._first.line), cut(phrases.words(self._first), 400), "", ""]]
        for line, (verdict, remark) in zip(self._lines, self._marks, strict=True):
            rows.append([str(line.span.line), f"↦ {cut(line.text, 400)}", line.rule, verdict])
            if remark:
                rows.append([f"Line {line.span.line}: {remark.replace('`', '')}."])
        ending = ""
        if (hidden := len(rows) - limits.PICTURE_ROWS) > 0:
            rows, ending = rows[: limits.PICTURE_ROWS], f"… and {count(hidden, 'more row')}. "
        if not (self.failure or self.open):
            ending += f"Finished after {count(len(self._lines) - self._stuck, 'step')}."
        elif self._goes_on and not self.failure:
            ending += "The run goes on: add its next step."
        return Table(["Line", "Term", "Rule", "Mark"], rows, ending)

    def _mark(self, line: Line) -> Mark:
        if self._stuck:
            return Mark(WRONG, "nothing follows `stuck`")
        if self._search_left < 0:
            return _GIVEN_UP
        if line.is_stray:
            self._after_hole = True
            return Mark(OPEN)
        term = Comparison(line, self._addresses, self._reassigned)
        now, skipped = self._before(line, term)
        if self._search_left < 0:
            self._after_hole = True
            return _GIVEN_UP
        self._now, self._after_hole = now, line.skips
        if now.redex is None:
            is_wrong = not (line.skips or self._lost)
            return Mark(WRONG if is_wrong else OPEN, "the run has finished, so no step follows")
        try:
            step = machine.step(now)
        except WppError as failure:
            if failure.code != _STUCK:
                raise
            return self._stuck_line(line, failure)
        self._now = step.after
        if line.term is not None and not term.agrees(step.after, keep=not line.skips):
            return self._wrong_term(line, step, term)
        self._lost = self._lost and line.skips
        if reason := _wrong_rule(line, step) or slips.wrong_change(line, step, self._addresses):
            return Mark(WRONG, reason)
        if line.is_open:
            return Mark(OPEN)
        if not line.rule:
            return Mark(OPEN, "the term is right: now name the rule, with `by`")
        if self._left_behind is None:
            self._earned.update(map(credit.role, [*skipped, step]))
        return Mark(RIGHT)

    def _before(self, line: Line, term: Comparison) -> tuple[Configuration, Sequence[Step]]:
        """Where the line's step starts, and the steps that change no text which it leaves out."""
        now = self._now
        if line.term is None:
            return (now, ()) if line.rule in ("", "E-Neg") else _past_silent_steps(now)
        if self._after_hole or line.skips:  # a hole may stand for several steps
            if found := self._search(line, term):
                return found.before, ()
            if line.text == _STUCK:
                return [now, *(step.after for step in slips.following(now))][-1], ()
        next_step = next(slips.following(now), None)
        if next_step and slips.is_silent(next_step) and term.agrees(next_step.after):
            return now, ()
        return _past_silent_steps(now)

    def _search(self, line: Line, term: Comparison) -> Step | None:
        """The first step that gives the line's term, and if possible by its rule.

        Each line adds to the budget by its length, so that the whole search is linear.
        """
        first, budget = None, self._search_left + slips.LOOK_AHEAD * len(line.text)
        for step in slips.following(self._now):
            agrees = term.agrees(step.after)
            self._search_left = budget - term.characters_read
            if agrees and line.rule in ("", step.rule):
                return step
            if agrees:
                first = first or step
            if self._search_left < 0:
                break
        return first

    def _stuck_line(self, line: Line, failure: WppError) -> Mark:
        if line.text != _STUCK and not line.skips:
            if self._lost:
                return _UNMARKED
            return Mark(WRONG, headline(failure).replace("the program is stuck", "no rule fits"))
        if line.rule or line.change:
            return Mark(WRONG, "no rule fits here, so `stuck` takes no `by` and no `with`")
        self._stuck = line.text == _STUCK
        return Mark(OPEN if line.is_open else RIGHT)

    def _wrong_term(self, line: Line, step: Step, term: Comparison) -> Mark:
        if self._lost:
            return _UNMARKED
        if line.skips:
            return Mark(WRONG, "no step that follows has this form, whatever the holes stand for")
        if line.text == _STUCK:
            return Mark(WRONG, "this is not stuck: a rule fits")
        self._wrong_terms += 1
        reason = "this is not what the next step gives"
        if self._wrong_terms <= _EXPLAINED:
            reason = slips.slip(step, term, far=self._wrong_terms == 1)
        assert line.term is not None
        self._lost = True
        if own := self._addresses.translated(line.term, step.after.heap.last):
            for like in (step.after, step.before):
                if now := resumed(own, like, self._environment):
                    self._now, self._lost = now, False
                    self._note_a_jump(line.term, step, term)
                    break
        return Mark(WRONG, reason)

    def _note_a_jump(self, written: t.Node, step: Step, term: Comparison) -> None:
        """Steps from an unrelated term earn nothing, until a line comes back to the run."""
        if (expected := self._left_behind) is None:
            before, after = term.seen(step.before), term.seen(step.after)
            if before is None or after is None:
                return
            expected = credit.forms(before) | credit.forms(after)
        self._left_behind = expected if credit.is_unrelated(written, expected) else None


_UNMARKED = Mark(OPEN, "not marked, until the wrong line before it is mended")
_GIVEN_UP = Mark(OPEN, "not marked: the holes so far leave too much to search, so fill some in")


def _past_silent_steps(now: Configuration) -> tuple[Configuration, Sequence[Step]]:
    skipped = []
    while (step := next(slips.following(now), None)) and slips.is_silent(step):
        now = step.after
        skipped.append(step)
    return now, skipped


def _wrong_rule(line: Line, step: Step) -> str:
    if line.rule in ("", step.rule):
        return ""
    if reason := phrases.no_such_rule(line.rule, sheet.step_rules(), "steps"):
        return reason
    if line.rule not in sheet.step_rules() and line.rule[0] in "EC":
        return f"this is the wrong rule: {line.rule} only finds the place of a step"
    return f"this is the wrong rule: {slips.schema(line.rule)}"
