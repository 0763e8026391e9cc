"""Decision trees as plain data for a picture.

It is the tree that the checker built, with nothing said twice: edges that lead to the same place
are one edge, and subtrees that are the same are one subtree.
"""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Literal, NamedTuple, Protocol, TypeVar

from wpp.common import limits
from wpp.common.errors.wording import count, some
from wpp.common.integers import show_integer
from wpp.common.parsing.nodes import Node, children
from wpp.common.patterns.decisions import (
    Constructor,
    Decided,
    Leaf,
    Match,
    Missing,
    Part,
    Pattern,
    Switch,
    Tree,
    is_complete,
)
from wpp.common.text.printing import cut

N = TypeVar("N", bound=Node)

_LISTED = 80  # arms of one case, and variables of one arm
_EXAMPLES = 3
_LABELS = 6


class Case(Protocol):
    """What a language tells about one `case`."""

    @property
    def match(self) -> Match: ...

    def title(self) -> str:
        """Where it is, and what it is a case of."""

    def notation(self) -> str:
        """What the names of its parts mean, if that needs saying."""

    def name(self, part: Part) -> str: ...

    def pattern(self, pattern: Pattern) -> str: ...

    def arm(self, index: int) -> tuple[str, str]:
        """Its pattern and its body."""

    def nested(self, index: int) -> Sequence["Case"]:
        """The outermost cases in the body of that arm."""


class Arm(NamedTuple):
    """The arms of a `case` inside arm 2 have the numbers 2.1, 2.2 and so on."""

    number: str
    pattern: str
    body: str
    bindings: list[str]
    unreachable: bool


class Edge(NamedTuple):
    label: str
    to: "Choice"
    taken: bool = False


@dataclass(eq=False)
class Choice:
    """A node of the picture. It is `taken` if it lies on the path of a run."""

    kind: Literal["test", "arm", "missing", "folded", "jump"] = "folded"
    lines: list[str] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    taken: bool = False
    arm: Arm | None = None


class CaseTree(NamedTuple):
    """Its `listing` has the arms, those of inner cases too, and counts of what is left out."""

    title: str
    root: Choice
    listing: list[Arm | str]


class Forest(NamedTuple):
    trees: list[CaseTree]
    notes: str


class Path(NamedTuple):
    """The constructors that a run found at the parts of one match's subject."""

    match: Match
    found: Mapping[Part, Constructor]


def outermost(roots: Iterable[Node], matches: Mapping[N, Match]) -> list[N]:
    """In order, the cases that lie in no arm of another. A case's first child is its subject."""
    cases: dict[Node, N] = {case: case for case in matches}
    found, todo = [], list(roots)[::-1]
    while todo:
        node = todo.pop()
        if node in cases:
            found.append(cases[node])
        todo += reversed(children(node)[: 1 if node in cases else None])
    return found


