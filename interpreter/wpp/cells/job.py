"""The work on one W++ cell: what it starts from, how it runs, and what it leaves."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from wpp.cells.scripts import is_script
from wpp.common import limits
from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.errors.diagnostics import Diagnostic, error
from wpp.common.guard.task import Task
from wpp.common.shapes.derivation import SILENT, Recorder
from wpp.common.text.source import Source
from wpp.compiler import engine
from wpp.compiler.python import TooNestedError
from wpp.dynamics import machine
from wpp.dynamics.configuration import Configuration
from wpp.dynamics.heap import Version
from wpp.dynamics.unchecked import link
from wpp.dynamics.values import Value
from wpp.statics import redefinition
from wpp.statics.checker import CellChecker
from wpp.statics.environment import Environment, Facts, Function
from wpp.statics.types import Type
from wpp.syntax import tree as t
from wpp.syntax.parser import parse


class State(NamedTuple):
    """All that cells leave behind. It is `unsound` once a cell has used covariant pointers."""

    environment: Environment
    memory: FrozenMap[Value]
    heap: Version
    unsound: bool = False

    @staticmethod
    def empty() -> State:
        return State(Environment(), FrozenMap(), Version())


class Program(NamedTuple):
    """A cell that is ready to run, and the environment that it will leave."""

    cell: t.Cell | None
    facts: Facts
    environment: Environment
    value_type: Type | None = None


@dataclass(frozen=True)
class Outcome:
    """What one cell did."""

    program: Program
    before: State
    after: State
    value: Value | None = None
    diagnostics: list[Diagnostic] = field(default_factory=list)

    @staticmethod
    def of_nothing(state: State) -> Outcome:
        return Outcome(Program(None, Facts(), state.environment), state, state)


class Job(Task):
    """The work on one W++ cell, in one state."""

    def __init__(
        self,
        state: State,
        source: Source,
        timeout: float | None = None,
        alive: Callable[[int], None] | None = None,
    ) -> None:
        super().__init__(source, timeout, alive)
        self.state = state

    def checker(self, proof: Recorder = SILENT, *, addresses: bool = False) -> CellChecker:
        if is_script(self.source):
            hint = "It can be run, checked and drawn. To step through a cell, give that cell alone."
            raise error("usage", self.source.start, "this is a whole notebook, not one cell", hint)
        cell = parse(self.source, self.warnings, addresses=addresses)
        checker = CellChecker(self.state.environment, cell, self.warnings, proof)
        checker.sigma = self.state.heap.type_at
        return checker

    def prepare(self, *, unchecked: bool = False) -> Program:
        return self.program(self.checker(), unchecked=unchecked)

    def program(self, checker: CellChecker, *, unchecked: bool) -> Program:
        if unchecked:
            return Program(
                checker.cell, link(checker.cell, checker.environment), checker.environment
            )
        checker.check()
        self.warnings.sort(key=lambda warning: (warning.line, warning.column))
        return Program(checker.cell, checker.facts, checker.environment, checker.value_type)

    def subject(self, checker: CellChecker) -> t.Expr | t.Call | Function:
        """What a one-line magic is asked about: an expression, a call, or a function's name."""
        cell, environment = checker.cell, self.state.environment
        if cell is None or cell.rest or not isinstance(cell.first, t.Expr | t.Call):
            span = cell.span if cell else self.source.start
            hint = "For commands and declarations, use the magic with `%%`, above a cell."
            raise error("syntax", span, "expected an expression or the name of a function", hint)
        if isinstance(name := cell.first, t.Var) and name.name not in environment.globals:
            return environment.functions.get(name.name, name)
        return cell.first

    def type_of(self, proof: Recorder = SILENT) -> str:
        checker = self.checker(proof, addresses=True)
        subject, printer = self.subject(checker), self.state.environment.printer
        if not isinstance(subject, Function):
            return printer.show(checker.value(checker.outer_context, subject))
        if proof is not SILENT:
            again = CellChecker(subject.environment, None, [], proof)
            again.check_function(Function(subject.decl, subject.environment))
        return subject.signature(printer)

    def start(self, program: Program) -> Configuration:
        """The machine, on a copy of the state."""
        heap = self.state.heap.copy().frozen()
        return machine.start(program.cell, program.facts, self.state.memory, heap)

    def steps(self, configuration: Configuration) -> Iterator[machine.Step]:
        self.guard.locate = lambda _: configuration.span
        while configuration.redex is not None:
            step = machine.step(configuration)
            configuration = step.after
            yield step

    def finish(self, configuration: Configuration) -> Configuration:
        for step in self.steps(configuration):
            configuration = step.after
        return configuration

    def outcome_on_copy(self, program: Program, last: Configuration) -> Outcome:
        """The outcome of a run that began with `start`."""
        heap = Version(list(last.heap.base), list(last.heap.sigma))
        before = self.state._replace(heap=heap)
        heap.apply(last.heap)
        after = State(program.environment, last.frame.outermost.memory, heap.advance())
        value = last.values[0] if last.redex is None and last.values else None
        return Outcome(program, before, after, value, self.warnings)

    def run(self, program: Program) -> Outcome:
        """Changes the live heap: see `Workspace.transaction`."""
        before = self.state
        unsound = before.unsound or any(w.code == "covariant-pointer" for w in self.warnings)
        memory, value = self._execute(program, guarded=unsound)
        after = State(program.environment, memory, before.heap.advance(), unsound)
        self.warnings += redefinition.notes(before.environment, after.environment, program.cell)
        return Outcome(program, before, after, value, self.warnings)

    def _execute(self, program: Program, *, guarded: bool) -> tuple[FrozenMap[Value], Value | None]:
        memory, heap = self.state.memory, self.state.heap
        items = [i for i in t.items(program.cell) if not isinstance(i, t.TypeDecl | t.FunctionDecl)]
        if not items:
            return memory, None
        try:
            compiled = engine.CompiledCell([*items], program.facts, memory, heap, guarded=guarded)
        except TooNestedError:
            return self._execute_on_machine(program)
        self.guard.locate = engine.locate
        self.guard.charged = lambda: (len(heap.live) - heap.size) * limits.HEAP_CELL_BYTES
        return compiled.run()

    def _execute_on_machine(self, program: Program) -> tuple[FrozenMap[Value], Value | None]:
        memory, heap = self.state.memory, self.state.heap
        last = self.finish(machine.start(program.cell, program.facts, memory, heap.frozen()))
        heap.apply(last.heap)
        return last.frame.memory, last.values[0] if last.values else None


def cut_short(outcome: Outcome, last: Configuration) -> Outcome:
    """Of a first cell that may not have finished: only the globals that it has reached."""
    program, after, names = outcome.program, outcome.after, last.frame.outermost.declarations()
    declared = [d.name for item in t.items(program.cell) for d in t.declared(item)]
    reached = [name.text for name in declared if names.get(name.text) is name]
    types = {x: after.environment.globals[x] for x in reached if program.facts.checked}
    memory = FrozenMap[Value]().updated({x: after.memory[x] for x in reached})
    environment = after.environment._replace(globals=FrozenMap[Type]().updated(types))
    return replace(outcome, after=after._replace(environment=environment, memory=memory))
