"""The drawn tree, with its edges merged and its subtrees shared, still decides as the arms do."""

import random
import re

import pytest

from support.cases import ROOT
from support.geometry import faults, marks, shape_of
from wpp_kernel.diagrams.canvas import Text
from wpp_kernel.diagrams.drawing import draw

TYPE = "type E = Sum(num -> int | var -> int | neg -> E | add -> Tuple(E, E)); E e := num.0"


def term(chooser, depth, blank):
    """A value, or with some chance of `blank` parts a pattern. None is `_`."""
    if chooser.random() < blank:
        return None
    label = chooser.choice(["num", "var", *["neg", "add"] * (depth > 0)])
    if label == "add":
        return label, [term(chooser, depth - 1, blank) for _ in range(2)]
    if label == "neg":
        return label, term(chooser, depth - 1, blank)
    return label, None if chooser.random() < blank else chooser.randrange(3)


def written(part):
    if isinstance(part, tuple):
        return f"{part[0]}.{written(part[1])}"
    if isinstance(part, list):
        return f"tuple({', '.join(map(written, part))})"
    return "_" if part is None else str(part)


def matches(pattern, value):
    if isinstance(pattern, tuple | list):
        return all(matches(p, v) for p, v in zip(pattern, value, strict=True))
    return pattern in (None, value)


def follow(choice, value):
    """As a reader would, by nothing but the text of the nodes and the edges."""
    while choice.kind == "test":
        part = value
        for index in re.findall(r"\.\w+|\[(\d)\]", choice.lines[0]):
            part = part[int(index or 1)]
        found = str(part[0] if isinstance(part, tuple) else part)
        (choice,) = [e.to for e in choice.edges if found in e.label.split(", ")] or [
            e.to for e in choice.edges if e.label in ("other", "any")
        ]
    return choice


def reading(choice):
    return tuple(choice.lines), frozenset((edge.label, reading(edge.to)) for edge in choice.edges)


def nodes(choice):
    return {choice}.union(*(nodes(edge.to) for edge in choice.edges))


@pytest.mark.parametrize("seed", range(40))
def test_random_matches(seed):
    chooser = random.Random(seed)
    patterns = [term(chooser, 2, 0.25) or ("neg", None) for _ in range(chooser.randint(1, 6))]
    patterns += [None] * (seed % 4 > 0)
    arms = " | ".join(f"{written(pattern)} -> 0" for pattern in patterns)
    forest = shape_of("cases", f"{TYPE}; case e {{{arms}}}")
    root = forest.trees[0].root
    for value in (term(chooser, 3, 0) for _ in range(300)):
        first = next(
            (f"arm {n}" for n, p in enumerate(patterns, 1) if matches(p, value)), "missing"
        )
        assert follow(root, value).lines[0] == first
    drawn = [choice for choice in nodes(root) if choice.kind != "missing"]
    assert len({reading(choice) for choice in drawn}) == len(drawn)
    assert all(len({edge.to for edge in choice.edges}) == len(choice.edges) for choice in drawn)
    found = faults(draw(forest))
    assert found.pop("crossings", 0) <= 4
    assert found == {}


def test_three_arms_have_three_leaves():
    picture = draw(shape_of("cases", (ROOT / "tests/gallery/cases-three-arms.wpp").read_text()))
    leaves = [text.text for text in marks(picture, Text) if re.fullmatch(r"arm \d", text.text)]
    assert sorted(leaves) == ["arm 1", "arm 2", "arm 3"]
    assert picture.text.count("as [1]") == 1


def test_a_merged_edge_names_each_pattern_that_it_misses():
    text = draw(shape_of("cases", f"{TYPE}; case e {{num._ -> 0}}")).text
    assert "other: missing var._, neg._, add._" in text


def test_a_label_called_other_is_not_mistaken_for_the_rest():
    source = "Sum(other -> int | a -> int | b -> int | c -> int) s := a.1;"
    source += "case s {other._ -> 0 | _ -> 1}"
    assert [edge.label for edge in shape_of("cases", source).trees[0].root.edges] == [
        "other",
        "(other)",
    ]


def test_a_leaf_that_many_edges_would_meet_at_is_repeated():
    picture = draw(shape_of("cases", (ROOT / "tests/gallery/cases-stack-machine.wpp").read_text()))
    assert [text.text for text in marks(picture, Text)].count("arm 7") == 8
    assert faults(picture) == {}
