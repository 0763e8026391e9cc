"""The types of values, for those too many or too large to put through the checker one by one."""

from collections.abc import Callable

from wpp.dynamics.values import Value
from wpp.statics.subtyping import NotSubtypeError, Subtyping
from wpp.statics.types import INT, Ptr, Sum, Tuple, Type, TypePrinter

_REMEMBERED = 50_000


class ValueTypes:
    """It remembers what it has seen, since a new value is mostly made of old ones."""

    def __init__(self) -> None:
        self.sigma: Callable[[int], Type | None] = lambda _: None
        self._forget()

    def _forget(self) -> None:
        self._types: dict[int, tuple[Value, Type]] = {}
        self._subtyping = Subtyping(TypePrinter({}))
        self._most = _REMEMBERED

    def type_of(self, value: Value) -> Type:
        """What T-Int, T-Loc, T-Inj and T-Tuple give it."""
        if isinstance(value, int):
            return INT
        if value and value[0] is None:
            return Ptr(self.sigma(value[1]))  # type: ignore[arg-type]
        if id(value) not in self._types:
            if value and isinstance(value[0], str):
                type_: Type = Sum(((value[0], self.type_of(value[1])),))
            else:
                type_ = Tuple(tuple([self.type_of(field) for field in value]))
            self._types[id(value)] = value, type_
        return self._types[id(value)][1]

    def fits(self, value: Value, wanted: Type) -> bool:
        if len(self._types) > self._most:
            self._forget()
        known = len(self._types)
        found = self.type_of(value)
        # After a value that took much work, forgetting again soon would only repeat it.
        self._most += 2 * max(0, len(self._types) - known - 100)
        return self.is_below(found, wanted)

    def is_below(self, found: Type, wanted: Type) -> bool:
        try:
            if found is not wanted:
                self._subtyping.prove(found, wanted)
        except NotSubtypeError:
            self._subtyping = Subtyping(TypePrinter({}))  # it was left with open goals
            return False
        return True
