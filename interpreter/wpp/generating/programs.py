"""Well-typed, terminating programs, with pointers, recursion and nested patterns."""

from collections.abc import Sequence

from wpp.generating.expressions import ExpressionGenerator, Scope
from wpp.generating.trees import cell_of, renamed, written
from wpp.statics import types as ty
from wpp.statics.checker import CellChecker
from wpp.statics.environment import Function
from wpp.syntax import tree as t


class Generator(ExpressionGenerator):
    """`covariant` programs may get stuck. Loop counters start with `i`, and are never assigned."""

    def __init__(self, seed: int, covariant: bool = False, labels: Sequence[str] = "abcż") -> None:
        super().__init__(seed, covariant, labels)
        self.items: list[t.Item] = []

    def program(self) -> list[t.Item]:
        for _ in range(self.random.randint(1, 2)):
            self.add(self.type_decl())
        for _ in range(self.random.randint(1, 2)):
            self.add(self.function())
        for _ in range(self.random.randint(4, 8)):
            self.add(self.statement())
        if self.covariant:
            self.alias()
        self.add(self.any_expr(self.globals, 3))
        return self.items

    @property
    def globals(self) -> Scope:
        return dict(self.environment.globals)

    def add(self, item: t.Item) -> None:
        checker = CellChecker(self.environment, t.Cell(item, None), [])
        checker.check()
        self.environment = checker.environment
        self.items.append(item)

    def type_decl(self) -> t.TypeDecl:
        name = self.name("T")
        if self.environment.types and self.chance(0.4):  # a twin: equivalent, but not the same
            old = self.random.choice(list(self.environment.types.values()))
            return t.TypeDecl(name, renamed(written(old.definition), {old.name: name.text}))
        return t.TypeDecl(name, written(self.sum(2, ty.Named(name.text))))

    def decl(self, scope: Scope) -> tuple[t.Decl, Scope]:
        """A declaration in one of its five forms, and the scope after it."""
        type_, name, new = self.type(2), self.name(), self.chance(0.5)
        value = self.expr(scope, type_, 2)
        if self.chance(0.3):
            annotation, type_ = None, self.type_of(scope, value)
        else:
            annotation = written(ty.Ptr(type_) if new and self.chance(0.5) else type_)
        after = scope | {name.text: ty.Ptr(type_) if new else type_}
        return t.Decl(annotation, name, new, value), after

    def call(self, scope: Scope, function: Function) -> t.Call | None:
        params = [function.facts.types[param.name] for param in function.decl.params[1:]]
        arguments, fuel = self.each(scope, params, 1), t.Int(self.random.randint(0, 2))
        return None if arguments is None else t.Call(t.Name(function.name), (fuel, *arguments))

    def command(self, scope: Scope, depth: int) -> t.Command:
        kinds = ["assign", "store", "store", "call"] + ["seq", "vars", "if", "while"] * (depth > 0)
        kind = self.random.choice(kinds)
        free = [name for name in scope if not name.startswith("i")]
        shapes = {name: ty.unfold(type_) for name, type_ in scope.items()}
        pointers = [(x, shape.target) for x, shape in shapes.items() if isinstance(shape, ty.Ptr)]
        if kind == "seq":
            return t.Seq(self.command(scope, depth - 1), self.command(scope, depth - 1))
        if kind == "vars":
            decl, inner = self.decl(scope)
            return t.Vars(decl, self.command(inner, depth - 1))
        if kind == "if":
            if_zero, otherwise = (self.command(scope, depth - 1) for _ in range(2))
            return t.If(self.expr(scope, ty.INT, 1), if_zero, otherwise)
        if kind == "while":
            i = self.name("i")
            tick = t.Assign(t.Var(i.text), _minus_one(i))
            body = t.Seq(self.command(scope | {i.text: ty.INT}, depth - 1), tick)
            start = t.Decl(None, i, False, t.Int(self.random.randint(0, 3)))
            return t.Vars(start, t.While(t.Var(i.text), body))
        if kind == "store" and pointers:
            name, target = self.random.choice(pointers)
            if value := self.maybe(scope, target, 2):
                return t.Store(t.Var(name), value)
        if kind == "call" and self.environment.functions:
            function = self.random.choice(list(self.environment.functions.values()))
            targets = [x for x in free if self.converts(function.result or ty.INT, scope[x])]
            if targets and (call := self.call(scope, function)):
                return t.Assign(t.Var(self.random.choice(targets)), call)
        if free and (value := self.maybe(scope, scope[name := self.random.choice(free)], 2)):
            return t.Assign(t.Var(name), value)
        return t.Skip()

    def function(self) -> t.FunctionDecl:
        """It calls itself until its first parameter is 0."""
        name, fuel, result = self.name("f"), self.name("i"), self.name("r")
        params = {self.name(): self.type(1) for _ in range(self.random.randint(0, 2))}
        if self.chance(0.6):
            targets: list[ty.Type] = [ty.INT, *self.environment.types.values()]
            params[self.name()] = ty.Ptr(self.random.choice(targets))
        header: dict[t.Name, ty.Type] = {fuel: ty.INT, **params}
        decl, scope = self.decl({param.text: type_ for param, type_ in header.items()})
        returned = self.random.choice([ty.INT, *scope.values()])
        keep = t.Decl(written(returned), result, False, self.expr(scope, returned, 1))
        scope |= {result.text: returned}
        again = t.Call(name, (_minus_one(fuel), *(t.Var(param.text) for param in params)))
        recurse = t.If(t.Var(fuel.text), t.Skip(), t.Assign(t.Var(result.text), again))
        body = t.Return(t.Seq(recurse, self.command(scope, 2)), t.Var(result.text))
        declared = tuple(t.Param(written(type_), param) for param, type_ in header.items())
        return t.FunctionDecl(name, declared, t.Vars(decl, t.Vars(keep, body, True), True))

    def statement(self) -> t.Item:
        scope, roll = self.globals, self.random.random()
        function = self.random.choice(list(self.environment.functions.values()))
        if roll < 0.2 and (call := self.call(scope, function)):
            return t.Decl(None, self.name(), False, call)
        if roll < 0.5 or not scope:
            return self.decl(scope)[0]
        if roll < 0.65:
            decl, inner = self.decl(scope)
            return t.Vars(decl, self.command(inner, 2), stays=True)
        return self.command(scope, 3)

    def alias(self) -> None:
        """Two wider views of one cell, which disagree about the payload of a label."""
        narrow = self.name()
        self.add(t.Decl(None, narrow, True, t.Inj("a", t.Int(1))))
        for _ in range(2):
            payload, wide = self.random.choice([self.type(1), *self.globals.values()]), self.name()
            type_ = ty.Ptr(ty.Sum((("a", ty.INT), ("b", payload))))
            self.add(t.Decl(written(type_), wide, False, t.Var(narrow.text)))
            if self.chance(0.6) and (value := self.maybe(self.globals, payload, 1)):
                self.add(t.Store(t.Var(wide.text), t.Inj("b", value)))
        if fallback := self.maybe(self.globals, payload, -1):
            inner = self.name("p").text
            arms = (
                t.Arm(t.LabelPattern(t.Name("b"), t.VarPattern(inner)), t.Var(inner)),
                t.Arm(t.Wildcard(), fallback),
            )
            read = t.Case(t.Deref(t.Var(wide.text)), arms)
            suspect = self.name()
            self.add(t.Decl(written(payload), suspect, False, read))
            use = self.consume(t.Var(suspect.text), payload, 3)
            self.add(t.Decl(None, self.name(), False, use))
        for _ in range(3):
            self.add(self.statement())


def _minus_one(name: t.Name) -> t.Expr:
    return t.Plus(t.Var(name.text), t.Neg(t.Int(1)))


def program(seed: int, covariant: bool = False) -> t.Cell | None:
    return cell_of(Generator(seed, covariant).program())
