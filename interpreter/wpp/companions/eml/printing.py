"""Types, environments and modules, as an ML top level prints them."""

from collections.abc import Iterator, Mapping, Sequence

from wpp.common import limits
from wpp.common.text.naming import Line, Notation, Phrase
from wpp.common.text.printing import Parts, render, separated
from wpp.companions.eml.objects import PRODUCT, Environment, Name, TypeStructure, name_of
from wpp.companions.unification import (
    ARROW,
    Applied,
    Letters,
    Scheme,
    Type,
    TypeName,
    Variable,
    apply,
    resolve,
)

_FUNCTION, _PRODUCT, _APPLIED = range(3)


def _tightness(type_: Type) -> int:
    if isinstance(type_, Applied) and type_.arguments:
        return {ARROW: _FUNCTION, PRODUCT: _PRODUCT}.get(type_.head, _APPLIED)
    return _APPLIED


def show(
    type_: Type,
    width: int,
    letters: Letters | None = None,
    names: Mapping[TypeName, str] = {},
) -> str:
    return render(type_, _parts(letters or Letters(), names), max(2, width))


def _parts(letter: Letters, names: Mapping[TypeName, str]) -> Parts:
    def operand(inner: Type, needs: int) -> list[object]:
        return ["(", inner, ")"] if _tightness(resolve(inner)) < needs else [inner]

    def parts(part: Type) -> Sequence[object]:
        part = resolve(part)
        if isinstance(part, Variable):
            return ["'" * (1 + part.equality) + letter(part)]
        name, arguments = names.get(part.head, part.head.name), part.arguments
        if part.head is ARROW:
            return [*operand(arguments[0], _PRODUCT), " -> ", arguments[1]]
        if part.head is PRODUCT:
            return [p for item in arguments for p in (" * ", *operand(item, _APPLIED))][1:] or [
                "unit"
            ]
        if len(arguments) == 1:
            return [*operand(arguments[0], _APPLIED), f" {name}"]
        return ["(", *separated(", ", arguments), f") {name}"] if arguments else [name]

    return parts


def type_phrase(type_: Type, letters: Letters) -> Phrase:
    return Phrase(type_, Notation(_parts(letters, {}), lambda _: "τ"))


def scheme_line(scheme: Scheme, letters: Letters) -> Line:
    bound = " ".join(show(each, 20, letters) for each in scheme.variables[: limits.PICTURE_NODES])
    return [bound and f"∀{bound}. ", type_phrase(scheme.body, letters)]


def type_line(name: str, structure: TypeStructure, width: int, new: set[Name]) -> str:
    """A name that is `new` is introduced here. Any other type is an abbreviation."""
    function, letters = structure.function, Letters()
    left = show(Applied(TypeName(name), function.variables), width, letters)
    own = name_of(function)
    is_new = own in new and own is not None and own.name.rpartition(".")[2] == name
    new -= {own} if is_new else set()
    if structure.constructors:
        cases = []
        for constructor, scheme in structure.constructors.items():
            type_ = apply(scheme, function.variables)
            if isinstance(type_, Applied) and type_.head is ARROW:
                cases.append(f"{constructor} of {show(type_.arguments[0], width, letters)}")
            else:
                cases.append(constructor)
        return f"datatype {left} = {' | '.join(cases)}"
    if own is not None and is_new:
        return f"{'eq' * own.equality}type {left}"
    return f"type {left} = {show(function.body, width, letters)}"


def lines(environment: Environment, width: int, new: set[Name]) -> Iterator[str]:
    """`new` holds the names that are still to be introduced."""
    for name, signature in environment.signatures.items():
        yield from _module(f"signature {name} =", signature.environment, width, new)
    for name, (parameter_name, parameter, _, result) in environment.functors.items():
        head = f"functor {name} ({parameter_name} :"
        yield from list(_module(head, parameter.environment, width, new))[:-1]
        yield from _module("end) :", result, width, new)
    for name, structure in environment.types.items():
        yield type_line(name, structure, width, new)
    for name, inner in environment.structures.items():
        yield from _module(f"structure {name} :", inner, width, new)
    for name, (scheme, constructor) in environment.values.items():
        if not constructor:
            yield f"val {name} : {show(scheme.body, width)}"


def _module(head: str, environment: Environment, width: int, new: set[Name]) -> Iterator[str]:
    yield f"{head} sig"
    yield from (f"  {line}" for line in lines(environment, width, new))
    yield "end"
