"""The stack as HTML, and the heap as SVG."""

import re
from functools import lru_cache
from html import escape
from itertools import islice

from wpp.common.errors.layout import printable
from wpp.common.errors.wording import count
from wpp.dynamics.configuration import Frame
from wpp.dynamics.values import sketch_value
from wpp.exploring.cells import Stretch
from wpp.exploring.exploration import Exploration, Moment
from wpp.exploring.stack import CALLS, Scene
from wpp.statics.types import Type
from wpp_kernel.diagrams.heaps.plan import Plan
from wpp_kernel.explorer.packing import Packable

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


class HeapPane:
    """The box that it is drawn in, its parts, and a note."""

    def __init__(self, exploration: Exploration) -> None:
        self._cells, self._frames = exploration.cells, exploration.frames
        self._plan: tuple[Stretch, Plan] | None = None
        self._last: tuple[Scene, Packable] | None = None
        self._drawn: tuple[object, tuple[str, ...]] = None, ()

    def __call__(self, moment: Moment) -> Packable:
        stretch, scene = self._cells.stretch(moment.position), moment.scene
        if not stretch.keys:
            return "", (), (), "There are no heap cells here. `new` makes one."
        if self._plan is None or self._plan[0] is not stretch:
            versions = {key: list(self._cells.versions(stretch, key)) for key in stretch.keys}
            self._plan, self._last, self._drawn = (stretch, Plan(versions)), None, (None, ())
        if self._last is None or not _alike(self._last[0], scene):
            self._last = scene, self._draw(*self._plan, scene)
        return self._last[1]

    def _draw(self, stretch: Stretch, plan: Plan, scene: Scene) -> Packable:
        boxes, frame = self._cells.boxes(stretch, scene), scene.configuration.frame
        if boxes != self._drawn[0]:
            self._drawn = boxes, (*plan.cards(boxes), *plan.arrows(boxes))
        names: dict[int, list[str]] = {}
        for name in self._frames.names(frame)[-CALLS:]:
            if isinstance(value := frame.memory[name], tuple) and value and value[0] is None:
                names.setdefault(value[1], []).append(name)
        hidden = scene.configuration.heap.last - len(boxes)
        notes = [
            "Dashed: unreachable." * any(box.unreachable for box in boxes),
            f"Not shown: {count(hidden, 'cell')}." * bool(hidden),
        ]
        view = " ".join(f"{length:.0f}" for length in plan.bounds)
        return view, self._drawn[1], tuple(plan.tags(names)), " ".join(notes).strip()


def _alike(one: Scene, other: Scene) -> bool:
    a, b = one.configuration, other.configuration
    return a.frame is b.frame and a.heap is b.heap and one.cell == other.cell
