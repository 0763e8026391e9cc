"""The magics that mark, for a notebook and for a grader in Python."""

from collections.abc import Callable
from typing import NamedTuple

from wpp.cells.invocation import Invocation, invoke, pieces
from wpp.cells.job import Job, State
from wpp.cells.workspace import Workspace
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.parsing.parser import require_readable_size
from wpp.common.shapes.derivation import Derivation
from wpp.common.shapes.table import Table
from wpp.common.text.printing import cut
from wpp.common.text.source import Source
from wpp.exercises import USAGES
from wpp.exercises.derivations.judgements import Reader
from wpp.exercises.derivations.marker import Marker
from wpp.exercises.homework.answers import Answer, Task
from wpp.exercises.homework.expectations import try_out
from wpp.exercises.homework.points import run_tests
from wpp.exercises.reductions.lines import read_steps
from wpp.exercises.reductions.marker import Reduction

COMPLETE = "complete"


class Marks(NamedTuple):
    """What to show; and then an error to give, or the cell's value, if it has one."""

    shown: Derivation | Table | str | None
    failure: WppError | None = None
    value: str | None = None


def _value(open_: int) -> str:
    return f"open: {open_}" if open_ else COMPLETE


def _derive(job: Job) -> tuple[Marks, Task]:
    marker, environment = Marker(job.state), job.state.environment
    marked = marker.mark(Reader(environment).tree(job.source))
    marks = Marks(marked.derivation(marker.globals), marked.failure, _value(marked.open))
    return marks, Task.derived(marked.own, environment)


def _reduce(job: Job) -> tuple[Marks, Task]:
    reduction = Reduction(job.state, read_steps(job.source))
    marks = Marks(reduction.table(), reduction.failure, _value(reduction.open))
    return marks, Task.reduced(reduction.phrase, job.state.environment)


def mark(
    workspace: Workspace,
    call: Invocation,
    timeout: float | None = None,
    alive: Callable[[int], None] | None = None,
) -> Marks:
    require_readable_size(call.source)
    if (magic := call.usage.split()[0]) == "%expect":
        failure = try_out(workspace, call, timeout, alive)[1]
        said = cut(" ".join(call.source.text.split()), 100)
        return Marks(None if failure else f"✓ {said}", failure)
    if magic == "%%expect":
        lines, failure, score = run_tests(workspace, call, timeout, alive)
        return Marks("\n".join(lines), failure, score)
    # A test may give points for an answer that fails, so it is noted before it is marked.
    key, job = f"{magic}\n{call.source.text}", Job(workspace.state, call.source, timeout, alive)
    answer = workspace.answers.get(key) or Answer(magic, call.source)
    workspace.answers = workspace.answers.set(key, answer)
    marks, task = job.do(lambda: _derive(job) if magic == "%%derive" else _reduce(job))
    if marks.value == COMPLETE and not marks.failure and task not in answer.completed:
        answer = answer._replace(completed=(*answer.completed, task))
        workspace.answers = workspace.answers.set(key, answer)
    return marks


def mark_cell(workspace: Workspace, source: Source, timeout: float | None) -> str:
    require_readable_size(source)
    found, value = list(pieces(source.text)), COMPLETE
    if not found or any(piece.magic not in USAGES for piece in found):
        hint = "It has one `%%derive`, `%%reduce`, `%%expect` or `%%safety`, or lines of `%expect`."
        raise error("usage", source.start, "this is no cell to mark", hint)
    for magic, rest, text, line in found:
        call = invoke(USAGES[magic], rest, text, line)
        if magic == "%%safety":
            return _verdict(call, timeout)
        marks = mark(workspace, call, timeout)
        if marks.failure:
            raise marks.failure
        value = marks.value or value
    return value


def _verdict(call: Invocation, timeout: float | None) -> str:
    from wpp.counterexamples import changes, trials  # marking an answer does not pay for them

    rules = changes.read(call.words)
    return (
        Job(State.empty(), call.source, timeout)
        .do(lambda: trials.trial(rules, call.source))
        .verdict
    )
