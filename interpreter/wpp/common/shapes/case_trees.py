"""Decision trees as plain data for a picture: named, joined where cases nest, and folded."""

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol, TypeVar

from wpp.common import limits
from wpp.common.errors.wording import count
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
    Tree,
    is_complete,
)
from wpp.common.text.printing import cut

N = TypeVar("N", bound=Node)

_LISTED = 10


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


@dataclass(eq=False)
class Choice:
    """A node of the picture. It is `taken` if it lies on the path of a run."""

    kind: Literal["test", "arm", "missing", "folded"] = "folded"
    lines: list[str] = field(default_factory=list)
    edges: list[tuple[str, "Choice"]] = field(default_factory=list)
    taken: bool = False


class CaseTree(NamedTuple):
    title: list[str]
    root: Choice
    unreachable: list[str]


class Forest(NamedTuple):
    trees: list[CaseTree]
    notes: str


class Path(NamedTuple):
    """The constructors that a run found at the parts of one match's subject."""

    match: Match
    found: Mapping[Part, Constructor]


class _Waiting(NamedTuple):
    choice: Choice
    case: Case
    tree: Tree
    decided: Decided
    unreachable: list[str]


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
    trees: list[CaseTree] = []
    waiting: deque[_Waiting] = deque()
    room = limits.PICTURE_NODES
    for case in cases[: room // 6]:
        trees.append(CaseTree(_title(case), Choice(), []))
        waiting.append(_enter(trees[-1].root, case, trees[-1].unreachable, path, ""))
    room -= len(trees)
    folded = False
    while waiting:
        item = waiting.popleft()
        below = _expand(item, path)
        # What must be seen is unfolded first, and always: the path taken, and a missing pattern.
        urgent = next((b for b in below if b[1].choice.taken), None) or next(
            (b for b in below if not is_complete(b[1].tree) and room > -limits.PICTURE_NODES // 3),
            None,
        )
        fitting = below if len(below) <= room else below[: max(0, room // 2)]
        kept = fitting + ([urgent] if urgent and all(b is not urgent for b in fitting) else [])
        item.choice.edges = [(label, inner.choice) for label, inner in kept]
        waiting.extend(inner for _, inner in kept if urgent is None or inner is not urgent[1])
        waiting.extendleft([urgent[1]] if urgent else [])
        room -= len(kept)
        if len(kept) < len(below):
            folded, rest = (
                True,
                f"… {count(len(below) - len(kept), 'more branch', 'more branches')}",
            )
            if kept:
                item.choice.edges.append(("", Choice("folded", [rest])))
            else:
                item.choice.lines.append(rest)
    omissions = [f"Folded to about {limits.PICTURE_NODES} nodes."] * folded
    if len(cases) > len(trees):
        omissions.append(f"Not shown: {count(len(cases) - len(trees), 'more case')}.")
    notations = dict.fromkeys(case.notation() for case in cases[: len(trees)])
    return Forest(trees, " ".join(filter(None, [*notations, *omissions])))


def _title(case: Case) -> list[str]:
    arms = len(case.match.bindings)
    listed = [f"  arm {i + 1}: {' -> '.join(case.arm(i))}" for i in range(min(arms, _LISTED))]
    return [case.title(), *listed, *[f"  … and {arms - _LISTED:,} more"] * (arms > _LISTED)]


def _enter(
    choice: Choice, case: Case, unreachable: list[str], path: Path | None, of: str
) -> _Waiting:
    arms = case.match.unreachable
    notes = [f"arm {arm + 1}{of}: {' -> '.join(case.arm(arm))}" for arm in arms[:_LISTED]]
    notes += [f"… and {len(arms) - _LISTED:,} more"] * (len(arms) > _LISTED)
    unreachable += [note for note in notes if note not in unreachable]
    choice.taken = path is not None and path.match is case.match
    return _Waiting(choice, case, case.match.tree, {}, unreachable)


def _expand(item: _Waiting, path: Path | None) -> list[tuple[str, _Waiting]]:
    """Fills in the node, and gives its edges."""
    choice, case, tree, decided, unreachable = item
    if isinstance(tree, Missing):
        choice.kind, choice.lines = (
            "missing",
            ["missing", case.pattern(case.match.example(decided))],
        )
        return []
    if isinstance(tree, Leaf):
        bound = case.match.bindings[tree.arm]
        choice.kind, choice.lines = "arm", [f"arm {tree.arm + 1}: {case.arm(tree.arm)[1]}"]
        choice.lines += [
            f"{name} = {case.name(part)}" for name, part in list(bound.items())[:_LISTED]
        ]
        choice.lines += [f"… {len(bound) - _LISTED:,} more"] * (len(bound) > _LISTED)
        of = f" of the case in arm {tree.arm + 1}"
        return [("", _enter(Choice(), c, unreachable, path, of)) for c in case.nested(tree.arm)]
    choice.kind, choice.lines = "test", [case.name(tree.part)]
    found = path.found.get(tree.part) if path and choice.taken else None
    edges = []
    for constructor, subtree in tree.edges():
        rest = tree.family is None and constructor not in tree.branches
        taken = found is not None and (found not in tree.branches if rest else found == constructor)
        tag = constructor.tag
        label = "other" if rest else show_integer(tag, 24) if isinstance(tag, int) else str(tag)
        inner = {**decided, tree.part: constructor}
        edges.append(
            (cut(label, 24), _Waiting(Choice(taken=taken), case, subtree, inner, unreachable))
        )
    return edges
