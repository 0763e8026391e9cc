"""The stack as HTML."""

import re
from functools import lru_cache
from html import escape
from itertools import islice

from wpp.common.errors.layout import printable
from wpp.common.errors.wording import count
from wpp.dynamics.configuration import Frame
from wpp.dynamics.values import sketch_value
from wpp.exploring.exploration import Exploration
from wpp.exploring.stack import CALLS, Scene
from wpp.statics.types import Type

_REMEMBERED = 4_000


def linked(text: str) -> str:
    """W++ as HTML, in which each address can light its cell."""
    return re.sub(r"@(\d+)", r'<span data-to="\1">\g<0></span>', escape(printable(text)))


class StackPane:
    """The running frame comes first, so that it stays put. Each that waits is folded to a line."""

    def __init__(self, exploration: Exploration) -> None:
        self._frames = exploration.frames
        self._drawn: dict[tuple[object, ...], tuple[Frame, str]] = {}

        @lru_cache(maxsize=1024)
        def type_text(type_: Type | None) -> str:
            return escape(exploration.printer.sketch(type_, 60)) if type_ else ""

        self._type_text = type_text

    def __call__(self, scene: Scene) -> tuple[str, ...]:
        running = scene.configuration.frame
        frames = [*islice(scene.calls(), CALLS), running.outermost]
        drawn = [self._frame(frame, scene if frame is running else None) for frame in frames]
        if running.depth > CALLS:
            drawn.insert(
                -1, f'<div class="wpp-note">⋮ {count(running.depth - CALLS, "more frame")}</div>'
            )
        return tuple(drawn)

    def _frame(self, frame: Frame, running: Scene | None) -> str:
        key = id(frame), running and (running.variables, running.ends)
        if key not in self._drawn:
            if len(self._drawn) > _REMEMBERED:
                self._drawn.clear()
            self._drawn[key] = frame, self._html(frame, running)
        return self._drawn[key][1]

    def _html(self, frame: Frame, running: Scene | None) -> str:
        changed = running.variables if running else ()
        variables, rows = self._frames.variables(frame, changed), []
        for name, type_, value in variables:
            mark = ' class="wpp-changed" data-focus' * (name in changed)
            written = self._type_text(type_)
            rows.append(
                f"<tr{mark}><th>{escape(name)}{' •' * (name in changed)}</th>"
                f'<td class="wpp-type" title="{written}">{written}</td>'
                f"<td>{linked(sketch_value(value, 160))}</td></tr>"
            )
        hidden = len(frame.memory) - len(variables)
        note = f"{count(hidden, 'more variable')}" if hidden else "no variables" * (not rows)
        body = f"<table>{''.join(rows)}</table>" + (note and f'<div class="wpp-note">{note}</div>')
        title = linked(self._frames.title(frame))
        if running is None:
            return f'<details data-depth="{frame.depth}"><summary>{title}</summary>{body}</details>'
        state = "ends" if running.ends else f"depth {frame.depth:,}" * bool(frame.depth)
        heading = f'<div class="wpp-title">{title} <span class="wpp-note">{state}</span></div>'
        return f'<div class="wpp-running"{" data-focus" * (not changed)}>{heading}{body}</div>'
