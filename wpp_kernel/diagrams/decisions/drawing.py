"""Pictures of decision trees."""

from collections.abc import Iterator
from itertools import pairwise

import graphviz

from wpp.common.shapes.case_trees import Choice, Forest
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.picture import Picture

_LOOKS = {
    "test": {"style": "rounded,filled", "fillcolor": style.TINT},
    "arm": {},
    "missing": {
        "style": "dashed,filled",
        "fillcolor": style.RED_TINT,
        "color": style.RED,
        "fontcolor": style.RED,
    },
    "folded": {"style": "dotted", "fontcolor": style.MUTED},
}
_TAKEN = {"penwidth": "2.4", "color": style.ACCENT}


def draw_cases(forest: Forest) -> Picture:
    # A tree with many leaves grows sideways, so that its leaves stack down the page.
    sideways = any(_leaf_columns(tree.root) > style.COLUMNS for tree in forest.trees)
    graph = style.new_graph(
        rankdir="LR" if sideways else "TB", ranksep="0.2", nodesep="0.12" if sideways else "0.25"
    )
    graph.node_attr.update(shape="box", margin="0.1,0.05", height="0.28", width="0.4")
    ids: dict[Choice, str] = {}
    lines: list[str] = []
    titles = []
    for tree in forest.trees:
        notes = [f"unreachable: {arm}" for arm in tree.unreachable]
        notes += [forest.notes] if forest.notes and tree is forest.trees[-1] else []
        titles.append(style.plain_label(*tree.title, *notes, end=r"\l"))
        lines += [tree.title[0], *_text(tree.root, "", ""), *notes, ""]
    # Sideways, `dot` stacks upwards. Otherwise, unseen edges put one tree below another.
    order = -1 if sideways else 1
    for number in range(len(titles))[::order]:
        with graph.subgraph(name=f"cluster{number}") as cluster:
            cluster.attr(label=titles[number], peripheries="0", fontcolor=style.MUTED)
            _add(cluster, forest.trees[number].root, ids, order)
    for above, below in () if sideways else pairwise(forest.trees):
        for leaf in _leaves(above.root):
            graph.edge(ids[leaf], ids[below.root], style="invis")
    return Picture(graph, "\n".join(lines).rstrip())


def _add(graph: graphviz.Digraph, choice: Choice, ids: dict[Choice, str], order: int) -> None:
    ids[choice] = f"n{len(ids)}"
    is_test, is_arm = choice.kind == "test", choice.kind == "arm"
    head, *others = choice.lines
    label = style.plain_label(head + " ?" * is_test, *others, end=r"\l" if is_arm else r"\n")
    look = _LOOKS[choice.kind] | (_TAKEN if choice.taken else {})
    if choice.taken and is_arm:
        look |= {"style": "filled", "fillcolor": style.MARK}
    graph.node(ids[choice], label, ordering="out", **look)
    for text, below in choice.edges[::order]:
        _add(graph, below, ids, order)
        taken = _TAKEN if below.taken and choice.taken else {}
        label, dashes = style.plain_label(f" {text} "), None if is_test else "dashed"
        graph.edge(ids[choice], ids[below], label, style=dashes, weight="20", **taken)


def _leaves(choice: Choice) -> list[Choice]:
    return [leaf for _, below in choice.edges for leaf in _leaves(below)] or [choice]


def _leaf_columns(choice: Choice) -> int:
    own = max(map(len, choice.lines)) + 6
    return max(own, sum(_leaf_columns(below) for _, below in choice.edges))


def _text(choice: Choice, first: str, rest: str) -> Iterator[str]:
    head, *others = choice.lines
    if choice.kind == "arm" and others:
        head += f"  where {', '.join(others)}"
    else:
        head = " ".join([head, *["?"] * (choice.kind == "test"), *others])
    yield first + head + "  ← taken" * (choice.taken and choice.kind == "arm")
    for index, (label, below) in enumerate(choice.edges):
        branch, stem = ("└─ ", "   ") if index == len(choice.edges) - 1 else ("├─ ", "│  ")
        yield from _text(below, rest + branch + (label and f"{label}: "), rest + stem)
