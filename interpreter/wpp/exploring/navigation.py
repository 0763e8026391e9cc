"""Where the controls of the explorer lead."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple
from unicodedata import normalize

from wpp.common.errors.wording import did_you_mean
from wpp.common.text.source import Source
from wpp.dynamics import narration
from wpp.dynamics.machine import Step
from wpp.dynamics.recording import Recording
from wpp.dynamics.values import surely_equal
from wpp.exploring.preservation import Typing
from wpp.rules import sheet

# These finish a command that has run, so they do not bring the run back to its line.
_TIDYING = ("C-Seq", "C-Leave")
_LOOK_BACK = 256


class Navigator(NamedTuple):
    """Each search gives the positions that it passes, and whether it stops there."""

    recording: Recording
    source: Source
    typing: Typing | None

    def until(self, position: int, wanted: str) -> Iterator[tuple[int, bool]]:
        previous = None
        for at, step in enumerate(self.recording.steps(position), position):
            yield at, previous is not None and wanted in self.events(previous, step)
            previous = step

    def leave(self, position: int, *, out: bool) -> Iterator[tuple[int, bool]]:
        """Over a call that starts here, or `out` of the one that is running."""
        depth = self.recording.at(position)[0].frame.depth - out
        for at, step in enumerate(self.recording.steps(position), position + 1):
            yield at, step.after.frame.depth <= depth

    def line_starts(self, position: int) -> Iterator[tuple[int, bool]]:
        """Does each step come to another line or call, or go round a loop? The first does."""
        was = None
        for at, step in enumerate(self.recording.steps(position), position):
            if step.rule in _TIDYING:
                yield at, False
                continue
            span = step.before.span
            place = span.source, span.line, step.before.frame.depth
            yield at, step.rule != "C-Return" and (place != was or step.rule == "C-While")
            was = was if step.rule == "C-Return" else place

    def next_line(self, position: int) -> Iterator[tuple[int, bool]]:
        starts = self.line_starts(max(0, position - _LOOK_BACK))
        return ((at, starts_here and at > position) for at, starts_here in starts)

    def previous_line(self, position: int) -> Iterator[tuple[int, bool]]:
        """Steps can only be replayed forwards, so it looks at ever longer stretches."""
        reach = _LOOK_BACK
        while True:
            first, found = max(0, position - reach), list[int]()
            for at, starts_here in islice(self.line_starts(first), position - first):
                found += [at] * starts_here
                yield at, False
            if len(found) > 1 or first == 0:  # the first only seems to start a line
                yield max(found, default=0), True
                return
            reach *= 4

    def until_untyped(self, position: int) -> Iterator[tuple[int, bool]]:
        """The next step that takes a typed configuration to one that is not."""
        assert self.typing is not None
        was_typed = False
        for at, step in enumerate(self.recording.steps(position), position):
            typed = self.typing.verdict(at + 1, step.after) is None
            yield at, was_typed and not typed
            was_typed = typed

    def towards(self, goal: int) -> Iterator[tuple[int, bool]]:
        start = min(goal, self.recording.length)
        for at, _ in enumerate(self.recording.steps(start), start):
            yield at, at == goal

    def events(self, previous: Step | None, step: Step) -> list[str]:
        """What "run until" can wait for: this rule, coming to this line, and this change."""
        found, span = [step.rule.upper()], step.before.span
        if span.source is self.source:
            was = previous and previous.before.span
            if (
                not was
                or was.source is not span.source
                or was.line != span.line
                or step.rule == "C-While"
            ):
                found.append(str(span.line))
        name, address = narration.written(step)
        old, new = step.before, step.after
        if name is not None:
            same = step.rule == "C-Assign" and surely_equal(
                old.frame.memory[name], new.frame.memory[name]
            )
            found += [] if same else [name]
        if address is not None:
            same = step.rule == "C-Store" and surely_equal(
                old.heap.read(address), new.heap.read(address)
            )
            found += [] if same else [f"@{address}"]
        return found

    @staticmethod
    def event(text: str) -> str:
        """What the user typed, as `events` would name it."""
        text = re.sub(r"^line\s*(?=\d+$)", "", normalize("NFC", text.strip()), flags=re.IGNORECASE)
        return text.upper() if "-" in text else text

    def impossible(self, wanted: str) -> str:
        """Why it would be no use to run a million steps in search of this event, if so."""
        if "-" in wanted and wanted not in map(str.upper, sheet.step_rules()):
            return f"No step has that rule. {did_you_mean(wanted, sheet.step_rules())}"
        if not re.fullmatch(r"@\d+|[\w'-]+", wanted):
            return "Give a line, rule, variable or @cell."
        if wanted.isascii() and wanted.isdigit():
            lines = range(
                self.source.first_line, self.source.position(len(self.source.text))[0] + 1
            )
            return "" if len(wanted) < 9 and int(wanted) in lines else "This cell has no such line."
        return ""
