"""What each command of `wpp` does. `arguments` reads the call."""

import sys
from argparse import Namespace
from itertools import islice
from typing import Any

from wpp import Diagnostic, Result, WppError
from wpp.cells import summary
from wpp.cells.job import Job, Outcome, State, cut_short
from wpp.common.errors.diagnostics import diagnostic, error
from wpp.common.guard.task import Task
from wpp.common.parsing.parser import END, STRAY, stray_character
from wpp.common.shapes.view import PICTURES, Shape, picture_of_option
from wpp.common.text.source import NOWHERE, Source
from wpp.languages import COMPANIONS, WPP, Language, language_of
from wpp.syntax.parser import program_tokens
from wpp_kernel.cli.terminal import Terminal
from wpp_kernel.files import read_source, read_standard_input, save_picture, write_file


def _source(options: Namespace) -> Source:
    return read_standard_input() if options.file == "-" else read_source(options.file)


def _refuse(language: Language) -> WppError:
    pictures = " and ".join(f"`draw {view}`" for view in language.views if view in PICTURES)
    headline = f"a file of {language.title} takes only `run`, `check` and {pictures}"
    return error("usage", NOWHERE, headline)


def _require_wpp(options: Namespace) -> None:
    if (language := language_of(options.file)) is not WPP:
        raise _refuse(language)


def _report(options: Namespace, terminal: Terminal, *, only_check: bool, **how: Any) -> None:
    if options.more:
        return _report_project([options.file, *options.more], terminal, how.get("timeout"))
    cell = language_of(options.file).cell(
        _source(options), width=terminal.width, alive=terminal.alive, **how
    )
    failure = cell.attempt(only_check=only_check)
    terminal.output(cell.output)
    if failure:
        raise failure
    terminal.lines(cell.listing())
    return terminal.report(cell.warnings, cell.results())


def _report_project(files: list[str], terminal: Terminal, timeout: float | None) -> None:
    """The files follow one another, as cells do."""
    language, state, warnings, types = COMPANIONS["eml"], None, list[Diagnostic](), dict[str, str]()
    for name in files:
        if language_of(name) is not language:
            headline = f"only `.eml` files can be given together, and {name!r} is none"
            raise error("usage", NOWHERE, headline)
    terminal.names_files = True
    for name in files:
        cell = language.cell(read_source(name), state, width=terminal.width, timeout=timeout)
        if failure := cell.attempt():
            raise WppError([*warnings, *failure.diagnostics])
        terminal.lines([f"(* {name} *)", *cell.listing()])
        state, warnings = cell.state, warnings + cell.warnings
        types |= cell.results().types
    cell.results().types.update(types)
    terminal.report(warnings, cell.results())


def run(options: Namespace, terminal: Terminal) -> None:
    if options.unchecked:
        _require_wpp(options)
    how = {"unchecked": options.unchecked, "timeout": options.timeout}
    _report(options, terminal, only_check=False, **how)


def check(options: Namespace, terminal: Terminal) -> None:
    _report(options, terminal, only_check=True)


def draw(options: Namespace, terminal: Terminal) -> None:
    from wpp_kernel.diagrams import drawing
    from wpp_kernel.diagrams.picture import check_ending

    language = language_of(options.file)
    if options.picture not in language.views:
        raise _refuse(language)
    looks = dict.fromkeys(options.looks, "")
    if options.depth is not None:
        looks["--depth"] = str(options.depth)
    for option in looks:
        if (picture := picture_of_option(option)) != options.picture:
            raise error("usage", NOWHERE, f"`{option}` goes with `draw {picture}`")
    check_ending(options.output, tex=options.picture == "derivation")  # before anything has run

    def save(shape: Shape) -> None:
        slides = "--slides" in looks
        saved = save_picture(drawing.draw(shape, looks), options.output, slides=slides)
        if slides:  # otherwise the one file is the one that was asked for
            terminal.lines([saved])

    cell = language.cell(_source(options), views=[options.picture], alive=terminal.alive)
    cell.draw(save, must_draw=True)
    terminal.report(cell.warnings)


