"""Patterns, compiled to a decision tree.

The method is that of section 7.3 of Patryk Wałach's thesis on uwu: always serve the first arm
that can still match; of the parts that it tests, pick the one that most arms test; and never
test a part twice. The tree then gives coverage, the missing patterns and the unreachable arms.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from wpp.common import limits
from wpp.common.errors.diagnostics import error
from wpp.common.text.source import Span


class Constructor(NamedTuple):
    """A label, an integer, or (with the tag None) a tuple, which needs no test."""

    tag: str | int | None
    arity: int


class Part:
    """A part of the subject: the subject itself, or a field of a part with a known constructor."""

    def __init__(self, parent: "Part | None" = None, of: Constructor | None = None, index: int = 0):
        self.parent, self.of, self.index = parent, of, index
        self._fields: dict[tuple[Constructor, int], Part] = {}

    def field(self, of: Constructor, index: int) -> "Part":
        if (of, index) not in self._fields:
            self._fields[of, index] = Part(self, of, index)
        return self._fields[of, index]


@dataclass(frozen=True, slots=True)
class Anything:
    """`_`, or a variable."""

    name: str | None = None


@dataclass(frozen=True, slots=True)
class Constructed:
    """`family` is every constructor of the type, or None where there is no end to them."""

    constructor: Constructor
    fields: tuple["Pattern", ...] = ()
    family: Sequence[Constructor] | None = None


Pattern = Anything | Constructed


@dataclass(frozen=True, slots=True)
class Leaf:
    arm: int


@dataclass(frozen=True, slots=True)
class Missing:
    pass


@dataclass(frozen=True, eq=False, slots=True)
class Switch:
    """`otherwise` serves the rest of the family, and is None where `branches` leave no rest."""

    part: Part
    family: Sequence[Constructor] | None
    branches: Mapping[Constructor, "Tree"]
    otherwise: "Tree | None"
    complete: bool

    def edges(self) -> Iterator[tuple[Constructor, "Tree"]]:
        """One for each constructor. For integers, the last stands for all that are not listed."""
        for constructor in self.family or self.branches:
            subtree = self.branches.get(constructor, self.otherwise)
            assert subtree is not None
            yield constructor, subtree
        if self.family is None and self.otherwise is not None:
            examples = (Constructor(number, 0) for number in count())
            yield next(c for c in examples if c not in self.branches), self.otherwise


Tree = Leaf | Missing | Switch
Decided = Mapping[Part, Constructor]


@dataclass(frozen=True, slots=True)
class Match:
    """One compiled `case`. `bindings` says, for each arm, which part each variable names."""

    subject: Part
    tree: Tree
    bindings: Sequence[Mapping[str, Part]]
    unreachable: Sequence[int]

    def missing(self) -> Iterator[Pattern]:
        """Patterns that no arm matches."""
        return (self.example(decided) for _, decided in self.gaps())

    def gaps(self) -> Iterator[tuple[Tree | None, Decided]]:
        """Each way to a missing pattern, and the last test on it."""
        todo: list[tuple[Tree | None, Tree, Decided]] = [(None, self.tree, {})]
        while todo:
            above, tree, decided = todo.pop()
            if isinstance(tree, Missing):
                yield above, decided
            elif isinstance(tree, Switch):
                gaps = [edge for edge in tree.edges() if not is_complete(edge[1])]
                todo += [(tree, below, {**decided, tree.part: c}) for c, below in reversed(gaps)]

    def example(self, decided: Decided) -> Pattern:
        """The most general pattern for the values that take these edges."""
        known = dict(decided)
        for tested in decided:
            inner = tested
            while inner.parent is not None and inner.of is not None:
                known[inner.parent] = inner.of
                inner = inner.parent

        def pattern(part: Part) -> Pattern:
            if part not in known:
                return Anything()
            of = known[part]
            return Constructed(of, tuple([pattern(part.field(of, i)) for i in range(of.arity)]))

        return pattern(self.subject)


class _Row(NamedTuple):
    """An arm, and the tests that still stand between the subject and it."""

    arm: int
    tests: dict[Part, Constructed]


def compile_match(patterns: Sequence[Pattern], span: Span) -> Match:
    subject = Part()
    bindings: list[dict[str, Part]] = [{} for _ in patterns]
    reached: set[int] = set()
    work = 0

    def name_parts(part: Part, pattern: Pattern, names: dict[str, Part]) -> None:
        if isinstance(pattern, Constructed):
            for index, inner in enumerate(pattern.fields):
                name_parts(part.field(pattern.constructor, index), inner, names)
        elif pattern.name is not None:
            names[pattern.name] = part

    def spread(part: Part, pattern: Pattern) -> dict[Part, Constructed]:
        """The tests that `pattern` makes first. Variables and tuples make none of their own."""
        if isinstance(pattern, Anything):
            return {}
        return fields(part, pattern) if pattern.constructor.tag is None else {part: pattern}

    def fields(part: Part, pattern: Constructed) -> dict[Part, Constructed]:
        tests = {}
        for index, inner in enumerate(pattern.fields):
            tests.update(spread(part.field(pattern.constructor, index), inner))
        return tests

    def spend(amount: int) -> None:
        nonlocal work
        work += amount
        if work > limits.DECISION_TREE_WORK:
            raise error(
                "limit",
                span,
                "the decision tree of this `case` is past the limit on size",
                "Split it into smaller, nested cases.",
            )

    def decide(rows: list[_Row]) -> Tree:
        if not rows:
            return Missing()
        if not rows[0].tests:
            reached.add(rows[0].arm)
            return Leaf(rows[0].arm)
        spend(sum([len(row.tests) + 2 for row in rows]))
        tested = Counter([part for row in rows for part in row.tests])
        part = max(rows[0].tests, key=tested.__getitem__)
        chosen: dict[Constructor, list[_Row]] = {}
        others: list[_Row] = []
        for row in rows:
            if (test := row.tests.get(part)) is None:
                spend(len(chosen))
                for group in (*chosen.values(), others):
                    group.append(row)
                continue
            if test.constructor not in chosen:
                spend(len(others))
                chosen[test.constructor] = list(others)
            rest = {other: later for other, later in row.tests.items() if other is not part}
            chosen[test.constructor].append(_Row(row.arm, fields(part, test) | rest))
        family = rows[0].tests[part].family
        branches = {constructor: decide(group) for constructor, group in chosen.items()}
        otherwise = None if family and len(chosen) == len(family) else decide(others)
        complete = all(map(is_complete, [*branches.values(), otherwise]))
        return Switch(part, family, branches, otherwise, complete)

    for pattern, names in zip(patterns, bindings, strict=True):
        name_parts(subject, pattern, names)
    tree = decide([_Row(arm, spread(subject, p)) for arm, p in enumerate(patterns)])
    return Match(subject, tree, bindings, [a for a in range(len(patterns)) if a not in reached])


def is_complete(tree: Tree | None) -> bool:
    return tree.complete if isinstance(tree, Switch) else not isinstance(tree, Missing)


def leaves(root: Tree) -> Iterator[tuple[int, int]]:
    """The arm and the depth of each leaf."""
    todo = [(root, 0)]
    while todo:
        tree, depth = todo.pop()
        if isinstance(tree, Leaf):
            yield tree.arm, depth
        elif isinstance(tree, Switch):
            below = [*tree.branches.values(), tree.otherwise]
            todo += [(subtree, depth + 1) for subtree in below if subtree is not None]
