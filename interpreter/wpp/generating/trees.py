"""Making and rewriting syntax that has no source."""

from collections.abc import Sequence
from typing import Any

from wpp.common.parsing.nodes import with_children
from wpp.statics import types as ty
from wpp.syntax import tree as t

_NAMES = {"variable": "xyzuvw", "pointer": "pq", "pattern": "nmk", "function": "fgh", "type": "TUV"}


def cell_of(items: Sequence[t.Item]) -> t.Cell | None:
    cell = None
    for item in reversed(items):
        cell = t.Cell(item, cell)
    return cell


def written(type_: ty.Type) -> t.TypeExpr:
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


def renamed(node: Any, names: dict[str, str]) -> Any:
    """Labels too, if they are among the `names`."""
    match node:
        case t.Name(old):
            return t.Name(names.get(old, old))
        case t.Var(old) | t.VarPattern(old) | t.NamedType(old):
            return type(node)(names.get(old, old))
        case t.Inj(old, payload):
            return t.Inj(names.get(old, old), renamed(payload, names))
    return with_children(node, lambda child: renamed(child, names))


def plainly_named(root: Any) -> Any:
    """What it declares gets the letters that a lecturer would pick, in the order of the text."""
    names: dict[str, str] = {}

    def give(kind: str, old: str) -> None:
        letters = _NAMES[kind]
        choices = (f"{letter}{n or ''}" for n in range(len(names) + 1) for letter in letters)
        names.setdefault(old, next(each for each in choices if each not in names.values()))

    for node in t.walk(root):
        match node:
            case t.Decl(_, name, True) | t.Decl(t.PtrType(), name) | t.Param(t.PtrType(), name):
                give("pointer", name.text)
            case t.Decl(_, name) | t.Param(_, name):
                give("variable", name.text)
            case t.VarPattern(text):
                give("pattern", text)
            case t.FunctionDecl(name) | t.TypeDecl(name):
                give("type" if isinstance(node, t.TypeDecl) else "function", name.text)
    return renamed(root, names)
