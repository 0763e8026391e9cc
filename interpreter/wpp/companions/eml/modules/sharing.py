"""The flexible type names of one whole signature, and what `sharing type` makes of them."""

from collections.abc import Iterable, Mapping

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import quote
from wpp.common.text.source import Span
from wpp.companions.eml.core.errors import hidden
from wpp.companions.eml.core.unifier import MlUnifier
from wpp.companions.eml.printing import show
from wpp.companions.eml.realisation import Realisation
from wpp.companions.eml.types import Name, admits_equality, give_equality, name_of
from wpp.companions.unification import ClashError, Scheme, Type, apply


def same_function(a: Scheme, b: Scheme) -> bool:
    if len(a.variables) != len(b.variables):
        return False
    unifier = MlUnifier()
    arguments = tuple(unifier.explicit("'a") for _ in a.variables)
    try:
        unifier.unify(apply(a, arguments), apply(b, arguments))
    except ClashError:
        return False
    return True


class FlexibleTypes:
    """`names` are those that are still flexible, oldest first, each with its order of arrival.

    A specified datatype has the `arguments` of its constructors, and of any that it shares with.
    """

    def __init__(self, realisation: Realisation) -> None:
        self.realisation = realisation
        self.names: dict[Name, int] = {}
        self.realised: list[Name] = []
        self.arguments: dict[Name, list[Type]] = {}
        self._promised: dict[Name, Span] = {}  # datatypes that share with an eqtype, and where

    def add(self, names: Iterable[object], arguments: Mapping[Name, list[Type]] = {}) -> None:
        """A datatype's equality is worked out anew, also if it comes from a named signature."""
        for name in names:
            if isinstance(name, Name):
                name.equality &= name.promised or name not in arguments
                self.names[name] = len(self.names) + len(self.realised)
        self.arguments |= arguments

    def share(self, a: Scheme, b: Scheme, where: Span) -> None:
        a, b = self.realisation.scheme(a), self.realisation.scheme(b)

        def refuse(reason: str) -> WppError:
            both = f"`{show(a.body, 160)}` and `{show(b.body, 160)}`"
            headline = f"{both} cannot be the same type: {reason}"
            return error("bad-sharing", where, headline, *hidden(a.body, b.body))

        if len(a.variables) != len(b.variables):
            raise refuse("they take different numbers of arguments")
        if same_function(a, b):
            return
        flexible = [n for n in map(name_of, (a, b)) if n is not None and n in self.names]
        if not flexible:
            raise refuse("both are rigid, and they differ")
        name = max(flexible, key=self.names.__getitem__)  # the older name stays
        function = b if name_of(a) is name else a
        other = name_of(function)
        if (
            name.constructors
            and other
            and other.constructors not in (name.constructors, frozenset())
        ):
            raise refuse("they are datatypes with different constructors")
        if other is not None and other in self.names:
            self._merge(name, other, where)
        elif name.constructors and not (other and other.constructors):
            raise refuse(f"{quote(name.name)} is a datatype, and the other is not")
        elif name.equality and not admits_equality(function.body):
            raise refuse(f"{quote(name.name)} admits equality, and the other does not")
        del self.names[name]
        if other in self.names or name not in self._promised:  # or they are still to be checked
            self.arguments.pop(name, None)
        self.realised.append(name)
        self.realisation.types[name] = function

    def _merge(self, name: Name, kept: Name, where: Span) -> None:
        kept.equality |= name.equality
        kept.constructors |= name.constructors
        if kept.constructors:
            self.arguments.setdefault(kept, []).extend(self.arguments.get(name, []))
            if kept.equality:
                kept.promised = True
                self._promised.setdefault(kept, self._promised.get(name, where))

    def settle_equality(self) -> None:
        """Ends the first pass: each flexible datatype that can admit equality does."""
        give_equality(
            {n: [self.realisation.type(a) for a in each] for n, each in self.arguments.items()}
        )
        for name, where in self._promised.items():
            if not name.equality:
                problem = "shares with an `eqtype`, but cannot admit equality"
                raise error("bad-sharing", where, f"the datatype {quote(name.name)} {problem}")
