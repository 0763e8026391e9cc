"""Compiles a cell and the functions that it reaches, links them, and runs them."""

import ast
from traceback import walk_tb
from types import CodeType
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from wpp.common import integers
from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.errors.diagnostics import WppError
from wpp.common.guard.task import too_deep
from wpp.common.text.source import Span
from wpp.compiler.commands import CommandCompiler
from wpp.compiler.expressions import Scope
from wpp.compiler.python import TooNestedError
from wpp.dynamics import errors
from wpp.dynamics.heap import Version
from wpp.dynamics.machine import first_match
from wpp.dynamics.values import Value, is_tuple
from wpp.statics.environment import Facts, Function
from wpp.syntax import tree as t


class _Unit(NamedTuple):
    """The code of one function or cell. Running `code` defines it, under the name `unit`."""

    code: CodeType
    sites: list[t.Node]
    tables: dict[str, object]
    calls: dict[str, t.Call]


_compiled: WeakKeyDictionary[Function, dict[bool, _Unit]] = WeakKeyDictionary()


def _unit(compiler: CommandCompiler, params: list[str]) -> _Unit:
    py = compiler.py
    module = ast.Module([py.function("unit", ["depth", *params], py.block)], [])
    try:
        code = compile(module, "<W++>", "exec")
    except RecursionError:
        raise TooNestedError from None
    return _Unit(code, py.sites, py.tables, dict(compiler.callees.values()))


def _function_unit(function: Function, *, guarded: bool) -> _Unit:
    variants = _compiled.setdefault(function, {})
    if guarded not in variants:
        compiler = CommandCompiler([function.decl], function.facts, {}, guarded=guarded)
        scope, params = Scope(), [compiler.fresh() for _ in function.decl.params]
        for param, identifier in zip(function.decl.params, params, strict=True):
            scope = scope.set(param.name.text, compiler.py.name(identifier))
        compiler.command(scope, function.decl.body)
        variants[guarded] = _unit(compiler, params)
    return variants[guarded]


class CompiledCell:
    """Raises `TooNestedError` if it cannot be compiled. `guarded` code does not trust types."""

    def __init__(
        self,
        items: list[t.Item],
        facts: Facts,
        memory: FrozenMap[Value],
        heap: Version,
        *,
        guarded: bool,
    ) -> None:
        compiler = CommandCompiler([*items], facts, memory, guarded=guarded)
        py, scope = compiler.py, Scope()
        value = py.constant(None)
        for item in items:
            if isinstance(item, t.Decl):
                scope = compiler.declare(scope, item)
            elif isinstance(item, t.Expr | t.Call):
                value = compiler.value(scope, item)
            elif isinstance(item, t.Command):
                scope = compiler.command(scope, item)
        changed = [
            name
            for name, identifier in compiler.imported.items()
            if identifier in compiler.assigned
        ]
        self._results = [*changed, *scope]
        py.emit(
            ast.Return, py.tuple([value, *(compiler.variable(scope, x) for x in self._results)])
        )
        self._memory, self._heap, self._guarded = memory, heap, guarded
        self._arguments = [memory[name] for name in compiler.imported]
        self._linked: dict[Function, Any] = {}
        self._entry = self._link(_unit(compiler, list(compiler.imported.values())), facts, None)

    def run(self) -> tuple[FrozenMap[Value], Value | None]:
        """The new memory, and the cell's value. The live heap is changed in place."""
        value, *results = self._entry(0, *self._arguments)
        return self._memory.updated(dict(zip(self._results, results, strict=True))), value

    def _link(self, unit: _Unit, facts: Facts, function: Function | None) -> Any:
        names = _runtime(unit.sites, facts, self._heap) | unit.tables
        exec(unit.code, names)
        if function is not None:
            self._linked[function] = names["unit"]
        for identifier, call in unit.calls.items():
            callee = facts.callees[call]
            names[identifier] = self._linked.get(callee) or self._link(
                _function_unit(callee, guarded=self._guarded), callee.facts, callee
            )
        return names["unit"]


def _runtime(sites: list[t.Node], facts: Facts, heap: Version) -> dict[str, Any]:
    """All that compiled code can name."""

    def stuck(site: int, *values: Value) -> WppError:
        node = sites[site]
        memory = {node.pointer.name: values[0]} if isinstance(node, t.Store) else {}
        return errors.stuck(node, values, memory, facts)

    def first_arm(site: int, subject: Value) -> int:
        case = sites[site]
        assert isinstance(case, t.Case)
        if (chosen := first_match(case.arms, subject)) is None:
            raise stuck(site, subject)
        return chosen[0]

    return {
        "sites": sites,
        "heap": heap.live,
        "sigma": heap.sigma,
        "old_size": heap.size,
        "overwritten": heap.overwritten,
        "is_tuple": is_tuple,
        "is_pointer": lambda value: isinstance(value, tuple) and value != () and value[0] is None,
        "has_field": lambda value, index: is_tuple(value) and index < len(value),
        "first_arm": first_arm,
        "stuck": stuck,
        "too_deep": lambda site: too_deep(sites[site].span),
        "too_long": lambda site: integers.too_long(sites[site].span, "product"),
    }


def locate(stop: BaseException) -> Span | None:
    """The W++ that was running when `stop` was raised."""
    span = None
    for frame, line in walk_tb(stop.__traceback__):
        if frame.f_code.co_filename == "<W++>" and line:
            span = frame.f_globals["sites"][line].span
    return span
