"""Marks a `%%derive` cell, so that one slip marks one bar."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from wpp.cells.job import State
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.shapes.derivation import OPEN, RIGHT, Claim, Derivation, Judgement, Statement
from wpp.exercises import phrases
from wpp.exercises.derivations.bars import Bar, WrongBarError
from wpp.exercises.derivations.judgements import Line
from wpp.exercises.derivations.premises import Premise
from wpp.rules import sheet
from wpp.statics.environment import Context
from wpp.statics.judgements import HasType, Subtype, WellFormed


@dataclass
class Marked:
    """A line whose bar is wrong has a `slip`. `slips` counts the wrong bars, here and above."""

    own: Premise
    premises: list["Marked"] = field(default_factory=list)
    missing: int = 0
    slip: WrongBarError | None = None
    excused: bool = False  # it would be wrong, but for a premise that is wrong itself
    blames_a_context: bool = False
    misplaced: Line | None = None  # a premise that only has the wrong indentation
    slips: int = field(init=False)

    def __post_init__(self) -> None:
        self.slips = bool(self.slip) + sum(premise.slips for premise in self.premises)

    @property
    def verdict(self) -> str:
        """RIGHT or OPEN, or nothing if the bar is wrong."""
        line = self.own.line
        if self.slip:
            return ""
        holes = self.missing or any(each.has_hole for each in (line, *line.premises))
        return OPEN if holes or self.excused or not line.rule else RIGHT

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
        first = next((marked for marked in self.walk() if marked.slip), None)
        if first is None or (slip := first.slip) is None:
            return None
        line, notes = first.own.line, [slip.note]
        related = (slip.premise.span, "that premise") if slip.premise else None
        if first.misplaced:
            line, related = first.misplaced, None
        elif says := sheet.sentences().get(line.rule):
            notes.append(f"{line.rule}: {says}")
        if self.slips > 1:
            notes.append(f"Other wrong bars: {self.slips - 1}.")
        return error("wrong-answer", line.span, slip.reason, *notes, related=related)

    def derivation(self, below: Context) -> Derivation:
        """With the contexts as they were written, and not as they were mended."""
        line = self.own.line
        context = line.context(below)
        if line.kind == phrases.HOLE and not self.premises:
            return _hole()
        premises = [premise.derivation(context) for premise in self.premises]
        return Derivation(
            _Unfolded(_judgement(line, context)),
            line.rule,
            [*premises, *(_hole() for _ in range(self.missing))],
            finished=not self.slips,
            failure=f"Line {line.span.line}: {self.slip.reason}" if self.slip else "",
            verdict=self.verdict,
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

    def mark(self, line: Line) -> Marked:
        return self._marked(Premise(line, line.context(self.globals)), [])

    def _marked(self, own: Premise, goals: Sequence[Line]) -> Marked:
        """Each line is marked once, from the conclusion upwards."""
        line = own.line
        written = [Premise(premise, premise.context(own.context)) for premise in line.premises]
        bar = Bar(self._state, own, written, goals) if line.rule else None
        mended, above = bar.mended if bar else {}, _goals_above(line, goals)
        premises = [
            self._marked(Premise(premise, mended.get(premise, context)), above)
            for premise, context in written
        ]
        if bar is None:
            return Marked(own, premises)
        if bar.slip is None:
            marked = Marked(own, premises, bar.missing)
            self._blame_deep_indentation(marked, goals)
            return marked
        if excused := self._excused(own, written, premises, bar, goals):
            return excused
        marked = Marked(own, premises, 0, bar.slip, blames_a_context=bool(mended))
        self._blame_shallow_indentation(marked, above)
        return marked

    def _excused(
        self,
        own: Premise,
        written: list[Premise],
        premises: list[Marked],
        bar: Bar,
        goals: Sequence[Line],
    ) -> Marked | None:
        """A bar is not to blame if it would be right with holes for its wrong premises."""
        suspects = {p.own.line for p in premises if p.slip and not p.blames_a_context}
        if not (suspects := suspects - bar.mended.keys()):
            return None
        hole = own._replace(line=Line(own.line.span, phrases.HOLE))
        again = Bar(self._state, own, [hole if p.line in suspects else p for p in written], goals)
        return None if again.slip else Marked(own, premises, again.missing, excused=True)

    def _is_wanted(self, stray: Line, marked: Marked, goals: Sequence[Line]) -> bool:
        """Is it one of the premises that this bar misses?"""
        line, context = marked.own
        premises = [Premise(each, each.context(context)) for each in (*line.premises, stray)]
        return bool(marked.missing) and Bar(self._state, marked.own, premises, goals).slip is None

    def _blame_deep_indentation(self, marked: Marked, goals: Sequence[Line]) -> None:
        above = next((p for p in marked.premises if p.slip and p.slip.unasked), None)
        if (
            above
            and above.slip
            and (stray := above.slip.premise)
            and self._is_wanted(stray, marked, goals)
        ):
            line, other = marked.own.line.span.line, above.own.line.span.line
            above.misplaced, above.slip.reason = (
                stray,
                (
                    f"line {stray.span.line} is indented too far: it is a premise of line {line}, "
                    f"so it must start in the same column as line {other}"
                ),
            )

    def _blame_shallow_indentation(self, marked: Marked, goals: Sequence[Line]) -> None:
        if not (marked.slip and marked.slip.unasked and (stray := marked.slip.premise)):
            return
        index = marked.own.line.premises.index(stray)
        if index and self._is_wanted(stray, before := marked.premises[index - 1], goals):
            marked.misplaced, marked.slip.reason = (
                stray,
                (
                    f"line {stray.span.line} is a premise of line {before.own.line.span.line}, "
                    "so it must be indented further than that line"
                ),
            )


def _goals_above(line: Line, goals: Sequence[Line]) -> Sequence[Line]:
    return [*goals, line] if line.kind == "⪯" else []
