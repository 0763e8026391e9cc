"""Does a structure match a signature? Axioms play no part in that."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeVar

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import quote, series
from wpp.common.text.source import Span
from wpp.companions.eml.core.errors import hidden, namesakes
from wpp.companions.eml.core.unifier import EscapeError, MlUnifier, NotImperativeError
from wpp.companions.eml.modules.sharing import same_function
from wpp.companions.eml.objects import Environment, Signature, StructureName
from wpp.companions.eml.printing import names_apart, show, show_functions
from wpp.companions.eml.realisation import Realisation
from wpp.companions.eml.types import name_of, obstacle, tyvars
from wpp.companions.unification import ClashError, Letters, Scheme, Type, apply, resolve, substitute

T = TypeVar("T")
Pair = tuple[str, Environment, Environment]  # a path, what is specified there, and what is there

_IDENTITY = (
    "`sharing A = B` asks for one and the same structure, and each `struct` or signature makes a"
    " new one. If equal types are enough, write `sharing type A.t = B.t`."
)


class Matching(NamedTuple):
    """The `unifier` is needed since a signature may settle the type of a reference."""

    signature: Signature
    structure: Environment
    where: Span
    unifier: MlUnifier

    def realisation(self) -> Realisation:
        """Realises each flexible name by what is at its path, and then checks every component."""
        realisation, flexible = Realisation(unifier=self.unifier), set(self.signature.flexible)
        pairs = list(self._pairs("", self.signature.environment, self.structure))
        for path, wanted, found in pairs:
            for name, (function, _) in wanted.types.items():
                actual = self._get("type", found.types, path, name).function
                if len(actual.variables) != len(function.variables):
                    raise self._refuse(f"its type `{path}{name}` takes another number of arguments")
                if (own := name_of(function)) and own in flexible and own not in realisation.types:
                    realisation.types[own] = actual
        for pair in pairs:
            self._types(pair, realisation)
            self._values(pair, realisation)
        realisation.structures = self._structures(pairs)
        return realisation

    def _pairs(self, path: str, wanted: Environment, found: Environment) -> Iterator[Pair]:
        yield path, wanted, found
        for name, inner in wanted.structures.items():
            yield from self._pairs(
                f"{path}{name}.", inner, self._get("structure", found.structures, path, name)
            )

    def _structures(self, pairs: list[Pair]) -> dict[StructureName, StructureName]:
        flexible, realised, paths = set(self.signature.flexible), {}, {}
        for path, wanted, found in pairs:
            assert wanted.name is not None and found.name is not None
            if wanted.name in flexible and wanted.name not in realised:
                realised[wanted.name], paths[wanted.name] = found.name, f"its `{path[:-1]}`"
            elif realised.get(wanted.name, wanted.name) is not found.name:
                other = paths.get(wanted.name, quote(wanted.name.name))
                reason = f"its `{path[:-1]}` is not the same structure as {other}"
                raise self._refuse(reason, _IDENTITY)
        return realised

    def _types(self, pair: Pair, realisation: Realisation) -> None:
        path, wanted, found = pair
        for name, (function, constructors) in wanted.types.items():
            actual, specified = found.types[name], realisation.scheme(function)
            if not same_function(specified, actual.function):
                what, notes = (
                    f"type `{path}{name}` is",
                    hidden(actual.function.body, specified.body),
                )
                raise self._differs(what, actual.function, "its sharing needs", specified, *notes)
            if constructors and constructors.keys() != actual.constructors.keys():
                listed = series([quote(constructor) for constructor in constructors])
                raise self._refuse(f"its type `{path}{name}` is not a datatype of exactly {listed}")
            for constructor, scheme in constructors.items():
                has, specified = actual.constructors[constructor], realisation.scheme(scheme)
                if not same_function(specified, has):
                    what = f"constructor `{path}{constructor}` has type"
                    raise self._differs(what, has, "the signature has", specified)
            own = name_of(function)
            if own and own.equality and (part := obstacle(actual.function.body)):
                reason = f"its type `{path}{name}` does not admit equality"
                raise self._refuse(reason, *hidden(part))

    def _values(self, pair: Pair, realisation: Realisation) -> None:
        path, wanted, found = pair
        for name, (scheme, status, exception) in wanted.values.items():
            kind = "value" if status == "variable" else status
            actual, specified = (
                self._get(kind, found.values, path, name),
                realisation.scheme(scheme),
            )
            if status not in ("variable", actual.status):
                raise self._refuse(f"its `{path}{name}` is no {status}")
            self._require_general(f"{kind} `{path}{name}`", actual.scheme, specified)
            if status == "exception":
                realisation.exceptions[exception] = actual.exception

    def _require_general(self, what: str, actual: Scheme, specified: Scheme) -> None:
        """The specified variables are held rigid, and must stay out of the actual scheme."""
        unifier = self.unifier
        # Unification may settle the variables that are not generalised, so they are copied first.
        bound = set(actual.variables)
        unknown: dict[Type, Type] = {v: replace(v) for v in tyvars(actual.body) if v not in bound}
        before = substitute(actual.body, dict(unknown))
        unifier.level += 1
        anything = tuple(unifier.copy(variable) for variable in specified.variables)
        for variable in anything:
            variable.wrote = "'a"
        clash, needed = None, set(anything)
        try:
            unifier.unify(unifier.instantiate(actual), apply(specified, anything))
        except ClashError as failure:
            clash = failure
        unifier.level -= 1
        for original, copy in unknown.items():
            refused_one = clash and clash.other is resolve(original) and clash.one in needed
            if refused_one or not needed.isdisjoint(tyvars(original)):
                raise self._not_polymorphic(what, before, copy, specified)
        if clash:
            raise self._less_general(what, before, specified, clash)

    def _not_polymorphic(self, what: str, found: Type, unknown: Type, wanted: Scheme) -> WppError:
        letters, names = Letters(), names_apart(found, wanted.body)
        has, one, needs = (show(t, 160, letters, names) for t in (found, unknown, wanted.body))
        every = series([quote(show(each, 20, letters)) for each in wanted.variables[:5]])
        return self._refuse(
            f"its {what} is not polymorphic: it has type `{has}` for just one type `{one}`,"
            f" but the signature needs `{needs}` for every {every}",
            "An expression that may make a reference is not polymorphic in an imperative variable.",
            "Specify one type, such as `int`, or make the value a function.",
        )

    def _less_general(self, what: str, found: Type, wanted: Scheme, clash: ClashError) -> WppError:
        names = names_apart(found, wanted.body)
        has, needs = (show(type_, 160, Letters(), names) for type_ in (found, wanted.body))
        notes = [*namesakes(found, wanted.body), *hidden(clash.one, clash.other)]
        if isinstance(clash, NotImperativeError):
            notes = ["It may make a reference, so specify an imperative type variable: `'_a`."]
        elif isinstance(clash, EscapeError):
            notes = ["It is not polymorphic, and was declared before the type that it would need."]
        reason = f"its {what} has type `{has}`, but the signature needs `{needs}`"
        return self._refuse(reason, *notes)

    def _get(self, kind: str, table: Mapping[str, T], path: str, name: str) -> T:
        if name not in table:
            raise self._refuse(f"it has no {kind} `{path}{name}`")
        return table[name]

    def _differs(self, what: str, found: Scheme, but: str, wanted: Scheme, *notes: str) -> WppError:
        has, needs = show_functions(found, wanted, 160)
        reason = f"its {what} `{has}`, but {but} `{needs}`"
        return self._refuse(reason, *namesakes(found.body, wanted.body), *notes)

    def _refuse(self, reason: str, *notes: str) -> WppError:
        headline = f"the structure does not match its signature: {reason}"
        return error("signature-mismatch", self.where, headline, *notes)
