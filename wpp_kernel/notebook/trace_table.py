"""The small steps as a static table, which reads in any saved notebook."""

import re
from collections.abc import Sequence
from html import escape
from itertools import islice

from wpp.cells.job import Job
from wpp.common.errors.diagnostics import WppError
from wpp.common.errors.wording import count
from wpp.dynamics import terms
from wpp.dynamics.configuration import Configuration
from wpp.dynamics.narration import Row
from wpp.dynamics.values import show_value
from wpp_kernel.notebook import outputs
from wpp_kernel.notebook.tables import html_table

_ROWS_AFTER_STOP = 2_000  # Stop must answer at once, and a browser must survive the table
_MARK = 'style="background-color: #ffe9a3; color: #1f2430; text-decoration: underline"'


def table(rows: Sequence[Row], ending: str) -> dict[str, str]:
    cells = (
        (
            str(number),
            rule,
            f"{escape(before)}<mark {_MARK}>{escape(redex)}</mark>{escape(after)}",
            escape(change),
        )
        for number, rule, _, (before, redex, after), change in rows
    )
    grid = html_table(("Step", "Rule", "Command", "Change"), cells)
    return {
        "text/plain": "\n".join([*(row.text() for row in rows), ending]),
        "text/html": f"{grid * bool(rows)}<p>{_marked(ending)}</p>",
    }


def _marked(text: str) -> str:
    opening, closing = terms.MARKS
    html = re.sub("`(.*?)`", r"<code>\1</code>", escape(text))
    return html.replace(opening, f"<mark {_MARK}>").replace(closing, "</mark>")


def show_trace(job: Job, most: int, *, unchecked: bool) -> None:
    """The steps so far are shown even if the run then fails or is stopped."""
    rows: list[Row] = []
    last: Configuration | None = None

    def work() -> None:
        nonlocal last
        last = job.start(job.prepare(unchecked=unchecked))
        for step in islice(job.steps(last), most):
            rows.append(Row.of(len(rows) + 1, step, job.source))
            last = step.after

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
            outputs.show(
                table(rows[: _ROWS_AFTER_STOP if failure.code != "stuck" else None], ending)
            )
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
    outputs.show(table(rows, ending))
