"""`%expect`: one test for homework, in any language."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from wpp.cells.invocation import Invocation
from wpp.cells.job import Job, Program
from wpp.cells.workspace import Workspace
from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error, headline
from wpp.common.errors.wording import quote, series
from wpp.common.text.source import Source, Span
from wpp.common.text.splitting import last_outside_brackets
from wpp.dynamics.values import show_value
from wpp.exercises import phrases
from wpp.exercises.derivations.judgements import Reader, alike, spelled
from wpp.exercises.derivations.marker import Marker
from wpp.exercises.derivations.premises import Premise
from wpp.exercises.homework import answers
from wpp.exercises.homework.answers import Share, Task
from wpp.exercises.reductions.lines import first_phrase
from wpp.languages import COMPANIONS, WPP, Language
from wpp.statics.checker import CellChecker
from wpp.syntax import tree as t

FORM = "Write `%expect EXPR => VALUE`, or `%expect EXPR : TYPE`."
_LANGUAGES = {WPP.name: WPP, **COMPANIONS}


def language_of(call: Invocation) -> Language:
    name = call.options.get("--in", WPP.name)
    if name.lower() not in _LANGUAGES:
        names = series([quote(each) for each in _LANGUAGES], "or")
        raise call.misuse(f"`--in` takes {names}, and not {quote(name)}")
    return _LANGUAGES[name.lower()]


def try_out(
    workspace: Workspace,
    call: Invocation,
    timeout: float | None,
    alive: Callable[[int], None] | None,
    *,
    again: bool = False,
) -> tuple[float, WppError | None]:
    """The test's share, and unless that is whole, the error that says why.

    An exercise counts as it was marked when its cell ran, unless it is to be marked `again`.
    """
    timeout = call.positive("--timeout", timeout or limits.EXPECT_SECONDS)
    job, span = (
        Job(workspace.state, call.source, timeout, alive),
        phrases.stripped(call.source.whole),
    )
    language = language_of(call)
    if "--derived" in call.options or "--reduced" in call.options:
        if language is not WPP:
            raise call.misuse("only W++ has derivations and steps that are marked")
        exercise = _derived if "--derived" in call.options else _reduced
        what = "a derivation" if "--derived" in call.options else "the steps"
        part, shortfall = job.do(lambda: exercise(workspace, span, again))
        said = f"expected {what} of this, but {shortfall}"
        return part, error("wrong-answer", span, said) if shortfall else None
    try:
        if language is WPP:
            job.do(lambda: _expect(job, span))
        else:
            _expect_of_a_companion(language, workspace, call.source, timeout)
    except WppError as failure:
        if failure.code != "wrong-answer":
            raise
        return 0, WppError(failure.diagnostics[-1:])
    return 1, None


def _derived(workspace: Workspace, span: Span, again: bool) -> Share:
    state, given = workspace.state, workspace.answers.values()
    with as_wrong_answer(span, "expected a derivation"):
        line = Reader(state.environment).line(span)
    goal = Premise(line, line.context(Marker(state).globals))
    if again:
        return answers.derived_again(state, goal, given)
    return answers.as_completed(Task.derived(goal, state.environment), given, state.environment)


def _reduced(workspace: Workspace, span: Span, again: bool) -> Share:
    state, given, phrase = workspace.state, workspace.answers.values(), first_phrase(span, FORM)
    if again:
        return answers.reduced_again(state, phrase, given)
    return answers.as_completed(Task.reduced(phrase, state.environment), given, state.environment)


def _expect_of_a_companion(
    language: Language, workspace: Workspace, source: Source, timeout: float
) -> None:
    kind, text = language.cell, source.text
    if not (sign := last_outside_brackets(text, r"=>|⇒|(?<!:):(?![:=>])", kind.verbatim)):
        raise error("syntax", source.whole, "this says nothing to expect", FORM)
    subject, wanted = Source(text[: sign.start()], first_line=source.first_line), text[sign.end() :]
    cell = kind(
        subject, workspace.states.get(language.name), width=limits.JSON_CHARACTERS, timeout=timeout
    )
    cell.restore_built_in_types()
    ask = cell.has_type if sign[0] == ":" else cell.has_value
    expected = f"expected {'the type ' if sign[0] == ':' else ''}{quote(wanted.strip())}"
    with as_wrong_answer(source.whole, expected):
        holds, found = cell.do(lambda: ask(wanted))
    if not holds:
        raise error("wrong-answer", source.whole, f"{expected}, but got {quote(found)}")


def _expect(job: Job, span: Span) -> None:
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
    with as_wrong_answer(subject, expected):
        value = on_copy.run(_checked(on_copy, cell)).value
    if value is None:
        raise error("syntax", subject, "a command has no value to expect", FORM)
    text = show_value(value, limits.ANSWER_CHARACTERS + len(wanted.text))
    if "…" in text or spelled(phrases.read(Source(text).whole, "BODY", "")) != spelled(literal):
        raise error("wrong-answer", subject, f"{expected}, but got {quote(text)}")


def _type(job: Job, subject: Span, wanted: Span) -> None:
    cell, expected = (
        first_phrase(subject, FORM),
        f"expected the type {quote(phrases.words(wanted))}",
    )
    with as_wrong_answer(subject, expected):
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
def as_wrong_answer(place: Span, expected: str) -> Iterator[None]:
    """An answer that is missing, ill-typed or stuck is a wrong one."""
    try:
        yield
    except WppError as failure:
        if failure.code in ("syntax", "limit", "usage", "interrupted"):
            raise
        reason, notes = f"{expected}, but got an error: {headline(failure)}", []
        if failure.code == "unknown-name":
            notes.append("The cells above may not have run, or one of them may have failed.")
        raise error("wrong-answer", place, reason, *notes) from None
