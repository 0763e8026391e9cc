"""Random types, and expressions that have them."""

import random
from collections.abc import Mapping, Sequence
from itertools import count

from wpp.common.errors.diagnostics import WppError
from wpp.common.shapes.derivation import SILENT
from wpp.statics import types as ty
from wpp.statics.environment import Context, Environment
from wpp.statics.expressions import ExpressionChecker
from wpp.statics.subtyping import Subtyping, fits
from wpp.syntax import tree as t

Scope = dict[str, ty.Type]


class ExpressionGenerator:
    """A `covariant` one also uses the unsound rule for pointers."""

    def __init__(self, seed: int, covariant: bool = False, labels: Sequence[str] = "abcż") -> None:
        self.random = random.Random(seed)
        self.covariant, self.labels = covariant, labels
        self.numbers = count()
        self.environment = Environment()

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def name(self, prefix: str = "x") -> t.Name:
        return t.Name(f"{prefix}{next(self.numbers)}" + "'" * self.chance(0.1))

    def type(self, depth: int, own: ty.Named | None = None) -> ty.Type:
        """With pointers only where a value can avoid them: past the first label of a sum."""
        kind = self.random.choice(["int", "named", "tuple", "sum", "sum"][: 2 + 3 * (depth > 0)])
        if kind == "named" and self.environment.types:
            return self.random.choice(list(self.environment.types.values()))
        if kind == "tuple":
            return ty.Tuple(tuple(self.type(depth - 1) for _ in range(self.random.randint(0, 3))))
        return self.sum(depth, own) if kind == "sum" else ty.INT

    def sum(self, depth: int, own: ty.Named | None) -> ty.Sum:
        first, *others = self.random.sample(self.labels, self.random.randint(1, 3))
        variants = [(first, self.type(depth - 1))]
        for label in others:
            inner = own if own and self.chance(0.8) else self.type(depth - 1)
            shapes: list[ty.Type] = [inner, ty.Ptr(inner), ty.Tuple((ty.INT, ty.Ptr(inner)))]
            variants.append((label, self.random.choice(shapes)))
        return ty.Sum(tuple(variants))

    def converts(self, sub: ty.Type, sup: ty.Type) -> bool:
        if not fits(sub, sup):
            return False
        subtyping = Subtyping(self.environment.printer)
        subtyping.prove(sub, sup)
        return self.covariant or subtyping.unsound_step() is None

    def type_of(self, scope: Mapping[str, ty.Type], expr: t.Expr) -> ty.Type:
        checker = ExpressionChecker(self.environment, SILENT, [], None)
        return checker.type_of(Context(self.environment.printer, scope), expr)

    def places(self, scope: Scope) -> list[tuple[t.Expr, ty.Type]]:
        """What can be read from the variables, with its type."""
        found: list[tuple[t.Expr, ty.Type]] = [(t.Var(x), type_) for x, type_ in scope.items()]
        for expr, type_ in found:
            shape = ty.unfold(type_)
            if isinstance(shape, ty.Ptr):
                found.append((t.Deref(expr), shape.target))
            elif isinstance(shape, ty.Tuple):
                found += [(t.Index(expr, t.Int(i)), item) for i, item in enumerate(shape.items)]
        return found

    def maybe(self, scope: Scope, wanted: ty.Type, depth: int) -> t.Expr | None:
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
                forms: list[t.Expr] = [
                    t.Plus(left, right),
                    t.Mult(left, small),
                    t.Mult(left, right),
                    t.Neg(left),
                ]
                return self.random.choices(forms, [4, 2, 1, 2])[0]
            case ty.Int():
                return t.Int(self.random.randint(0, 3))
            case ty.Tuple(items):
                fields = self.each(scope, items, depth - 1)
                return None if fields is None else t.Tuple(fields)
            case ty.Sum(variants) if variants:
                for label, type_ in [self.random.choice(variants)] * (depth > -2) + [variants[0]]:
                    if payload := self.maybe(scope, type_, depth - 1):
                        return t.Inj(label, payload)
        return None

    def each(self, scope: Scope, types: Sequence[ty.Type], depth: int) -> tuple[t.Expr, ...] | None:
        found = [self.maybe(scope, type_, depth) for type_ in types]
        return tuple(filter(None, found)) if all(found) else None

    def expr(self, scope: Scope, wanted: ty.Type, depth: int) -> t.Expr:
        """For a type that `type` made, or that a variable in scope has."""
        found = self.maybe(scope, wanted, depth)
        while found is None:
            found = self.maybe(scope, wanted, depth)
        return found

    def any_expr(self, scope: Scope, depth: int) -> t.Expr:
        return self.expr(scope, self.type(2), depth)

    def pattern(self, type_: ty.Type, depth: int, bound: Scope) -> t.Pattern:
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

    def case(self, scope: Scope, wanted: ty.Type, depth: int) -> t.Case | None:
        subjects = [e for e, _ in self.places(scope)] or [self.any_expr(scope, 0)]
        subject = self.random.choice(subjects)
        if self.chance(0.3):
            subject = t.Tuple((subject, self.random.choice([*subjects, self.any_expr(scope, 0)])))
        type_, arms = self.type_of(scope, subject), []
        for _ in range(self.random.randint(1, 3)):
            bound: Scope = {}
            pattern = self.pattern(type_, self.random.randint(1, 3), bound)
            arms.append((pattern, self.maybe(scope | bound, wanted, depth)))
        # The last arms name labels where they can, so that coverage rests on the type.
        shape = ty.unfold(type_)
        labels = shape.payloads if isinstance(shape, ty.Sum) else {}
        rest: list[t.Pattern] = [t.LabelPattern(t.Name(label), t.Wildcard()) for label in labels]
        arms += [(pattern, self.maybe(scope, wanted, -1)) for pattern in rest or [t.Wildcard()]]
        case = t.Case(subject, tuple(t.Arm(pattern, body) for pattern, body in arms if body))
        if len(case.arms) < len(arms):
            return None
        try:
            return case if self.converts(self.type_of(scope, case), wanted) else None
        except WppError:  # the arms' bound would be a new recursive type
            return None

    def consume(self, expr: t.Expr, type_: ty.Type, depth: int) -> t.Expr:
        """An integer that takes `expr` apart, trusting its type."""
        match ty.unfold(type_):
            case ty.Int():
                two = t.Int(2)
                uses: list[t.Expr] = [t.Mult(expr, two), t.Mult(two, expr), t.Neg(expr)]
                return self.random.choice([*uses, t.Plus(expr, two), t.Plus(two, expr)])
            case ty.Ptr(target) if depth:
                return self.consume(t.Deref(expr), target, depth - 1)
            case ty.Tuple(items) if depth and items:
                index = self.random.randrange(len(items))
                return self.consume(t.Index(expr, t.Int(index)), items[index], depth - 1)
            case ty.Sum(variants) if depth and variants:
                arms = []
                for label, payload in variants:
                    x = self.name("p").text
                    pattern = t.LabelPattern(t.Name(label), t.VarPattern(x))
                    arms.append(t.Arm(pattern, self.consume(t.Var(x), payload, depth - 1)))
                return t.Case(expr, tuple(arms))
        return t.Int(0)
