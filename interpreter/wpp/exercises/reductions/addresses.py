"""The student's names for addresses, so that a mark does not depend on what else has been run."""

from functools import cached_property

from wpp.common.parsing.nodes import with_children
from wpp.common.shapes.snapshot import Reader
from wpp.dynamics.configuration import Configuration
from wpp.dynamics.snapshots import structure
from wpp.exercises.reductions.configurations import HOLE, Outline
from wpp.exercises.signatures import free_variables
from wpp.syntax import tree as t

_SEARCH = 10**9


class Addresses:
    """A fresh cell may have any address that the phrase cannot reach at the `start`.

    If the start is a test's own, the student could not know its addresses: then `all_free`.
    """

    def __init__(self, phrase: t.Cell, start: Configuration, *, all_free: bool) -> None:
        self._phrase, self._start, self._all_free = phrase, start, all_free
        self._true = {n.address: n.address for n in t.walk(phrase) if isinstance(n, t.Loc)}
        self._named = set(self._true)
        self.taken: int | None = None  # a name that was just refused, because the phrase reaches it

    @cached_property
    def _reached(self) -> dict[int, None]:
        memory = self._start.frame.memory
        roots = [memory[x] for x, reads in free_variables(self._phrase) if reads and x in memory]
        roots += [(None, n.address) for n in t.walk(self._phrase) if isinstance(n, t.Loc)]
        return Reader(structure, self._start.heap.read).search(roots, _SEARCH)[0]

    def _is_reached(self, name: int) -> bool:
        return not self._all_free and name <= self._start.heap.last and name in self._reached

    def _may_name(self, name: int, address: int) -> bool:
        if address <= self._start.heap.last and not self._all_free:
            return name == address
        if self._is_reached(name):
            self.taken = name
            return False
        return name > 0

    def agree(self, written: Outline, true: Outline, *, keep: bool = False) -> bool:
        """Are they the same, but for holes and the names of addresses? It may `keep` new names."""
        self.taken = None
        todo, fresh, named = [(written, true)], dict[int, int](), set[int]()
        while todo:
            match todo.pop():
                case one, _ if one == HOLE:
                    pass
                case ("Loc", name), ("Loc", address):
                    if (known := self._true.get(name) or fresh.get(name)) is not None:
                        if known != address:
                            is_new = address > self._start.heap.last and address not in self._named
                            self.taken = name if is_new else None
                            return False
                    elif (
                        address in self._named
                        or address in named
                        or not self._may_name(name, address)
                    ):
                        return False
                    fresh[name] = address
                    named.add(address)
                case ("Seq", *these, last), ("Seq", *those) if last == HOLE:
                    if len(these) >= len(those):
                        return False
                    todo += zip(these, those, strict=False)
                case tuple(these), tuple(those) if len(these) == len(those):
                    todo += zip(these, those, strict=True)
                case one, other if isinstance(one, tuple) or one != other:
                    return False
        if keep:
            self._true |= fresh
            self._named |= named
        return True

    def translated(self, term: t.Node, last: int) -> t.Node | None:
        """With the machine's addresses, of which `last` is the newest. None if a name has none."""
        for name in (node.address for node in t.walk(term) if isinstance(node, t.Loc)):
            if name not in self._true:
                is_fresh = last > self._start.heap.last and last not in self._named
                address = last if is_fresh and not self._is_reached(name) else name
                if not 0 < address <= last or address in self._named:
                    return None
                self._true[name] = address
                self._named.add(address)

        def renamed(node: t.Node) -> t.Node:
            if isinstance(node, t.Loc):
                return t.Loc(self._true[node.address], span=node.span)
            copy: t.Node = with_children(node, renamed)
            return copy

        return renamed(term)
