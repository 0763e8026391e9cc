"""What the panes hold, whatever the browser does with it."""

import random
import re

import pytest

from support.cases import ROOT
from wpp.cells.job import Job, State
from wpp.common.text.source import Source
from wpp.exploring.exploration import Exploration
from wpp.generating.programs import program
from wpp.syntax.printer import show
from wpp_kernel.explorer.packing import Packer
from wpp_kernel.explorer.screens import TABS, Screens


def explore(source, unchecked=False):
    exploration = Exploration(Job(State.empty(), Source(source)), unchecked=unchecked, limit=2000)
    return exploration, list(exploration.moments())


@pytest.mark.parametrize("name", ["examples/linked_list.wpp", "tests/gallery/heap-tree.wpp"])
def test_boxes_stay_put_through_a_whole_run(name):
    exploration, moments = explore((ROOT / name).read_text())
    screens, places = Screens(exploration), {}
    for moment in moments:
        view, parts, _, _ = screens(moment, [])[4][0]
        for cell, rect in re.findall(r'data-cell="(\d+)"[^>]*><rect (x.*?) rx', "".join(parts)):
            places.setdefault(cell, set()).add((view, rect))
    assert len(places) == moments[-1].configuration.heap.last
    assert {len(seen) for seen in places.values()} == {1}


@pytest.mark.parametrize("seed", range(12))
def test_a_screen_does_not_depend_on_what_was_shown_before(seed):
    source = show(program(seed, covariant=seed % 3 == 0)).rpartition(";")[0]
    source += "; vars(k := 3) in while k do vars(c := new k) in { *c = *c + 1; k = k - 1 }"
    exploration, moments = explore(source, unchecked=seed % 6 == 1)
    screens = Screens(exploration)
    shown = [screens(moment, ["step", "types"]) for moment in moments]
    for position in random.Random(seed).sample(range(len(moments)), min(6, len(moments))):
        fresh, again = explore(source, unchecked=seed % 6 == 1)
        assert Screens(fresh)(again[position], ["step", "types"]) == shown[position]


def test_text_stays_text_in_every_pane():
    exploration, moments = explore("x' := l.1; # <img src=x>\ncase x' {l.n -> n}")
    screens, packer = Screens(exploration), Packer()
    for moment in moments:
        packer.add(screens(moment, TABS))
    assert "<img" not in str(packer.table)
    assert "&lt;img" in str(packer.table)


def test_packing_keeps_each_part_once():
    packer = Packer()
    assert packer.add((("a", 1), ("a", 1), None)) == 4
    assert packer.table == ["a", 1, (0, 1), None, (2, 2, 3)]
