"""Marks a `%%derive` cell, so that one slip marks one bar."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from wpp.cells.job import State
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.shapes.derivation import OPEN, RIGHT, Claim, Derivation, Judgement, Statement
from wpp.common.text.source import Span
from wpp.exercises import phrases
from wpp.exercises.bars import Bar, Premise, WrongBarError
from wpp.exercises.judgements import Line
from wpp.rules import sheet
from wpp.statics.environment import Context
from wpp.statics.judgements import HasType, Subtype, WellFormed


@dataclass
class Marked:
    """A line's bar is wrong for a `reason`. `slips` counts the wrong bars, here and above."""

    own: Premise
    premises: list["Marked"] = field(default_factory=list)
    missing: int = 0
    reason: str = ""
    about: Span | None = None  # the premise that the reason speaks of
    excused: bool = False  # it would be wrong, but for a premise that is wrong itself
    slips: int = field(init=False)

    def __post_init__(self) -> None:
        self.slips = bool(self.reason) + sum(premise.slips for premise in self.premises)

    def walk(self) -> Iterator["Marked"]:
        todo = [self]
        while todo:
            yield (marked := todo.pop())
            todo += reversed(marked.premises)

    @property
    def open(self) -> int:
        return sum(m.missing + (m.own.line.has_hole or not m.own.line.rule) for m in self.walk())

    @property
    def failure(self) -> WppError | None:
        if (first := next((marked for marked in self.walk() if marked.reason), None)) is None:
            return None
        line, others = first.own.line, self.slips - 1
        says = sheet.sentences().get(line.rule)
        related = (first.about, "that premise") if first.about else None
        notes = says and f"{line.rule}: {says}", f"Other wrong bars: {others}." * bool(others)
        return error("wrong-answer", line.span, first.reason, *filter(None, notes), related=related)

    def derivation(self, below: Context) -> Derivation:
        """With the contexts as they were written, and not as they were mended."""
        line = self.own.line
        context = line.context(below)
        if line.kind == phrases.HOLE and not self.premises:
            return _hole()
        premises = [premise.derivation(context) for premise in self.premises]
        holes = self.missing or any(each.has_hole for each in (line, *line.premises))
        verdict = "" if self.reason else OPEN if holes or self.excused or not line.rule else RIGHT
        return Derivation(
            _Unfolded(_judgement(line, context)),
            line.rule,
            [*premises, *(_hole() for _ in range(self.missing))],
            finished=not self.slips,
            failure=self.reason and f"Line {line.span.line}: {self.reason}",
            verdict=verdict,
        )


class _Unfolded(NamedTuple):
    """None of the student's own lines is routine."""

    judgement: Judgement

    def statement(self) -> Statement:
        return self.judgement.statement()._replace(routine=False)


def _hole() -> Derivation:
    return Derivation(Claim(phrases.HOLE), finished=True, verdict=OPEN)


def _judgement(line: Line, context: Context) -> Judgement:
    match line.kind:
        case ":":
            return HasType(context, line.phrase, line.types[0])
        case "⪯":
            return Subtype(context.printer, *line.types)
        case "cwf" | "twf":
            return WellFormed(line.kind, context if line.kind == "cwf" else None, line.phrase)
    return Claim(phrases.HOLE)


class Marker:
    def __init__(self, state: State) -> None:
        self._state = state
        self.globals = Context(state.environment.printer, state.environment.globals)
        self._goals: list[Line] = []
        self._known: dict[object, Marked] = {}

    def mark(self, line: Line) -> Marked:
        return self._marked(Premise(line, line.context(self.globals)))

    def _marked(self, own: Premise) -> Marked:
        key = own.line, frozenset((x, type_) for x, (_, type_) in own.context.own.items())
        if key not in self._known:
            line, goals = own.line, self._goals
            self._goals = [*goals, line] if line.kind == "⪯" else []
            premises = [self._marked(Premise(p, p.context(own.context))) for p in line.premises]
            self._goals = goals
            self._known[key] = self._bar(own, premises) if line.rule else Marked(own, premises)
        return self._known[key]

    def _bar(self, own: Premise, premises: list[Marked]) -> Marked:
        """Where a slip shows at several bars, the reading with the fewest wrong ones wins."""
        try:
            return Marked(own, premises, self._missing(own, [p.own for p in premises]))
        except WrongBarError as slip:
            readings = [Marked(own, premises, 0, slip.reason, slip.premise)]
            if mended := slip.mended:
                again = [self._marked(mended) if p.own.line is mended.line else p for p in premises]
                readings.insert(0, Marked(own, again, 0, slip.reason, slip.premise))
        if any(premise.reason for premise in premises):
            hole = own._replace(line=Line(own.line.span, phrases.HOLE))
            try:
                missing = self._missing(own, [hole if p.reason else p.own for p in premises])
                readings.append(Marked(own, premises, missing, excused=True))
            except WrongBarError:
                pass
        return min(readings, key=lambda reading: reading.slips)

    def _missing(self, own: Premise, premises: list[Premise]) -> int:
        return Bar(self._state, own, premises, self._goals).mark()
