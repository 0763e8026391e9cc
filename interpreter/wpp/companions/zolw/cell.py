"""The big-step rules of Żółw: `Γ ⊢ e → v` and `Γ ⊢ s ⇒ Γ'`, one `case` for each.

The rules thread η and Θ from each premise to the next. Here that is one store, changed in place,
and a derivation shows what each statement changes in it, or with `--all` its every stage.
"""

from dataclasses import dataclass
from typing import NamedTuple

from wpp.common import limits
from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.bindings.scope import Scope
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import did_you_mean, miscount, quote
from wpp.common.guard.task import too_deep
from wpp.common.parsing.nodes import Name, Node
from wpp.common.parsing.quoting import as_written
from wpp.common.shapes.derivation import SAME_CONTEXT, SILENT, Statement, Threaded
from wpp.common.shapes.view import Shown
from wpp.common.text.naming import Phrase, nameable
from wpp.common.text.source import Source
from wpp.common.text.splitting import last_outside_brackets
from wpp.companions.arithmetic import Number, Operation, calculate
from wpp.companions.companion import Companion
from wpp.companions.zolw import syntax as z
from wpp.companions.zolw.stages import Stages
from wpp.companions.zolw.store import Closure, Environment, Reference, Store, Value, show


class State(NamedTuple):
    names: FrozenMap[Reference]
    store: Store


def _letter(node: Node) -> str:
    return "s" if isinstance(node, z.Statement) else "e" if isinstance(node, z.Expr) else ""


_NOTATION = as_written(z.PARSER, _letter)


def _value(value: Value) -> Phrase:
    return nameable("v", show(value, limits.SCREEN_CHARACTERS))


@dataclass
class Evaluates:
    """Γ ⊢ e → v."""

    environment: Environment
    phrase: Node
    finds: Stages
    found: tuple[Value] | None = None
    leaves: Stages | None = None

    def statement(self) -> Statement:
        value = _value(*self.found) if self.found else "?"
        reads = self.phrase.text if isinstance(self.phrase, Name) else None
        line = Phrase(self.phrase, _NOTATION), " → ", value
        threaded = Threaded(self.finds, line, self.leaves or ())
        return Statement(self.environment, line, reads, threaded=threaded)


class Write(NamedTuple):
    """To a cell, or to the field `label` of an object."""

    place: Reference
    label: str
    value: Value


@dataclass
class Executes:
    """Γ ⊢ s ⇒ Γ', and what the statement itself writes."""

    environment: Environment
    phrase: Node
    finds: Stages
    after: Environment | None = None
    leaves: Stages | None = None
    write: Write | None = None

    def statement(self) -> Statement:
        line: list[str | Phrase] = [Phrase(self.phrase, _NOTATION), " ⇒ "]
        line.append(SAME_CONTEXT if self.after else "?")
        added, scope = list[str](), self.after
        while scope and scope is not self.environment:
            added += (f"{name} := {scope.table[name]}" for name in scope.newest)
            scope = scope.parent
        if added:
            line += ["[", nameable("δ", ", ".join(reversed(added))), "]"]
        threaded = Threaded(self.finds, tuple(line), self.leaves or ())
        if self.write:
            place, label, value = self.write
            line += [
                f", Θ[{place}.{label} := " if label else f", η[{place} := ",
                _value(value),
                "]",
            ]
        target = self.phrase.target if isinstance(self.phrase, z.Assign) else None
        reads = target.text if isinstance(target, Name) else None
        return Statement(self.environment, line, reads, threaded=threaded)


