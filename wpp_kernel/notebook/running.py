"""Runs or draws a cell of any language, and shows what came of it."""

from collections.abc import Mapping, Sequence
from functools import partial

from wpp.cells.workspace import Workspace
from wpp.common import limits
from wpp.common.errors.wording import some
from wpp.common.guard.task import Task
from wpp.common.shapes.table import Table
from wpp.common.shapes.view import PICTURES, Shown
from wpp.common.text.source import Source
from wpp.languages import Language
from wpp_kernel.notebook import outputs, tables
from wpp_kernel.notebook.outputs import Text


def show_view(shown: Shown | None, options: Mapping[str, str]) -> None:
    if isinstance(shown, str):
        outputs.show_lines([shown.rstrip()])
        if "--save" in options:
            outputs.show_lines(["There is nothing to save."])
    elif isinstance(shown, Table):
        outputs.show(tables.bundle(shown))
        outputs.save_table(shown, options)
    elif shown is not None:
        outputs.show_picture(shown, options)


def saved_views(asked: Sequence[str]) -> list[str]:
    """What `--save` can mean: the pictures, or if there is none, the table of steps."""
    return [view for view in asked if view in PICTURES] or [v for v in asked if v == "steps"]


def run_cell(
    language: Language,
    workspace: Workspace,
    source: Source,
    options: Mapping[str, str] = {},
) -> Text | None:
    """Shows the views and the output, and only then gives the error, if there is one."""
    views = [view for view in language.views if f"--{view}" in options]
    unchecked = "--unchecked" in options
    with outputs.signs_of_life() as alive:
        state = workspace.states.get(language.name)
        cell = language.cell(source, state, views, unchecked=unchecked, alive=alive)
        failure = cell.attempt()

    def show_views() -> None:
        for name in cell.views:
            show_view(cell.view(name), options if name in saved_views(views) else {})

    if cell.views:
        Task(cell.source).do(show_views)
    if cell.output:
        outputs.printed(
            "\n".join(some(cell.output, len(cell.output), "line", limits.LISTED_OUTPUT))
        )
    if failure:
        raise failure
    workspace.states = workspace.states.set(language.name, cell.state)
    outputs.warn(cell.warnings)
    lines, value = cell.changes()
    outputs.show_lines(lines)
    return None if value is None else Text(value)


def draw_cell(
    language: Language, workspace: Workspace, source: Source, view: str, options: Mapping[str, str]
) -> Text | None:
    """One view of a cell, which leaves nothing behind."""
    with outputs.signs_of_life() as alive:
        cell = language.cell(source, workspace.states.get(language.name), [view], alive=alive)
        text = cell.draw(
            partial(outputs.show_picture, options=options), must_draw="--save" in options
        )
    outputs.warn(cell.warnings)
    return None if text is None else Text(text)
