"""The types of W++. Equal types are the same object, so comparing two costs nothing."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

from wpp.common import limits
from wpp.common.patterns.decisions import Constructor
from wpp.common.text.naming import Notation, Phrase
from wpp.common.text.printing import abbreviate, render, separated

_made: WeakValueDictionary[tuple[object, ...], Any] = WeakValueDictionary()


class _Unique(type):
    def __call__(cls, *parts: object) -> Any:
        made = _made.get((cls, *parts))
        if made is None:
            made = _made[cls, *parts] = super().__call__(*parts)
        return made


@dataclass(frozen=True, eq=False)
class Int(metaclass=_Unique):
    pass


@dataclass(frozen=True, eq=False)
class Ptr(metaclass=_Unique):
    target: Type


@dataclass(frozen=True, eq=False)
class Tuple(metaclass=_Unique):
    items: tuple[Type, ...]


@dataclass(frozen=True, eq=False)
class Sum(metaclass=_Unique):
    variants: tuple[tuple[str, Type], ...]

    @cached_property
    def payloads(self) -> Mapping[str, Type]:
        return dict(self.variants)

    @cached_property
    def constructors(self) -> Sequence[Constructor]:
        return [Constructor(label, 1) for label in self.payloads]


@dataclass(eq=False)
class Named:
    """A declared type. It holds its definition, so a later cell's redefinition cannot change it.

    `version` counts the different definitions that the name has had.
    """

    name: str
    version: int = 1
    definition: Type = field(init=False, repr=False)  # set afterwards: it may mention this type


Shape = Int | Ptr | Tuple | Sum
Type = Shape | Named
INT = Int()


def unfold(type_: Type) -> Shape:
    while isinstance(type_, Named):
        type_ = type_.definition
    return type_


def within(roots: Sequence[Type], seen: set[Type]) -> Iterator[Type]:
    """Every type that `roots` reach, through definitions too, and that is not in `seen`."""
    todo = list(roots)
    while todo:
        if (type_ := todo.pop()) not in seen:
            seen.add(type_)
            yield type_
            todo += components(type_)


def components(type_: Type) -> Sequence[Type]:
    match type_:
        case Named(definition=inner) | Ptr(inner):
            return [inner]
        case Tuple(items):
            return items
        case Sum(variants):
            return [payload for _, payload in variants]
    return []


@dataclass(frozen=True)
class TypePrinter:
    """Prints types as they were written. A name that was since redefined prints as `List/1`."""

    current: Mapping[str, Named]

    def show(self, type_: Type, limit: int = limits.SCREEN_CHARACTERS) -> str:
        return render(type_, self.parts, limit)

    def sketch(self, type_: Type, width: int) -> str:
        return abbreviate(type_, self.parts, width)

    def phrase(self, type_: Type) -> Phrase:
        return Phrase(type_, Notation(self.parts, lambda _: "τ"))

    def is_old(self, named: Named) -> bool:
        return self.current.get(named.name, named) is not named

    def parts(self, type_: Type) -> Sequence[object]:
        match type_:
            case Int():
                return ["int"]
            case Named(name, version):
                return [f"{name}/{version}" if self.is_old(type_) else name]
            case Ptr(target):
                return ["Ptr(", target, ")"]
            case Tuple(items):
                return ["Tuple(", *separated(", ", items), ")"]
            case Sum(variants):
                inner = [p for label, payload in variants for p in (" | ", f"{label} -> ", payload)]
                return ["Sum(", *inner[1:], ")"]
