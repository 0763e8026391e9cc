"""What each command of `wpp` does. `arguments` reads the call."""

import sys
from argparse import Namespace
from itertools import islice

from wpp import Result
from wpp.cells import summary
from wpp.cells.workspace import Job, Outcome, State, Workspace, cut_short
from wpp.common.errors.diagnostics import diagnostic, error
from wpp.common.parsing.parser import END, STRAY, stray_character
from wpp.common.shapes.view import View
from wpp.common.text.source import NOWHERE, Source
from wpp.dynamics import narration
from wpp.syntax.parser import PARSER
from wpp_kernel.cli.terminal import Terminal
from wpp_kernel.files import picture_saver, read_source, read_standard_input, write_file


def _source(options: Namespace) -> Source:
    return read_standard_input() if options.file == "-" else read_source(options.file)


def _finish(terminal: Terminal, outcome: Outcome) -> None:
    terminal.lines(summary.final_state(outcome))
    terminal.report(outcome.diagnostics, Result(outcome))


def run(options: Namespace, terminal: Terminal) -> None:
    outcome = Workspace().run(
        _source(options), unchecked=options.unchecked, timeout=options.timeout, alive=terminal.alive
    )
    _finish(terminal, outcome)


def check(options: Namespace, terminal: Terminal) -> None:
    outcome = Workspace().check(_source(options), terminal.alive)
    if not terminal.as_json:
        terminal.lines(summary.listing(outcome.after))
        if (type_ := outcome.program.value_type) is not None:
            terminal.lines([f"the value : {outcome.after.environment.printer.show(type_)}"])
    terminal.report(outcome.diagnostics, Result(outcome))


def trace(options: Namespace, terminal: Terminal) -> None:
    terminal.begin_steps()
    job = Job(State.empty(), _source(options), alive=terminal.alive)

    def work() -> Outcome:
        program = job.prepare(unchecked=options.unchecked)
        last = job.start(program)
        for number, step in enumerate(islice(job.steps(last), options.steps), 1):
            place, last = step.before.span, step.after
            if terminal.as_json:
                terminal.step(step.rule, place.line, place.column)
            else:
                terminal.lines([narration.Row.of(number, step, job.source).text()])
        if last.redex is not None:
            headline = f"the trace stops after {options.steps:,} steps, before the program ends"
            job.warnings.append(diagnostic("note", "limit", last.span, headline))
        return cut_short(job.outcome_on_copy(program, last), last)

    outcome = job.do(work)
    terminal.lines([""] if outcome.after.memory or outcome.value is not None else [])
    _finish(terminal, outcome)


def draw(options: Namespace, terminal: Terminal) -> None:
    from wpp.cells import views

    save = picture_saver(options.output, options.picture)
    job = Job(State.empty(), _source(options), alive=terminal.alive)

    def view() -> View:
        if options.picture == "heap":
            return View(views.heap(job.run().after))
        return (views.derivation if options.picture == "derivation" else views.cases)(
            job, whole_cell=True
        )

    job.do(lambda: view().deliver(save, must_draw=True))
    terminal.report(job.warnings)


def explore(options: Namespace, terminal: Terminal) -> None:
    from wpp_kernel.explorer.page import page

    if not options.output.lower().endswith((".html", ".htm")):
        raise error("usage", NOWHERE, f"cannot save {options.output!r}: a page is saved as `.html`")
    job = Job(State.empty(), _source(options), alive=terminal.alive)
    write_file(options.output, job.do(lambda: page(job, unchecked=options.unchecked)).encode())
    terminal.report(job.warnings)


def compile(options: Namespace, terminal: Terminal) -> None:
    from wpp_kernel.cli.companion_commands import compile_files

    compile_files(options.files, terminal)


def tokens(options: Namespace, terminal: Terminal) -> None:
    kinds = {"NAME": "name", "INT": "number"}
    for token in PARSER.tokens(_source(options)):
        if token.type == STRAY:
            raise stray_character(token.span)
        if token.type != END:
            kind = kinds.get(token.type, "keyword" if token.text.isalpha() else "symbol")
            terminal.lines([f"{f'{token.span.line}:{token.span.column}':<8}{kind:<9}{token.text}"])


def install(options: Namespace, terminal: Terminal) -> None:
    from wpp_kernel.cli import install  # Jupyter is slow to import

    place = install.install(sys.prefix if options.sys_prefix else options.prefix)
    terminal.lines([f"The W++ kernel is registered in {place}"])


def lab(options: Namespace, terminal: Terminal) -> None:
    from wpp_kernel.cli import install

    install.lab(options.arguments)
