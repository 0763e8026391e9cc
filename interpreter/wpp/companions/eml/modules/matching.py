"""Does a structure match a signature? Axioms play no part in that."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeVar

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import quote, series
from wpp.common.text.source import Span
from wpp.companions.eml.modules.sharing import same_function
from wpp.companions.eml.objects import Environment, Realisation, Signature, admits_equality, name_of
from wpp.companions.eml.printing import show
from wpp.companions.unification import ClashError, Letters, Scheme, Unifier, apply, distinct_names

T = TypeVar("T")


class Matching(NamedTuple):
    signature: Signature
    structure: Environment
    where: Span

    def realisation(self) -> Realisation:
        """Realises each flexible name by the type at its path, and then checks every component."""
        realisation, flexible = Realisation(), set(self.signature.flexible)
        pairs = list(self._pairs("", self.signature.environment, self.structure))
        for path, wanted, found in pairs:
            for name, (function, _) in wanted.types.items():
                actual = self._get("type", found.types, path, name).function
                if len(actual.variables) != len(function.variables):
                    raise self._refuse(f"its type `{path}{name}` takes another number of arguments")
                if (own := name_of(function)) and own in flexible and own not in realisation:
                    if own.equality and not admits_equality(actual.body):
                        raise self._refuse(f"its type `{path}{name}` does not admit equality")
                    realisation[own] = actual
        for path, wanted, found in pairs:
            self._types(path, wanted, found, realisation)
            self._values(path, wanted, found, realisation)
        return realisation

    def _pairs(
        self, path: str, wanted: Environment, found: Environment
    ) -> Iterator[tuple[str, Environment, Environment]]:
        yield path, wanted, found
        for name, inner in wanted.structures.items():
            yield from self._pairs(
                f"{path}{name}.", inner, self._get("structure", found.structures, path, name)
            )

    def _types(
        self, path: str, wanted: Environment, found: Environment, realisation: Realisation
    ) -> None:
        for name, (function, constructors) in wanted.types.items():
            actual, specified = found.types[name], realisation.scheme(function)
            if not same_function(specified, actual.function):
                raise self._differs(
                    f"type `{path}{name}` is", actual.function, "its sharing needs", specified
                )
            if constructors and constructors.keys() != actual.constructors.keys():
                listed = series([quote(constructor) for constructor in constructors])
                raise self._refuse(f"its type `{path}{name}` is not a datatype of exactly {listed}")
            for constructor, scheme in constructors.items():
                if not same_function(
                    specified := realisation.scheme(scheme), actual.constructors[constructor]
                ):
                    what = f"constructor `{path}{constructor}` has type"
                    raise self._differs(
                        what, actual.constructors[constructor], "the signature has", specified
                    )

    def _values(
        self, path: str, wanted: Environment, found: Environment, realisation: Realisation
    ) -> None:
        for name, (scheme, constructor) in wanted.values.items():
            actual, specified = (
                self._get("value", found.values, path, name),
                realisation.scheme(scheme),
            )
            if constructor and not actual.constructor:
                raise self._refuse(f"its `{path}{name}` is not a constructor")
            unifier = Unifier()
            anything = tuple(
                unifier.fresh(equality=v.equality, wrote="'a") for v in specified.variables
            )
            try:
                unifier.unify(unifier.instantiate(actual.scheme), apply(specified, anything))
            except ClashError:
                what = f"value `{path}{name}` has type"
                raise self._differs(what, actual.scheme, "the signature needs", specified) from None

    def _get(self, kind: str, table: Mapping[str, T], path: str, name: str) -> T:
        if name not in table:
            raise self._refuse(f"it has no {kind} `{path}{name}`")
        return table[name]

    def _differs(self, what: str, found: Scheme, but: str, wanted: Scheme) -> WppError:
        names = distinct_names(found.body, wanted.body)
        has, needs = (show(scheme.body, 160, Letters(), names) for scheme in (found, wanted))
        return self._refuse(f"its {what} `{has}`, but {but} `{needs}`")

    def _refuse(self, reason: str) -> WppError:
        return error(
            "signature-mismatch",
            self.where,
            f"the structure does not match its signature: {reason}",
        )
