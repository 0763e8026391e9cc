"""A cell of a companion language in a notebook."""

from wpp.cells.workspace import Workspace
from wpp.common import limits
from wpp.common.errors.wording import some
from wpp.common.guard.task import Task
from wpp.companions import Language
from wpp_kernel.notebook import outputs
from wpp_kernel.notebook.invocation import Invocation
from wpp_kernel.notebook.outputs import Text

_TEXT_VIEWS = ("steps", "js")


def usage(language: Language) -> str:
    return f"%%{language.name} {' '.join(f'[--{view}]' for view in language.views)} [--save FILE]"


def run_companion(language: Language, workspace: Workspace, call: Invocation) -> Text | None:
    """Shows the views and the output, and only then gives the error, if there is one."""
    views = [view for view in language.views if f"--{view}" in call.options]
    save = call.options.get("--save")
    if save is not None and sum(view not in _TEXT_VIEWS for view in views) != 1:
        raise call.misuse("`--save` needs exactly one option that draws a picture")
    with outputs.signs_of_life() as alive:
        cell = language.cell(
            call.source, workspace.companions.get(language.name), views, alive=alive
        )
        failure = cell.attempt()

    def show_views() -> None:
        for name in cell.views:
            if isinstance(shown := cell.view(name), str):
                outputs.show_lines([shown.rstrip()])
            elif shown is not None:
                outputs.show_picture(shown, save)

    Task(cell.source).do(show_views)
    if cell.output:
        print("\n".join(some(cell.output, len(cell.output), "line", limits.LISTED_OUTPUT)))
    if failure:
        raise failure
    workspace.companions = workspace.companions.set(language.name, cell.state)
    outputs.warn(cell.warnings)
    outputs.show_lines(some(cell.declared, len(cell.declared), "line", limits.LISTED_OUTPUT))
    return None if cell.value is None or cell.value_is_shown else Text(cell.value)
