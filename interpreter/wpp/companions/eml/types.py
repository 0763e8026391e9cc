"""The simple semantic objects: type variables, type names, types and type functions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import count
from typing import cast
from weakref import WeakValueDictionary

from wpp.companions.unification import ARROW, Applied, Scheme, Type, TypeName, Variable, resolve

# Names and variables are stamped as they are made: no variable may stand for a younger name.
now = count().__next__


@dataclass(eq=False)
class Name(TypeName):
    """Its `name` gains the path of each structure that binds it. A datatype has `constructors`."""

    equality: bool = True
    constructors: frozenset[str] = frozenset()
    promised: bool = False  # a specified datatype that shares with an `eqtype`
    hidden: str = ""  # if it is abstract: what an error should say about that
    born: int = field(default_factory=now)


@dataclass(eq=False)
class TyVar(Variable):
    """An overloaded one stands for a name `among` these. One with `fields` stands for a record."""

    equality: bool = False
    imperative: bool = False
    among: tuple[Name, ...] = ()
    fields: dict[str, Type] | None = None
    born: int = field(default_factory=now)


@dataclass(eq=False)
class Labels(TypeName):
    """The head of the record types that have these labels."""

    labels: tuple[str, ...] = ()


PRODUCT = TypeName("*")  # of the records whose labels are 1 to n
INT, REAL, STRING = (Applied(Name(name)) for name in ("int", "real", "string"))
BOOL = Applied(Name("bool", constructors=frozenset({"true", "false"})))
EXN = Applied(Name("exn", equality=False))
UNIT = Applied(PRODUCT)
LIST = Name("list", 1, constructors=frozenset({"nil", "::"}))
REF = Name("ref", 1, constructors=frozenset({"ref"}))

_heads: WeakValueDictionary[tuple[str, ...], Labels] = WeakValueDictionary()


def in_order(fields: Mapping[str, Type]) -> dict[str, Type]:
    """Numbers first, by their value."""
    order = sorted(
        fields, key=lambda label: (0, len(label), label) if label[0].isdigit() else (1, 0, label)
    )
    return {label: fields[label] for label in order}


def record(fields: Mapping[str, Type]) -> Applied:
    fields = in_order(fields)
    labels, types = tuple(fields), tuple(fields.values())
    if len(labels) != 1 and labels == positions(len(labels)):
        return Applied(PRODUCT, types)
    return Applied(_heads.setdefault(labels, Labels("{}", len(labels), labels)), types)


@lru_cache(maxsize=32)
def positions(length: int) -> tuple[str, ...]:
    return tuple(str(number + 1) for number in range(length))


def fields_of(type_: Applied) -> dict[str, Type] | None:
    if type_.head is PRODUCT:
        return dict(zip(positions(len(type_.arguments)), type_.arguments, strict=True))
    if isinstance(type_.head, Labels):
        return dict(zip(type_.head.labels, type_.arguments, strict=True))
    return None


def parts_of(*roots: Type, compared: bool = False) -> Iterator[TyVar | Applied]:
    """From left to right, each once, with the fields known so far of a record that is open.

    With `compared`, only those that `=` looks at: it compares references without their contents.
    """
    seen, todo = set(), list(roots[::-1])
    while todo:
        if (part := cast(TyVar | Applied, resolve(todo.pop()))) not in seen:
            seen.add(part)
            yield part
            if isinstance(part, TyVar):
                todo += reversed(part.fields.values()) if part.fields else ()
            elif not (compared and part.head is REF):
                todo += part.arguments[::-1]


def tyvars(*roots: Type) -> list[TyVar]:
    return [part for part in parts_of(*roots) if isinstance(part, TyVar)]


def has_equality(head: TypeName) -> bool:
    return head.equality if isinstance(head, Name) else head is not ARROW


def obstacle(type_: Type) -> Applied | None:
    """The leftmost, outermost part that keeps it from admitting equality. Variables do not."""
    parts = parts_of(type_, compared=True)
    return next((p for p in parts if isinstance(p, Applied) and not has_equality(p.head)), None)


def admits_equality(type_: Type) -> bool:
    return obstacle(type_) is None


def give_equality(arguments: Mapping[Name, list[Type]]) -> None:
    """The greatest fixed point: all are assumed to admit it, until an argument shows otherwise."""
    for name in arguments:
        name.equality = True
    while lacking := [
        n for n in arguments if n.equality and not all(map(admits_equality, arguments[n]))
    ]:
        for name in lacking:
            name.equality = False


def function_of(name: TypeName) -> Scheme:
    parameters = tuple(TyVar(0, 0) for _ in range(name.arity))
    return Scheme(parameters, Applied(name, parameters))


def name_of(function: Scheme) -> Name | None:
    """The name that a type function is, if it does nothing but apply one."""
    body = resolve(function.body)
    if (
        isinstance(body, Applied)
        and isinstance(body.head, Name)
        and body.arguments == function.variables
    ):
        return body.head
    return None


def carried(constructor: Type) -> Type | None:
    """The type of the argument, given that of a constructor."""
    is_function = isinstance(constructor, Applied) and constructor.head is ARROW
    return cast(Applied, constructor).arguments[0] if is_function else None
