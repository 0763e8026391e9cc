"""The wording of the errors of the Core, and of those that an axiom makes in a signature."""

from collections.abc import Callable, Collection

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import did_you_mean, quote, series
from wpp.common.parsing.nodes import Name as Identifier
from wpp.common.parsing.nodes import Node
from wpp.companions.eml.core.unifier import (
    EscapeError,
    NoEqualityError,
    NotImperativeError,
    OverloadError,
)
from wpp.companions.eml.printing import names_apart, show
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.syntax.errors import unsupported
from wpp.companions.eml.syntax.parser import PARSER
from wpp.companions.eml.types import (
    Name,
    TyVar,
    admits_equality,
    fields_of,
    function_of,
    parts_of,
    tyvars,
)
from wpp.companions.unification import Applied, ClashError, Letters, Type, TypeName

_UNCHANGED = "An axiom may not change the meaning of its signature."
_LIBRARY_OF_97 = (
    "Array Bool Char Int List ListPair Math Option Real String TextIO Vector Word Empty Fail"
    " Overflow Subscript app before concat foldl foldr getOpt ignore isSome order print str valOf"
)


def _printer(*types: Type) -> Callable[[Type], str]:
    """Explicit type variables keep the letters that they were written with."""
    letters = Letters({v: v.wrote.lstrip("'_") for v in tyvars(*types) if v.wrote})
    names = names_apart(*types)
    return lambda type_: f"`{show(type_, 160, letters, names)}`"


def _refuse(phrase: Node, headline: str, *notes: str) -> WppError:
    return error("type-mismatch", phrase.span, headline, *notes)


def unknown(kind: str, known: Collection[str], name: str, use: Identifier) -> WppError:
    if kind == "type" and use.text in ("char", "word"):
        return unsupported(use.span, use.text)
    where = "here" if name == use.text else f"for {quote(use.text)}"
    hint = did_you_mean(name, known)
    if name in _LIBRARY_OF_97.split() and name == use.text.partition(".")[0]:
        hint = "It is in the library of SML '97, which SML '90 does not have: declare it yourself."
    return error("unknown-name", use.span, f"there is no {kind} {quote(name)} {where}", hint)


def hidden(*types: Type) -> list[str]:
    """A note, if one of these is an abstract type."""
    heads = [each.head for each in types if isinstance(each, Applied)]
    abstract = [head for head in heads if isinstance(head, Name) and head.hidden]
    return [f"{quote(head.name)} is hidden. {head.hidden}" for head in abstract[:1]]


def namesakes(*types: Type) -> list[str]:
    """A note, if different types of one name occur in these."""
    names = [each for each in names_apart(*types).items() if isinstance(each[0], Name)]
    alike = [quote(shown) for head, shown in names if head.name == names[0][0].name]
    if not alike:
        return []
    return [f"{series(alike[:5])} are different types: each was declared by itself."]


def mismatch(phrase: Node, found: Type, wanted: Type, clash: ClashError) -> WppError:
    one, other = clash.one, clash.other
    shown = _printer(found, wanted, one, other)
    if isinstance(clash, NoEqualityError):
        hint = "`=` needs a type that admits equality. In axioms, `==` compares any two values."
        return _refuse(phrase, f"{shown(one)} does not admit equality", *hidden(one), hint)
    if isinstance(clash, NotImperativeError) and isinstance(one, TyVar):
        return not_imperative(phrase, one)
    if isinstance(clash, EscapeError) and isinstance(one, Applied):
        return escape(phrase, one)
    if clash.occurs:
        headline = f"this needs an infinite type: {shown(one)} would have to be {shown(other)}"
        return error("infinite-type", phrase.span, headline)
    text = quote(PARSER.excerpt(phrase.span, 50))
    has = f"{text} has"
    if isinstance(phrase, m.Tuple) and phrase.operands:
        has = f"the operands of {text} have"
    whole, parts = [shown(wanted), shown(found)], [shown(one), shown(other)]
    detail = f"{parts[0]} is not {parts[1]}." * (set(parts) != set(whole))
    if isinstance(clash, OverloadError):
        detail = f"The operator is for {series([f'`{n.name}`' for n in clash.among])} only."
    elif isinstance(one, TyVar) and one.fields and isinstance(other, Applied):
        missing = [quote(label) for label in one.fields if label not in (fields_of(other) or {})]
        detail = f"{parts[1]} has no field {series(missing, 'or')}."
    rigid = any(isinstance(part, TyVar) and part.wrote for part in (one, other))
    return _refuse(
        phrase,
        f"expected {whole[0]}, but {has} type {whole[1]}",
        detail,
        *namesakes(found, wanted, one, other),
        *hidden(one, other),
        "A type variable that is written out stands for every type, and equals only itself."
        * rigid,
    )


def not_imperative(phrase: Node, variable: TyVar) -> WppError:
    quotes = "'" * (1 + variable.equality)
    headline = f"a reference or an exception would hold a value of type {quote(variable.wrote)}"
    hint = (
        f"That needs an imperative type variable: write `{quotes}_{variable.wrote[len(quotes) :]}`."
    )
    return _refuse(phrase, headline, hint)


