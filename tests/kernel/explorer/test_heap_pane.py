"""The heap in the explorer, on seeded runs that build and rebuild lists, trees and rings."""

import random
import re
from itertools import pairwise

import pytest

from support.cases import ROOT
from support.geometry import cards, picture_of
from support.structures import GROWING, KINDS, LEAVES, REBUILT, building
from wpp.cells.job import Job, State
from wpp.common.text.source import Source
from wpp.exploring.exploration import Exploration
from wpp_kernel.diagrams.canvas import Rect
from wpp_kernel.explorer.controller import Controller
from wpp_kernel.explorer.heap_pane import HeapPane


def explore(source):
    return Exploration(Job(State.empty(), Source(source)), unchecked=False)


def screens(source):
    exploration = explore(source)
    pane = HeapPane(exploration)
    return [(moment, pane(moment)) for moment in exploration.moments()]


def places(screen):
    rect = r'<g data-cell="(\d+)"[^>]*><rect x="(.*?)" y="(.*?)" width="(.*?)" height="(.*?)"'
    found = (re.match(rect, part) for part in screen[1])
    return {int(m[1]): Rect(*map(float, m.groups()[1:])) for m in found if m}


def pointers(screen):
    """The targets of each cell, in the order of its fields."""
    cells = (re.match(r'<g data-cell="(\d+)"', part) for part in screen[1])
    return {int(m[1]): [*map(int, re.findall(r'data-to="(\d+)"', m.string))] for m in cells if m}


def arrows(screen):
    found = re.findall(r'data-arrow="(\d+)" data-to="(\d+)"', "".join(screen[1]))
    return sorted((int(source), int(target)) for source, target in found)


def reached(links, root):
    found = [root]
    for key in found:
        found += [target for target in dict.fromkeys(links[key]) if target not in found]
    return found


def in_reading_order(rects, keys):
    return sorted(keys, key=lambda key: (rects[key].top, rects[key].left))


def between_commands(shown):
    """The screens at which the global `root` has just been given a finished structure."""
    for (before, _), (moment, screen) in pairwise(shown):
        if before.rule == "C-Assign" and moment.configuration.frame.depth == 0:
            yield moment.configuration.frame.memory["root"][1], screen


@pytest.mark.parametrize("kind", KINDS)
def test_each_pointer_has_its_arrow_and_cells_move_only_when_the_picture_says_so(kind):
    shown = [screen for _, screen in screens(building(kind, 1))]
    for before, screen in pairwise(shown):
        if screen[1] is before[1]:
            continue
        wanted = sorted((key, to) for key, own in pointers(screen).items() for to in own)
        if missing := re.search(r"No arrow for (\d+)", screen[3]):
            assert kind == "tree-copied"  # its old versions point into the new one
            assert len(arrows(screen)) + int(missing[1]) == len(wanted)
        else:
            assert arrows(screen) == wanted
        assert places(before).items() <= places(screen).items() or "moved" in screen[3]
    assert any("moved" in screen[3] for screen in shown) == (kind in REBUILT)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind.startswith("tree")])
def test_a_tree_is_a_tree_after_every_command(kind, seed):
    for root, screen in between_commands(screens(building(kind, seed, 5))):
        rects, links = places(screen), pointers(screen)
        for key in reached(links, root):
            assert all(rects[key].bottom < rects[child].top for child in links[key])
            if kind != "tree-with-one-nil" and links[key]:
                left, right = (rects[child] for child in links[key])
                assert left.top == right.top and left.right < right.left


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", [kind for kind in KINDS if not kind.startswith("tree")])
def test_a_list_is_a_row_after_every_command(kind, seed):
    for root, screen in between_commands(screens(building(kind, seed, 5))):
        rects, links = places(screen), {key: own[-1:] for key, own in pointers(screen).items()}
        cells = [key for key in reached(links, root) if links[key]]
        row = sorted(cells, key=lambda key: rects[key].left)
        turn = row.index(root) if kind == "ring" else 0
        assert row[turn:] + row[:turn] == cells
        assert len({rects[key].top for key in cells}) == 1


@pytest.mark.parametrize(
    "source",
    [
        *(pytest.param(building(kind, 4, 5), id=kind) for kind in KINDS if kind != "ring"),
        pytest.param((ROOT / "examples/search_tree.wpp").read_text(), id="example"),
    ],
)
def test_at_the_end_the_cells_stand_in_the_order_that_the_heap_magic_gives_them(source):
    moment, screen = screens(source)[-1]
    live = reached(pointers(screen), moment.configuration.frame.memory["root"][1])
    still = {int(title[1:]): rect for title, rect in cards(picture_of("heap", source)).items()}
    assert in_reading_order(places(screen), live) == in_reading_order(still, live)


@pytest.mark.parametrize("kind", ["tree", "tree-with-one-nil", "tree-copied", "list-sorted"])
def test_a_screen_depends_on_its_step_alone(kind):
    source = building(kind, 2, 8)
    shown = [screen for _, screen in screens(source)]
    exploration = explore(source)
    pane = HeapPane(exploration)
    for position in random.Random(0).sample(range(len(shown)), 12):
        assert pane(exploration.moment(position)) == shown[position]


def test_cells_keep_their_places_through_a_run_of_many_thousand_steps():
    source = building("tree", 0, 16)
    exploration, updates = explore(source), []
    Controller(exploration, updates.append).obey("show")
    assert updates[0]["length"] < 3_000
    pane = HeapPane(exploration)
    early, late = (pane(exploration.moment(position)) for position in (2_000, 10**6))
    assert exploration.recording.length > 7_000
    assert places(early).items() < places(late).items()
    assert len(arrows(late)) == 32


def test_pointers_to_cells_that_are_not_shown_are_counted():
    declarations, command, _ = GROWING["list"]
    exploration = explore(f"{declarations} while 1 do {command.format(1)}")
    screen = HeapPane(exploration)(exploration.moment(5_000))
    total = sum(map(len, pointers(screen).values()))
    assert f"No arrow for {total - len(arrows(screen))} pointer" in screen[3]


def test_a_tag_lists_whole_names_and_counts_the_rest():
    source = "first := new 1; second := first; third := first; fourth := first; fifth := first"
    view, _, (tag,), _ = screens(source)[-1][1]
    assert ">first, second, third +2<" in tag
    left, _, width, _ = map(float, view.split())
    x, across = map(float, re.search(r'x="(.*?)" y=".*?" width="(.*?)"', tag).groups())
    assert left <= x and x + across <= left + width


def test_a_tree_that_is_built_from_below_and_rotated_at_once_is_a_tree_before_and_after():
    grow = "{{ vars({0}, Ptr(T) c := new node.tuple(a, {1}, root)) in root = c }};"
    source = KINDS["tree-rotated"][0] + "".join(grow.format(LEAVES, key) for key in (3, 2, 1))
    finished = list(between_commands(screens(f"{source} root = rotate(root); skip")))
    assert [root for root, _ in finished] == [4, 7, 10, 7]
    for root, screen in finished:
        rects, links = places(screen), pointers(screen)
        assert all(rects[k].top < rects[c].top for k in reached(links, root) for c in links[k])
