"""`%%explore`: the panes and the controls, as ipywidgets."""

from collections.abc import Callable
from html import escape
from itertools import islice
from typing import Any

import ipywidgets as widgets
from IPython.display import display

from wpp.cells.job import Job
from wpp.dynamics.narration import Row
from wpp.exploring.exploration import Exploration
from wpp_kernel.explorer.controller import Controller
from wpp_kernel.explorer.panes import BUTTONS, STYLE, TABS, UNTIL, Panes
from wpp_kernel.notebook import outputs
from wpp_kernel.notebook.trace_table import table

_STATIC_STEPS = 8
# In a reopened notebook, JupyterLab would put "model not found" where the explorer was.
_HIDE_DEAD_WIDGET = (
    "<style>.jp-OutputArea:has(.wpp-static) .jp-OutputArea-output.jupyter-widgets:not(:has(*))"
    " { display: none }</style>"
)


def _styled(widget: Any, *classes: str) -> Any:
    for name in classes:
        widget.add_class(f"wpp-{name}")
    return widget


class Explorer:
    """HTML widgets are updated in place, and only the open tab is drawn."""

    def __init__(self, exploration: Exploration) -> None:
        self.exploration, self.panes = exploration, Panes(exploration)
        self.controller = Controller(exploration, self._show, self._tell)
        self._shared = widgets.Layout()  # each widget would otherwise open a comm for its own
        self._html_style = widgets.widget_string.HTMLStyle()
        self.html = {
            name: self._html("", name)
            for name in ("status", "message", "rule", "source", "command")
        }
        self.html |= {name: self._html("", "picture", name) for name in TABS}
        self.tabs = widgets.Tab(
            [self.html[name] for name in TABS], titles=list(TABS.values()), layout=self._shared
        )
        self.tabs.observe(lambda _: self.controller.redraw(), "selected_index")
        self.view = self._box(
            widgets.VBox,
            "explorer",
            self._html(f"<style>{STYLE}</style>"),
            *self._controls(),
            self.html["rule"],
            self._box(
                widgets.HBox,
                "code",
                self._box(
                    widgets.VBox, "left", self._html("Source", "heading"), self.html["source"]
                ),
                self._box(
                    widgets.VBox,
                    "right",
                    self._html("The command that remains", "heading"),
                    self.html["command"],
                ),
            ),
            self.tabs,
        )
        self.controller.go(0)

    def _html(self, value: str, *classes: str) -> Any:
        return _styled(widgets.HTML(value, layout=self._shared, style=self._html_style), *classes)

    def _box(self, kind: Any, name: str, *children: Any) -> Any:
        return _styled(kind(children, layout=self._shared), name)

    def _controls(self) -> list[Any]:
        controller = self.controller
        narrow, look = widgets.Layout(width="66px", padding="0"), widgets.ButtonStyle()

        def button(label: str, tooltip: str, action: Callable[[], None]) -> Any:
            made = widgets.Button(description=label, tooltip=tooltip, layout=narrow, style=look)
            made.on_click(lambda _: action())
            return made

        actions: dict[str, Callable[[], None]] = {
            "First": lambda: controller.go(0),
            "Back": lambda: controller.move(-1),
            "Forward": lambda: controller.move(1),
            "Last": controller.last,
            "Play": controller.play_or_pause,
            "Over": lambda: controller.leave(out=False),
            "Out": lambda: controller.leave(out=True),
        }
        self.buttons = {label: button(label, tip, actions[label]) for label, tip in BUTTONS.items()}
        self.until = widgets.Text(
            description="Run until",
            placeholder=UNTIL,
            layout={"flex": "1 1 0", "width": "auto"},
            style={"description_width": "62px"},
        )
        go = button(
            "Go", "Run until that line, rule or change", lambda: controller.until(self.until.value)
        )
        # Enter in the box sends this event, even when the text is the same as last time.
        self.until.on_msg(lambda _, event, __: event.get("event") == "submit" and go.click())
        self.slider = widgets.IntSlider(
            1,
            min=1,
            max=1,
            description="Step",
            readout_format=",d",
            layout={"flex": "1.5 1 0", "width": "auto"},
            style={"description_width": "32px"},
        )
        self.slider.observe(self._slid, "value")
        return [
            self._box(widgets.HBox, "row", *self.buttons.values(), self.until, go),
            self._box(widgets.HBox, "row", self.slider, self.html["status"], self.html["message"]),
        ]

    def _slid(self, change: Any) -> None:
        if change.new != self.controller.position + 1:
            self.controller.go(change.new - 1)

    def _show(self, position: int) -> None:
        moment = self.exploration.moment(position)
        tab = list(TABS)[self.tabs.selected_index or 0]
        # All is drawn before any is sent, so that the panes change together.
        fresh = {
            name: getattr(self.panes, name)(moment)
            for name in (tab, "source", "command", "rule", "status")
        }
        self.slider.max = self.exploration.recording.length + 1
        self.slider.value = position + 1
        for name, html in fresh.items():
            self.html[name].value = html

    def _tell(self, message: str, busy: bool) -> None:
        self.html["message"].value = escape(message)
        self.buttons["Play"].description = "Pause" if busy else "Play"


def show_explorer(job: Job, *, unchecked: bool) -> None:
    explorer = job.do(lambda: Explorer(Exploration(job, unchecked=unchecked)))
    outputs.warn(job.warnings)
    live = explorer.view._repr_mimebundle_() | {
        "text/plain": "The W++ explorer needs a running kernel."
    }
    display(live, raw=True)
    outputs.show(_static_form(explorer.exploration))


def _static_form(exploration: Exploration) -> dict[str, str]:
    """For a saved notebook. While the explorer is on the page, its style sheet hides this."""
    recording = exploration.recording
    steps = islice(recording.steps(), min(_STATIC_STEPS, recording.length))
    rows = [Row.of(number, step, exploration.source) for number, step in enumerate(steps, 1)]
    ending = (
        exploration.moment(recording.length).sentence if recording.ended else "The run goes on."
    )
    first = f"These are the first {len(rows)} steps. " * (len(rows) < recording.length)
    bundle = table(rows, f"{first}{ending} Run the cell to explore it.")
    return bundle | {
        "text/html": f'{_HIDE_DEAD_WIDGET}<div class="wpp-static">{bundle["text/html"]}</div>'
    }
