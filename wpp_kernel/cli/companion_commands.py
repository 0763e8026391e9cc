"""The commands of `wpp`, for a file of a companion language."""

from argparse import Namespace
from typing import Any

from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.guard.task import Task
from wpp.common.shapes.view import View
from wpp.common.text.source import NOWHERE
from wpp.companions import LANGUAGES, Language
from wpp.companions.cell import Cell
from wpp_kernel.cli.terminal import Terminal
from wpp_kernel.files import language_of, picture_saver, read_source, write_file


def dispatch(language: Language, options: Namespace, terminal: Terminal) -> None:
    command = options.action.__name__
    if command == "draw" and options.picture in language.views:
        _draw(language, options, terminal)
    elif command in ("run", "check") and not getattr(options, "unchecked", False):
        _run(language, options, terminal, only_check=command == "check")
    else:
        pictures = " and ".join(
            f"`draw {v}`" for v in language.views if v in ("derivation", "heap", "cases")
        )
        raise error(
            "usage", NOWHERE, f"a file of {language.title} takes only `run`, `check` and {pictures}"
        )


def _run(language: Language, options: Namespace, terminal: Terminal, *, only_check: bool) -> None:
    width = limits.JSON_CHARACTERS if terminal.as_json else limits.SCREEN_CHARACTERS
    timeout = getattr(options, "timeout", None)
    cell = language.cell(
        read_source(options.file), width=width, timeout=timeout, alive=terminal.alive
    )
    failure = cell.attempt(only_check=only_check)
    terminal.output(cell.output)
    if failure:
        raise failure
    terminal.lines(cell.declared)
    terminal.lines([] if cell.value is None or cell.value_is_shown else [cell.value])
    terminal.report(cell.warnings, cell)


def _draw(language: Language, options: Namespace, terminal: Terminal) -> None:
    save = picture_saver(options.output, options.picture)
    cell = language.cell(read_source(options.file), views=[options.picture], alive=terminal.alive)
    failure = cell.attempt()

    def view() -> View:
        shown = cell.view(options.picture) if cell.views else None
        return View(None, failure, shown) if isinstance(shown, str) else View(shown, failure)

    Task(cell.source).do(lambda: view().deliver(save, must_draw=True))
    terminal.report(cell.warnings)


def compile_files(names: list[str], terminal: Terminal) -> None:
    """A file that fails does not keep the others from being compiled."""
    for name in names:
        if language_of(name) is not LANGUAGES["uwu"]:
            raise error(
                "usage", NOWHERE, f"cannot compile {name!r}: only `.uwu` files become JavaScript"
            )
    failures = [failure for name in names if (failure := _compile(name, terminal))]
    for failure in failures[:-1]:
        terminal.report(failure.diagnostics)
    if failures:
        raise failures[-1]


def _compile(name: str, terminal: Terminal) -> WppError | None:
    cell: Cell[Any] = LANGUAGES["uwu"].cell(read_source(name), views=["js"])
    if not (failure := cell.attempt(only_check=True)):
        write_file(f"{name}.js", str(Task(cell.source).do(lambda: cell.view("js"))).encode())
        terminal.report(cell.warnings)
    return failure
