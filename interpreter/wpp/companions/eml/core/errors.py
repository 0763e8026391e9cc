"""The wording of a failed unification: in general, and where it fails inside an axiom."""

from collections.abc import Callable, Collection

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import quote
from wpp.common.parsing.nodes import Node
from wpp.companions.eml.objects import Name, function_of
from wpp.companions.eml.printing import show
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.syntax.parser import PARSER
from wpp.companions.unification import (
    Applied,
    ClashError,
    Letters,
    Type,
    TypeName,
    distinct_names,
    subterms,
    variables,
)

_UNCHANGED = "An axiom may not change the meaning of its signature."


def _printer(*types: Type) -> Callable[[Type], str]:
    """Explicit type variables keep the letters that they were written with."""
    letters = Letters({v: v.wrote.lstrip("'") for v in variables(*types) if v.wrote})
    names = distinct_names(*types)
    return lambda type_: f"`{show(type_, 160, letters, names)}`"


def mismatch(phrase: Node, found: Type, wanted: Type, clash: ClashError) -> WppError:
    shown = _printer(found, wanted)
    operands = isinstance(phrase, m.Tuple) and phrase.operands
    text = quote(PARSER.excerpt(phrase.span, 50))
    has = f"the operands of {text} have" if operands else f"{text} has"
    if clash.other is None:
        hint = "`=` needs a type that admits equality. In axioms, `==` compares any two values."
        return error(
            "type-mismatch", phrase.span, f"{shown(clash.one)} does not admit equality", hint
        )
    if clash.occurs:
        headline = (
            f"this needs an infinite type: {shown(clash.one)} would have to be {shown(clash.other)}"
        )
        return error("infinite-type", phrase.span, headline)
    whole, parts = [shown(wanted), shown(found)], [shown(clash.one), shown(clash.other)]
    rigid = any(not isinstance(part, Applied) for part in (clash.one, clash.other))
    return error(
        "type-mismatch",
        phrase.span,
        f"expected {whole[0]}, but {has} type {whole[1]}",
        f"{parts[0]} is not {parts[1]}." * (set(parts) != set(whole)),
        "A type variable that is written out stands for every type, and equals only itself."
        * rigid,
    )


def forced(axiom: Node, clash: ClashError, flexible: Collection[TypeName]) -> WppError | None:
    """The error, if the axiom would hold only by changing its signature's flexible names."""
    one, other = clash.one, clash.other
    if not isinstance(one, Applied):
        return None
    if other is None:
        return _forced_equality(axiom, one.head) if one.head in flexible else None
    if not isinstance(other, Applied) or (one.head not in flexible and other.head not in flexible):
        return None
    if one.head not in flexible or (
        other.head in flexible and _later(one.head, other.head, flexible)
    ):
        one, other = other, one
    shown, name = _printer(one, other), one.head.name
    if isinstance(other.head, Name) and other.head.arity == one.head.arity:
        mend = f"If that is meant, say so: `sharing type {name} = {other.head.name}`."
    elif (
        not one.arguments
        and not variables(other)
        and not any(p.head in flexible for p in subterms(other) if isinstance(p, Applied))
    ):
        named = f"`type other = {shown(other)[1:-1]}`"
        mend = f"If that is meant, declare {named} first, and add `sharing type {name} = other`."
    else:
        mend = f"No `sharing type {name} = …` can say that: sharing joins only the names of types."
    headline = f"this axiom would force {shown(one)} and {shown(other)} to be the same type"
    return error("axiom-forces-sharing", axiom.span, headline, _UNCHANGED, mend)


def _later(one: TypeName, other: TypeName, flexible: Collection[TypeName]) -> bool:
    return next(name for name in flexible if name in (one, other)) is other


def _forced_equality(axiom: Node, name: TypeName) -> WppError:
    parameters = show(function_of(TypeName(name.name.rpartition(".")[2], name.arity)).body, 160)
    mend = f"If that is meant, specify `eqtype {parameters}`."
    if isinstance(name, Name) and name.constructors:
        mend = "A datatype admits equality only if the types in it do: make each an `eqtype`."
    headline = f"this axiom would force {quote(name.name)} to admit equality"
    return error(
        "axiom-forces-equality",
        axiom.span,
        headline,
        _UNCHANGED,
        mend,
        "Or compare with `==`, which needs none.",
    )
