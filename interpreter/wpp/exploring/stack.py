"""The call stack at one step of a run."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from wpp.dynamics import narration
from wpp.dynamics.configuration import Configuration, Frame
from wpp.dynamics.machine import Step
from wpp.dynamics.values import Value, sketch_value
from wpp.statics.environment import Environment
from wpp.statics.types import Type

CALLS = 24  # the innermost ones, that are listed
_VARIABLES = 60


class Scene(NamedTuple):
    """The memory that a step shows, and what it wrote. A frame that `ends` shows once more."""

    configuration: Configuration
    variables: Collection[str] = ()
    cell: int | None = None
    ends: bool = False

    @staticmethod
    def of(step: Step) -> "Scene":
        if step.rule == "C-Return":
            return Scene(step.before, ends=True)
        if step.rule == "C-Call":
            return Scene(step.after, tuple(step.after.frame.memory))
        name, address = narration.written(step)
        return Scene(step.after, (name,) if name else (), address)

    def calls(self) -> Iterator[Frame]:
        """Innermost first, without the cell's own frame."""
        frame = self.configuration.frame
        while frame.caller is not None:
            yield frame
            frame = frame.caller


class Variable(NamedTuple):
    name: str
    type: Type | None
    value: Value


class Frames(NamedTuple):
    """Of what `earlier` cells left, only the globals that this one `mentions` are shown."""

    earlier: Environment
    mentions: Collection[str]

    def title(self, frame: Frame) -> str:
        if frame.function is None:
            return "globals"
        arguments = (sketch_value(value, 24) for value in frame.arguments)
        return f"{frame.function.name}({', '.join(arguments)})"

    def names(self, frame: Frame) -> list[str]:
        if frame.function is not None:
            return list(frame.memory)
        old = self.earlier.globals
        if len(old) > _VARIABLES:  # then listing them all at each step would cost too much
            return [name for name in self.mentions if name in frame.memory]
        return [name for name in frame.memory if name in self.mentions]

    def variables(self, frame: Frame, changed: Collection[str]) -> list[Variable]:
        """Of too many, those that changed and then the newest."""
        names, declared = self.names(frame), frame.declarations()
        kept = {*names[-_VARIABLES:], *changed}

        def type_of(name: str) -> Type | None:
            if name in declared:
                return frame.facts.types.get(declared[name])
            return self.earlier.globals.get(name) if frame.facts.checked else None

        return [Variable(x, type_of(x), frame.memory[x]) for x in names if x in kept]
