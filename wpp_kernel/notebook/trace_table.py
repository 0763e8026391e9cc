"""The small steps as a static table, which reads in any saved notebook."""

import re
from collections.abc import Mapping, Sequence
from html import escape
from itertools import islice

from wpp.cells import typed_runs
from wpp.cells.job import Job
from wpp.common.errors.diagnostics import WppError
from wpp.common.errors.wording import count
from wpp.common.shapes.table import MARKS, Marked, Table
from wpp.dynamics import terms
from wpp.dynamics.configuration import Configuration
from wpp.dynamics.narration import Row
from wpp.dynamics.values import show_value
from wpp_kernel.notebook import outputs
from wpp_kernel.notebook.tables import html_table

_ROWS_AFTER_STOP = 2_000  # Stop must answer at once, and a browser must survive the table
_MARK = 'style="background-color: #ffe9a3; color: #1f2430; text-decoration: underline"'


def table(rows: Sequence[Row], ending: str) -> dict[str, str]:
    pairs = zip([None, *rows], rows, strict=False)
    headings, cells, _ = _shape(rows, ending)
    grid = html_table(headings, ([_html(cell) for cell in row] for row in cells)) if rows else ""
    return {
        "text/plain": "\n".join([*(line for b, row in pairs for line in row.lines(b)), ending]),
        "text/html": f"{grid}<p>{_marked(ending)}</p>",
    }


def _shape(rows: Sequence[Row], ending: str) -> Table:
    headings = ["Step", "Rule", "Command", "Change"]
    if any(row.misfit is not None for row in rows):
        headings.append("Afterwards")
    pairs = zip([None, *rows], rows, strict=False)
    return Table(headings, [_cells(row, before)[: len(headings)] for before, row in pairs], ending)


def _cells(row: Row, previous: Row | None) -> list[str | Marked]:
    verdict = ": ".join(filter(None, [row.verdict.replace(" ", "\xa0"), row.news(previous)]))
    return [str(row.number), row.rule, row.command, row.change, verdict]


def _html(cell: str | Marked) -> str:
    if isinstance(cell, str):
        return escape(cell)
    before, redex, after = map(escape, cell)
    return f"{before}<mark {_MARK}>{redex}</mark>{after}"


def _marked(text: str) -> str:
    opening, closing = MARKS
    html = re.sub("`(.*?)`", r"<code>\1</code>", escape(text))
    return (
        html.replace("\n", "<br>").replace(opening, f"<mark {_MARK}>").replace(closing, "</mark>")
    )


def show_trace(job: Job, most: int, options: Mapping[str, str]) -> None:
    """The steps so far are shown even if the run then fails or is stopped."""
    unchecked, typed = "--unchecked" in options, "--types" in options
    rows: list[Row] = []
    last: Configuration | None = None

    def work() -> None:
        nonlocal last
        last = job.start(program := job.prepare(unchecked=unchecked))
        for step, misfit in islice(typed_runs.steps(job, program, last, typed=typed), most):
            rows.append(Row.of(len(rows) + 1, step, job.source, misfit))
            last = step.after

    def show(ending: str) -> None:
        outputs.show(table(rows, ending))
        outputs.save_table(_shape(rows, ending), options)

    try:
        job.do(work)
    except WppError as failure:
        if last is not None:
            at = terms.remaining(last, 36)
            ending = (
                f"No rule fits: {at}"
                if failure.code == "stuck"
                else f"… Stopped after {count(len(rows), 'step')}, at {at}"
            )
            if failure.code == "stuck":
                show(ending)
            else:
                outputs.show(table(rows[:_ROWS_AFTER_STOP], ending))
        raise
    assert last is not None
    steps = count(len(rows), "step")
    if last.redex is not None:
        ending = f"… The trace is cut at its limit, {steps}. `--steps N` shows more."
    elif last.values:
        ending = f"Finished after {steps}, with the value {show_value(last.values[0])}"
    else:
        ending = f"Finished after {steps}."
    outputs.warn(job.warnings)
    show(ending)
