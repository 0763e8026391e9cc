"""What the explorer shows at each position of a run."""

from functools import cached_property
from itertools import islice
from typing import NamedTuple

from wpp.cells import views
from wpp.cells.cell import Wpp
from wpp.cells.job import Job, Outcome, State
from wpp.common import limits
from wpp.common.errors.diagnostics import headline
from wpp.common.errors.wording import count
from wpp.common.patterns.decisions import Constructor, Match, Missing, Part, Switch
from wpp.common.shapes.case_trees import Forest, Path, case_trees
from wpp.common.shapes.derivation import Derivation
from wpp.common.text.source import Span
from wpp.dynamics import narration, terms
from wpp.dynamics.configuration import Configuration
from wpp.dynamics.machine import Step, first_match
from wpp.dynamics.recording import Recording
from wpp.dynamics.values import Value, is_tuple, sketch_value
from wpp.exploring.navigation import Navigator
from wpp.exploring.stack import Stacks
from wpp.rules import sheet
from wpp.statics.cases import CheckedCase
from wpp.syntax import tree as t

_CONGRUENCE_RULES = 12


class Moment(NamedTuple):
    """One screen. At the end of the run there is no `step`, and `rule` says how it ended."""

    position: int
    step: Step | None
    configuration: Configuration
    rule: str
    instance: str
    sentence: str

    @property
    def span(self) -> Span | None:
        return None if self.configuration.redex is None else self.configuration.span


class Exploration:
    """It reads a copy of the state, so later cells and other threads cannot disturb it."""

    def __init__(self, job: Job, *, unchecked: bool, limit: int = limits.EXPLORED_STEPS) -> None:
        self.source = job.source
        self._program = job.prepare(unchecked=unchecked)
        self._state = State.empty()._replace(environment=job.state.environment)
        self.recording = Recording(job.start(self._program), limit)
        self.navigator = Navigator(self.recording, self.source)
        mentions = {
            node.name if isinstance(node, t.Var) else node.name.text
            for node in t.outside_functions(self._program.cell)
            if isinstance(node, t.Var | t.Decl)
        }
        self.stacks = Stacks(
            self.recording, job.state.environment, self._program.environment, mentions
        )

    def moment(self, position: int) -> Moment:
        recording = self.recording
        configuration, step = recording.at(position)
        if step is not None:
            sentence = sheet.sentences()[step.rule]
            if isinstance(case := configuration.redex, t.Case):
                arm, bound = first_match(case.arms, configuration.values[0]) or (0, {})
                values = [f"{sketch_value(v, 20)} for {x}" for x, v in islice(bound.items(), 4)]
                sentence = f"Arm {arm + 1} is the first that matches"
                sentence += f", with {', '.join(values)}." if values else "."
            return Moment(
                position, step, configuration, step.rule, narration.instance(step, 50), sentence
            )
        steps = count(recording.length, "step")
        if recording.failure is not None:
            why = headline(recording.failure)
            how = (
                recording.failure.code,
                terms.sketch(terms.redex(configuration), 80),
                f"{why[0].upper()}{why[1:]}.",
            )
        elif recording.finished:
            value = terms.sketch(terms.redex(configuration), 80)
            how = "done", value, f"The program has finished, after {steps}."
        else:
            how = "limit", "", f"The program goes on, but the record ends at its limit, {steps}."
        return Moment(recording.length, None, configuration, *how)

    def step_derivation(self, moment: Moment) -> tuple[Derivation | None, str]:
        if moment.step is None:
            return None, "No rule fires here."
        proof, whole = narration.derivation(moment.step, _CONGRUENCE_RULES)
        return (
            proof,
            "" if whole else f"Only the innermost {_CONGRUENCE_RULES} congruence rules are shown.",
        )

    def typing(self) -> Derivation:
        cell = Wpp(self.source, Outcome.of_nothing(self._state), ["derivation"])
        cell.attempt(only_check=True)
        proof = cell.view("derivation")
        assert isinstance(proof, Derivation)
        return proof

    def cases(self, moment: Moment) -> Forest | None:
        """At an `E-Case` step, that case with its path; at any other, those of the cell."""
        case, facts = moment.configuration.redex, moment.configuration.frame.facts
        if moment.step and isinstance(case, t.Case) and case in facts.matches:
            path = _path(facts.matches[case], moment.configuration.values[0])
            return case_trees([CheckedCase(case, facts.matches)], path)
        return self._all_cases

    @cached_property
    def _all_cases(self) -> Forest | None:
        cell, facts, environment, _ = self._program
        found = views.cases_of_cell(
            cell, [facts, *(f.facts for f in environment.functions.values())]
        )
        return case_trees(found) if found else None


def _path(match: Match, subject: Value) -> Path | None:
    def value_at(part: Part) -> Value | None:
        if part.parent is None or part.of is None:
            return subject
        whole = value_at(part.parent)
        if not isinstance(whole, tuple):
            return None
        if part.of.tag is None and not (is_tuple(whole) and len(whole) == part.of.arity):
            return None
        inner: Value = whole[part.index if part.of.tag is None else 1]
        return inner

    found, tree = {}, match.tree
    while isinstance(tree, Switch):
        match value_at(tree.part):
            case int(number) if tree.family is None:
                found[tree.part] = Constructor(number, 0)
            case (str(label), _) if tree.family and (label, 1) in tree.family:
                found[tree.part] = Constructor(label, 1)
            case _:
                return None  # a covariant pointer let in a value that the tree does not foresee
        tree = tree.branches.get(found[tree.part]) or tree.otherwise or Missing()
    return Path(match, found)
