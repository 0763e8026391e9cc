"""One step in words: the instance of its rule, and what it changed."""

from dataclasses import dataclass
from typing import NamedTuple

from wpp.common.shapes.derivation import Derivation, Statement
from wpp.common.shapes.table import Marked
from wpp.common.text.naming import Phrase
from wpp.common.text.source import Source
from wpp.dynamics import terms
from wpp.dynamics.configuration import Body, Called, Local, Operand, Surroundings, Then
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


def instance(step: Step, width: int) -> str:
    """The rule as it fires here, such as `3 + 4 ↦ 7`."""
    return " ↦ ".join(terms.sketch(side, width) for side in _redex_and_result(step))


def _redex_and_result(step: Step) -> tuple[terms.Phrase, terms.Phrase]:
    before, found = step.before, step.before.redex
    redex, result = terms.redex(before), terms.term(step.result, step.substitution)
    if (decl := terms.declaration(found)) and isinstance(found, t.Node):
        redex = terms.Term(found, {}, {decl: redex})
    if isinstance(found, t.Vars) and not found.stays:
        result = terms.plug(Local(found, None, None), result)
    elif isinstance(found, t.Call):
        result = terms.plug(Called(found, None), result)
    return redex, result


@dataclass
class Reduces:
    """The judgement `before ↦ after`."""

    before: terms.Phrase
    after: terms.Phrase

    def statement(self) -> Statement:
        before, after = (Phrase(side, terms.NOTATION) for side in (self.before, self.after))
        return Statement(None, [before, " ↦ ", after])


def congruence_rule(surrounding: Surroundings) -> str:
    match surrounding:
        case Operand(t.Plus() | t.Mult() as node, index):
            return f"E-{type(node).__name__}{'LR'[index]}"
        case Operand(t.Vars() | t.Cell()):
            return "C-DeclareArg"
        case Operand(node):
            return f"{'E' if isinstance(node, t.Expr) else 'C'}-{type(node).__name__}Arg"
    return {Then: "C-SeqL", Local: "C-Block", Body: "C-Body"}.get(type(surrounding), "C-Frame")


def derivation(step: Step, most: int) -> tuple[Derivation, bool]:
    """The step within the running call, under at most `most` congruence rules. True if all."""
    before, after = _redex_and_result(step)
    proof = Derivation(Reduces(before, after), step.rule, finished=True)
    for count, surrounding in enumerate(terms.surroundings(step.before.surroundings)):
        if count == most:
            return proof, False
        before, after = terms.plug(surrounding, before), terms.plug(surrounding, after)
        proof = Derivation(Reduces(before, after), congruence_rule(surrounding), [proof], True)
        if isinstance(surrounding, Called):
            break
    return proof, True


class Row(NamedTuple):
    """A line of a trace. In a typed one, `misfit` says why what follows is not typed, or is ""."""

    number: int
    rule: str
    place: str
    command: Marked
    change: str
    misfit: str | None = None

    @staticmethod
    def of(number: int, step: Step, cell: Source, misfit: str | None = None) -> "Row":
        command = terms.remaining(step.before, 40)
        span = step.before.span
        place = f"line {span.line}" if span.source is cell else "earlier"
        return Row(number, step.rule, place, command, change(step, 36), misfit)

    @property
    def verdict(self) -> str:
        return "" if self.misfit is None else "✗ not typed" if self.misfit else "✓ typed"

    def text(self) -> str:
        typed = f"{self.verdict:<12} " * (self.misfit is not None)
        start = f"{self.number:>4}  {self.rule:<11}  {typed}{self.place:<8}"
        return f"{start} {self.command!s:<72}  {self.change}".rstrip()

    def news(self, before: "Row | None") -> str:
        """Why it is not typed, unless the line before has said so."""
        return self.misfit if self.misfit and not (before and before.misfit == self.misfit) else ""

    def lines(self, before: "Row | None") -> list[str]:
        return [self.text(), *(f"      ✗ {news}" for news in [self.news(before)] if news)]
