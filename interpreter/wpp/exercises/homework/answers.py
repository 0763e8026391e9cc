"""The answers that a notebook has seen, complete or not, and what each is worth."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from wpp.cells.job import State
from wpp.common.errors.diagnostics import WppError, headline
from wpp.common.errors.wording import quote
from wpp.common.text.source import Source
from wpp.exercises.derivations.credit import bars_right
from wpp.exercises.derivations.judgements import Reader, alike, spelled
from wpp.exercises.derivations.marker import Marker
from wpp.exercises.derivations.premises import Premise
from wpp.exercises.reductions.lines import first_part, first_phrase, read_steps
from wpp.exercises.reductions.marker import Reduction
from wpp.exercises.signatures import Signature, first_difference, signature
from wpp.statics.environment import Environment
from wpp.statics.types import Type
from wpp.syntax import tree as t


class Task(NamedTuple):
    """What an answer is about: the `form` of a judgement or a phrase, and what it depends on."""

    form: tuple[str, str]
    types: tuple[Type, ...]
    signature: Signature

    @staticmethod
    def derived(goal: Premise, environment: Environment) -> "Task":
        line, context = goal
        added = {("variable", name): (type_,) for name, (_, type_) in context.own.items()}
        depends = {**signature(line.phrase, environment, context.lookup), **added}
        return Task((line.kind, line.spelling), line.types, depends)

    @staticmethod
    def reduced(phrase: t.Cell, environment: Environment) -> "Task":
        return Task(
            ("↦", _spelling(phrase)), (), signature(phrase, environment, environment.globals.get)
        )

    def has_the_claim_of(self, other: "Task") -> bool:
        return self.form == other.form and all(
            alike(one, two, unfolding=self.form[0] == ":")
            for one, two in zip(self.types, other.types, strict=True)
        )

    def difference_from(self, other: "Task", environment: Environment) -> str | None:
        """A name that means something else there. It makes no difference to repeat a global."""
        names = {name for kind, name in (*self.signature, *other.signature) if kind == "variable"}
        known = {
            ("variable", x): (environment.globals[x],) for x in names if x in environment.globals
        }
        return first_difference({**known, **other.signature}, {**known, **self.signature})


def _spelling(phrase: t.Cell) -> str:
    """Braces in a sequence do not matter, but those that make a `vars` local do."""
    return "; ".join(
        f"{{ {spelled(item)} }}" if isinstance(item, t.Vars) and not item.stays else spelled(item)
        for item in t.commands(phrase)
    )


class Answer(NamedTuple):
    """The text of a `%%derive` or `%%reduce` cell, and the tasks that it has `completed`."""

    magic: str
    source: Source
    completed: tuple[Task, ...] = ()


class Share(NamedTuple):
    """A part of a test's points. Unless it is the whole, a `shortfall` says why."""

    part: float
    shortfall: str = ""


WHOLE = Share(1)


def as_completed(task: Task, answers: Iterable[Answer], environment: Environment) -> Share:
    """By the marks that the answers got when their cells ran."""
    same = [done for answer in answers for done in answer.completed if task.has_the_claim_of(done)]
    differences = [task.difference_from(done, environment) for done in same]
    if None in differences:
        return WHOLE
    if not differences:
        return Share(
            0, f"no `%%{'reduce' if task.form[0] == '↦' else 'derive'}` cell has completed it"
        )
    name = quote(str(differences[-1]))
    return Share(
        0, f"it was completed in another context, where {name} differs: run its cell again"
    )


def derived_again(state: State, goal: Premise, answers: Iterable[Answer]) -> Share:
    """The best of the answers to this judgement, each marked again in this state."""
    environment, best = state.environment, Share(0, "no `%%derive` cell starts with it")
    task = Task.derived(goal, environment)
    for source in (answer.source for answer in answers if answer.magic == "%%derive"):
        with suppress(WppError):  # an answer that cannot be read earns nothing
            marker, line = Marker(state), Reader(environment, forgiving=True).tree(source)
            own = Task.derived(Premise(line, line.context(marker.globals)), environment)
            if own.form != task.form or task.difference_from(own, environment):
                continue
            marked, is_the_claim = marker.mark(line), task.has_the_claim_of(own)
            if is_the_claim and not (marked.failure or marked.open):
                return WHOLE
            if is_the_claim or line.kind != "⪯":
                best = _better(best, *bars_right(state, goal, marked), "bars", marked.failure)
    return best


def reduced_again(state: State, phrase: t.Cell, answers: Iterable[Answer]) -> Share:
    best, text = Share(0, "no `%%reduce` cell starts with it"), _spelling(phrase)
    for source in (answer.source for answer in answers if answer.magic == "%%reduce"):
        with suppress(WppError):
            if _spelling(first_phrase(first_part(source))) != text:
                continue
            reduction = Reduction(state, read_steps(source, forgiving=True), all_addresses=True)
            if not (reduction.failure or reduction.open):
                return WHOLE
            best = _better(best, *reduction.steps_right(), "steps", reduction.failure)
    return best


def _better(best: Share, right: int, total: int, what: str, slip: WppError | None) -> Share:
    """Only a complete answer has the whole share."""
    right = max(0, min(right, total - 1))
    said = f"{right:,} of its {total:,} {what} count"
    if slip is not None:
        said += f"; line {slip.diagnostics[-1].line} of the answer is wrong: {headline(slip)}"
    share = Share(right / max(1, total), said)
    return share if share.part >= best.part else best
