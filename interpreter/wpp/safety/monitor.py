"""Is a configuration typed?

It is if, in every frame, the command that remains is well formed and each variable's value fits
its type, and if each heap cell's value fits Σ.

Only the running frame's command is checked at every step. The rest is checked where a step
writes it, and whatever did not fit is carried along.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from rpds import HashTrieMap

from wpp.common.errors.diagnostics import WppError, headline
from wpp.common.shapes.derivation import Derivation, Proof
from wpp.dynamics import narration
from wpp.dynamics.configuration import Called, Configuration, Frame, Local
from wpp.dynamics.heap import Heap
from wpp.dynamics.machine import Step
from wpp.dynamics.terms import surroundings
from wpp.dynamics.values import Value, sketch_value
from wpp.safety.checker import RunChecker
from wpp.safety.remainder import Remainder, of_running_frame, of_waiting_frame, written
from wpp.safety.values import ValueTypes
from wpp.statics.environment import Context, Environment, Facts
from wpp.statics.types import Type, TypePrinter
from wpp.syntax import tree as t

# A heap cell by its address; or a depth, and a variable of that frame or "" for its command.
Place = int | tuple[int, str]


class Misfit(NamedTuple):
    """Why the configuration is not typed, and the value and type at fault if there are any."""

    reason: str
    value: Value | None = None
    wanted: Type | None = None


Misfits: TypeAlias = "HashTrieMap[Place, Misfit]"
NONE: Misfits = HashTrieMap()
_WRITES = frozenset(("C-Assign", "C-Store", "C-Declare", "C-New", "C-Leave", "C-Call", "C-Return"))


class Monitor:
    """For one run of a checked cell. `earlier` is the environment that the cell started in."""

    def __init__(
        self,
        earlier: Environment,
        printer: TypePrinter,
        values: ValueTypes | None = None,
        checker: Callable[..., RunChecker] = RunChecker,
    ) -> None:
        self._earlier, self._printer, self._values = earlier, printer, values or ValueTypes()
        self._new_checker = checker
        self._checkers: dict[Facts, tuple[RunChecker, RunChecker, Context]] = {}
        self._waiting: dict[t.Call, Misfit | None] = {}

    def misfits(self, configuration: Configuration) -> Misfits:
        """All that does not fit, looking at everything but the running frame's command."""
        found, heap = NONE, configuration.heap
        self._values.sigma = heap.type_at
        for address in range(1, heap.last + 1):
            found = self._cell(found, heap, address)
        calls = (s for s in surroundings(configuration.surroundings) if isinstance(s, Called))
        if isinstance(configuration.redex, Called):
            calls = iter([configuration.redex, *calls])  # type: ignore[assignment]
        frame: Frame | None = configuration.frame
        while frame is not None:
            for name in frame.memory:
                found = self._variable(found, frame, name)
            if frame.caller is not None:
                found = self._caller(found, frame, next(calls))
            frame = frame.caller
        return found

    def after(self, step: Step, found: Misfits) -> Misfits:
        """The same for the configuration after the step, given what was `found` before it."""
        if step.rule not in _WRITES:
            return found
        frame, redex = step.after.frame, step.before.redex
        self._values.sigma = step.after.heap.type_at
        if step.rule == "C-Return":
            ended = [(frame.depth + 1, name) for name in step.before.frame.memory]
            for place in (*ended, (frame.depth, "")) if found else ():
                found = found.discard(place)
        elif step.rule == "C-Call":
            for parameter in frame.memory:
                found = self._variable(found, frame, parameter)
            assert isinstance(redex, t.Call)
            found = self._caller(found, frame, Called(redex, step.before.surroundings))
        else:
            name, address = narration.written(step)
            name = redex.node.decl.name.text if isinstance(redex, Local) else name
            found = found if name is None else self._variable(found, frame, name)
            found = found if address is None else self._cell(found, step.after.heap, address)
        return found

    def verdict(self, configuration: Configuration, found: Misfits) -> Misfit | None:
        """None if it is typed."""
        if found:
            return found[min(found, key=str)]
        self._values.sigma = configuration.heap.type_at
        return self._command(configuration.frame, of_running_frame(configuration))

    def derivation(self, configuration: Configuration) -> tuple[Derivation | None, t.Node]:
        """Of the running frame's command, as far as it has one; and the redex within that."""
        self._values.sigma = configuration.heap.type_at
        frame, remainder = configuration.frame, of_running_frame(configuration)
        quiet, loud, _ = self._checkers_of(frame)
        loud.widens_declarations = self._failure(quiet, frame, remainder, widen=False) is not None
        proof = Proof()
        try:
            loud.remainder(self._context(loud, frame, remainder), remainder.phrase, proof)
        except WppError as failure:
            proof.fail(headline(failure))
        return proof.derivation, remainder.redex

    def refutation(self, configuration: Configuration, misfit: Misfit) -> Derivation | None:
        """The attempt to give the value its type."""
        if misfit.value is None or misfit.wanted is None:
            return None
        _, loud, _ = self._checkers_of(configuration.frame)
        loud.proof = proof = Proof()
        loud.sigma = self._values.sigma = configuration.heap.type_at
        try:
            loud.subsumed(Context(self._printer, {}), written(misfit.value), misfit.wanted)
        except WppError as failure:
            proof.fail(headline(failure))
        return proof.derivation

    def type_of(self, frame: Frame, name: str) -> Type | None:
        """Γ(x)."""
        declared = next((each for each in frame.names() if each.text == name), None)
        return frame.facts.types.get(declared) if declared else self._earlier.globals.get(name)

    def _variable(self, found: Misfits, frame: Frame, name: str) -> Misfits:
        value = frame.memory.get(name)
        wanted = None if value is None else self.type_of(frame, name)
        return self._noted(found, (frame.depth, name), value, wanted, name, "its type,")

    def _cell(self, found: Misfits, heap: Heap, address: int) -> Misfits:
        value, wanted = heap.read(address), heap.type_at(address)
        return self._noted(found, address, value, wanted, f"@{address}", f"Σ(@{address}) =")

    def _noted(
        self, found: Misfits, place: Place, value: Value | None, wanted: Type | None, *words: str
    ) -> Misfits:
        if value is None or wanted is None or self._values.fits(value, wanted):
            return found.discard(place) if place in found else found
        holds, type_ = sketch_value(value, 60), self._printer.sketch(wanted, 60)
        reason = f"{words[0]} holds {holds}, which does not fit {words[1]} {type_}"
        return found.insert(place, Misfit(reason, value, wanted))

    def _caller(self, found: Misfits, callee: Frame, call: Called) -> Misfits:
        """A command that waits for a call holds no values, so it is the same every time."""
        assert callee.caller and callee.function and callee.function.result
        if call.node not in self._waiting:
            remainder = of_waiting_frame(call, callee.function.result)
            self._waiting[call.node] = self._command(callee.caller, remainder)
        misfit = self._waiting[call.node]
        return found.insert((callee.caller.depth, ""), misfit) if misfit else found

    def _command(self, frame: Frame, remainder: Remainder) -> Misfit | None:
        quiet = self._checkers_of(frame)[0]
        failure = self._failure(quiet, frame, remainder, widen=True)
        if failure and self._failure(quiet, frame, remainder, widen=False):
            reason = headline(failure).replace("`", "")
            return Misfit(f"the command that remains is not well formed: {reason}")
        return None

    def _failure(
        self, checker: RunChecker, frame: Frame, remainder: Remainder, *, widen: bool
    ) -> WppError | None:
        checker.widens_declarations = widen
        try:
            checker.remainder(self._context(checker, frame, remainder), remainder.phrase)
        except WppError as failure:
            return failure
        return None

    def _checkers_of(self, frame: Frame) -> tuple[RunChecker, RunChecker, Context]:
        """One that is silent, one that records, and the context that the frame starts with."""
        if frame.facts not in self._checkers:
            function, environment = frame.function, self._earlier
            if function is not None:
                functions = function.environment.functions.set(function.name, function)
                environment = function.environment._replace(functions=functions)
            quiet = self._new_checker(environment, frame.facts, function, self._values)
            loud = self._new_checker(environment, frame.facts, function, self._values, quiet)
            outer = Context(self._printer, {} if function else self._earlier.globals)
            self._checkers[frame.facts] = quiet, loud, outer
        return self._checkers[frame.facts]

    def _context(self, checker: RunChecker, frame: Frame, remainder: Remainder) -> Context:
        names = list(frame.names())[remainder.blocks :]
        types = frame.facts.types  # changed rules may leave a declaration unchecked
        variables = [(name, types[name]) for name in reversed(names) if name in types]
        return checker.bind(self._checkers_of(frame)[2], variables)
