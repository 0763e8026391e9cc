"""Patterns, and the forms that they share with expressions."""

from collections.abc import Callable

from wpp.common.errors.diagnostics import error
from wpp.common.errors.wording import quote
from wpp.common.parsing.nodes import Name, Node
from wpp.common.parsing.parser import distinct
from wpp.companions.eml.core.elaborator import Elaborator
from wpp.companions.eml.objects import Basis, Value
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.trace import Component, Variables
from wpp.companions.eml.types import (
    BOOL,
    INT,
    LIST,
    PRODUCT,
    REAL,
    REF,
    STRING,
    TyVar,
    carried,
    record,
)
from wpp.companions.unification import Applied, Scheme, Type, arrow, resolve

Bound = list[tuple[Name, Type]]

_CONSTANTS = {"int": INT, "real": REAL, "string": STRING, "bool": BOOL}
_RULES: dict[type[Node], str] = {
    Name: "PatCon",
    m.Wildcard: "PatWild",
    m.Constant: "PatConst",
    m.Apply: "PatApp",
    m.Tuple: "PatTuple",
    m.Record: "PatRecord",
    m.List: "PatList",
    m.Annotated: "PatTyped",
    m.Layered: "PatAs",
}
# Taking a reference apart makes none, so in a pattern `ref` needs no imperative variable.
_CONTENT = TyVar(0, 0)
_REF_PATTERN = Scheme((_CONTENT,), arrow(_CONTENT, Applied(REF, (_CONTENT,))))


class Patterns(Elaborator):
    def pattern(self, basis: Basis, pat: Node, bound: Bound) -> Type:
        with self.tracing(_RULES[type(pat)], basis, pat) as found:
            first = len(self.pattern_variables)
            found.type = self._pattern(basis, pat, bound, found)
            found.variables = Variables(self.pattern_variables, first, len(self.pattern_variables))
        return found.type

    def _pattern(self, basis: Basis, pat: Node, bound: Bound, found: Component) -> Type:
        match pat:
            case Name() if is_variable(basis, pat):
                self.proof.by("PatVar")
                self.pattern_variables.append(found)
                bound.append((pat, self.unifier.fresh()))
                found.scheme = Scheme((), bound[-1][1])
                return bound[-1][1]
            case Name():
                return self._constructor(basis, pat, found, applied=False)
            case m.Apply(Name() as name, argument):
                with self.tracing("Id", basis, name) as head:
                    head.type = type_ = self._constructor(basis, name, head, applied=True)
                self.unify(argument, self.pattern(basis, argument, bound), type_.arguments[0])
                return type_.arguments[1]
            case m.Layered(variable, inner):
                named = len(bound)
                whole = self.pattern(basis, variable, bound)
                if len(bound) == named:
                    raise error("syntax", variable.span, "a constructor cannot stand left of `as`")
                self.unify(inner, self.pattern(basis, inner, bound), whole)
                return whole
        return self.either(basis, pat, lambda part: self.pattern(basis, part, bound))

    def _constructor(self, basis: Basis, name: Name, found: Component, *, applied: bool) -> Applied:
        value = self.value(basis, name)
        if value.status == "variable":
            raise error("unknown-name", name.span, f"{quote(name.text)} is not a constructor")
        found.scheme = _REF_PATTERN if made_by(value).head is REF else value.scheme
        type_ = resolve(self.unifier.instantiate(found.scheme))
        assert isinstance(type_, Applied)
        if (carried(type_) is not None) != applied:
            takes = "takes no argument" if applied else "needs an argument"
            headline = f"the {value.status} {quote(name.text)} {takes}"
            raise error("type-mismatch", name.span, headline)
        return type_

    def either(self, basis: Basis, phrase: Node, inner: Callable[[Node], Type]) -> Type:
        """The forms that expressions and patterns share."""
        match phrase:
            case m.Constant(kind):
                return _CONSTANTS[kind]
            case m.Tuple(items):
                return Applied(PRODUCT, tuple([inner(item) for item in items]))
            case m.Record(fields, is_open):
                types = {field.label.text: inner(field.phrase) for field in fields}
                return self.open_record(phrase, types) if is_open else record(types)
            case m.List(items):
                element: Type | None = None
                for item in items:
                    type_ = inner(item)
                    self.unify(item, type_, element := element or type_)
                return Applied(LIST, (element or self.unifier.fresh(),))
            case m.Annotated(annotated, ty):
                type_ = inner(annotated)
                self.unify(annotated, type_, self.meaning(basis, ty, basis.explicit))
                return type_
        return self.unifier.fresh()  # `?` and `_` have any type

    def open_record(self, phrase: Node, fields: dict[str, Type]) -> TyVar:
        """A record with at least these fields. Its declaration must settle the others."""
        variable = self.unifier.fresh()
        variable.fields = fields
        self.open_records.append((variable, phrase, self.proof.bookmark()))
        return variable


def is_variable(basis: Basis, name: Name) -> bool:
    """In a pattern, an identifier is one unless it is a constructor or an exception already."""
    value = basis.values.table.get(name.text)
    return "." not in name.text and (value is None or value.status == "variable")


def made_by(constructor: Value) -> Applied:
    type_ = resolve(constructor.scheme.body)
    result = resolve(type_.arguments[1]) if isinstance(type_, Applied) and carried(type_) else type_
    assert isinstance(result, Applied)
    return result


def once(bound: Bound) -> dict[str, Type]:
    distinct(name for name, _ in bound)
    return {name.text: type_ for name, type_ in bound}
