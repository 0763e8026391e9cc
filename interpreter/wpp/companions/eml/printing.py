"""Types, as Standard ML writes them."""

from collections.abc import Mapping, Sequence

from wpp.common import limits
from wpp.common.text.naming import Line, Notation, Phrase
from wpp.common.text.printing import Parts, render, separated
from wpp.companions.eml.types import PRODUCT, Labels, Name, TyVar, in_order, parts_of
from wpp.companions.unification import (
    ARROW,
    Applied,
    Letters,
    Scheme,
    Type,
    TypeName,
    apply,
    numbered_apart,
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


def names_apart(*types: Type) -> dict[TypeName, str]:
    """How to write the names that would otherwise print alike in a message about these types."""
    heads: list[TypeName] = []
    for part in parts_of(*types):
        heads += [part.head] if isinstance(part, Applied) else part.among[:1]
    names = numbered_apart({head: head.name for head in heads if isinstance(head, Name)})
    if PRODUCT in heads and any(head.name == "unit" for head in heads):
        names[PRODUCT] = "{}"
    return names


def show_functions(a: Scheme, b: Scheme, width: int) -> tuple[str, str]:
    """Two type functions. Their first parameters are both `'a`, their second `'b`, and so on."""
    parameters = tuple(TyVar(0, 0) for _ in range(max(len(a.variables), len(b.variables))))
    letters, names = Letters(), names_apart(a.body, b.body)
    for parameter in parameters:
        letters(parameter)
    one, other = (apply(each, parameters[: len(each.variables)]) for each in (a, b))
    return show(one, width, letters, names), show(other, width, letters, names)


def _parts(letter: Letters, names: Mapping[TypeName, str]) -> Parts:
    def operand(inner: Type, needs: int) -> list[object]:
        return ["(", inner, ")"] if _tightness(resolve(inner)) < needs else [inner]

    def row(labels: Sequence[str], types: Sequence[Type]) -> Sequence[object]:
        fields = zip(labels, types, strict=True)
        return [part for label, type_ in fields for part in (", ", f"{label} : ", type_)][1:]

    def variable(part: TyVar) -> Sequence[object]:
        if part.among:
            default = part.among[0]  # what it will be, unless something says otherwise
            return [names.get(default, default.name)]
        if part.fields is not None:
            known = in_order(part.fields)
            return ["{", *row(list(known), list(known.values())), ", " * bool(known) + "...}"]
        return ["'" * (1 + part.equality) + "_" * part.imperative + letter(part)]

    def parts(part: Type) -> Sequence[object]:
        part = resolve(part)
        if isinstance(part, TyVar):
            return variable(part)
        assert isinstance(part, Applied)
        name, arguments = names.get(part.head, part.head.name), part.arguments
        if part.head is ARROW:
            return [*operand(arguments[0], _PRODUCT), " -> ", arguments[1]]
        if part.head is PRODUCT:
            factors = [p for item in arguments for p in (" * ", *operand(item, _APPLIED))]
            return factors[1:] or [names.get(PRODUCT, "unit")]
        if isinstance(part.head, Labels):
            return ["{", *row(part.head.labels, arguments), "}"]
        if len(arguments) == 1:
            return [*operand(arguments[0], _APPLIED), f" {name}"]
        return ["(", *separated(", ", arguments), f") {name}"] if arguments else [name]

    return parts


def type_phrase(type_: Type, letters: Letters) -> Phrase:
    return Phrase(type_, Notation(_parts(letters, {}), lambda _: "τ"))


def scheme_line(scheme: Scheme, letters: Letters) -> Line:
    quantified = [v for v in scheme.variables if not (isinstance(v, TyVar) and v.among)]
    bound = " ".join(show(each, 20, letters) for each in quantified[: limits.PICTURE_NODES])
    return [bound and f"∀{bound}. ", type_phrase(scheme.body, letters)]
