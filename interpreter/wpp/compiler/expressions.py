"""Compiles expressions. Whatever can fail is emitted as a statement, in the machine's order."""

import ast
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial

from wpp.common import limits
from wpp.common.bindings.frozen_map import FrozenMap
from wpp.compiler import choices
from wpp.compiler.python import Builder
from wpp.compiler.sizes import Sizes
from wpp.dynamics.values import Value
from wpp.statics.environment import Facts
from wpp.syntax import tree as t

# What each W++ variable is in Python: a name, or for a pattern variable a part of the subject.
Scope = FrozenMap[ast.expr]

_MOST_NESTED = 30


class ExpressionCompiler:
    """`guarded` code checks the shape of each value that it uses, and does not trust types.

    `earlier` is the memory that earlier cells left, and `imported` the part that is used.
    """

    def __init__(
        self, roots: list[t.Node], facts: Facts, earlier: Mapping[str, Value], *, guarded: bool
    ) -> None:
        self.roots, self.facts, self.earlier, self.guarded = roots, facts, earlier, guarded
        self.py = Builder(roots[0])
        self.imported: dict[str, str] = {}

    @cached_property
    def _sizes(self) -> Sizes:
        return Sizes(self.roots, self.earlier)

    def variable(self, scope: Scope, name: str) -> ast.expr:
        if name in scope:
            return scope[name]
        return self.py.name(self.imported.setdefault(name, f"g{len(self.imported)}"))

    def expr(self, scope: Scope, expr: t.Expr, depth: int = 0) -> ast.expr:
        py = self.py
        if depth > _MOST_NESTED:  # CPython's compiler would recurse down a long chain
            return py.named(self.expr(scope, expr))
        inner = partial(self.expr, scope, depth=depth + 1)
        match expr:
            case t.Int(value):
                return py.constant(value)
            case t.Var(name):
                return self.variable(scope, name)
            case t.Plus(left, right):
                a, b = self.expr(scope, left, depth + 1), self.expr(scope, right, depth + 1)
                a, b = self.integers(expr, a, b)
                if isinstance(b, ast.UnaryOp):
                    return py.make(ast.BinOp, a, ast.Sub(), b.operand)
                return py.make(ast.BinOp, a, ast.Add(), b)
            case t.Mult(left, right):
                a, b = self.expr(scope, left, depth + 1), self.expr(scope, right, depth + 1)
                return self._product(expr, *self.integers(expr, a, b))
            case t.Neg(operand):
                return py.make(ast.UnaryOp, ast.USub(), *self.integers(expr, inner(operand)))
            case t.Deref(pointer):
                address = py.item(self.require(expr, inner(pointer), "is_pointer"), 1)
                return py.item(py.name("heap"), address)
            case t.Tuple(items):
                return py.tuple([inner(item) for item in items])
            case t.Index(subject, index):
                assert isinstance(index, t.Int)
                whole = self.expr(scope, subject, depth + 1)
                whole = self.require(expr, whole, "has_field", py.constant(index.value))
                return py.item(whole, index.value)
            case t.Inj(label, payload):
                return py.tuple([py.constant(label), inner(payload)])
            case t.Case():
                return self._case(scope, expr, depth)
        raise TypeError(f"no source holds {expr!r}")

    def _product(self, expr: t.Mult, left: ast.expr, right: ast.expr) -> ast.expr:
        py = self.py
        product: ast.expr = py.make(ast.BinOp, left, ast.Mult(), right)
        if self._sizes.bits(expr) > limits.INTEGER_BITS:
            product, site = py.named(product), py.site(expr)
            over = py.compare(
                py.method(product, "bit_length"), ast.Gt, py.constant(limits.INTEGER_BITS)
            )
            py.raise_if(over, py.call("too_long", site))
        return product

    def integers(self, node: t.Node, *values: ast.expr) -> Sequence[ast.expr]:
        py = self.py
        doubtful = [not isinstance(v, ast.Constant | ast.BinOp | ast.UnaryOp) for v in values]
        if not (self.guarded and any(doubtful)):
            return values
        named = [py.named(value) for value in values]
        tests = [
            py.compare(py.call("type", value), ast.Is, py.name("int"))
            for value, unsure in zip(named, doubtful, strict=True)
            if unsure
        ]
        py.raise_if(py.negation(py.all(tests)), py.call("stuck", py.site(node), *named))
        return named

    def require(self, node: t.Node, value: ast.expr, test: str, *more: ast.expr) -> ast.expr:
        if self.guarded:
            py, value = self.py, self.py.opaque(value)
            py.raise_if(
                py.negation(py.call(test, value, *more)), py.call("stuck", py.site(node), value)
            )
        return value

    def _case(self, scope: Scope, case: t.Case, depth: int) -> ast.expr:
        py, match = self.py, self.facts.matches[case]
        subject = self.expr(scope, case.subject, depth + 1)
        if isinstance(subject, ast.Tuple) and not self.guarded:  # its fields are tested in place
            subject = py.tuple([py.opaque(field) for field in subject.elts])
        else:
            subject = py.opaque(subject)

        def arm(index: int) -> ast.expr:
            inner = scope
            for name, part in match.bindings[index].items():
                inner = inner.set(name, choices.part_of(py, subject, part))
            return self.expr(inner, case.arms[index].body, depth + 1)

        arms: list[Callable[[], ast.expr]] = [partial(arm, i) for i in range(len(case.arms))]
        if self.guarded:
            return choices.in_order(py, case, subject, arms)
        return choices.by_tree(py, case, match, subject, arms)
