"""Compiles commands, and whole cells and functions."""

import ast
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count

from wpp.common import limits
from wpp.compiler.expressions import ExpressionCompiler, Scope
from wpp.dynamics.values import Value
from wpp.statics.environment import Facts, Function
from wpp.syntax import tree as t

_LOOPS_IN_A_FUNCTION = 16  # CPython refuses more than 20


class CommandCompiler(ExpressionCompiler):
    """Each call passes `depth` on, so that the limit on calls is exactly the machine's."""

    def __init__(
        self, roots: list[t.Node], facts: Facts, earlier: Mapping[str, Value], *, guarded: bool
    ) -> None:
        super().__init__(roots, facts, earlier, guarded=guarded)
        self.callees: dict[Function, tuple[str, t.Call]] = {}
        self._declared: list[str] = []
        self.assigned: set[str] = set()
        self._numbers = count()
        self._loops = 0
        self._depth_checked_in: list[ast.stmt] | None = None

    def fresh(self) -> str:
        return f"v{next(self._numbers)}"

    def command(self, scope: Scope, command: t.Command) -> Scope:
        """Returns the scope, with the variables that stay after the command."""
        py = self.py
        py.release_temporaries()
        py.site(command)
        match command:
            case t.Seq(first, rest):
                self.command(scope, first)
                self.command(scope, rest)
            case t.Vars(decl, body, stays):
                inner = self.command(self.declare(scope, decl), body)
                return inner if stays else scope
            case t.Assign(target, value):
                result, variable = self.value(scope, value), self.variable(scope, target.name)
                assert isinstance(variable, ast.Name)
                self.assigned.add(variable.id)
                py.assign(variable.id, result)
            case t.Store(pointer, value):
                self._store(command, self.expr(scope, value), self.variable(scope, pointer.name))
            case t.If(condition, if_zero, otherwise):
                test = self._nonzero(command, scope, condition)
                with py.inner_block() as zero:
                    self.command(scope, if_zero)
                with py.inner_block() as nonzero:
                    self.command(scope, otherwise)
                py.site(command)
                py.emit(
                    ast.If,
                    *((test, nonzero, zero) if nonzero else (py.negation(test), py.body(zero), [])),
                )
            case t.While():
                with self._room_for_a_loop():
                    self._loop(scope, command)
            case t.Return(body, expr):
                self.command(scope, body)
                py.emit(ast.Return, self.expr(scope, expr))
        return scope

    def declare(self, scope: Scope, decl: t.Decl) -> Scope:
        py, variable = self.py, self.fresh()
        py.release_temporaries()
        py.site(decl)
        value = self.value(scope, decl.value)
        if decl.new:
            py.assign(variable, py.tuple([py.constant(None), py.call("len", py.name("heap"))]))
            py.emit(ast.Expr, py.method(py.name("heap"), "append", value))
            made_with = py.table(self.facts.cell_types[decl.name])
            py.emit(ast.Expr, py.method(py.name("sigma"), "append", made_with))
        else:
            py.assign(variable, value)
        self._declared.append(variable)
        return scope.set(decl.name.text, py.name(variable))

    def value(self, scope: Scope, value: t.Expr | t.Call) -> ast.expr:
        if not isinstance(value, t.Call):
            return self.expr(scope, value)
        py, arguments = self.py, [self.expr(scope, argument) for argument in value.arguments]
        site, depth = py.site(value), py.name("depth")
        if self._depth_checked_in is not py.block:
            self._depth_checked_in = py.block
            py.raise_if(
                py.compare(depth, ast.GtE, py.constant(limits.CALL_DEPTH)),
                py.call("too_deep", site),
            )
        callee, _ = self.callees.setdefault(
            self.facts.callees[value], (f"f{len(self.callees)}", value)
        )
        return py.call(callee, py.make(ast.BinOp, depth, ast.Add(), py.constant(1)), *arguments)

    def _store(self, command: t.Store, value: ast.expr, pointer: ast.expr) -> None:
        """The first write to a cell that an earlier cell made is noted, so it can be undone."""
        py = self.py
        address = py.named(py.item(self.require(command, pointer, "is_pointer"), 1))
        is_old = py.compare(address, ast.Lt, py.name("old_size"))
        with py.inner_block() as note:
            py.assign_item(py.name("overwritten"), address, py.item(py.name("heap"), address))
        py.emit(
            ast.If,
            py.all([is_old, py.compare(address, ast.NotIn, py.name("overwritten"))]),
            note,
            [],
        )
        py.assign_item(py.name("heap"), address, value)

    def _nonzero(self, command: t.Command, scope: Scope, condition: t.Expr) -> ast.expr:
        (value,) = self.integers(command, self.expr(scope, condition))
        py = self.py
        match value:  # comparisons are what CPython tests fastest
            case ast.BinOp(left, ast.Sub(), right):
                return py.compare(left, ast.NotEq, right)
            case ast.IfExp(test, ast.Constant(yes), ast.Constant(no)) if bool(yes) != bool(no):
                return test if yes else py.negation(test)
        return py.compare(value, ast.NotEq, py.constant(0))

    def _loop(self, scope: Scope, loop: t.While) -> None:
        py = self.py
        with py.inner_block() as body:
            test = self._nonzero(loop, scope, loop.condition)
            py.emit(ast.If, py.negation(test), [py.make(ast.Break)], [])
            self.command(scope, loop.body)
        py.site(loop)
        # CPython 3.11 specialises a running loop only if it ends in an unconditional jump.
        py.emit(ast.While, py.constant(True), body, [])

    @contextmanager
    def _room_for_a_loop(self) -> Iterator[None]:
        """A loop that lies too deep becomes an inner function, which is called at once."""
        py = self.py
        self._loops += 1
        if self._loops % _LOOPS_IN_A_FUNCTION:
            yield
        else:
            outer, self.assigned, first = self.assigned, set(), len(self._declared)
            with py.inner_block() as block:
                yield
            if shared := self.assigned - set(self._declared[first:]):
                block.insert(0, py.make(ast.Nonlocal, sorted(shared)))
            self.assigned = outer | shared
            py.block.append(py.function("loop", [], block))
            py.emit(ast.Expr, py.call("loop"))
        self._loops -= 1
