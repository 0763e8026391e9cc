"""The geometry of heap pictures: on random heaps, and on the shapes that a textbook knows."""

import random
from itertools import combinations, pairwise

import pytest

from support.cases import ROOT, wpp
from support.geometry import along, cards, faults, marks, picture_of, within
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import Arrow, Box, Group, Rect, Text
from wpp_kernel.diagrams.heaps.grid import CLEARANCE, Grid

NODE = """type N = Sum(nil -> Tuple() | one -> Tuple(int, Ptr(N)) | first -> Tuple(Ptr(N), int)
  | two -> Tuple(Ptr(N), int, Ptr(N)) | late -> Tuple(int, Ptr(N), Ptr(N))
  | deep -> Tuple(Tuple(Ptr(N), int), Sum(in' -> Ptr(N))))"""


def heap(values, roots=(0,), options=()):
    """Cell number i is `p{i}` in the values, and has the address i + 1."""
    made = ", ".join(f"Ptr(N) p{i} := new nil.tuple()" for i in range(len(values)))
    stores = [f"*p{i} = {value}" for i, value in enumerate(values)]
    sets = [f"v{n} = one.tuple(0, p{i})" for n, i in enumerate(roots)]
    named = "".join(f"N v{n} := nil.tuple(); " for n in range(len(roots)))
    source = f"{NODE}; {named}{{ vars({made}) in {{ {'; '.join(stores + sets)} }} }}"
    return picture_of("heap", source, options=options)


def in_a_row(picture, numbers):
    rects = [cards(picture)[f"@{number + 1}"] for number in numbers]
    return all(a.top == b.top and a.right < b.left for a, b in pairwise(rects))


@pytest.mark.parametrize("seed", range(40))
def test_arrows_leave_their_field_reach_the_rim_of_their_cell_and_cross_no_cell(seed):
    chooser = random.Random(seed)
    size = chooser.randint(2, 12)
    forms = ["one.tuple(1, p{})", "one.tuple(1, p{})", "nil.tuple()", "first.tuple(p{}, 1)"]
    forms += ["two.tuple(p{}, 2, p{})", "deep.tuple(tuple(p{}, 3), in'.p{})"] * (seed % 3)
    values = [chooser.choice(forms).format(*chooser.choices(range(size), k=2)) for _ in range(size)]
    picture = heap(values, chooser.choices(range(size), k=3))
    rects, arrows = cards(picture), marks(picture, Arrow)
    assert len(rects) == size
    assert not any(a.overlaps(b) for a, b in combinations(rects.values(), 2))
    assert set(faults(picture)) <= {"crossings"}
    fields = [mark.marks for mark in picture.canvas.marks if isinstance(mark, Group)]
    live = [(box, text) for box, text in fields if text.ink != style.FADED]
    assert len([arrow for arrow in arrows if arrow.ink != style.FADED]) == len(live)
    for arrow in arrows:
        ends = [rects[text.text] for box, text in fields if within(arrow.curve[0], box.rect, 0.1)]
        target = next(
            r for r in ends if within(arrow.tip, r, 0.1) and not within(arrow.tip, r, -0.1)
        )
        assert arrow.tip[1] < target.bottom - 1
        others = [rect for rect in rects.values() if not within(arrow.curve[0], rect)]
        assert not any(within(point, rect, -0.5) for point in along(arrow) for rect in others)


@pytest.mark.parametrize(
    "form",
    [
        "one.tuple(1, p{next})",
        "first.tuple(p{next}, 1)",
        "two.tuple(p{back}, 1, p{next})",
        "late.tuple(1, p{back}, p{next})",
    ],
)
@pytest.mark.parametrize("ring", [False, True])
def test_a_list_or_a_ring_is_a_row_whichever_field_is_the_link(form, ring):
    order = [3, 0, 2, 1]
    ends = (order[-1], order[0]) if ring else (4, 4)
    chain = [ends[0], *order, ends[1]]
    values = {
        b: form.format(back=a, next=c) for a, b, c in zip(chain, order, chain[2:], strict=False)
    }
    picture = heap([values[i] for i in range(4)] + ["nil.tuple()"] * (not ring), [3])
    assert in_a_row(picture, order)
    assert faults(picture).get("crossings", 0) <= ("late" in form)


def test_a_list_that_points_back_by_its_last_field_still_starts_at_its_variable():
    values = [
        "late.tuple(1, p1, p3)",
        "late.tuple(2, p2, p0)",
        "late.tuple(3, p3, p1)",
        "nil.tuple()",
    ]
    assert in_a_row(heap(values), [0, 1, 2])