class Zolw(Companion[State]):
    verbatim = r'"[^"\n]*"|(?:#|//)[^\n\v\u2028\u2029]*'

    def check(self) -> None:
        names, self._before = self.state or State(FrozenMap(), Store())
        self._store, self._depth = self._before.copy(), 0
        self._top: Environment = Scope(lambda name, to: [f"{name} := {to}"], names)
        self._program = z.parse(self.source)
        self._stages = Stages.of(Store() if self.proof is SILENT else self._store)

    def _wrote(self, *places: Reference) -> None:
        if self.proof is not SILENT:
            self._stages = self._stages.after(self._store, places)

    def evaluate(self) -> None:
        """A program is a block whose declarations stay."""
        statements = self._program.statements
        if len(statements) != 1:
            self.proof.goal(Executes, self._top, self._program, self._stages)
            self.proof.by("Program")
        for statement in statements:
            self.running = statement.span
            self._top = self.execute(self._top, statement)
        if len(statements) != 1:
            self.proof.proved(after=self._top, leaves=self._stages)
        self.state = State(self._top.table, self._store)

    def value_of_expression(self) -> str:
        """Statements may stand before it. Żółw has no other way to ask for a value."""
        text = self.source.text
        start = sign.end() if (sign := last_outside_brackets(text, ";", self.verbatim)) else 0
        self.source = Source(f"{text[:start]}var it = {text[start:]}", "", self.source.first_line)
        self.check()
        self.evaluate()
        return show(self._store.value(self._top.table["it"]), self.width)

    def view(self, name: str) -> Shown | None:
        if name == "heap":
            return self._store.snapshot(self._top, self._before)
        return super().view(name)

    def execute(self, environment: Environment, statement: z.Statement) -> Environment:
        proof, store, write = self.proof, self._store, None
        proof.goal(Executes, environment, statement, self._stages)
        match statement:
            case z.Skip():
                proof.by("Skip")
            case z.Print(operand):
                proof.by("Print")
                self.print(
                    show(self.value_of(environment, operand), self.width, quoted=False),
                    statement.span,
                )
            case z.Block(statements):
                proof.by("Block")
                inner = environment
                for each in statements:
                    inner = self.execute(inner, each)
            case z.If(condition, then, otherwise):
                proof.by("If")
                holds = self.value_of(environment, condition) != 0
                proof.by("IfTrue" if holds else "IfFalse")
                self.execute(environment, then if holds else otherwise)
            case z.While():
                self._loop(environment, statement)
            case z.Fun(Name(name)):
                proof.by("Fun")
                closure = store.allocate("fun", None)
                environment = environment.extend({name: closure})
                store.entries[closure.place] = Closure(environment, statement)
            case z.Var(Name(name), initial):
                proof.by("Var")
                cell = store.allocate("cell", value := self.value_of(environment, initial))
                environment = environment.extend({name: cell})
                write = Write(cell, "", value)
            case z.Assign(Name() as target, new):
                proof.by("Assign")
                value, cell = self.value_of(environment, new), _look_up(environment, target)
                if cell.kind != "cell":
                    raise _stuck(statement, f"{quote(target.text)} names a function, not a cell")
                store.entries[cell.place] = value
                write = Write(cell, "", value)
            case z.Assign(z.Field(owner, label), new):
                proof.by("SetField")
                found, value = self.value_of(environment, owner), self.value_of(environment, new)
                thing = _expect("obj", found, statement, "has no fields")
                store.entries[thing.place] = {**store.fields(thing), label.text: value}
                write = Write(thing, label.text, value)
        if proof is not SILENT:
            if write:
                self._wrote(write.place)
            proof.proved(after=environment, leaves=self._stages, write=write)
        return environment

    def _loop(self, environment: Environment, loop: z.While) -> None:
        """The last premise of `WhileTrue` is the loop again. Here that is a jump, not a call."""
        proof, rounds = self.proof, 0
        proof.by("While")
        while self.value_of(environment, loop.condition) != 0:
            proof.by("WhileTrue")
            self.execute(environment, loop.body)
            proof.goal(Executes, environment, loop, self._stages)
            proof.by("While")
            rounds += proof is not SILENT
        proof.by("WhileFalse")
        for _ in range(rounds):
            proof.proved(after=environment, leaves=self._stages)

    def value_of(self, environment: Environment, expr: z.Expr) -> Value:
        proof, store = self.proof, self._store
        proof.goal(Evaluates, environment, expr, self._stages)
        value: Value
        match expr:
            case Name():
                proof.by("Name")
                value = store.value(_look_up(environment, expr))
            case Number(value) | z.String(value):
                proof.by("Const")
            case Operation(operator, left, right):
                proof.by("Op")
                a, b = self.value_of(environment, left), self.value_of(environment, right)
                if not (isinstance(a, int) and isinstance(b, int)):
                    wrong = show(b if isinstance(a, int) else a, 40)
                    raise _stuck(expr, f"`{operator}` needs integers, and `{wrong}` is not one")
                value = calculate(operator, a, b, expr.span)
            case z.Null():
                proof.by("Null")
                value = None
            case z.IsNull(operand):
                proof.by("IsNull")
                value = int(self.value_of(environment, operand) is None)
            case z.New():
                proof.by("New")
                value = store.allocate("obj", {})
                self._wrote(value)
            case z.Field(owner, label):
                proof.by("Field")
                thing = _expect("obj", self.value_of(environment, owner), expr, "has no fields")
                value = store.fields(thing).get(label.text)
            case z.Call():
                proof.by("Call")
                value = self._call(environment, expr)
        if proof is not SILENT:
            proof.proved(found=(value,), leaves=self._stages)
        return value

    def _call(self, environment: Environment, call: z.Call) -> Value:
        store, callee = self._store, self.value_of(environment, call.callee)
        closure = store.closure(_expect("fun", callee, call, "cannot be called"))
        function = closure.function
        if len(call.arguments) != len(function.params):
            headline = miscount(
                quote(function.name.text), len(function.params), len(call.arguments)
            )
            raise error("arity", call.span, headline)
        values = [self.value_of(environment, argument) for argument in call.arguments]
        if self._depth == limits.CALL_DEPTH:
            raise too_deep(call.span)
        result = store.allocate("cell", None)
        cells = {
            p.text: store.allocate("cell", v) for p, v in zip(function.params, values, strict=True)
        }
        self._wrote(result, *cells.values())
        self._depth += 1
        self.execute(closure.environment.extend({"value": result} | cells), function.body)
        self._depth -= 1
        return store.value(result)


def _look_up(environment: Environment, name: Name) -> Reference:
    if name.text not in environment.table:
        from wpp.companions.zolw.habits import NAMES

        hint = NAMES.get(name.text) or did_you_mean(name.text, environment.table)
        hint = hint or "Declare it with `var` or `fun` first."
        raise error("unknown-name", name.span, f"{quote(name.text)} is not declared here", hint)
    return environment.table[name.text]


def _expect(kind: str, value: Value, phrase: Node, otherwise: str) -> Reference:
    if not (isinstance(value, Reference) and value.kind == kind):
        raise _stuck(phrase, f"`{show(value, 40)}` {otherwise}")
    return value


def _stuck(phrase: Node, reason: str) -> WppError:
    return error("stuck", phrase.span, f"the program is stuck: {reason}")


CELL = Zolw