def case_trees(cases: Sequence[Case], path: Path | None = None) -> Forest:
    room = limits.PICTURE_NODES
    tops = [_Builder(case, path) for case in cases[: room // 6]]
    waiting = deque(top.start() for top in tops)
    room -= len(tops)
    folded = False
    while waiting:
        node = waiting.popleft()
        if node.choice.lines:
            continue
        below = node.builder.expand(node)
        # What must be seen is unfolded first, and always: the path taken, and a missing pattern.
        urgent = next((b for b in below if b[0].taken), None) or next(
            (b for b in below if not is_complete(b[1].tree) and room > -limits.PICTURE_NODES // 3),
            None,
        )
        fitting = below if len(below) <= room else below[: max(0, room // 2)]
        kept = fitting + ([urgent] if urgent and all(b is not urgent for b in fitting) else [])
        node.choice.edges = [edge for edge, _ in kept]
        waiting.extend(inner for _, inner in kept)
        waiting.extendleft([urgent[1]] if urgent else [])
        room -= len(kept)
        if len(kept) < len(below):
            folded = True
            rest = f"… {count(len(below) - len(kept), 'more branch', 'more branches')}"
            if kept:
                node.choice.edges.append(Edge("", Choice("folded", [rest])))
            else:
                node.choice.lines.append(rest)
    omissions = [f"Folded to about {limits.PICTURE_NODES} nodes."] * folded
    if len(cases) > len(tops):
        omissions.append(f"Not shown: {count(len(cases) - len(tops), 'more case')}.")
    notations = dict.fromkeys(top.case.notation() for top in tops)
    trees = [CaseTree(top.case.title(), top.start().choice, top.listing()) for top in tops]
    return Forest(trees, " ".join(filter(None, [*notations, *omissions])))


class _Node(NamedTuple):
    """A subtree that is still to be drawn, and the first way that was found to it."""

    builder: "_Builder"
    choice: Choice
    tree: Tree
    decided: Decided


class _Builder:
    """The nodes of one `case`. Its arms have the `prefix`, and count on from `first`."""

    def __init__(self, case: Case, path: Path | None, prefix: str = "", first: int = 1) -> None:
        self.case, self.match, self._prefix, self._first = case, case.match, prefix, first
        self._numbers: dict[object, int] = {}
        self._known: dict[int, int] = {}
        self._choices: dict[object, Choice] = {}
        self._inner: dict[int, list[_Builder]] = {}
        self._steps: dict[int, int] = {}  # from each subtree on the path to the next
        self._taken = path is not None and path.match is self.match
        tree = self.match.tree
        while path and self._taken and isinstance(tree, Switch):
            below = tree.branches.get(path.found[tree.part]) or tree.otherwise or Missing()
            self._steps[self._number(tree)], tree = self._number(below), below

    def _number(self, tree: Tree) -> int:
        """The same for subtrees that are the same."""
        if not isinstance(tree, Switch):
            return self._numbers.setdefault(tree, len(self._numbers))
        if id(tree) not in self._known:
            rest = tree.otherwise and self._number(tree.otherwise)
            ways = [(label, self._number(below)) for label, below in tree.branches.items()]
            key = tree.part, frozenset(way for way in ways if way[1] != rest), rest
            self._known[id(tree)] = self._numbers.setdefault(key, len(self._numbers))
        return self._known[id(tree)]

    def start(self) -> _Node:
        node = self._node(self.match.tree, {})
        node.choice.taken = self._taken
        return node

    def _node(self, tree: Tree, decided: Decided, above: Tree | None = None) -> _Node:
        # What is missing depends on the test above, so those leaves are not shared.
        key = self._number(tree), isinstance(tree, Missing) and above and self._number(above)
        node = _Node(self, self._choices.setdefault(key, Choice()), tree, decided)
        if isinstance(tree, Missing) and not node.choice.lines:
            self._name_the_gap(node, above)
        return node

    def _name_the_gap(self, node: _Node, above: Tree | None) -> None:
        wanted = above and self._number(above)
        ways = [way for test, way in self._gaps if (test and self._number(test)) == wanted]
        examples = ways[:_EXAMPLES] or [node.decided]
        patterns = [self.case.pattern(self.match.example(way)) for way in examples]
        node.choice.kind = "missing"
        node.choice.lines = ["missing", *patterns, *["and more"] * (len(ways) > _EXAMPLES)]

    @cached_property
    def _gaps(self) -> list[tuple[Tree | None, Decided]]:
        return list(islice(self.match.gaps(), limits.PICTURE_NODES))

    def expand(self, node: _Node) -> list[tuple[Edge, _Node]]:
        """Fills in the node, and gives its edges."""
        _, choice, tree, decided = node
        if isinstance(tree, Leaf):
            choice.kind, choice.arm = "arm", self._arm(tree.arm)
            choice.lines = [f"arm {choice.arm.number}"]
            starts = [inner.start() for inner in self._enter(tree.arm)]
            return [(Edge("", start.choice), start) for start in starts]
        assert isinstance(tree, Switch)
        choice.kind, choice.lines = "test", [self.case.name(tree.part)]
        groups: dict[int, tuple[Tree, list[Constructor]]] = {}
        for constructor, subtree in tree.edges():
            groups.setdefault(self._number(subtree), (subtree, []))[1].append(constructor)
        rest = tree.otherwise and self._number(tree.otherwise)
        edges = []
        for number, (subtree, labels) in groups.items():
            below = self._node(subtree, {**decided, tree.part: labels[0]}, tree)
            taken = self._steps.get(self._number(tree)) == number
            below.choice.taken |= taken
            is_other = number == rest and (tree.family is None or len(labels) > 2)
            label = _other(tree, only=len(groups) == 1) if is_other else _listed(labels)
            edges.append((is_other, Edge(label, below.choice, taken), below))
        return [(edge, below) for _, edge, below in sorted(edges, key=lambda edge: edge[0])]

    def _enter(self, arm: int) -> list["_Builder"]:
        self._inner[arm], first = [], 1
        for case in self.case.nested(arm):
            self._inner[arm].append(_Builder(case, None, f"{self._arm_number(arm)}.", first))
            first += len(case.match.bindings)
        return self._inner[arm]

    def _arm_number(self, index: int) -> str:
        return f"{self._prefix}{self._first + index}"

    def _arm(self, index: int) -> Arm:
        bound = self.match.bindings[index]
        bindings = (f"{name} = {self.case.name(part)}" for name, part in bound.items())
        listed = some(bindings, len(bound), "variable", _LISTED)
        unreachable = index in self.match.unreachable
        return Arm(self._arm_number(index), *self.case.arm(index), listed, unreachable)

    def listing(self) -> list[Arm | str]:
        """Past the first few, only the arms that are taken or cannot be."""
        total = len(self.match.bindings)
        shown = {*range(min(total, _LISTED)), *self.match.unreachable[:_LISTED]}
        shown |= {
            t.arm
            for t, n in self._numbers.items()
            if isinstance(t, Leaf) and n in self._steps.values()
        }
        lines: list[Arm | str] = []
        for index in sorted(shown):
            lines.append(self._arm(index))
            for inner in self._inner.get(index, []):
                indent = "  " * inner._prefix.count(".")
                lines += [indent + inner.case.title()] * (len(self._inner[index]) > 1)
                lines += inner.listing()
        return lines + [f"… and {count(total - len(shown), 'more arm')}"] * (len(shown) < total)


def _other(tree: Switch, *, only: bool) -> str:
    """In brackets, if a label of the program is spelled the same."""
    word = "any" if only else "other"
    return f"({word})" if any(label.tag == word for label in tree.family or ()) else word


def _listed(labels: Sequence[Constructor]) -> str:
    tags = (label.tag for label in labels)
    texts = (cut(show_integer(tag, 80) if isinstance(tag, int) else str(tag), 80) for tag in tags)
    return ", ".join(some(texts, len(labels), "label", _LABELS))
