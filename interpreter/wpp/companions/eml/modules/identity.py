"""The flexible structure names of one whole signature, and what `sharing` makes of them."""

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import quote
from wpp.common.text.source import Span
from wpp.companions.eml.modules.sharing import FlexibleTypes
from wpp.companions.eml.objects import Environment, StructureName

Reached = tuple[str, Environment]  # a structure, and the path by which it was reached


class FlexibleStructures:
    """Structures of one name may show different parts, but must agree on those that they share.

    So each name has the parts that any of its structures shows. `equations` says what was joined.
    """

    def __init__(self, types: FlexibleTypes) -> None:
        self.names: dict[StructureName, int] = {}
        self.equations: list[str] = []
        self._types, self._realisation = types, types.realisation
        self._parts: dict[StructureName, Environment] = {}

    def add(self, name: StructureName) -> None:
        self.names[name] = len(self.names) + len(self.equations)

    def see(self, structure: Environment) -> StructureName:
        """Notes its parts, and gives the name that it has by now."""
        assert structure.name is not None
        name = self._realisation.structure(structure.name)
        parts = self._parts.setdefault(name, Environment())
        parts.types = structure.types | parts.types
        parts.structures = structure.structures | parts.structures
        return name

    def share(self, a: Reached, b: Reached, where: Span) -> None:
        todo, done = [(a, b)], set()
        while todo:
            one, other = todo.pop()
            if (one[1], other[1]) not in done:
                done.add((one[1], other[1]))
                todo += self._join(one, other, where)
        if self._holds_itself(self.see(a[1]), {}):
            raise _refuse(a, b, where, "a structure would then be inside itself")

    def _join(self, a: Reached, b: Reached, where: Span) -> list[tuple[Reached, Reached]]:
        """Gives the pairs of substructures, which must be joined in turn."""
        kept, gone = self.see(a[1]), self.see(b[1])
        if self.names.get(kept, -1) > self.names.get(gone, -1):  # a rigid or older name stays
            a, b, kept, gone = b, a, gone, kept
        views = [a[1], b[1]]
        if kept is not gone:
            self._identify(kept, gone, a, b, where)
            views.append(self._parts.pop(gone))
        ours, pairs = self._parts[kept], []
        for view in views:
            for name, type_ in view.types.items():
                if (known := ours.types.setdefault(name, type_)) is not type_:
                    self._types.share(known.function, type_.function, where)
            for name, inner in view.structures.items():
                if (first := ours.structures.setdefault(name, inner)) is not inner:
                    pairs.append(((f"{a[0]}.{name}", first), (f"{b[0]}.{name}", inner)))
        return pairs

    def _identify(
        self, kept: StructureName, gone: StructureName, a: Reached, b: Reached, where: Span
    ) -> None:
        if gone not in self.names:
            raise _refuse(a, b, where, "both are rigid, and they differ")
        if kept in self.names:
            kept.parts |= gone.parts
        elif lacking := gone.parts - kept.parts:
            kind, name = min(lacking)
            raise _refuse(a, b, where, f"{quote(a[0])} has no {kind} {quote(name)}")
        del self.names[gone]
        self._realisation.structures[gone] = kept
        self.equations.append(f"{b[0]} ↦ {a[0]}")

    def _holds_itself(self, name: StructureName, under_way: dict[StructureName, bool]) -> bool:
        if name not in under_way and name in self.names:
            under_way[name] = True
            inner = [self.see(each) for each in list(self._parts[name].structures.values())]
            under_way[name] = True in [self._holds_itself(each, under_way) for each in inner]
        return under_way.get(name, False)


def _refuse(a: Reached, b: Reached, where: Span, reason: str) -> WppError:
    headline = f"{quote(a[0])} and {quote(b[0])} cannot be the same structure: {reason}"
    return error("bad-sharing", where, headline)
