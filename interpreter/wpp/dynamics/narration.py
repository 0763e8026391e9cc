"""One step in words: the instance of its rule, and what it changed."""

from typing import NamedTuple

from wpp.dynamics import terms
from wpp.dynamics.configuration import Local
from wpp.dynamics.machine import Step, address_in
from wpp.dynamics.values import sketch_value
from wpp.syntax import tree as t


def written(step: Step) -> tuple[str | None, int | None]:
    """The variable and the heap cell that the step gave a value."""
    match step.before.redex:
        case t.Assign(target):
            return target.name, None
        case t.Store(pointer):
            return None, address_in(step.before.frame, pointer.name)
        case t.Vars(decl) | t.Cell(t.Decl() as decl):
            return decl.name.text, step.after.heap.last if decl.new else None
    return None, None


def change(step: Step, width: int) -> str:
    frame = step.after.frame
    if isinstance(step.before.redex, Local):
        return f"{step.before.redex.node.decl.name.text} leaves"
    if step.rule == "C-Call" and frame.function:
        bound = ", ".join(f"{x} = {sketch_value(v, width)}" for x, v in frame.memory.items())
        return f"new frame {frame.function.name}({bound})"
    if step.rule == "C-Return" and step.before.frame.function:
        return f"frame {step.before.frame.function.name} ends"
    name, address = written(step)
    changes = [] if name is None else [f"{name} = {sketch_value(frame.memory[name], width)}"]
    if address is not None:
        changes.append(f"@{address} = {sketch_value(step.after.heap.read(address), width)}")
    return ", ".join(changes)


class Row(NamedTuple):
    """A line of a trace."""

    number: int
    rule: str
    line: int
    command: terms.Marked
    change: str

    @staticmethod
    def of(number: int, step: Step) -> "Row":
        command = terms.remaining(step.before, 36)
        return Row(number, step.rule, step.before.span.line, command, change(step, 36))

    def text(self) -> str:
        start = f"{self.number:>4}  {self.rule:<11}  line {self.line:<3}"
        return f"{start} {self.command!s:<72}  {self.change}".rstrip()
