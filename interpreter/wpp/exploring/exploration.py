"""What the explorer shows at each position of a run."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from wpp.cells import views
from wpp.cells.cell import Wpp
from wpp.cells.job import Job, Outcome, State
from wpp.cells.typed_runs import monitor_of
from wpp.common import limits
from wpp.common.errors.diagnostics import headline
from wpp.common.errors.wording import count
from wpp.common.shapes.case_trees import Forest, case_trees
from wpp.common.shapes.derivation import Derivation
from wpp.common.text.source import Span
from wpp.dynamics import narration, terms
from wpp.dynamics.configuration import Configuration
from wpp.dynamics.machine import Step
from wpp.dynamics.recording import Recording
from wpp.exploring.cells import Cells
from wpp.exploring.choices import Decision
from wpp.exploring.navigation import Navigator
from wpp.exploring.preservation import Typing
from wpp.exploring.stack import Frames, Scene
from wpp.rules import sheet
from wpp.safety.monitor import Misfit
from wpp.syntax import tree as t


class Moment(NamedTuple):
    """One screen. At the end of the run there is no `step`, and `rule` says how it ended."""

    position: int
    step: Step | None
    configuration: Configuration
    rule: str

    @property
    def span(self) -> Span | None:
        return None if self.configuration.redex is None else self.configuration.span

    @property
    def after(self) -> Configuration:
        return self.step.after if self.step else self.configuration

    @property
    def scene(self) -> Scene:
        return Scene.of(self.step) if self.step else Scene(self.configuration)

    @property
    def decision(self) -> Decision | None:
        return Decision.of(self.configuration) if self.step else None


class Exploration:
    """It reads a copy of the state, so later cells and other threads cannot disturb it.

    An unchecked run has no `typing`.
    """

    def __init__(self, job: Job, *, unchecked: bool, limit: int = limits.EXPLORED_STEPS) -> None:
        self.source = job.source
        self._program = program = job.prepare(unchecked=unchecked)
        self._state = State.empty()._replace(environment=job.state.environment)
        self.printer, start = program.environment.printer, job.start(program)
        self.typing = None if unchecked else Typing(*monitor_of(job.state, program, start))
        self.recording = Recording(start, limit, self.typing.follow if self.typing else None)
        self.navigator = Navigator(self.recording, self.source, self.typing)
        mentions = dict.fromkeys(
            node.name if isinstance(node, t.Var) else node.name.text
            for node in t.outside_functions(program.cell)
            if isinstance(node, t.Var | t.Decl)
        )
        self.frames = Frames(job.state.environment, mentions)
        self.cells = Cells(self.recording, self.frames)

    def moment(self, position: int) -> Moment:
        configuration, step = self.recording.at(position)
        if step is not None:
            return Moment(position, step, configuration, step.rule)
        failure, finished = self.recording.failure, self.recording.finished
        ending = failure.code if failure else "done" if finished else "limit"
        return Moment(self.recording.length, None, configuration, ending)

    def moments(self) -> Iterator[Moment]:
        for position, step in enumerate(self.recording.steps()):
            yield Moment(position, step, step.before, step.rule)
        yield self.moment(self.recording.length)

    def instance(self, moment: Moment) -> str:
        """The rule as it fires here; or at the end, what is left."""
        if moment.step is not None:
            return narration.instance(moment.step, 48)
        return "" if moment.rule == "limit" else terms.sketch(terms.redex(moment.configuration), 80)

    def sentence(self, moment: Moment) -> str:
        if moment.step is not None:
            return sheet.sentences()[moment.rule]
        if self.recording.failure is not None:
            why = headline(self.recording.failure)
            return f"{why[0].upper()}{why[1:]}."
        steps = count(self.recording.length, "step")
        if self.recording.finished:
            return f"The program has finished, after {steps}."
        return f"The program goes on, but the record ends at its limit, {steps}."

    def misfit(self, moment: Moment) -> Misfit | None:
        """Why the configuration after the step is not typed, if so."""
        position = moment.position + bool(moment.step)
        return self.typing.verdict(position, moment.after) if self.typing else None

    def source_derivation(self) -> Derivation:
        cell = Wpp(self.source, Outcome.of_nothing(self._state), ["derivation"])
        cell.attempt(only_check=True)
        proof = cell.view("derivation")
        assert isinstance(proof, Derivation)
        return proof

    @cached_property
    def cases(self) -> Forest | None:
        """Those that the cell itself holds."""
        cell, facts, environment, _ = self._program
        functions = (function.facts for function in environment.functions.values())
        found = views.cases_of_cell(cell, [facts, *functions])
        return case_trees(found) if found else None
