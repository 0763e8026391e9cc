"""How results, warnings, errors and signs of life reach a notebook."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from IPython import get_ipython
from IPython.display import display

from wpp.common.errors.diagnostics import Diagnostic, WppError, render, render_all
from wpp.common.shapes.table import Table
from wpp.common.shapes.view import Shape
from wpp_kernel.files import save_picture
from wpp_kernel.notebook.requests import is_silent


class Text(str):
    """A result that a notebook shows as it is, without quotes."""

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(str(self))


def show(bundle: Mapping[str, object]) -> None:
    if not is_silent():
        display(bundle, raw=True)


def printed(text: str) -> None:
    """What the program itself printed."""
    if not is_silent():
        print(text)


def show_lines(lines: Iterable[str]) -> None:
    if text := "\n".join(lines):
        show({"text/plain": text})


def show_picture(shape: Shape, options: Mapping[str, str]) -> None:
    from wpp_kernel.diagrams.drawing import draw  # a cell with no picture does not pay for them

    picture = draw(shape, options)
    show(picture.bundle())
    if (name := options.get("--save")) is not None:
        show_lines([save_picture(picture, name, slides="--slides" in options)])


def save_table(table: Table, options: Mapping[str, str]) -> None:
    if (name := options.get("--save")) is not None:
        from wpp_kernel.diagrams.drawing import draw

        show_lines([save_picture(draw(table), name, what="the table")])


def offer_cell(text: str) -> None:
    """The front end puts it below this one."""
    shell: Any = get_ipython()
    if not is_silent():
        shell.set_next_input(text)


def warn(diagnostics: Iterable[Diagnostic]) -> None:
    if (text := render_all(list(diagnostics), colour=True)) and not is_silent():
        print(text, file=sys.stderr)


def as_cell_error(failure: WppError) -> Exception:
    """IPython takes an error's `ename` from the name of its class, so the class is made to fit."""
    last = failure.diagnostics[-1]
    lines = render(last, colour=True).split("\n")
    kind = type(last.code, (Exception,), {"_render_traceback_": lambda _: lines})
    made: Exception = kind(last.message)
    return made


@contextmanager
def signs_of_life() -> Iterator[Callable[[int], None]]:
    """One line that counts the seconds of a long run, and is emptied at the end."""
    handle = None

    def alive(seconds: int) -> None:
        nonlocal handle
        bundle = {"text/plain": f"Still running after {seconds} s. Stop interrupts it."}
        if handle is None:
            handle = display(bundle, raw=True, display_id=True)
        else:
            handle.update(bundle, raw=True)

    try:
        yield (lambda _: None) if is_silent() else alive
    finally:
        if handle is not None:
            handle.update({"text/plain": ""}, raw=True)
