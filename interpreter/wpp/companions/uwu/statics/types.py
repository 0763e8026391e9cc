"""The types that uwu starts with, and how types print."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from wpp.common import limits
from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.patterns import decisions
from wpp.common.text.naming import Line, Notation, Phrase
from wpp.common.text.printing import Parts, render, separated
from wpp.companions.unification import (
    ARROW,
    Applied,
    Letters,
    Scheme,
    Type,
    TypeName,
    Variable,
    arrow,
    resolve,
)


@dataclass(eq=False)
class Enum(TypeName):
    """The fields of each constructor are types over `parameters`.

    Type variables of an enclosing function that it has `captured` are further, hidden arguments.
    """

    parameters: tuple[Variable, ...] = ()
    captured: tuple[Variable, ...] = ()
    fields: dict[str, tuple[Type, ...]] = field(default_factory=dict)
    family: list[decisions.Constructor] = field(default_factory=list)

    def add(self, constructor: str, *fields: Type) -> None:
        self.fields[constructor] = fields
        self.family.append(decisions.Constructor(constructor, len(fields)))


class Names(NamedTuple):
    """What is in scope besides variables. Each constructor maps to its enum."""

    types: FrozenMap[TypeName | Variable]
    constructors: FrozenMap[Enum]


NUM, STR, UNIT = (Applied(TypeName(name)) for name in ("Num", "Str", "Unit"))
ARRAY = TypeName("Array", 1)

_A = Variable(0, 0)
BOOL_ENUM, _OPTION = Enum("Bool"), Enum("Option", 1, parameters=(_A,))
BOOL_ENUM.add("True")
BOOL_ENUM.add("False")
_OPTION.add("Some", _A)
_OPTION.add("None")
BOOL = Applied(BOOL_ENUM)

_HEADS = (NUM.head, STR.head, UNIT.head, ARRAY, BOOL_ENUM, _OPTION)
BUILT_IN_NAMES = Names(
    FrozenMap[TypeName | Variable]().updated(
        {head.name: head for head in _HEADS} | {"Callable": ARROW}
    ),
    FrozenMap[Enum]().updated(
        {name: enum for enum in (BOOL_ENUM, _OPTION) for name in enum.fields}
    ),
)
BUILT_IN_VALUES = FrozenMap[Scheme]().updated(
    {"id": Scheme((_A,), arrow(_A, _A)), "unit": Scheme((), UNIT)}
)


def show(
    type_: Type,
    width: int,
    letters: Callable[[Variable], str] | None = None,
    names: Mapping[TypeName, str] = {},
    captured: bool = False,
) -> str:
    """With `captured`, the hidden arguments of an enum follow it in square brackets."""
    return render(type_, _parts(letters or Letters(), names, captured), max(2, width))


def _parts(
    letter: Callable[[Variable], str], names: Mapping[TypeName, str], captured: bool = False
) -> Parts:
    def parts(part: Type) -> Sequence[object]:
        part = resolve(part)
        if isinstance(part, Variable):
            return [letter(part)]
        if part.head is ARROW:
            argument, result = map(resolve, part.arguments)
            nested = isinstance(argument, Applied) and argument.head is ARROW
            return [*(["(", argument, ")"] if nested else [argument]), " -> ", result]
        name = names.get(part.head, part.head.name)
        arguments, hidden = part.arguments[: part.head.arity], part.arguments[part.head.arity :]
        written = [f"{name}<", *separated(", ", arguments), ">"] if arguments else [name]
        return [*written, "[", *separated(", ", hidden), "]"] if captured and hidden else written

    return parts


def type_phrase(type_: Type, letters: Callable[[Variable], str]) -> Phrase:
    return Phrase(type_, Notation(_parts(letters, {}), lambda _: "τ"))


def scheme_line(scheme: Scheme, letters: Callable[[Variable], str]) -> Line:
    bound = " ".join(map(letters, scheme.variables[: limits.PICTURE_NODES]))
    return [bound and f"∀{bound}. ", type_phrase(scheme.body, letters)]
