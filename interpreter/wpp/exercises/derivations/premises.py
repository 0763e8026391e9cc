"""The premises that a student wrote above one bar. The rule takes each of them at most once."""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from wpp.exercises.derivations.judgements import Line, alike
from wpp.statics.environment import Context
from wpp.statics.types import Sum, Type, components, unfold

# Only so many premises of one form are compared in full, so that a wide bar is marked quickly.
_COMPARED = 64
_DEPTH = 8  # to which types are told apart in the index of a wide bar


class Premise(NamedTuple):
    line: Line
    context: Context


class Premises:
    """They stand above a line whose context is `below`."""

    def __init__(self, written: Sequence[Premise], below: Context) -> None:
        self._below = below
        self._unused = {p.line: p for p in written if not p.line.is_vague}
        self.holes = len(written) - len(self._unused)
        self._queues = defaultdict[Hashable, deque[Premise]](deque)
        for premise in self._unused.values():
            line, form = premise.line, (premise.line.kind, premise.line.spelling)
            exactly = line.types if line.kind == "⪯" else self._bindings(premise.context)
            self._queues[form].append(premise)
            self._queues[form, exactly].append(premise)
        self._is_wide = len(self._unused) > _COMPARED
        self._digests: dict[tuple[Type, int], int] = {}

    @property
    def first_unused(self) -> Line | None:
        return next(iter(self._unused), None)

    def excuse_all(self) -> None:
        self._unused.clear()

    def take_as_holes(self) -> None:
        """Each one that is left may be any premise that is missing."""
        self.holes += len(self._unused)
        self._unused.clear()

    def about(self, kind: str, spelling: str, context: Context | None = None) -> Premise | None:
        """A judgement about this phrase, in this context if one is given."""
        form = kind, spelling
        if context is None:
            return self._take(self._queues[form], lambda _: True)

        def accepts(premise: Premise) -> bool:
            return not self.differing(context, premise)

        found = self._take(self._queues[form, self._bindings(context)], lambda _: True)
        if not found and self._is_wide:
            found = self._take(self._similar[form, self._context_digest(context)], accepts)
        return found or self._take(self._queues[form], accepts)

    def subtyping(self, sub: Type, sup: Type) -> Premise | None:
        return self._take(self._queues[("⪯", ""), (sub, sup)], lambda _: True)

    def any_subtyping(
        self, accepts: Callable[[Type, Type], bool], like: tuple[Type, Type] | None = None
    ) -> Premise | None:
        """Those whose types are `like` these are tried first."""

        def accepted(premise: Premise) -> bool:
            return accepts(*premise.line.types)

        found, form = None, ("⪯", "")
        if like and self._is_wide:
            found = self._take(self._similar[form, tuple(map(self._digest, like))], accepted)
        return found or self._take(self._queues[form], accepted)

    @cached_property
    def _similar(self) -> defaultdict[Hashable, deque[Premise]]:
        """By their variables and their types, whichever names those types are written with."""
        queues = defaultdict[Hashable, deque[Premise]](deque)
        for premise in self._unused.values():
            line, context = premise
            digest: Hashable = (
                tuple(map(self._digest, line.types))
                if line.kind == "⪯"
                else self._context_digest(context)
            )
            queues[(line.kind, line.spelling), digest].append(premise)
        return queues

    def _context_digest(self, context: Context) -> Hashable:
        """Without the variables that it only repeats."""
        return frozenset(
            (name, self._digest(type_))
            for name, type_ in self.added(context).items()
            if not (old := self._below.lookup(name)) or self._digest(old) != self._digest(type_)
        )

    def _digest(self, type_: Type, depth: int = _DEPTH) -> int:
        """The same for a name and its definition."""
        if (type_, depth) not in self._digests:
            shape = unfold(type_)
            parts = (
                shape.payloads.items() if isinstance(shape, Sum) else enumerate(components(shape))
            )
            inner = [(key, depth and self._digest(part, depth - 1)) for key, part in parts]
            self._digests[type_, depth] = hash((type(shape), frozenset(inner)))
        return self._digests[type_, depth]

    def _take(self, queue: deque[Premise], accepts: Callable[[Premise], bool]) -> Premise | None:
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
