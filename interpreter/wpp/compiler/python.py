"""Builds Python syntax trees. No W++ name or text ever becomes Python source."""

import ast
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from wpp.common import limits
from wpp.syntax import tree as t

N = TypeVar("N", bound=ast.AST)

_LOAD, _STORE = ast.Load(), ast.Store()


class TooNestedError(Exception):
    """CPython's compiler recurses in C, so the machine must run this one."""


class Builder:
    """Emits statements into the current block.

    Python's line numbers are indices into `sites`, so a traceback leads back to the W++.
    """

    def __init__(self, start: t.Node) -> None:
        self.sites = [start, start]
        self.block: list[ast.stmt] = []
        self.tables: dict[str, object] = {}
        self._temporaries = 0
        self._nested = 0
        self._place = {"lineno": 1, "col_offset": 0}

    def site(self, node: t.Node) -> ast.expr:
        """Says that what is built next comes from `node`, and gives the number of that site."""
        self.sites.append(node)
        self._place = {"lineno": len(self.sites) - 1, "col_offset": 0}
        return self.constant(len(self.sites) - 1)

    def make(self, kind: type[N], *parts: Any, **named: Any) -> N:
        return kind(*parts, **named, **self._place)

    def emit(self, kind: type[ast.stmt], *parts: Any) -> None:
        self.block.append(self.make(kind, *parts))

    @contextmanager
    def inner_block(self) -> Iterator[list[ast.stmt]]:
        if self._nested == limits.COMPILED_BLOCKS:
            raise TooNestedError
        outer, self.block = self.block, []
        self._nested += 1
        yield self.block
        self._nested -= 1
        self.block = outer

    def body(self, block: list[ast.stmt]) -> list[ast.stmt]:
        return block or [self.make(ast.Pass)]

    def function(self, name: str, params: Sequence[str], block: list[ast.stmt]) -> ast.stmt:
        arguments = ast.arguments(
            [], [self.make(ast.arg, p) for p in params], None, [], [], None, []
        )
        return self.make(ast.FunctionDef, name, arguments, self.body(block), [])

    def name(self, identifier: str) -> ast.expr:
        return self.make(ast.Name, identifier, _LOAD)

    def constant(self, value: int | str | None) -> ast.expr:
        return self.make(ast.Constant, value)

    def table(self, content: object) -> ast.expr:
        """A constant that a syntax tree cannot hold."""
        self.tables[identifier := f"table{len(self.tables)}"] = content
        return self.name(identifier)

    def tuple(self, items: Sequence[ast.expr]) -> ast.expr:
        return self.make(ast.Tuple, list(items), _LOAD)

    def item(self, whole: ast.expr, index: int | ast.expr) -> ast.expr:
        if not isinstance(index, int):
            return self.make(ast.Subscript, whole, index, _LOAD)
        if isinstance(whole, ast.Tuple) and index < len(whole.elts):
            return whole.elts[index]
        return self.make(ast.Subscript, whole, self.constant(index), _LOAD)

    def call(self, function: str, *arguments: ast.expr) -> ast.expr:
        return self.make(ast.Call, self.name(function), list(arguments), [])

    def method(self, receiver: ast.expr, name: str, *arguments: ast.expr) -> ast.expr:
        return self.make(
            ast.Call, self.make(ast.Attribute, receiver, name, _LOAD), list(arguments), []
        )

    def compare(self, left: ast.expr, operator: type[ast.cmpop], right: ast.expr) -> ast.expr:
        return self.make(ast.Compare, left, [operator()], [right])

    def all(self, tests: Sequence[ast.expr]) -> ast.expr:
        if len(tests) < 2:
            return tests[0] if tests else self.constant(True)
        return self.make(ast.BoolOp, ast.And(), list(tests))

    def negation(self, test: ast.expr) -> ast.expr:
        return self.make(ast.UnaryOp, ast.Not(), test)

    def assign(self, identifier: str, value: ast.expr) -> None:
        self.block.append(self.assignment(identifier, value))

    def assignment(self, identifier: str, value: ast.expr) -> ast.stmt:
        return self.make(ast.Assign, [self.make(ast.Name, identifier, _STORE)], value)

    def assign_item(self, whole: ast.expr, index: ast.expr, value: ast.expr) -> None:
        self.emit(ast.Assign, [self.make(ast.Subscript, whole, index, _STORE)], value)

    def raise_if(self, test: ast.expr, failure: ast.expr) -> None:
        self.emit(ast.If, test, [self.make(ast.Raise, failure)], [])

    def temporary(self) -> str:
        self._temporaries += 1
        return f"t{self._temporaries}"

    def release_temporaries(self) -> None:
        """Between commands none is live. Reusing them keeps frames small for deep recursion."""
        self._temporaries = 0

    def named(self, value: ast.expr) -> ast.expr:
        """The value, in a form that costs nothing to mention twice."""
        return value if isinstance(value, ast.Constant) else self.opaque(value)

    def opaque(self, value: ast.expr) -> ast.expr:
        """The value in a variable. CPython warns of `1[0]`, even in a branch that is not taken."""
        if isinstance(value, ast.Name):
            return value
        self.assign(identifier := self.temporary(), value)
        return self.name(identifier)
