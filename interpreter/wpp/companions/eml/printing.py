"""Types, as Standard ML writes them."""

from collections.abc import Mapping, Sequence

from wpp.common import limits
from wpp.common.text.naming import Line, Notation, Phrase
from wpp.common.text.printing import Parts, render, separated
from wpp.companions.eml.types import PRODUCT, Labels, TyVar, in_order
from wpp.companions.unification import ARROW, Applied, Letters, Scheme, Type, TypeName, resolve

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

    def row(labels: Sequence[str], types: Sequence[Type]) -> Sequence[object]:
        fields = zip(labels, types, strict=True)
        return [part for label, type_ in fields for part in (", ", f"{label} : ", type_)][1:]

    def variable(part: TyVar) -> Sequence[object]:
        if part.among:
            return [part.among[0].name]  # what it will be, unless something says otherwise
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
            return factors[1:] or ["unit"]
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
