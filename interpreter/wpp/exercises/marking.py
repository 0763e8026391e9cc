"""The magics that mark, for a notebook and for a grader in Python."""

from collections.abc import Callable
from typing import NamedTuple

from wpp.cells.invocation import Invocation, invoke, pieces
from wpp.cells.job import Job
from wpp.cells.workspace import Workspace
from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.shapes.derivation import Derivation
from wpp.common.shapes.table import Table
from wpp.common.text.printing import cut
from wpp.common.text.source import Source
from wpp.exercises import USAGES, expectations, phrases
from wpp.exercises.derivations import Marker
from wpp.exercises.expectations import Completed
from wpp.exercises.judgements import Reader
from wpp.exercises.reductions import Reduction
from wpp.syntax.printer import show

COMPLETE = "complete"
_KEY = "exercises"


class Marks(NamedTuple):
    """What to show; and then an error to give, or the cell's value, if it has one."""

    shown: Derivation | Table | str
    failure: WppError | None = None
    value: str | None = None


def _value(open_: int) -> str:
    return f"open: {open_}" if open_ else COMPLETE


def _derive(job: Job, call: Invocation, done: Completed) -> tuple[Marks, Completed]:
    marker = Marker(job.state)
    marked = marker.mark(Reader(job.state.environment).tree(job.source))
    marks = Marks(marked.derivation(marker.globals), marked.failure, _value(marked.open))
    return marks, done._replace(derived=(*done.derived, marked.own))


def _reduce(job: Job, call: Invocation, done: Completed) -> tuple[Marks, Completed]:
    reduction = Reduction(job)
    marks = Marks(reduction.table(), reduction.failure, _value(reduction.open))
    return marks, done._replace(reduced=done.reduced | {show(reduction.phrase)})


def _expect(job: Job, call: Invocation, done: Completed) -> tuple[Marks, Completed]:
    span = phrases.stripped(job.source.whole)
    if "--derived" in call.options:
        expectations.expect_derived(job.state, span, done)
    elif "--reduced" in call.options:
        expectations.expect_reduced(span, done)
    else:
        expectations.expect(job, span)
    return Marks(f"✓ {cut(phrases.words(span), 100)}"), done


_MARKERS = {"%%derive": _derive, "%%reduce": _reduce, "%expect": _expect}


def mark(
    workspace: Workspace,
    call: Invocation,
    timeout: float | None = None,
    alive: Callable[[int], None] | None = None,
) -> Marks:
    """The workspace remembers what is complete, for `%expect`."""
    if (name := call.usage.split()[0]) == "%expect":
        timeout = call.seconds("--timeout", timeout or limits.EXPECT_SECONDS)
    job, done = Job(workspace.state, call.source, timeout, alive), workspace.states.get(_KEY)
    marks, done = job.do(lambda: _MARKERS[name](job, call, done or Completed()))
    if marks.value == COMPLETE and not marks.failure:
        workspace.states = workspace.states.set(_KEY, done)
    return marks


def mark_cell(workspace: Workspace, source: Source, timeout: float | None) -> str:
    found, value = list(pieces(source.text)), COMPLETE
    if not found or any(piece.magic not in _MARKERS for piece in found):
        hint = "It has one `%%derive` or `%%reduce`, or lines of `%expect`."
        raise error("usage", source.start, "this is no cell to mark", hint)
    for magic, rest, text, line in found:
        marks = mark(workspace, invoke(USAGES[magic], rest, text, line), timeout)
        if marks.failure:
            raise marks.failure
        value = marks.value or value
    return value
