"""`%expect`: a test for homework. It gives a line if it holds, and raises if not."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from wpp.cells.job import Job, Program, State
from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error, headline
from wpp.common.errors.wording import quote
from wpp.common.text.source import Source, Span
from wpp.dynamics.values import show_value
from wpp.exercises import phrases
from wpp.exercises.bars import Premise
from wpp.exercises.configurations import outline
from wpp.exercises.derivations import Marker
from wpp.exercises.judgements import Reader, alike
from wpp.exercises.reductions import first_phrase
from wpp.statics.checker import CellChecker
from wpp.syntax import tree as t
from wpp.syntax.printer import show

FORM = "Write `%expect EXPR => VALUE`, or `%expect EXPR : TYPE`."


class Completed(NamedTuple):
    """The conclusions of the finished derivations, and the phrases of the finished reductions."""

    derived: tuple[Premise, ...] = ()
    reduced: frozenset[str] = frozenset()


def expect(job: Job, span: Span) -> None:
    if len(sides := list(phrases.split(span, "=>|⇒"))) == 2:
        _value(job, *sides)
    elif len(sides := list(phrases.split(span, ":(?!=)"))) == 2:
        _type(job, *sides)
    else:
        raise error("syntax", span, "this says nothing to expect", FORM)


def _value(job: Job, subject: Span, wanted: Span) -> None:
    cell, literal = first_phrase(subject, FORM), phrases.read(wanted, "BODY", FORM)
    literals = t.Int | t.Neg | t.Tuple | t.Inj | t.Loc
    if not all(isinstance(node, literals) for node in t.walk(literal)):
        hint = "A value is written out, as in `-3`, `tuple(1, 2)` or `some.5`."
        raise error("syntax", wanted, "this is no value", hint)
    expected = f"expected {quote(phrases.words(wanted))}"
    on_copy = Job(job.state._replace(heap=job.state.heap.copy()), job.source)
    on_copy.guard = job.guard
    with _came(subject, expected):
        value = on_copy.run(_checked(on_copy, cell)).value
    if value is None:
        raise error("syntax", subject, "a command has no value to expect", FORM)
    text = show_value(value, limits.ANSWER_CHARACTERS + len(wanted.text))
    if "…" in text or outline(phrases.read(Source(text).whole, "BODY", "")) != outline(literal):
        raise error("wrong-answer", subject, f"{expected}, but got {quote(text)}")


def _type(job: Job, subject: Span, wanted: Span) -> None:
    cell, expected = (
        first_phrase(subject, FORM),
        f"expected the type {quote(phrases.words(wanted))}",
    )
    with _came(subject, expected):
        program = _checked(job, cell)
        type_ = Reader(program.environment).type(wanted)
    if program.value_type is None:
        raise error("syntax", subject, "a command has no type to expect", FORM)
    if not alike(program.value_type, type_, unfolding=True):
        found = program.environment.printer.show(program.value_type)
        raise error("wrong-answer", subject, f"{expected}, but got {quote(found)}")


def _checked(job: Job, cell: t.Cell) -> Program:
    checker = CellChecker(job.state.environment, cell, job.warnings)
    return job.program(checker, unchecked=False)


@contextmanager
def _came(place: Span, expected: str) -> Iterator[None]:
    """An answer that is missing, ill-typed or stuck is a wrong one."""
    try:
        yield
    except WppError as failure:
        if failure.code in ("syntax", "limit"):
            raise
        reason = f"{expected}, but got an error: {headline(failure)}"
        raise error("wrong-answer", place, reason) from None


def expect_derived(state: State, span: Span, completed: Completed) -> None:
    with _came(span, "expected a derivation"):
        line = Reader(state.environment).line(span)
    goal = Premise(line, line.context(Marker(state).globals))
    same = [done for done in completed.derived if _same_claim(goal, done)]
    if not any(_same_context(goal, done) for done in same):
        but = (
            "it was derived in another context" if same else "no `%%derive` cell has completed one"
        )
        raise error("wrong-answer", span, f"expected a derivation of this, but {but}")


def _same_claim(goal: Premise, done: Premise) -> bool:
    a, b = goal.line, done.line
    return (a.kind, show(a.phrase)) == (b.kind, show(b.phrase)) and all(
        alike(one, other, unfolding=a.kind == ":")
        for one, other in zip(a.types, b.types, strict=True)
    )


def _same_context(goal: Premise, done: Premise) -> bool:
    """Globals that the judgement does not mention do not count."""
    names = {*goal.context.own, *done.context.own}
    if goal.line.phrase is not None:
        nodes = list(t.walk(goal.line.phrase))
        bound = {n.name for n in nodes if isinstance(n, t.VarPattern)}
        bound |= {n.name.text for n in nodes if isinstance(n, t.Decl)}
        free = {n.name for n in nodes if isinstance(n, t.Var)}
        names |= {x for x in free if x not in bound or done.context.lookup(x)}
    pairs = ((goal.context.lookup(x), done.context.lookup(x)) for x in names)
    return all(a and b and alike(a, b, unfolding=True) for a, b in pairs)


def expect_reduced(span: Span, completed: Completed) -> None:
    if show(first_phrase(span, FORM)) not in completed.reduced:
        reason = "expected the steps of this, but no `%%reduce` cell has completed them"
        raise error("wrong-answer", span, reason)
