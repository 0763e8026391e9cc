"""What W++ can show about a cell or a notebook, in the neutral shapes that pictures are made of."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from wpp.cells import summary
from wpp.cells.job import Job, Outcome, State
from wpp.common.errors.diagnostics import WppError, error, headline
from wpp.common.errors.wording import did_you_mean, quote
from wpp.common.shapes.case_trees import Forest, case_trees
from wpp.common.shapes.derivation import Proof
from wpp.common.shapes.snapshot import LiveFrame, Memory, Snapshot
from wpp.common.shapes.view import View
from wpp.common.text.naming import Line
from wpp.common.text.source import NOWHERE
from wpp.dynamics import snapshots
from wpp.statics.cases import CheckedCase, outermost_cases
from wpp.statics.checker import CellChecker
from wpp.statics.environment import Facts, Function
from wpp.syntax import tree as t

T = TypeVar("T")


def _attempt(work: Callable[[], T]) -> tuple[T | None, WppError | None]:
    try:
        return work(), None
    except WppError as failure:
        return None, failure


def derivation(job: Job) -> View:
    """Of an expression, a call or a function."""
    proof = Proof()
    type_, failure = _attempt(lambda: job.type_of(proof))
    if failure:
        proof.fail(headline(failure))
    return View(proof.derivation, failure, type_)


def cases(job: Job) -> View:
    """Of an expression, a call or a function."""
    checker = job.checker()
    if isinstance(subject := job.subject(checker), Function):
        return View.of(_forest(outermost_cases([subject.decl], subject.facts.matches)))
    failure = _attempt(checker.check)[1]
    return View.of(checked_cases(checker), failure)


def checked_cases(checker: CellChecker) -> Forest | str:
    """As far as the checker came."""
    facts = [checker.facts, *(function.facts for function in checker.functions)]
    return _forest(cases_of_cell(checker.cell, facts))


def _forest(found: list[CheckedCase]) -> Forest | str:
    return case_trees(found) if found else "There is no `case` here."


def cases_of_cell(cell: t.Cell | None, facts: Iterable[Facts]) -> list[CheckedCase]:
    matches = {case: match for each in facts for case, match in each.matches.items()}
    return outermost_cases(t.items(cell), matches)


def heap(state: State, last: Outcome | None = None, names: list[str] | None = None) -> Snapshot:
    """With what `last` changed marked; and if `names` are given, only what those reach."""
    for name in names or []:
        if name not in state.memory:
            hint = did_you_mean(name, state.memory)
            raise error("unknown-name", NOWHERE, f"there is no variable {quote(name)}", hint)
    memory = {name: state.memory[name] for name in names} if names else state.memory
    variables = set(summary.changed_variables(last)) if last else set()
    changed, new = summary.changed_cells(last) if last else ([], range(0))
    environment = state.environment

    def type_line(name: str) -> Line:
        return [environment.printer.phrase(environment.globals[name])]

    frame = LiveFrame("globals", memory, memory.__getitem__, type_line, variables)
    cells, addresses = state.heap.live, range(1, state.heap.size)
    described = Memory(
        snapshots.structure,
        cells.__getitem__,
        frame,
        addresses,
        "@{}".format,
        new,
        dict.fromkeys(changed),
    )
    return described.snapshot(reached_only=bool(names))
