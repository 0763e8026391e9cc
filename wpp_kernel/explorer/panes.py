"""The HTML of each pane at one moment. The widget and the saved page both show exactly this."""

import re
from functools import cached_property
from html import escape
from pathlib import Path

from wpp.common.errors.wording import count
from wpp.common.shapes.case_trees import Forest
from wpp.common.shapes.snapshot import Snapshot
from wpp.dynamics import terms
from wpp.exploring.exploration import Exploration, Moment
from wpp_kernel.diagrams.decisions.drawing import draw_cases
from wpp_kernel.diagrams.heaps.drawing import draw_heap
from wpp_kernel.diagrams.picture import Picture
from wpp_kernel.diagrams.proofs.drawing import draw_derivation
from wpp_kernel.explorer.source_pane import source_pane

STYLE = Path(__file__).with_name("explorer.css").read_text(encoding="utf-8")
TABS = {
    "memory": "Stack and heap",
    "step": "This step's derivation",
    "typing": "Typing derivation",
    "cases": "Decision trees",
}
BUTTONS = {
    "First": "Go to the first step",
    "Back": "Go back one step",
    "Forward": "Go forward one step",
    "Last": "Go to the end of the run",
    "Play": "Play or pause",
    "Over": "Step over the call that starts here",
    "Out": "Step out of the running call",
}
UNTIL = "line, rule, variable or @cell"

_HEAP_COLUMNS = 116
_LEAST_SCALE = 0.9  # pixels for each point, below which a picture scrolls and does not shrink


class Panes:
    def __init__(self, exploration: Exploration) -> None:
        self.exploration = exploration
        self._memory: tuple[Snapshot | None, object, str] = None, None, ""
        self._cases: tuple[Forest | None, str] = None, ""

    def status(self, moment: Moment) -> str:
        recording = self.exploration.recording
        if moment.step is None:
            return f"The end, after {count(moment.position, 'step')}"
        more = "" if recording.finished or recording.failure else "+"
        return f"Step {moment.position + 1:,} of {recording.length:,}{more}"

    def rule(self, moment: Moment) -> str:
        kind = "" if moment.step else " wpp-done" if moment.rule == "done" else " wpp-failed"
        return (
            f'<div><span class="wpp-badge{kind}">{moment.rule}</span> '
            f'<span class="wpp-instance">{escape(moment.instance)}</span></div>'
            f'<div class="wpp-sentence">{escape(moment.sentence)}</div>'
        )

    def source(self, moment: Moment) -> str:
        return source_pane(self.exploration.source, moment.span)

    def command(self, moment: Moment) -> str:
        before, redex, after = map(escape, terms.remaining(moment.configuration, 300))
        marked = redex if moment.span is None else f'<mark class="wpp-anchor">{redex}</mark>'
        return f"<div>{_indented(before + marked + after)}</div>"

    def memory(self, moment: Moment) -> str:
        stacks = self.exploration.stacks
        snapshot = stacks.snapshot(moment.step or moment.configuration)
        references = stacks.references(moment.position)
        if self._memory[0] != snapshot or self._memory[1] is not references:
            picture = draw_heap(snapshot)
            self._memory = snapshot, references, _picture(picture)
        return self._memory[2]

    def step(self, moment: Moment) -> str:
        proof, note = self.exploration.step_derivation(moment)
        return (_picture(draw_derivation(proof)) if proof else "") + _note(note)

    def typing(self, _: Moment) -> str:
        return self._typing

    @cached_property
    def _typing(self) -> str:
        return _picture(draw_derivation(self.exploration.typing()))

    def cases(self, moment: Moment) -> str:
        forest = self.exploration.cases(moment)
        if forest is None:
            return _note("The checker built no decision tree for this program.")
        if self._cases[0] is not forest:
            self._cases = forest, _picture(draw_cases(forest))
        return self._cases[1]


def _note(text: str) -> str:
    return text and f'<p class="wpp-sentence">{escape(text)}</p>'


def _picture(picture: Picture) -> str:
    svg = picture.svg()
    if svg is None:
        return f"<pre>{escape(picture.text)}</pre>"
    size = re.match(r'<svg width="(\d+)pt" height="(\d+)pt"', svg)
    assert size is not None
    (width, _), (tag, _, rest) = map(int, size.groups()), svg.partition(">")
    more = (
        f'role="img" style="min-width:{width * _LEAST_SCALE:.0f}px" preserveAspectRatio="xMinYMin"'
    )
    svg = f"{tag} {more}><desc>{escape(picture.text)}</desc>{rest}"
    return svg


def _indented(text: str) -> str:
    """A command on several lines. Only the braces of blocks are printed with inner spaces."""
    depth, pieces = 0, []
    for piece in re.split(r"(&#?\w+;|\{ | \}|; )", text):
        depth = max(0, depth + (piece == "{ ") - (piece == " }"))
        newline = "\n" + "  " * depth
        pieces.append(
            {"{ ": "{" + newline, " }": newline + "}", "; ": ";" + newline}.get(piece, piece)
        )
    return "".join(pieces)
