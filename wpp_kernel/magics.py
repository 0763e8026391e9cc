"""The magics. The W++ kernel and the extension for Python kernels both run these."""

from collections.abc import Callable
from typing import NamedTuple

from wpp import summary
from wpp.common.source import Source
from wpp.common.wording import did_you_mean, quote
from wpp.dynamics.values import show_value
from wpp.workspace import Job, Workspace
from wpp_kernel import outputs
from wpp_kernel.files import read_source
from wpp_kernel.invocation import Invocation
from wpp_kernel.outputs import Text


class Magic(NamedTuple):
    usage: str
    help: str
    run: Callable[[Workspace, Invocation], Text | None]


MAGICS: dict[str, Magic] = {}


def magic(usage: str) -> Callable[[Callable[[Workspace, Invocation], Text | None]], None]:
    """Registers a magic. The usage gives its name and options, and the docstring its help."""

    def register(run: Callable[[Workspace, Invocation], Text | None]) -> None:
        MAGICS[usage.split()[0]] = Magic(usage, run.__doc__ or "", run)

    return register


def run_cell(workspace: Workspace, source: Source, *, unchecked: bool = False) -> Text | None:
    with outputs.signs_of_life() as alive:
        outcome = workspace.run(source, unchecked=unchecked, alive=alive)
    outputs.warn(outcome.diagnostics)
    outputs.show_lines(summary.changes(outcome))
    return None if outcome.value is None else Text(show_value(outcome.value))


@magic("%%wpp [--unchecked]")
def _cell(workspace: Workspace, call: Invocation) -> Text | None:
    """Runs the cell as W++. `--unchecked` skips typing, runs on a copy and leaves nothing."""
    return run_cell(workspace, call.source, unchecked="--unchecked" in call.options)


@magic("%typeof [--short] EXPR")
def _typeof(workspace: Workspace, call: Invocation) -> Text:
    """The type of an expression, or the signature of a function. Evaluates nothing."""
    job = Job(workspace.state, call.source)
    type_ = job.do(job.type_of)
    outputs.warn(job.warnings)
    return Text(type_)


@magic("%wpp env | reset | run FILE | help")
def _manage(workspace: Workspace, call: Invocation) -> Text | None:
    """Lists what is defined; forgets it; runs a file as a cell; lists the magics."""
    match call.source.text.split(maxsplit=1):
        case ["env"]:
            outputs.show_lines(summary.listing(workspace.state) or ["Nothing is defined."])
        case ["reset"]:
            workspace.reset()
            outputs.show_lines(["All types, functions, variables and heap cells are forgotten."])
        case ["run", name]:
            return run_cell(workspace, read_source(name.strip("\"'")))
        case ["help"] | []:
            outputs.show_lines(f"{m.usage}\n    {m.help}" for m in MAGICS.values())
        case ["run"]:
            raise call.misuse("`run` needs the name of a file")
        case [word, *_]:
            near = did_you_mean(word, ["env", "reset", "run", "help"])
            hint = near or "For a cell of W++, write `%%wpp` on a line of its own."
            raise call.misuse(f"`%wpp` does not know {quote(call.source.text)}", hint)
    return None
