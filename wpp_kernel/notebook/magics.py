"""The magics. The W++ kernel and the extension for Python kernels both run these."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple
from unicodedata import normalize

from wpp.cells import summary, views
from wpp.cells.workspace import Job, Workspace
from wpp.common import limits
from wpp.common.errors.wording import did_you_mean, quote
from wpp.common.shapes.view import View
from wpp.common.text.source import Source
from wpp.companions import LANGUAGES
from wpp.dynamics.values import show_value
from wpp.rules import sheet
from wpp_kernel.files import read_source
from wpp_kernel.notebook import outputs
from wpp_kernel.notebook.companion_cells import run_companion, usage
from wpp_kernel.notebook.invocation import Invocation
from wpp_kernel.notebook.outputs import Text

_Run = Callable[[Workspace, Invocation], Text | None]


class Magic(NamedTuple):
    usage: str
    help: str
    run: _Run

    @property
    def described(self) -> str:
        return f"{self.usage}\n    {self.help}"


MAGICS: dict[str, Magic] = {}

# In the W++ kernel these of IPython's own magics are about W++.
ALIASES = {"%who": "env", "%whos": "env", "%reset": "reset", "%run": "run"}


def magic(usage: str) -> Callable[[_Run], _Run]:
    """Registers a magic. The usage gives its name and options, and the docstring its help."""

    def register(run: _Run) -> _Run:
        MAGICS[usage.split()[0]] = Magic(usage, run.__doc__ or "", run)
        return run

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


def _draw(workspace: Workspace, call: Invocation, view: Callable[[Job], View]) -> Text | None:
    """Shows the picture, saves it if asked, and only then gives the error, if there is one."""
    save = call.options.get("--save")

    def work() -> str | None:
        return view(job).deliver(partial(outputs.show_picture, save=save), must_draw=bool(save))

    with outputs.signs_of_life() as alive:
        job = Job(workspace.state, call.source, alive=alive)
        result = job.do(work)
    outputs.warn(job.warnings)
    return None if result is None else Text(result)


@magic("%typeof [--short] [--save FILE] EXPR")
def _typeof(workspace: Workspace, call: Invocation) -> Text | None:
    """The type of an expression or a function, and its derivation. `--short`: the type alone."""
    if "--short" not in call.options:
        return _draw(workspace, call, partial(views.derivation, whole_cell=False))
    if "--save" in call.options:
        raise call.misuse("`--short` draws no picture for `--save` to save")
    job = Job(workspace.state, call.source)
    type_ = job.do(job.type_of)
    outputs.warn(job.warnings)
    return Text(type_)


@magic("%%typeof [--save FILE]")
def _typeof_cell(workspace: Workspace, call: Invocation) -> Text | None:
    """The derivation of a whole cell, without running it."""
    return _draw(workspace, call, partial(views.derivation, whole_cell=True))


@magic("%heap [--save FILE] [NAME…]")
def _heap(workspace: Workspace, call: Invocation) -> Text | None:
    """Memory and heap, or the part that those variables reach."""
    names = normalize("NFC", call.words).replace(",", " ").split()
    return _draw(workspace, call, lambda job: View(views.heap(job.state, workspace.last, names)))


@magic("%cases [--save FILE] EXPR")
@magic("%%cases [--save FILE]")
def _cases(workspace: Workspace, call: Invocation) -> Text | None:
    """The decision tree of each `case` in an expression, a function or a cell. Runs nothing."""
    return _draw(workspace, call, partial(views.cases, whole_cell=call.is_cell))


@magic("%trace [--steps N] [--unchecked] EXPR")
@magic("%%trace [--steps N] [--unchecked]")
def _trace(workspace: Workspace, call: Invocation) -> None:
    """The small steps as a table: 200 unless `--steps` says otherwise. Runs on a copy."""
    from wpp_kernel.notebook.trace_table import show_trace

    steps, unchecked = call.number("--steps", limits.TRACE_STEPS), "--unchecked" in call.options
    with outputs.signs_of_life() as alive:
        show_trace(Job(workspace.state, call.source, alive=alive), steps, unchecked=unchecked)


@magic("%%explore [--unchecked]")
def _explore(workspace: Workspace, call: Invocation) -> None:
    """Steps through the cell, forwards and backwards. Runs on a copy."""
    from wpp_kernel.explorer.widget import show_explorer  # only this pays for the widgets

    show_explorer(Job(workspace.state, call.source), unchecked="--unchecked" in call.options)


@magic("%rules [--save FILE] [NAME…]")
def _rules(workspace: Workspace, call: Invocation) -> Text | None:
    """All the rules, or some, such as `T-Plus`, or a topic: `typing`, `subtyping`, `evaluation`."""
    return _draw(workspace, call, lambda _: View(sheet.sheet(call.words)))


@magic("%wpp env | reset | run FILE | help")
def _manage(workspace: Workspace, call: Invocation) -> Text | None:
    """Lists what is defined; forgets it; runs a file as a cell; lists the magics."""
    match call.words.split(maxsplit=1):
        case ["env"]:
            outputs.show_lines(summary.listing(workspace.state) or ["Nothing is defined."])
        case ["reset"]:
            workspace.reset()
            outputs.show_lines(["All types, functions, variables and heap cells are forgotten."])
        case ["run", name]:
            return run_cell(workspace, read_source(name.strip("\"'")))
        case ["help"] | []:
            outputs.show_lines(m.described for m in MAGICS.values())
        case ["run"]:
            raise call.misuse("`run` needs the name of a file")
        case [word, *_]:
            near = did_you_mean(word, ["env", "reset", "run", "help"])
            hint = near or "For a cell of W++, write `%%wpp` on a line of its own."
            raise call.misuse(f"`%wpp` does not know {quote(call.words)}", hint)
    return None


MAGICS |= {
    f"%%{name}": Magic(
        usage(language), f"A cell of {language.title}.", partial(run_companion, language)
    )
    for name, language in LANGUAGES.items()
}
