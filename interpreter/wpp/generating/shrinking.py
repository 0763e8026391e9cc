"""Makes a program as small as it can be while something stays true of it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from wpp.common.parsing.nodes import with_children
from wpp.generating.trees import cell_of
from wpp.syntax import tree as t

_KINDS = (t.Expr, t.Command, t.TypeExpr, t.Pattern)
_ONE, _UNIT = t.Int(1), t.Tuple(())


def size(node: t.Node) -> tuple[int, int]:
    """Its phrases; and then how far its numbers are from the plainest, and its variables."""
    nodes = list(t.walk(node))
    odd = sum(
        isinstance(n, t.Var | t.Mult | t.Neg) or getattr(n, "value", 1) in (0, 2, 3) for n in nodes
    )
    return len(nodes), odd


def shrunk(cell: t.Cell, holds: Callable[[t.Cell], bool]) -> t.Cell:
    """It gains no undeclared name: that would be too easy a way to fail."""
    while True:
        now, free = size(cell), _undeclared(cell)
        smaller = (c for c in _simpler_cells(cell) if c and size(c) < now)
        if (
            found := next((c for c in smaller if _undeclared(c) <= free and holds(c)), None)
        ) is None:
            return cell
        cell = found


def _undeclared(cell: t.Cell) -> set[str]:
    used, declared = set(), set()
    for node in t.walk(cell):
        match node:
            case t.Var(name) | t.NamedType(name) | t.Call(t.Name(name)):
                used.add(name)
            case t.VarPattern(name):
                declared.add(name)
            case t.Decl(name=own) | t.Param(name=own) | t.FunctionDecl(own) | t.TypeDecl(own):
                declared.add(own.text)
    return used - declared


def _simpler_cells(cell: t.Cell) -> Iterator[t.Cell | None]:
    """The largest cuts first."""
    items = list(t.items(cell))
    for index in reversed(range(len(items))):
        yield cell_of(items[:index] + items[index + 1 :])
    yield from (_everywhere(cell, rewrite) for rewrite in (_no_single_fields, _no_parameters))
    for label in sorted({node.label for node in t.walk(cell) if isinstance(node, t.Inj)}):
        yield _everywhere(cell, partial(_no_label, label))
    for index, item in reversed(list(enumerate(items))):
        before, after = items[:index], items[index + 1 :]
        for inner in t.walk(item):
            if isinstance(inner, t.Expr | t.Call) and (after or inner is not item):
                yield cell_of([*before, inner])
        for simpler in _simpler(item):
            yield cell_of([*before, simpler, *after])
        match item:
            case t.Decl(_, name, False, meaning) | t.TypeDecl(name, meaning) if not isinstance(
                meaning, t.Call
            ):
                yield cell_of([*before, *(_inlined(each, name.text, meaning) for each in after)])
            case t.Decl(annotation, name, True):
                held = annotation.target if isinstance(annotation, t.PtrType) else annotation
                plain = replace(item, annotation=held, new=False)
                yield cell_of([*before, plain, *(_unpointed(each, name.text) for each in after)])
            case t.FunctionDecl(_, [param]):
                yield cell_of([*before, *(_everywhere(c, partial(_no_call, param)) for c in after)])
            case t.Vars(decl, body):
                yield cell_of([*before, decl, body, *after])
            case t.Seq(first, rest):
                yield cell_of([*before, first, rest, *after])


def _everywhere(node: Any, rewrite: Callable[[Any], Any]) -> Any:
    """A type and its values must lose a layer together."""
    return rewrite(with_children(node, lambda child: _everywhere(child, rewrite)))


def _no_single_fields(node: Any) -> Any:
    match node:
        case t.Tuple([only]) | t.TupleType([only]) | t.Index(only):
            return only
    return node


def _no_label(label: str, node: Any) -> Any:
    match node:
        case t.Inj(own, inner) | t.SumType([t.Variant(t.Name(own), inner)]) if own == label:
            return inner
        case t.Case(subject, [t.Arm(t.LabelPattern(t.Name(own), t.VarPattern(x)), body)]):
            return _inlined(body, x, subject) if own == label else node
    return node


def _no_parameters(node: Any) -> Any:
    match node:
        case t.FunctionDecl():
            return replace(node, params=())
        case t.Call():
            return replace(node, arguments=())
    return node


def _no_call(param: t.Param, node: Any) -> Any:
    match node:
        case t.Decl(value=t.Call(_, [argument])):
            return replace(node, annotation=param.annotation, value=argument)
    return node


def _inlined(node: Any, name: str, meaning: t.Node) -> Any:
    match node:
        case t.Var(own) | t.NamedType(own) if own == name:
            return meaning
        case t.Assign(_, value) | t.Store(_, value):
            return replace(node, value=_inlined(value, name, meaning))
    return with_children(node, lambda child: _inlined(child, name, meaning))


def _unpointed(node: Any, name: str) -> Any:
    match node:
        case t.Deref(t.Var(own) as variable) if own == name:
            return variable
        case t.Store(t.Var(own) as variable, value) if own == name:
            return t.Assign(variable, _unpointed(value, name))
    return with_children(node, lambda child: _unpointed(child, name))


def _simpler(node: Any) -> Iterator[Any]:
    """The node with one thing made simpler, in it or anywhere below."""
    kind = next((kind for kind in _KINDS if isinstance(node, kind)), None)
    if isinstance(node, t.Return):
        kind = None
    if kind is not None:
        plainest = _ONE, _UNIT, t.Int(0), t.Plus(_ONE, _UNIT), t.Skip(), t.IntType(), t.Wildcard()
        yield from (each for each in (*plainest, *t.walk(node)) if isinstance(each, kind))
    match node:
        case t.Decl(annotation) if annotation:
            yield replace(node, annotation=None)
            plain = t.PtrType(t.IntType()) if node.new else t.IntType()
            yield from (replace(node, annotation=each, value=_ONE) for each in (t.IntType(), plain))
        case t.Call(_, [argument]):
            yield argument
        case t.Case(subject, [t.Arm(t.VarPattern(name), body)]):
            yield _inlined(body, name, subject)
        case t.Mult(left, right):
            yield t.Plus(left, right)
        case t.Plus(left, right) if isinstance(left, t.Int):
            yield t.Neg(right)
    for name, value in vars(node).items():
        if type(value) is tuple:
            for index, part in enumerate(value):
                if len(value) > 1 or name == "items":
                    yield replace(node, **{name: value[:index] + value[index + 1 :]})
                for simpler in _simpler(part):
                    yield replace(node, **{name: (*value[:index], simpler, *value[index + 1 :])})
        elif isinstance(value, t.Node) and name != "index" and not _is_a_place(node, value):
            yield from (replace(node, **{name: simpler}) for simpler in _simpler(value))


def _is_a_place(node: t.Node, part: t.Node) -> bool:
    return isinstance(node, t.Assign | t.Store) and part is not node.value
