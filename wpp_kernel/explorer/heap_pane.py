"""The heap as SVG. A cell keeps its place, until the run rebuilds its list or tree."""

from dataclasses import dataclass
from functools import lru_cache

from wpp.common.errors.wording import count
from wpp.dynamics.configuration import Configuration
from wpp.exploring.cells import Stretch
from wpp.exploring.exploration import Exploration, Moment
from wpp.exploring.stack import CALLS, Scene
from wpp_kernel.diagrams.heaps.arrows import WORK
from wpp_kernel.diagrams.heaps.plan import Plan
from wpp_kernel.diagrams.heaps.skeleton import Skeleton
from wpp_kernel.diagrams.heaps.structures import Cell, Field, backward_fields
from wpp_kernel.explorer.packing import Packable

_HASTY_WORK = 8_000  # for the arrows in part of a large heap: a jump must not wait for a tangle
_SAMPLES = 8
_MOVED = "The cells have moved, to show the new shape."


@dataclass(eq=False)
class _Arrangement:
    """From the step at `start` on, cells stand as the skeleton says. It is `best` seen then."""

    start: int
    skeleton: Skeleton
    best: Configuration


class HeapPane:
    """The box that it is drawn in, its parts, its tags, and a note."""

    def __init__(self, exploration: Exploration) -> None:
        self._cells, self._frames = exploration.cells, exploration.frames
        self._arrangements = lru_cache(maxsize=2)(self._arrange)
        self._plans = lru_cache(maxsize=4)(self._plan)
        self._last: tuple[Plan, Scene, bool, Packable] | None = None
        self._drawn: tuple[object, tuple[str, ...], int] = None, (), 0

    def __call__(self, moment: Moment) -> Packable:
        stretch, scene = self._cells.stretch(moment.position), moment.scene
        if not stretch.keys:
            return "", (), (), "There are no heap cells here. `new` makes one."
        arrangements = self._arrangements(stretch)
        now = next(each for each in reversed(arrangements) if each.start <= moment.position)
        plan, moved = self._plans(stretch, now), 0 < moment.position == now.start and stretch.whole
        last = self._last
        if not (last and last[0] is plan and _alike(last[1], scene) and last[2] == moved):
            self._last = last = plan, scene, moved, self._draw(stretch, plan, scene, moved)
        return last[3]

    def _arrange(self, stretch: Stretch) -> list[_Arrangement]:
        backward = self._backward_fields(stretch)
        skeleton = Skeleton(self._cells.boxes(stretch, Scene(stretch.first)), backward)
        found = [_Arrangement(stretch.start, skeleton, stretch.first)]
        for position, _, after, address in stretch.events:
            if address is not None:
                skeleton.write(self._cells.box(address, after.heap.read(address)))
                continue
            if skeleton.strained:
                boxes = self._cells.boxes(stretch, Scene(after))
                if not skeleton.shows(boxes):
                    skeleton = Skeleton(boxes, backward)
                    found.append(_Arrangement(position, skeleton, after))
            if not skeleton.strained:
                found[-1].best = after
        found[-1].best = stretch.last
        return found

    def _backward_fields(self, stretch: Stretch) -> set[Field]:
        """They are looked for at several moments, since a list may be empty at the end."""
        rests = [event.after for event in stretch.events if event.address is None]
        for configuration in (stretch.last, *rests[:: -(len(rests) // _SAMPLES + 1)]):
            boxes = self._cells.boxes(stretch, Scene(configuration))
            live = {box.key: Cell.of(box) for box in boxes if not box.unreachable}
            roots = [key for key in self._cells.roots(configuration) if key in live]
            if found := backward_fields(live, roots):
                return found
        return set()

    def _plan(self, stretch: Stretch, arrangement: _Arrangement) -> Plan:
        skeleton, best = arrangement.skeleton, arrangement.best
        versions = {key: self._cells.versions(stretch, key) for key in skeleton.usual}
        garbage = {box.key for box in self._cells.boxes(stretch, Scene(best)) if box.unreachable}
        work = WORK if stretch.whole else _HASTY_WORK
        return Plan(skeleton, versions, self._cells.roots(best), garbage, work)

    def _draw(self, stretch: Stretch, plan: Plan, scene: Scene, moved: bool) -> Packable:
        boxes = self._cells.boxes(stretch, scene)
        if (plan, boxes) != self._drawn[0]:
            arrows, missing = plan.arrows(boxes)
            self._drawn = (plan, boxes), (*plan.cards(boxes), *arrows), missing
        _, parts, missing = self._drawn
        notes = [_MOVED] if moved else []
        if any(box.unreachable for box in boxes):
            notes.append("Dashed: unreachable.")
        if hidden := scene.configuration.heap.last - len(boxes):
            notes.append(f"Not shown: {count(hidden, 'cell')}.")
        if missing:
            notes.append(f"No arrow for {count(missing, 'pointer')}.")
        view = " ".join(f"{length:.0f}" for length in plan.bounds)
        return view, parts, tuple(plan.tags(self._pointing(scene))), " ".join(notes)

    def _pointing(self, scene: Scene) -> dict[int, list[str]]:
        """The running frame's variables, by their cells. The pane keeps the first ones in view."""
        frame, names = scene.configuration.frame, dict[int, list[str]]()
        for name in self._frames.names(frame)[-CALLS:]:
            if isinstance(value := frame.memory[name], tuple) and value and value[0] is None:
                names.setdefault(value[1], []).append(name)
        changed = [key for key, own in names.items() if set(own) & set(scene.variables)]
        return {key: names[key] for key in (*changed, *names)}


def _alike(one: Scene, other: Scene) -> bool:
    a, b = one.configuration, other.configuration
    return a.frame is b.frame and a.heap is b.heap and one[1:] == other[1:]
