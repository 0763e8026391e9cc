"""`%%explore`: the explorer in a notebook."""

from itertools import islice
from typing import Any
from weakref import WeakValueDictionary

import anywidget
import traitlets
from IPython import get_ipython

from wpp.cells.job import Job, State
from wpp.common.text.source import Source
from wpp.dynamics.narration import Row
from wpp.exploring.exploration import Exploration
from wpp_kernel.explorer import assets
from wpp_kernel.explorer.controller import Controller, Update
from wpp_kernel.notebook import outputs, requests
from wpp_kernel.notebook.trace_table import table

_STATIC_STEPS = 8
# In a reopened notebook, JupyterLab would say "Loading widget..." or "model not found" above it.
_HIDE_DEAD_WIDGET = (
    "<style>.jp-OutputArea:has(.wpp-static) .jp-OutputArea-output"
    ":is(.jupyter-widgets, .lm-Panel):not(:has(*)) { display: none }</style>"
)


class Explorer(anywidget.AnyWidget):
    """`first` is the first screen, which shows even while the kernel is busy with later cells."""

    _esm = assets.script("widget.js")
    _css = assets.style_sheet()
    first = traitlets.Dict().tag(sync=True)

    def __init__(self, exploration: Exploration) -> None:
        self._first: Update | None = None
        self.controller: Controller | None = Controller(exploration, self._deliver)
        self.controller.obey("show")
        super().__init__(first=self._first)
        self.on_msg(self._obey)

    def _deliver(self, update: Update) -> None:
        if self._first is None:
            self._first = update
        else:
            self.send(update)

    def _obey(self, _: object, request: dict[str, Any], buffers: object) -> None:
        if request.get("command") == "close":
            self.close()
        elif self.controller is not None:
            if isinstance(position := request.get("position"), int):
                self.controller.position = position  # the browser takes small steps by itself
            self.controller.obey(
                str(request.get("command")), request.get("argument"), str(request.get("tab"))
            )

    def close(self) -> None:
        """Frees the record."""
        if self.controller is not None:
            self.controller.stop()
        self.controller = None
        if self.comm is not None:
            self.layout.close()  # a widget of its own, which would otherwise stay for ever
        super().close()


# The explorer that each cell of the notebook has made, by the id of the cell.
_by_cell: WeakValueDictionary[str, Explorer] = WeakValueDictionary()


def _close_earlier(cell: Any) -> None:
    """The browser says when an explorer is cleared, but it may have been closed since."""
    if (earlier := _by_cell.pop(cell.cell_id or "", None)) is not None:
        earlier.close()


def show_explorer(state: State, source: Source, *, unchecked: bool) -> None:
    with outputs.signs_of_life() as alive:
        job = Job(state, source, alive=alive)
        exploration = job.do(lambda: Exploration(job, unchecked=unchecked))
        if requests.is_silent():
            return
        with requests.unrecorded():
            explorer = job.do(lambda: Explorer(exploration))
    shell: Any = get_ipython()
    if cell := requests.cell_id():
        _by_cell[cell] = explorer
        if _close_earlier not in shell.events.callbacks["pre_run_cell"]:
            shell.events.register("pre_run_cell", _close_earlier)
    outputs.warn(job.warnings)
    view = {"version_major": 2, "version_minor": 1, "model_id": explorer.model_id}
    text = "The W++ explorer needs a running kernel."
    outputs.show({"application/vnd.jupyter.widget-view+json": view, "text/plain": text})
    outputs.show(_static_form(exploration))


def _static_form(exploration: Exploration) -> dict[str, str]:
    """For a saved notebook. While the explorer is on the page, its style sheet hides this."""
    recording = exploration.recording
    steps = islice(recording.steps(), min(_STATIC_STEPS, recording.length))
    rows = [Row.of(number, step, exploration.source) for number, step in enumerate(steps, 1)]
    ending = (
        exploration.sentence(exploration.moment(recording.length))
        if recording.ended
        else "The run goes on."
    )
    first = f"These are the first {len(rows)} steps. " * (len(rows) < recording.length)
    bundle = table(rows, f"{first}{ending} To explore it, run the cell again.")
    return bundle | {
        "text/html": f'{_HIDE_DEAD_WIDGET}<div class="wpp-static">{bundle["text/html"]}</div>'
    }
