"""Short programs that are nearly well typed. A given checker decides which items stay.

A program draws its types from one small family, whose members differ in a single place. So values
often meet a type that is only almost theirs. At the end, every global is used as its type allows.
"""

from collections.abc import Callable
from contextlib import suppress

from wpp.common.errors.diagnostics import WppError
from wpp.generating.expressions import Scope
from wpp.generating.programs import Generator
from wpp.generating.trees import written
from wpp.statics import types as ty
from wpp.statics.environment import Environment, Function
from wpp.syntax import tree as t

_NARROW, _WIDE = ty.Sum((("a", ty.INT),)), ty.Sum((("a", ty.INT), ("b", ty.INT)))
_UNIT = ty.Tuple(())


class _NoSuchPhraseError(Exception):
    pass


class CarelessGenerator(Generator):
    """`check` gives the environment after an item, or raises."""

    def __init__(self, seed: int, check: Callable[[Environment, t.Item], Environment]) -> None:
        super().__init__(seed, covariant=True, labels="ab")
        self._check, self._carelessness = check, self.random.choice([0.2, 0.6])
        self._family: list[ty.Type] = []

    def program(self) -> list[t.Item]:
        members: list[ty.Type] = [_NARROW, _WIDE] if self.chance(0.8) else [ty.INT, _UNIT]
        for _ in range(self.random.choice([1, 1, 2, 2, 2, 3])):
            self._family += members
            for member in self.random.sample(members, self.random.randint(1, 2)):
                self._try(self._holder, member)
            members = self._wrapped(members)
        makers = [self._declaration, self._command, self._command, self._copy, self._copy]
        makers += [self._write, self._write, self._choice]
        makers += [self._use_function] * self.chance(0.4) * 2
        for _ in range(self.random.randint(2, 7)):
            self._try(self.random.choice(makers))
        # It is only worth checking the last item if the program then gets stuck.
        return [*self.items, self._last()]

    def add(self, item: t.Item) -> None:
        self.environment = self._check(self.environment, item)
        self.items.append(item)

    def _try(self, make: Callable[..., t.Item], *arguments: object) -> None:
        with suppress(WppError, _NoSuchPhraseError):
            self.add(make(*arguments))

    def _wrapped(self, members: list[ty.Type]) -> list[ty.Type]:
        match self.random.choice(["pointer", "pointer", "tuple", "sum", "name"]):
            case "pointer":
                return [ty.Ptr(member) for member in members]
            case "tuple":
                return [ty.Tuple((member,)) for member in members]
            case "sum":
                return [ty.Sum((("c", member),)) for member in members]
        return [self._named(member) for member in members]

    def _named(self, type_: ty.Type) -> ty.Type:
        name = self.name("T")
        self._try(lambda: t.TypeDecl(name, written(type_)))
        return self.environment.types.get(name.text, type_)

    def type(self, depth: int, own: ty.Named | None = None) -> ty.Type:
        return self.random.choice(self._family[-2:] if self.chance(0.6) else self._family)

    def maybe(self, scope: Scope, wanted: ty.Type, depth: int) -> t.Expr | None:
        if self.chance(self._carelessness):
            if scope and self.chance(0.8):
                return t.Var(self.random.choice(list(scope)))
            wanted = self.type(0)
        if wanted is _WIDE and self.chance(0.6):  # the value that tells it from the other
            return t.Inj("b", t.Int(1))
        return super().maybe(scope, wanted, depth * self.chance(0.3))

    def converts(self, sub: ty.Type, sup: ty.Type) -> bool:
        """A quick guess, since the checker has the last word."""
        return sub is sup or (self.chance(0.5) and type(ty.unfold(sub)) is type(ty.unfold(sup)))

    def expr(self, scope: Scope, wanted: ty.Type, depth: int) -> t.Expr:
        if (found := self.maybe(scope, wanted, depth)) is None:
            raise _NoSuchPhraseError
        return found

    def case(self, scope: Scope, wanted: ty.Type, depth: int) -> t.Case | None:
        """Its arms may disagree, and one may be missing."""
        subject, type_ = self.random.choice([*self.places(scope), (t.Int(0), ty.INT)])
        shape = ty.unfold(type_)
        labels = shape.payloads if isinstance(shape, ty.Sum) else {}
        patterns: list[t.Pattern] = [t.LabelPattern(t.Name(k), t.Wildcard()) for k in labels]
        patterns = patterns if len(patterns) > 1 else [t.IntPattern(0), t.Wildcard()]
        if isinstance(patterns[0], t.IntPattern):
            subject = t.Int(self.random.randint(0, 1))
        if self.chance(self._carelessness / 2):
            patterns.pop()
        return t.Case(subject, tuple(t.Arm(p, self.expr(scope, wanted, depth)) for p in patterns))

    def _holder(self, type_: ty.Type) -> t.Decl:
        """A variable of just that type."""
        shape, scope = ty.unfold(type_), self.globals
        target = shape.target if isinstance(shape, ty.Ptr) else type_
        value = self._own_value(scope, target)
        return t.Decl(written(type_), self.name(), target is not type_, value)

    def _own_value(self, scope: Scope, type_: ty.Type) -> t.Expr:
        match ty.unfold(type_):
            case ty.Sum([*_, (label, payload)]):
                return t.Inj(label, self._own_value(scope, payload))
            case ty.Tuple(items):
                return t.Tuple(tuple(self._own_value(scope, item) for item in items))
        return self.expr(scope, type_, 0) if type_ is not ty.INT else t.Int(1)

    def _variable(self) -> tuple[t.Var, ty.Type]:
        """Most often the newest."""
        if not (known := list(self.globals.items())):
            raise _NoSuchPhraseError
        name, type_ = known[-1] if self.chance(0.6) else self.random.choice(known)
        return t.Var(name), type_

    def _copy(self) -> t.Item:
        """Of a variable, to another member of the family."""
        variable, own = self._variable()
        others = [type_ for type_ in self._family if type_ is not own]
        type_ = self.random.choice([each for each in others if type(each) is type(own)] or others)
        annotation = written(type_)
        if self.chance(0.05):  # ill formed: with a label twice, or a name that is not declared
            extra = t.Variant(t.Name(self.random.choice("ad")), t.NamedType("Undeclared"))
            annotation = t.SumType((extra, *(t.Variant(t.Name(k), t.IntType()) for k in "ab")))
        return t.Decl(annotation, self.name(), self.chance(0.2), variable)

    def _choice(self) -> t.Item:
        """Between two variables."""
        arms = (t.Arm(pattern, self._variable()[0]) for pattern in (t.IntPattern(0), t.Wildcard()))
        case = t.Case(t.Int(self.random.randint(0, 1)), tuple(arms))
        return t.Decl(None, self.name(), False, case)

    def _write(self) -> t.Item:
        variable, type_ = self._variable()
        if isinstance(shape := ty.unfold(type_), ty.Ptr):
            return t.Store(variable, self._own_value(self.globals, shape.target))
        return t.Assign(variable, self._variable()[0])

    def _declaration(self) -> t.Item:
        return self.decl(self.globals)[0]

    def _command(self) -> t.Item:
        return self.command(self.globals, self.random.choice([0, 1]))

    def command(self, scope: Scope, depth: int) -> t.Command:
        if depth and self.chance(0.6):
            first, second = (self.command(scope, depth - 1) for _ in range(2))
            test = (
                self.expr(scope, ty.INT, 0)
                if self.chance(0.3)
                else t.Int(self.random.randint(0, 1))
            )
            forms: list[t.Command] = [t.Seq(first, second), t.If(test, first, second)]
            return self.random.choice([*forms, t.While(test, first)])
        return super().command(scope, depth)

    def _use_function(self) -> t.Item:
        if not self.environment.functions:
            self.add(self.function())
        if call := self.call(self.globals, next(iter(self.environment.functions.values()))):
            return t.Decl(None, self.name(), False, call)
        raise _NoSuchPhraseError

    def function(self) -> t.FunctionDecl:
        name, type_ = self.name(), self.type(0)
        body = self.command({name.text: type_}, 1) if self.chance(0.4) else t.Skip()
        param = t.Param(written(type_), name)
        return t.FunctionDecl(self.name("f"), (param,), t.Return(body, t.Var(name.text)))

    def call(self, scope: Scope, function: Function) -> t.Call | None:
        types = [function.facts.types[param.name] for param in function.decl.params]
        arguments = self.each(scope, types, 0)
        return None if arguments is None else t.Call(t.Name(function.name), arguments)

    def _last(self) -> t.Expr:
        uses = [self.consume(t.Var(x), type_, 6) for x, type_ in self.globals.items()]
        if self.chance(0.15):
            with suppress(_NoSuchPhraseError):
                operand = self.expr(self.globals, self.type(0), 1)
                uses.append(self.consume(operand, ty.INT if self.chance(0.7) else self.type(0), 1))
        total = uses.pop() if uses else t.Int(0)
        for use in uses:
            total = t.Plus(total, use)
        return total