def escape(phrase: Node, type_: Applied) -> WppError:
    headline = (
        f"the type {quote(type_.head.name)} would be used outside the scope of its declaration"
    )
    return _refuse(phrase, headline, "Declare the type earlier, or further out.")


def not_general(phrase: Node, name: str, reason: str) -> WppError:
    headline = f"the type variable {quote(name)} cannot be generalised here"
    return _refuse(phrase, headline, f"It stands for every type, {reason}.")


def no_eqtype(binding: m.TypeBinding, type_: Type) -> WppError:
    headline = f"{quote(binding.name.text)} is no `eqtype`"
    return _refuse(
        binding, f"{headline}: {_printer(type_)(type_)} does not admit equality", *hidden(type_)
    )


def open_record(phrase: Node, record: TyVar) -> WppError:
    headline = f"nothing says what other fields the record {_printer(record)(record)} has"
    return _refuse(phrase, headline, "Give its type, as in `(r : {a : int, b : bool})`.")


def left_free(phrase: Node, name: str, type_: Type, near_axioms: bool) -> WppError:
    return _refuse(
        phrase,
        f"{quote(name)} has type {_printer(type_)(type_)}, which is not settled",
        "An expression that may make a reference is not polymorphic in an imperative variable.",
        "An axiom settles no type outside itself." if near_axioms else "",
        "Give it a type, as in `val r : int list ref = ref []`.",
    )


def unguarded_in_axiom(variable: m.TypeVariable) -> WppError:
    headline = f"in an axiom, {quote(variable.text)} must stand inside a quantifier, `==` or `=/=`"
    return _refuse(variable, headline)


def any_type(statement: Node) -> WppError:
    headline = (
        f"an axiom must be a `bool`, but {quote(PARSER.excerpt(statement.span, 50))} has any type"
    )
    return _refuse(statement, headline, "Say which is meant: add `: bool`.")


def forced(axiom: Node, clash: ClashError, flexible: Collection[TypeName]) -> WppError | None:
    """The error, if the axiom would hold only by changing its signature's flexible names."""
    one, other = clash.one, clash.other
    if isinstance(clash, NoEqualityError):
        is_flexible = isinstance(one, Applied) and one.head in flexible
        return (
            _forced_equality(axiom, one.head) if is_flexible and isinstance(one, Applied) else None
        )
    if not isinstance(one, Applied) or one.head not in flexible:
        one, other = other, one
    if not isinstance(one, Applied) or one.head not in flexible:
        return None
    if isinstance(other, TyVar) and other.fields is None:
        return None
    if isinstance(other, Applied) and _later(one.head, other.head, flexible):
        one, other = other, one
    shown = _printer(one, other)
    mend = _how_to_share(one, other, flexible)
    if isinstance(clash, OverloadError) and mend.startswith("If"):
        mend += f" The operator is for {series([f'`{n.name}`' for n in clash.among])}."
    headline = f"this axiom would force {shown(one)} and {shown(other)} to be the same type"
    return error("axiom-forces-sharing", axiom.span, headline, _UNCHANGED, mend)


def _how_to_share(one: Applied, other: Type, flexible: Collection[TypeName]) -> str:
    own, head = one.head, other.head if isinstance(other, Applied) else None
    assert isinstance(own, Name)
    theirs = head.constructors if isinstance(head, Name) else frozenset()
    is_open = head in flexible and not theirs
    if own.constructors and own.constructors != theirs and not is_open:
        return (
            f"No `sharing` can say that: {quote(own.name)} is a datatype, and the other is not it."
        )
    if own.equality and head not in flexible and not admits_equality(other):
        return (
            f"No `sharing` can say that: {quote(own.name)} admits equality, and the other does not."
        )
    if isinstance(head, Name) and head.arity == own.arity and head.name != own.name:
        return f"If that is meant, say so: `sharing type {own.name} = {head.name}`."
    closed = all(
        isinstance(part, Applied) and part.head not in flexible for part in parts_of(other)
    )
    if closed and not one.arguments:
        named = f"`type other = {show(other, 160)}`"
        return (
            f"If that is meant, declare {named} first, and add `sharing type {own.name} = other`."
        )
    return f"No `sharing type {own.name} = …` can say that: sharing joins only the names of types."


def _later(one: TypeName, other: TypeName, flexible: Collection[TypeName]) -> bool:
    return next(name for name in flexible if name in (one, other)) is other


def _forced_equality(axiom: Node, name: TypeName) -> WppError:
    parameters = show(function_of(TypeName(name.name.rpartition(".")[2], name.arity)).body, 160)
    mend = f"If that is meant, specify `eqtype {parameters}`."
    if isinstance(name, Name) and name.constructors:
        mend = (
            "A datatype admits equality only if all in it does: an `eqtype` can, a function cannot."
        )
    headline = f"this axiom would force {quote(name.name)} to admit equality"
    return error(
        "axiom-forces-equality",
        axiom.span,
        headline,
        _UNCHANGED,
        mend,
        "Or compare with `==`, which needs none.",
    )
