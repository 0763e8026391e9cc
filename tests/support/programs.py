"""Seeded, well-typed, terminating W++ programs, with pointers, recursion and nested patterns."""

import random
from itertools import count

from wpp import WppError
from wpp.common.shapes.derivation import SILENT
from wpp.statics import types as ty
from wpp.statics.checker import CellChecker
from wpp.statics.environment import Context, Environment
from wpp.statics.expressions import ExpressionChecker
from wpp.statics.subtyping import Subtyping, fits
from wpp.syntax import tree as t

LABELS = ["a", "b", "c", "ż"]


def cell_of(items):
    cell = None
    for item in reversed(items):
        cell = t.Cell(item, cell)
    return cell


def written(type_):
    match type_:
        case ty.Int():
            return t.IntType()
        case ty.Named(name):
            return t.NamedType(name)
        case ty.Ptr(target):
            return t.PtrType(written(target))
        case ty.Tuple(items):
            return t.TupleType(tuple(map(written, items)))
    return t.SumType(tuple(t.Variant(t.Name(k), written(v)) for k, v in type_.variants))


class Generator:
    """`covariant` programs also use the unsound rule, and so may get stuck.

    A scope is a dict from names to types. Loop counters start with `i` and are never assigned.
    """

    def __init__(self, seed, covariant=False):
        self.random = random.Random(seed)
        self.covariant = covariant
        self.numbers = count()
        self.environment = Environment()
        self.items = []

    def program(self):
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
    def globals(self):
        return dict(self.environment.globals)

    def add(self, item):
        checker = CellChecker(self.environment, t.Cell(item, None), [])
        checker.check()
        self.environment = checker.environment
        self.items.append(item)

    def chance(self, probability):
        return self.random.random() < probability

    def name(self, prefix="x"):
        return t.Name(f"{prefix}{next(self.numbers)}" + "'" * self.chance(0.1))

    # Types

    def type(self, depth, own=None):
        """With pointers only where a value can avoid them: past the first label of a sum."""
        kind = self.random.choice(["int", "named", "tuple", "sum", "sum"][: 2 + 3 * (depth > 0)])
        if kind == "named" and self.environment.types:
            return self.random.choice(list(self.environment.types.values()))
        if kind == "tuple":
            return ty.Tuple(tuple(self.type(depth - 1) for _ in range(self.random.randint(0, 3))))
        return self.sum(depth, own) if kind == "sum" else ty.INT

    def sum(self, depth, own):
        first, *others = self.random.sample(LABELS, self.random.randint(1, 3))
        variants = [(first, self.type(depth - 1))]
        for label in others:
            inner = own if own and self.chance(0.8) else self.type(depth - 1)
            shapes = [inner, ty.Ptr(inner), ty.Tuple((ty.INT, ty.Ptr(inner)))]
            variants.append((label, self.random.choice(shapes)))
        return ty.Sum(tuple(variants))

    def type_decl(self):
        name = self.name("T")
        if self.environment.types and self.chance(0.4):  # a twin: equivalent, but not the same
            old = self.random.choice(list(self.environment.types.values()))
            return t.TypeDecl(name, rename(written(old.definition), old.name, name.text))
        return t.TypeDecl(name, written(self.sum(2, ty.Named(name.text))))

    def converts(self, sub, sup):
        if not fits(sub, sup):
            return False
        subtyping = Subtyping(self.environment.printer)
        subtyping.prove(sub, sup)
        return self.covariant or subtyping.unsound_step() is None

    def type_of(self, scope, expr):
        checker = ExpressionChecker(self.environment, SILENT, [], None)
        return checker.type_of(Context(self.environment.printer, scope), expr)

    # Expressions

    def places(self, scope):
        """What can be read from the variables, with its type."""
        found = [(t.Var(name), type_) for name, type_ in scope.items()]
        for expr, type_ in found:
            shape = ty.unfold(type_)
            if isinstance(shape, ty.Ptr):
                found.append((t.Deref(expr), shape.target))
            elif isinstance(shape, ty.Tuple):
                found += [(t.Index(expr, t.Int(i)), item) for i, item in enumerate(shape.items)]
        return found

    def expr(self, scope, wanted, depth):
        """An expression that fits `wanted`, or None if that needs a pointer that is not at hand."""
        near = [expr for expr, type_ in self.places(scope) if self.converts(type_, wanted)]
        shape = ty.unfold(wanted)
        if depth > 0 and self.chance(0.3) and (case := self.case(scope, wanted, depth - 1)):
            return case
        if near and (self.chance(0.5) or isinstance(shape, ty.Ptr)):
            return self.random.choice(near)
        match shape:
            case ty.Int() if depth > 0:
                left, right = (self.expr(scope, ty.INT, depth - 1) for _ in range(2))
                small = t.Int(self.random.randint(0, 3))
                forms = [t.Plus(left, right), t.Mult(left, small), t.Mult(left, right), t.Neg(left)]
                return self.random.choices(forms, [4, 2, 1, 2])[0]
            case ty.Int():
                return t.Int(self.random.randint(0, 3))
            case ty.Tuple(items):
                fields = [self.expr(scope, item, depth - 1) for item in items]
                return t.Tuple(tuple(fields)) if all(fields) else None
            case ty.Sum(variants):
                for label, type_ in [self.random.choice(variants)] * (depth > -2) + [variants[0]]:
                    if payload := self.expr(scope, type_, depth - 1):
                        return t.Inj(label, payload)
        return None

    def any_expr(self, scope, depth):
        return self.expr(scope, self.type(2), depth)

    def pattern(self, type_, depth, bound):
        shape = ty.unfold(type_)
        if depth <= 0 or isinstance(shape, ty.Ptr) or self.chance(0.15):
            if self.chance(0.4):
                return t.Wildcard()
            name = self.name("p").text
            bound[name] = type_
            return t.VarPattern(name)
        if isinstance(shape, ty.Sum):
            label, payload = self.random.choice(shape.variants)
            return t.LabelPattern(t.Name(label), self.pattern(payload, depth - 1, bound))
        if isinstance(shape, ty.Tuple):
            return t.TuplePattern(tuple(self.pattern(i, depth - 1, bound) for i in shape.items))
        return t.IntPattern(self.random.randint(-1, 2))

    def case(self, scope, wanted, depth):
        subjects = [e for e, _ in self.places(scope)] or [self.any_expr(scope, 0)]
        subject = self.random.choice(subjects)
        if self.chance(0.3):
            subject = t.Tuple((subject, self.random.choice([*subjects, self.any_expr(scope, 0)])))
        type_, arms = self.type_of(scope, subject), []
        for _ in range(self.random.randint(1, 3)):
            bound = {}
            pattern = self.pattern(type_, self.random.randint(1, 3), bound)
            arms.append(t.Arm(pattern, self.expr(scope | bound, wanted, depth)))
        # The last arms name labels where they can, so that coverage rests on the type.
        shape = ty.unfold(type_)
        labels = shape.payloads if isinstance(shape, ty.Sum) else []
        rest = [t.LabelPattern(t.Name(label), t.Wildcard()) for label in labels] or [t.Wildcard()]
        arms += [t.Arm(pattern, self.expr(scope, wanted, -1)) for pattern in rest]
        if not all(arm.body for arm in arms):
            return None
        case = t.Case(subject, tuple(arms))
        try:
            return case if self.converts(self.type_of(scope, case), wanted) else None
        except WppError:  # the arms' bound would be a new recursive type
            return None

    # Commands

    def decl(self, scope):
        """A declaration in one of its five forms, and the scope after it."""
        type_, name, new = self.type(2), self.name(), self.chance(0.5)
        value = self.expr(scope, type_, 2)
        if self.chance(0.3):
            annotation, type_ = None, self.type_of(scope, value)
        else:
            annotation = written(ty.Ptr(type_) if new and self.chance(0.5) else type_)
        after = scope | {name.text: ty.Ptr(type_) if new else type_}
        return t.Decl(annotation, name, new, value), after

    def call(self, scope, function):
        params = [function.facts.types[param.name] for param in function.decl.params[1:]]
        arguments = [self.expr(scope, type_, 1) for type_ in params]
        fuel = t.Int(self.random.randint(0, 2))
        return t.Call(t.Name(function.name), (fuel, *arguments)) if all(arguments) else None

    def command(self, scope, depth):
        kinds = ["assign", "store", "store", "call"] + ["seq", "vars", "if", "while"] * (depth > 0)
        kind = self.random.choice(kinds)
        free = [name for name in scope if not name.startswith("i")]
        pointers = [name for name in scope if isinstance(ty.unfold(scope[name]), ty.Ptr)]
        if kind == "seq":
            return t.Seq(self.command(scope, depth - 1), self.command(scope, depth - 1))
        if kind == "vars":
            decl, inner = self.decl(scope)
            return t.Vars(decl, self.command(inner, depth - 1))
        if kind == "if":
            branches = [self.command(scope, depth - 1) for _ in range(2)]
            return t.If(self.expr(scope, ty.INT, 1), *branches)
        if kind == "while":
            i = self.name("i")
            tick = t.Assign(t.Var(i.text), minus_one(i))
            body = t.Seq(self.command(scope | {i.text: ty.INT}, depth - 1), tick)
            start = t.Decl(None, i, False, t.Int(self.random.randint(0, 3)))
            return t.Vars(start, t.While(t.Var(i.text), body))
        if kind == "store" and pointers:
            name = self.random.choice(pointers)
            if value := self.expr(scope, ty.unfold(scope[name]).target, 2):
                return t.Store(t.Var(name), value)
        if kind == "call" and self.environment.functions:
            function = self.random.choice(list(self.environment.functions.values()))
            targets = [name for name in free if self.converts(function.result, scope[name])]
            if targets and (call := self.call(scope, function)):
                return t.Assign(t.Var(self.random.choice(targets)), call)
        if free and (value := self.expr(scope, scope[name := self.random.choice(free)], 2)):
            return t.Assign(t.Var(name), value)
        return t.Skip()

    def function(self):
        """It calls itself until its first parameter is 0."""
        name, fuel, result = self.name("f"), self.name("i"), self.name("r")
        params = {self.name(): self.type(1) for _ in range(self.random.randint(0, 2))}
        if self.chance(0.6):
            params[self.name()] = ty.Ptr(
                self.random.choice([ty.INT, *self.environment.types.values()])
            )
        scope = {fuel.text: ty.INT} | {param.text: type_ for param, type_ in params.items()}
        decl, scope = self.decl(scope)
        returned = self.random.choice([ty.INT, *scope.values()])
        keep = t.Decl(written(returned), result, False, self.expr(scope, returned, 1))
        scope |= {result.text: returned}
        again = t.Call(name, (minus_one(fuel), *(t.Var(param.text) for param in params)))
        recurse = t.If(t.Var(fuel.text), t.Skip(), t.Assign(t.Var(result.text), again))
        body = t.Return(t.Seq(recurse, self.command(scope, 2)), t.Var(result.text))
        header = [t.Param(written(type_), p) for p, type_ in ({fuel: ty.INT} | params).items()]
        return t.FunctionDecl(name, tuple(header), t.Vars(decl, t.Vars(keep, body, True), True))

    def statement(self):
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

    def consume(self, expr, type_, depth):
        """An integer that takes `expr` apart, trusting its type."""
        match ty.unfold(type_):
            case ty.Int():
                return self.random.choice([t.Mult(expr, t.Int(2)), t.Plus(expr, expr), t.Neg(expr)])
            case ty.Ptr(target) if depth:
                return self.consume(t.Deref(expr), target, depth - 1)
            case ty.Tuple(items) if depth and items:
                return self.consume(t.Index(expr, t.Int(len(items) - 1)), items[-1], depth - 1)
            case ty.Sum(variants) if depth:
                arms = []
                for label, payload in variants:
                    x = self.name("p").text
                    pattern = t.LabelPattern(t.Name(label), t.VarPattern(x))
                    arms.append(t.Arm(pattern, self.consume(t.Var(x), payload, depth - 1)))
                return t.Case(expr, tuple(arms))
        return t.Int(0)

    def alias(self):
        """Two wider views of one cell, which disagree about the payload of a label."""
        narrow = self.name()
        self.add(t.Decl(None, narrow, True, t.Inj("a", t.Int(1))))
        for _ in range(2):
            payload, wide = self.random.choice([self.type(1), *self.globals.values()]), self.name()
            type_ = ty.Ptr(ty.Sum((("a", ty.INT), ("b", payload))))
            self.add(t.Decl(written(type_), wide, False, t.Var(narrow.text)))
            if self.chance(0.6) and (value := self.expr(self.globals, payload, 1)):
                self.add(t.Store(t.Var(wide.text), t.Inj("b", value)))
        if fallback := self.expr(self.globals, payload, -1):
            inner = self.name("p").text
            arms = (
                t.Arm(t.LabelPattern(t.Name("b"), t.VarPattern(inner)), t.Var(inner)),
                t.Arm(t.Wildcard(), fallback),
            )
            read = t.Case(t.Deref(t.Var(wide.text)), arms)
            suspect = self.name()
            self.add(t.Decl(written(payload), suspect, False, read))
            self.add(
                t.Decl(None, self.name(), False, self.consume(t.Var(suspect.text), payload, 3))
            )
        for _ in range(3):
            self.add(self.statement())


def minus_one(name):
    return t.Plus(t.Var(name.text), t.Neg(t.Int(1)))


def rename(node, old, new):
    match node:
        case t.NamedType(name) if name == old:
            return t.NamedType(new)
        case t.PtrType(target):
            return t.PtrType(rename(target, old, new))
        case t.TupleType(items):
            return t.TupleType(tuple(rename(item, old, new) for item in items))
        case t.SumType(variants):
            return t.SumType(
                tuple(t.Variant(v.label, rename(v.payload, old, new)) for v in variants)
            )
    return node


def program(seed, covariant=False):
    return cell_of(Generator(seed, covariant).program())
