"""A cell's run, with each configuration typed as it is reached."""

from collections.abc import Iterator

from wpp.cells.job import Job, Program, State
from wpp.common import limits
from wpp.dynamics.configuration import Configuration
from wpp.dynamics.machine import Step
from wpp.safety.monitor import NONE, Misfits, Monitor

NEEDS_TYPES = "`--types` does not go with `--unchecked`: such a run has no Γ and no Σ"


def monitor_of(state: State, program: Program, start: Configuration) -> tuple[Monitor, Misfits]:
    """For a run of a checked program, and what does not fit at its start.

    In a large state that only sound cells have made, all fits, and nothing is looked at.
    """
    monitor = Monitor(state.environment, program.environment.printer)
    large = state.heap.size + len(state.memory) > limits.RECHECKED_VALUES
    return monitor, NONE if large and not state.unsound else monitor.misfits(start)


def steps(
    job: Job, program: Program, start: Configuration, *, typed: bool
) -> Iterator[tuple[Step, str | None]]:
    """If `typed`, each step with why the configuration after it is not typed, or "" if it is."""
    if not typed:
        yield from ((step, None) for step in job.steps(start))
        return
    monitor, misfits = monitor_of(job.state, program, start)
    for step in job.steps(start):
        misfit = monitor.verdict(step.after, misfits := monitor.after(step, misfits))
        yield step, misfit.reason if misfit else ""
