"""The magics. The W++ kernel and the extension for Python kernels both run these."""

from collections.abc import Callable
from functools import partial
from random import randrange
from typing import NamedTuple
from unicodedata import normalize

from wpp.cells import summary, views
from wpp.cells.invocation import Invocation, file_name
from wpp.cells.job import Job
from wpp.cells.workspace import Workspace
from wpp.common import limits
from wpp.common.errors.wording import did_you_mean, quote, series
from wpp.common.guard.task import Task
from wpp.common.shapes.view import OPTIONS, View, picture_of_option
from wpp.exercises import USAGES
from wpp.languages import COMPANIONS, WPP, Language, language_of
from wpp.rules import sheet
from wpp_kernel import pages
from wpp_kernel.files import read_source
from wpp_kernel.notebook import outputs
from wpp_kernel.notebook.outputs import Text
from wpp_kernel.notebook.running import draw_cell, run_cell, saved_views, show_view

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


@magic("%%wpp [--unchecked]")
def _cell(workspace: Workspace, call: Invocation) -> Text | None:
    """Runs the cell as W++. `--unchecked` skips typing, runs on a copy and leaves nothing."""
    return run_cell(WPP, workspace, call.source, call.options)


def _draw(workspace: Workspace, call: Invocation, view: Callable[[Job], View]) -> Text | None:
    """Shows the picture, saves it if asked, and only then gives the error, if there is one."""
    show = partial(outputs.show_picture, options=call.options)

    def work() -> str | None:
        return view(job).deliver(show, must_draw="--save" in call.options)

    with outputs.signs_of_life() as alive:
        job = Job(workspace.state, call.source, alive=alive)
        result = job.do(work)
    outputs.warn(job.warnings)
    return None if result is None else Text(result)


@magic(f"%typeof [--short] {OPTIONS['derivation']} [--save FILE] EXPR")
def _typeof(workspace: Workspace, call: Invocation) -> Text | None:
    """The type of an expression or a function, and its derivation. `--short`: the type alone."""
    if "--short" not in call.options:
        return _draw(workspace, call, views.derivation)
    if "--save" in call.options:
        raise call.misuse("`--short` draws no picture for `--save` to save")
    job = Job(workspace.state, call.source)
    type_ = job.do(job.type_of)
    outputs.warn(job.warnings)
    return Text(type_)


@magic(f"%%typeof {OPTIONS['derivation']} [--save FILE]")
def _typeof_cell(workspace: Workspace, call: Invocation) -> Text | None:
    """The derivation of a whole cell, without running it. `--all`: routine side proofs too."""
    return draw_cell(WPP, workspace, call.source, "derivation", call.options)


@magic(f"%heap {OPTIONS['heap']} [--save FILE] [NAME…]")
def _heap(workspace: Workspace, call: Invocation) -> Text | None:
    """Memory and heap, or the part that those variables reach. `--live` hides garbage."""
    names = normalize("NFC", call.words).replace(",", " ").split()
    return _draw(workspace, call, lambda job: View(views.heap(job.state, workspace.last, names)))


@magic("%cases [--save FILE] EXPR")
@magic("%%cases [--save FILE]")
def _cases(workspace: Workspace, call: Invocation) -> Text | None:
    """The decision tree of each `case` in an expression, a function or a cell. Runs nothing."""
    if call.is_cell:
        return draw_cell(WPP, workspace, call.source, "cases", call.options)
    return _draw(workspace, call, views.cases)


@magic("%trace [--steps N] [--types] [--unchecked] [--save FILE] EXPR")
@magic("%%trace [--steps N] [--types] [--unchecked] [--save FILE]")
def _trace(workspace: Workspace, call: Invocation) -> None:
    """The small steps as a table: 200 unless `--steps` says otherwise. `--types` types each."""
    from wpp.cells.typed_runs import NEEDS_TYPES
    from wpp_kernel.notebook.trace_table import show_trace

    steps = call.number("--steps", limits.TRACE_STEPS)
    if "--unchecked" in call.options and "--types" in call.options:
        raise call.misuse(NEEDS_TYPES)
    with outputs.signs_of_life() as alive:
        job = Job(workspace.state, call.source, alive=alive)
        show_trace(job, steps, call.options)


@magic("%%explore [--unchecked]")
def _explore(workspace: Workspace, call: Invocation) -> None:
    """Steps through the cell, forwards and backwards. Runs on a copy."""
    from wpp_kernel.explorer.widget import show_explorer  # only this pays for the widgets

    show_explorer(workspace.state, call.source, unchecked="--unchecked" in call.options)