@pytest.mark.parametrize("seed", range(10))
def test_a_tree_is_tidy(seed):
    chooser, values, children = random.Random(seed), ["nil.tuple()"], {}
    for _ in range(chooser.randint(2, 12)):
        parent = chooser.choice([i for i in range(len(values)) if i not in children])
        children[parent] = len(values), len(values) + 1
        values[parent] = "two.tuple(p{}, 7, p{})".format(*children[parent])
        values += ["nil.tuple()"] * 2
    picture = heap(values)
    rect = {int(address[1:]) - 1: each for address, each in cards(picture).items()}
    for parent, (left, right) in children.items():
        assert rect[parent].bottom < rect[left].top == rect[right].top
        assert abs(rect[left].left + rect[right].right - 2 * rect[parent].x) <= 2
    assert faults(picture) == {}


def test_a_list_of_lists_is_rows():
    rects = cards(picture_of("heap", (ROOT / "tests/gallery/heap-list-of-lists.wpp").read_text()))
    spine = [rects[f"@{n}"] for n in (19, 16, 12, 7)]
    assert all(a.left == b.left and a.bottom < b.top for a, b in pairwise(spine))
    assert {rects[f"@{n}"].top for n in (7, 6, 5, 4, 3)} == {spine[-1].top}


def test_a_matrix_is_a_grid():
    picture = picture_of("heap", "m := tuple(tuple(1, 2000, 3), tuple(4, 5, 6))")
    at = {text.text: text.rect for text in marks(picture, Text)}
    assert at["1"].y == at["3"].y < at["4"].y
    assert (at["2000"].x, at["3"].x) == pytest.approx((at["5"].x, at["6"].x))


def test_garbage_stands_apart_and_can_be_hidden():
    values = ["one.tuple(1, p1)", "one.tuple(2, p2)", "nil.tuple()", "one.tuple(3, p0)"]
    rects = cards(heap(values, [1]))
    assert min(rects[a].top for a in ("@1", "@4")) > max(rects[a].bottom for a in ("@2", "@3"))
    assert set(cards(heap(values, [1], ["--live"]))) == {"@2", "@3"}


def test_hidden_garbage_is_not_counted_among_the_live():
    source = "p := new 0; n := 400; while n do vars(q := new n) in n = n - 1"
    assert picture_of("heap", source).text.endswith("Not shown: 376 heap cells.")
    assert picture_of("heap", source, options=["--live"]).text.endswith("heap\n  @1 = 0")


@pytest.mark.parametrize("ending", ["svg", "png"])
def test_a_large_tangle_is_drawn_quietly_and_says_what_it_leaves_out(ending, tmp_path, capfd):
    (tmp_path / "a.wpp").write_text(
        """type W = Sum(e -> int | w -> Tuple(int, Ptr(W), Ptr(W), Ptr(W), Ptr(W), Ptr(W)));
        Ptr(W) a := new e.0; b := a; c := a; d := a; f := a; n := 139;
        while n do vars(Ptr(W) x := new w.tuple(n, a, b, c, d, f)) in {
          f = d; d = c; c = b; b = a; a = x; n = n - 1 }"""
    )
    out = tmp_path / f"a.{ending}"
    assert wpp("draw", "heap", tmp_path / "a.wpp", "-o", out) == (0, "", "")
    assert capfd.readouterr().err == ""
    if ending == "svg":
        arrows, text = out.read_text().count("<polygon"), out.read_text()
        assert arrows == 700 or f"{700 - arrows} pointers with no room for an arrow" in text


def test_values_that_differ_look_different():
    def boxes(value):
        return [box.rect for box in marks(picture_of("heap", f"p := new tuple(0, {value})"), Box)]

    assert boxes("l.5") != boxes("tuple(l.tuple(), 5)")
    assert boxes("l.r.tuple()") != boxes("tuple(l.tuple(), r.tuple())")


def test_objects_of_one_kind_have_their_fields_in_one_order():
    source = "var t = new; t.right = new; t.left = new; t.left.left = 1; t.right.key = 2; t.key = 0"
    lines = picture_of("heap", source, "a.zolw").text.splitlines()
    assert "  obj(1) = {left = obj(3), right = obj(2), key = 0}" in lines
    assert "  obj(3) = {left = 1, right = null, key = null}" in lines


def test_a_way_is_repeated_only_where_no_card_or_arrow_is_in_it():
    ends = [Rect(left, top, 36, 24) for top in (0, 60, 120, 180) for left in (0, 180)]
    grid = Grid([*ends, Rect(90, 120, 12, 24)], None)
    starts = grid.ports("r", ends[0], ends[0], CLEARANCE, 12)
    way = grid.search(1, ends[1], starts, grid.ports("l", ends[1], ends[1], 8, 12), 1_000)
    assert grid.corners(grid.moved(way, 3, 0, 60)) == [(36, 72), (180, 72)]
    assert grid.moved(way, 5, 0, 120) is None
    grid.lay(grid.moved(way, 7, 0, 180))
    assert grid.moved(way, 9, 0, 180) is None