def trace(options: Namespace, terminal: Terminal) -> None:
    from wpp.cells import typed_runs
    from wpp.dynamics import narration

    _require_wpp(options)
    if options.types and options.unchecked:
        raise error("usage", NOWHERE, typed_runs.NEEDS_TYPES)
    terminal.begin_steps()
    job = Job(State.empty(), _source(options), alive=terminal.alive)

    def work() -> Outcome:
        program = job.prepare(unchecked=options.unchecked)
        last = job.start(program)
        steps, row = typed_runs.steps(job, program, last, typed=options.types), None
        for number, (step, misfit) in enumerate(islice(steps, options.steps), 1):
            place, last = step.before.span, step.after
            if terminal.as_json:
                terminal.step(
                    step.rule, place.line, place.column, None if misfit is None else not misfit
                )
            else:
                before, row = row, narration.Row.of(number, step, job.source, misfit)
                terminal.lines(row.lines(before))
        if last.redex is not None:
            headline = f"the trace stops after {options.steps:,} steps, before the program ends"
            job.warnings.append(diagnostic("note", "limit", last.span, headline))
        return cut_short(job.outcome_on_copy(program, last), last)

    outcome = job.do(work)
    terminal.lines([""] if outcome.after.memory or outcome.value is not None else [])
    terminal.lines(summary.final_state(outcome))
    terminal.report(outcome.diagnostics, Result(outcome))


def explore(options: Namespace, terminal: Terminal) -> None:
    from wpp_kernel.explorer.page import page

    _require_wpp(options)
    if not options.output.lower().endswith((".html", ".htm")):
        raise error("usage", NOWHERE, f"cannot save {options.output!r}: a page is saved as `.html`")
    job = Job(State.empty(), _source(options), alive=terminal.alive)
    write_file(options.output, job.do(lambda: page(job, unchecked=options.unchecked)).encode())
    terminal.report(job.warnings)


def compile(options: Namespace, terminal: Terminal) -> None:
    """A file that fails does not keep the others from being compiled."""
    for name in options.files:
        if "js" not in language_of(name).views:
            headline = f"cannot compile {name!r}: only `.uwu` files become JavaScript"
            raise error("usage", NOWHERE, headline)
    failures = [failure for name in options.files if (failure := _compile(name, terminal))]
    for failure in failures[:-1]:
        terminal.report(failure.diagnostics)
    if failures:
        raise failures[-1]


def _compile(name: str, terminal: Terminal) -> WppError | None:
    cell = language_of(name).cell(read_source(name), views=["js"])
    if not (failure := cell.attempt(only_check=True)):
        write_file(f"{name}.js", str(Task(cell.source).do(lambda: cell.view("js"))).encode())
        terminal.report(cell.warnings)
    return failure


def tokens(options: Namespace, terminal: Terminal) -> None:
    _require_wpp(options)
    kinds = {"NAME": "name", "INT": "number"}
    for token in program_tokens(_source(options)):
        if token.type == STRAY:
            raise stray_character(token.span)
        if token.type != END:
            kind = kinds.get(token.type, "keyword" if token.text.isalpha() else "symbol")
            terminal.lines([f"{f'{token.span.line}:{token.span.column}':<8}{kind:<9}{token.text}"])


def help(options: Namespace, terminal: Terminal) -> None:
    from wpp_kernel import pages

    if options.words:
        terminal.lines([pages.page(" ".join(options.words), "wpp help")])
    else:
        terminal.lines([pages.listing("wpp help"), "`wpp --help` lists the commands."])


def install(options: Namespace, terminal: Terminal) -> None:
    from wpp_kernel.cli import install  # Jupyter is slow to import

    place = install.install(sys.prefix if options.sys_prefix else options.prefix)
    terminal.lines([f"The W++ kernel is registered in {place}"])


def lab(options: Namespace, terminal: Terminal) -> None:
    from wpp_kernel.cli import install

    install.lab(options.arguments)
