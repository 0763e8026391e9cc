"""Does a structure match a signature? Axioms play no part in that."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeVar

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import quote, series
from wpp.common.text.source import Span
from wpp.companions.eml.core.errors import hidden
from wpp.companions.eml.core.unifier import MlUnifier, NotImperativeError
from wpp.companions.eml.modules.sharing import same_function
from wpp.companions.eml.objects import Environment, Signature, StructureName
from wpp.companions.eml.printing import show
from wpp.companions.eml.realisation import Realisation
from wpp.companions.eml.types import name_of, obstacle
from wpp.companions.unification import ClashError, Letters, Scheme, apply, distinct_names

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
        realisation, flexible = Realisation(), set(self.signature.flexible)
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
        for name, (scheme, status) in wanted.values.items():
            kind = "value" if status == "variable" else status
            actual, specified = (
                self._get(kind, found.values, path, name),
                realisation.scheme(scheme),
            )
            if status not in ("variable", actual.status):
                raise self._refuse(f"its `{path}{name}` is no {status}")
            if (notes := self._why_less_general(actual.scheme, specified)) is not None:
                what = f"{kind} `{path}{name}` has type"
                raise self._differs(what, actual.scheme, "the signature needs", specified, *notes)

    def _why_less_general(self, actual: Scheme, specified: Scheme) -> list[str] | None:
        """The specified variables are held rigid, and must stay out of the actual scheme."""
        unifier = self.unifier
        unifier.level += 1
        anything = tuple(unifier.copy(variable) for variable in specified.variables)
        for variable in anything:
            variable.wrote = "'a"
        try:
            unifier.unify(unifier.instantiate(actual), apply(specified, anything))
        except NotImperativeError:
            return ["It may make a reference, so specify an imperative type variable: `'_a`."]
        except ClashError as clash:
            return hidden(clash.one, clash.other)
        finally:
            unifier.level -= 1
        if all(variable.level > unifier.level for variable in anything):
            return None
        return ["It may hold a reference, so it has one type, and is not polymorphic."]

    def _get(self, kind: str, table: Mapping[str, T], path: str, name: str) -> T:
        if name not in table:
            raise self._refuse(f"it has no {kind} `{path}{name}`")
        return table[name]

    def _differs(self, what: str, found: Scheme, but: str, wanted: Scheme, *notes: str) -> WppError:
        names = distinct_names(found.body, wanted.body)
        has, needs = (show(scheme.body, 160, Letters(), names) for scheme in (found, wanted))
        return self._refuse(f"its {what} `{has}`, but {but} `{needs}`", *notes)

    def _refuse(self, reason: str, *notes: str) -> WppError:
        headline = f"the structure does not match its signature: {reason}"
        return error("signature-mismatch", self.where, headline, *notes)