def _mark(workspace: Workspace, call: Invocation) -> Text | None:
    from wpp.exercises.marking import mark

    with outputs.signs_of_life() as alive:
        marks = mark(workspace, call, alive=alive)
    Task(call.source).do(lambda: show_view(marks.shown, call.options))
    if marks.failure:
        raise marks.failure
    return None if marks.value is None else Text(marks.value)


MAGICS |= {
    name: Magic(USAGES[name], help_, _mark)
    for name, help_ in (
        ("%%derive", "Marks your derivation: `e : τ  by RULE`, with its premises indented below."),
        ("%%reduce", "Marks your small steps: a phrase, and then lines of `|-> e  by RULE`."),
        ("%expect", "A test: `EXPR => VALUE`, `EXPR : TYPE`, or that an exercise is complete."),
        ("%%expect", "Lines of `%expect` below code of their own. `--points` gives a score."),
    )
}


@magic("%practice KIND [--level N] [--seed N]")
def _practice(workspace: Workspace, call: Invocation) -> Text:
    """A fresh exercise, in a new cell: `derive`, `subtype` or `reduce`, at level 1, 2 or 3."""
    from wpp.exercises import practice

    kind, *more = call.words.split() or [""]
    if kind not in practice.KINDS:
        kinds = series([quote(each) for each in practice.KINDS], "or")
        raise call.misuse(f"say what to practise: {kinds}", did_you_mean(kind, practice.KINDS))
    if more:  # as in `derive 2`, or `derive level 2`
        call.options["--level"] = " ".join(more).removeprefix("level ")
    level, seed = call.number("--level", 1), call.number("--seed", randrange(10**6))
    if level not in practice.SIZES:
        raise call.misuse("the level is 1, 2 or 3")
    text = Task(call.source).do(lambda: practice.exercise(kind, level, seed))
    outputs.offer_cell(text)
    return Text(text)


@magic("%safety [--seed N] [--seconds N] [--save FILE] [CHANGE, …]")
@magic(USAGES["%%safety"])
def _safety(workspace: Workspace, call: Invocation) -> Text | None:
    """Changes a rule, as in `flip W-Call 2`. Finds a program that gets stuck, or tries yours."""
    from wpp_kernel.notebook.safety import safety

    return safety(call)


@magic("%rules [--save FILE] [NAME…]")
def _rules(workspace: Workspace, call: Invocation) -> Text | None:
    """All the rules; or some, such as `T-Plus`; a topic, such as `typing`; or a language: `uwu`."""
    return _draw(workspace, call, lambda _: View(sheet.sheet(call.words)))


@magic("%wpp env | reset | run FILE | help [PAGE]")
def _manage(workspace: Workspace, call: Invocation) -> Text | None:
    """Lists what is defined; forgets it; runs a file; lists the magics, or shows the manual."""
    match call.words.split(maxsplit=1):
        case ["env"]:
            outputs.show_lines(summary.listing(workspace.state) or ["Nothing is defined."])
        case ["reset"]:
            workspace.reset()
            outputs.show_lines(["All types, functions, variables and heap cells are forgotten."])
        case ["run", _]:
            file = file_name(call.typed.partition("run")[2])
            return run_cell(language_of(file), workspace, read_source(file))
        case ["help"] | []:
            outputs.show_lines(
                [*(m.described for m in MAGICS.values()), pages.listing("%wpp help")]
            )
        case ["help", words]:
            text = pages.page(words, "%wpp help")
            outputs.show({"text/plain": text, "text/markdown": text})
        case ["run"]:
            raise call.misuse("`run` needs the name of a file")
        case [word, *_]:
            near = did_you_mean(word, ["env", "reset", "run", "help"])
            hint = near or "For a cell of W++, write `%%wpp` on a line of its own."
            raise call.misuse(f"`%wpp` does not know {quote(call.words)}", hint)
    return None


def _companion(language: Language, workspace: Workspace, call: Invocation) -> Text | None:
    asked = [view for view in language.views if f"--{view}" in call.options]
    if "--save" in call.options and len(saved_views(asked)) != 1:
        raise call.misuse("`--save` needs exactly one option that draws a picture or a table")
    for option in call.options:
        if (view := picture_of_option(option)) and view not in asked:
            raise call.misuse(f"`{option}` goes with `--{view}`")
    return run_cell(language, workspace, call.source, call.options)


def _usage(language: Language) -> str:
    options = [f"[--{view}]" for view in language.views]
    options += [OPTIONS[view] for view in language.views if view in OPTIONS]
    return f"%%{language.name} {' '.join(options)} [--save FILE]"


MAGICS |= {
    f"%%{name}": Magic(
        _usage(language),
        f"A cell of {language.title}.",
        partial(_companion, language),
    )
    for name, language in COMPANIONS.items()
}
