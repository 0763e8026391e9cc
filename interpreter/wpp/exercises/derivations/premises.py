"""The premises that a student wrote above one bar. The rule takes each of them at most once."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from itertools import islice
from typing import NamedTuple

from wpp.exercises import phrases
from wpp.exercises.derivations.judgements import Line, alike
from wpp.statics.environment import Context
from wpp.statics.types import Type

# Only so many premises of one form are compared in full, so that a wide bar is marked quickly.
_COMPARED = 64


class Premise(NamedTuple):
    line: Line
    context: Context


class Premises:
    """They stand above a line whose context is `below`."""

    def __init__(self, written: Sequence[Premise], below: Context) -> None:
        self._below = below
        self._unused = {p.line: p for p in written if p.line.kind != phrases.HOLE}
        self.holes = len(written) - len(self._unused)
        self._queues = defaultdict[Hashable, deque[Premise]](deque)
        for premise in self._unused.values():
            line, form = premise.line, (premise.line.kind, premise.line.spelling)
            exactly = line.types if line.kind == "⪯" else self._bindings(premise.context)
            self._queues[form].append(premise)
            self._queues[form, exactly].append(premise)

    @property
    def first_unused(self) -> Line | None:
        return next(iter(self._unused), None)

    def excuse_all(self) -> None:
        self._unused.clear()

    def about(self, kind: str, spelling: str, context: Context | None = None) -> Premise | None:
        """A judgement about this phrase, in this context if one is given."""
        if context is None:
            return self._take((kind, spelling), lambda _: True)
        exactly = self._take(((kind, spelling), self._bindings(context)), lambda _: True)
        return exactly or self._take((kind, spelling), lambda p: not self.differing(context, p))

    def subtyping(self, sub: Type, sup: Type) -> Premise | None:
        return self._take((("⪯", ""), (sub, sup)), lambda _: True)

    def any_subtyping(self, accepts: Callable[[Type, Type], bool]) -> Premise | None:
        return self._take(("⪯", ""), lambda premise: accepts(*premise.line.types))

    def _take(self, key: Hashable, accepts: Callable[[Premise], bool]) -> Premise | None:
        queue = self._queues.get(key, deque())
        while queue and queue[0].line not in self._unused:
            queue.popleft()
        for premise in islice(queue, _COMPARED):
            if premise.line in self._unused and accepts(premise):
                return self._unused.pop(premise.line)
        return None

    def added(self, context: Context) -> dict[str, Type]:
        """What it has beyond the context below."""
        found: dict[str, Type] = {}
        while context is not self._below and context.parent is not None:
            found |= {name: context.own[name][1] for name in context.newest if name not in found}
            context = context.parent
        return found

    def _bindings(self, context: Context) -> Hashable:
        return frozenset(self.added(context).items())

    def differing(self, wanted: Context, premise: Premise) -> list[str]:
        """The variables that the premise's context has wrong.

        What a rule adds must be written, even if a global has the same name and type. It does no
        harm to repeat a variable that is there already.
        """
        needed, written = self.added(wanted), self.added(premise.context)
        pairs = {
            name: (needed.get(name) or self._below.lookup(name), written.get(name))
            for name in {**needed, **written}
        }
        return [x for x, (a, b) in pairs.items() if not (a and b and alike(a, b, unfolding=True))]
