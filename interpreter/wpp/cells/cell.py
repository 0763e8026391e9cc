"""A W++ cell or file, behind the interface that every language offers."""

from collections.abc import Iterable

from wpp.cells import scripts, summary, views
from wpp.cells.job import Job, Outcome, Program, State
from wpp.cells.result import Result
from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.cell import Cell
from wpp.common.errors.diagnostics import WppError
from wpp.common.shapes.view import Shown
from wpp.dynamics.heap import Version
from wpp.dynamics.values import show_value


class Wpp(Cell[Outcome]):
    """Its state is the outcome of the latest cell, since `%heap` marks what that one changed."""

    static_views = ("derivation", "cases")
    bounded_proof = False  # a typing derivation is no larger than its program
    outcome: Outcome
    _refused = _ran = False

    def check(self) -> None:
        before = self.state.after if self.state else State.empty()
        *earlier, self._last = scripts.parts(self.source)
        self._earlier: list[tuple[scripts.Part, Program]] = []
        checked = before
        for part in earlier:
            self._earlier.append((part, program := self._job(checked, part).prepare()))
            checked = State(program.environment, FrozenMap(), Version())
        job = self._job(checked, self._last)
        self._checker = job.checker(self.proof)
        try:
            program = job.program(self._checker, unchecked=self.unchecked)
        except WppError:
            self._refused = True
            raise
        after = State(program.environment, FrozenMap(), Version())
        self.outcome = Outcome(program, before, after, None, self.warnings)

    def evaluate(self) -> None:
        state, program = self.outcome.before, self.outcome.program
        if self.unchecked and self._earlier:
            state = state._replace(heap=state.heap.copy())
        for part, earlier in self._earlier:
            state = self._job(state, part).run(earlier).after
        job = self._job(state, self._last)
        if self.unchecked:
            self.outcome = job.outcome_on_copy(program, job.finish(job.start(program)))
        else:
            self.outcome = self.state = job.run(program)
        self._ran = True

    def _job(self, state: State, part: scripts.Part) -> Job:
        job = Job(State.empty() if part.resets else state, part.source)
        job.guard, job.warnings = self.guard, self.warnings
        return job

    def results(self) -> Result:
        return Result(self.outcome)

    def listing(self) -> Iterable[str]:
        return (summary.final_state if self._ran else summary.final_types)(self.outcome)

    def changes(self) -> tuple[list[str], str | None]:
        value = self.outcome.value
        return summary.changes(self.outcome), None if value is None else show_value(value)

    def has_views_after(self, failure: WppError) -> bool:
        return self._refused and "heap" not in self.views

    def view(self, name: str) -> Shown | None:
        if name == "heap":
            return views.heap(self.outcome.after)
        if name == "cases":
            return views.checked_cases(self._checker)
        return super().view(name)


CELL = Wpp
