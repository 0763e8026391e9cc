"""Unification in Standard ML: equality, imperative and overloaded variables, and open records."""

from collections.abc import Iterable

from wpp.companions.eml.types import Name, TyVar, fields_of, has_equality, parts_of, tyvars
from wpp.companions.unification import Applied, ClashError, Type, Unifier, Variable, resolve


class NoEqualityError(ClashError):
    """`one` is the leftmost, outermost part that does not admit equality."""


class NotImperativeError(ClashError):
    """`one` is an explicit type variable, written without its `_`."""


class EscapeError(ClashError):
    """`one` has a name that did not exist yet where the variable `other` was made."""


class OverloadError(ClashError):
    """`one` is the first of the types `among` which an operator must choose."""

    def __init__(self, among: tuple[Name, ...], other: Type) -> None:
        super().__init__(Applied(among[0]), other)
        self.among = among


class MlUnifier(Unifier):
    """`overloaded` gathers variables that must end as one type, and so are never generalised."""

    def __init__(self) -> None:
        super().__init__()
        self.overloaded: list[TyVar] = []
        self._records: list[TyVar] = []  # the open ones that the latest unification has bound

    def fresh(self) -> TyVar:
        return TyVar(next(self._numbers), self.level)

    def explicit(self, written: str) -> TyVar:
        variable = self.fresh()
        variable.wrote, variable.equality = written, written.startswith("''")
        variable.imperative = written.removeprefix("'").removeprefix("'").startswith("_")
        return variable

    def copy(self, variable: Variable) -> TyVar:
        assert isinstance(variable, TyVar)
        made = self.fresh()
        made.equality, made.imperative = variable.equality, variable.imperative
        if variable.among:
            made.among = variable.among
            self.overloaded.append(made)
        return made

    def keep(self, variables: Iterable[TyVar]) -> list[TyVar]:
        """Keeps these from being generalised at this level, with any in their fields."""
        kept = [each for each in tyvars(*variables) if each.level > self.level]
        for each in kept:
            each.level = self.level
        return kept

    def unify(self, a: Type, b: Type) -> list[Variable]:
        self._records = []
        try:
            return super().unify(a, b)
        except ClashError:
            # A record is bound before its fields are compared. The error must show it as it was.
            for record in self._records:
                record.link = None
            raise

    def bind(self, variable: Variable, type_: Type) -> list[tuple[Type, Type]]:
        assert isinstance(variable, TyVar) and isinstance(type_, TyVar | Applied)
        if variable.among:
            _choose(variable, type_)
        pairs = [] if variable.fields is None else _join_fields(variable, variable.fields, type_)
        _impose(variable, type_)
        variable.link = type_
        if variable.fields is not None:
            self._records.append(variable)
        return pairs


def _choose(variable: TyVar, type_: TyVar | Applied) -> None:
    if isinstance(type_, TyVar) and not type_.wrote and type_.fields is None:
        type_.among = tuple(name for name in variable.among if name in (type_.among or [name]))
    elif not (isinstance(type_, Applied) and type_.head in variable.among):
        raise OverloadError(variable.among, type_)


def _join_fields(
    variable: TyVar, fields: dict[str, Type], type_: TyVar | Applied
) -> list[tuple[Type, Type]]:
    if isinstance(type_, Applied):
        theirs = fields_of(type_)
        if theirs is None or not fields.keys() <= theirs.keys():
            raise ClashError(variable, type_)
        return [(own, theirs[label]) for label, own in fields.items()]
    if type_.wrote or type_.among:
        raise ClashError(variable, type_)
    theirs = type_.fields or {}
    for own in fields.values():
        _impose(type_, own)
    type_.fields = fields | theirs
    return [(own, theirs[label]) for label, own in fields.items() if label in theirs]


def _impose(variable: TyVar, type_: Type) -> None:
    """What holds of a variable must hold of all within the type that takes its place."""
    parts = list(parts_of(type_))
    compared = list(parts_of(type_, compared=True)) if variable.equality else []
    if variable in parts:
        raise ClashError(variable, resolve(type_), occurs=True)
    for part in compared:
        if not (
            has_equality(part.head)
            if isinstance(part, Applied)
            else part.equality or not part.wrote
        ):
            raise NoEqualityError(part, variable)
    for part in parts:
        if isinstance(part, TyVar):
            if variable.imperative and part.wrote and not part.imperative:
                raise NotImperativeError(part, variable)
        elif isinstance(part.head, Name) and part.head.born > variable.born:
            raise EscapeError(part, variable)
    for part in compared:
        if isinstance(part, TyVar):
            part.equality = True
    for part in parts:
        if isinstance(part, TyVar):
            part.level, part.born = min(part.level, variable.level), min(part.born, variable.born)
            part.imperative |= variable.imperative
