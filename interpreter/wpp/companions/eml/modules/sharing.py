"""The flexible type names of one whole signature, and what `sharing type` makes of them."""

from collections.abc import Iterable, Mapping

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import count, quote
from wpp.common.text.source import Span
from wpp.companions.eml.core.errors import hidden, namesakes
from wpp.companions.eml.core.unifier import MlUnifier
from wpp.companions.eml.objects import Environment
from wpp.companions.eml.printing import show_functions
from wpp.companions.eml.realisation import Realisation
from wpp.companions.eml.types import Name, admits_equality, give_equality, name_of, parts_of
from wpp.companions.unification import Applied, ClashError, Scheme, Type, apply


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


def _without_repeats(arguments: Iterable[Type]) -> list[Type]:
    """Equality depends only on the names that `=` meets. Sharing could double the list."""
    by_names = {}
    for argument in arguments:
        parts = parts_of(argument, compared=True)
        by_names[tuple(part.head for part in parts if isinstance(part, Applied))] = argument
    return list(by_names.values())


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
            one, other = (f"`{text}`" for text in show_functions(a, b, 160))
            if one == other and len(a.variables) != len(b.variables):
                one += f" with {count(len(a.variables), 'parameter')}"
                other += f" with {len(b.variables)}"
            headline = f"{one} and {other} cannot be the same type: {reason}"
            notes = *namesakes(a.body, b.body), *hidden(a.body, b.body)
            return error("bad-sharing", where, headline, *notes)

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

    def hidden_arguments(self, environment: Environment) -> dict[Name, list[Type]]:
        """Those of the flexible datatypes whose constructors the finished signature does not show.

        A later signature that uses this one needs them, to work out equality again.
        """
        types = (each for _, inner in environment.nested() for each in inner.types.values())
        shown = {name_of(each.function) for each in types if each.constructors}
        return {
            name: _without_repeats(map(self.realisation.type, arguments))
            for name, arguments in self.arguments.items()
            if name in self.names and name not in shown
        }

    def settle_equality(self) -> None:
        """Ends the first pass: each flexible datatype that can admit equality does."""
        give_equality(
            {n: [self.realisation.type(a) for a in each] for n, each in self.arguments.items()}
        )
        for name, where in self._promised.items():
            if not name.equality:
                problem = "shares with an `eqtype`, but cannot admit equality"
                raise error("bad-sharing", where, f"the datatype {quote(name.name)} {problem}")
