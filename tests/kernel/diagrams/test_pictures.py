"""What the pictures say, through real kernels that have no `dot` on their PATH."""

import sys
from xml.etree import ElementTree

import pytest

from support.cases import EXAMPLES, ROOT, wpp
from support.geometry import picture_of
from support.kernels import without_signs_of_life
from wpp.common.shapes.derivation import Claim, Derivation
from wpp_kernel.diagrams import dot, style
from wpp_kernel.diagrams.drawing import draw

SVG = "{http://www.w3.org/2000/svg}"
LIST = (ROOT / "examples/linked_list.wpp").read_text()
OPTIONS = "type O = Sum(none -> Tuple() | some -> int); O a := some.1; O b := a"


def picture(reply):
    assert reply.error or not reply.stderr
    (svg,) = reply.data("image/svg+xml")
    return ElementTree.fromstring(svg)


def words(root, colour=None):
    found = [e for e in root.iter(f"{SVG}text") if colour in (None, e.get("fill"))]
    return [" ".join(element.text.split()) for element in found]


def test_a_derivation_has_rules_contexts_and_a_legend_of_what_matters(kernel):
    kernel.ok("Sum(l -> int | r -> int) s := l.1; p := new 1; unused := 0")
    reply = kernel.ok("%typeof case s {l.y -> y + 4 | r.y -> *p}")
    shown = words(picture(reply))
    assert {"T-Case", "T-Plus", "T-Deref", "Γ₁ ⊢ y + 4 : int", "Γ₁ = Γ, y : int"} <= set(shown)
    assert "Γ = s : Sum(l -> int | r -> int), p : Ptr(int), …" in shown
    assert reply.value == "int"


def test_the_text_form_is_the_same_tree(kernel):
    assert kernel.ok("%typeof -1").data("text/plain")[0].splitlines() == [
        " ─────────── T-Int",
        " Γ ⊢ 1 : int",
        "──────────── T-Neg",
        "Γ ⊢ -1 : int",
        "",
        "Γ = ∅",
    ]


def test_a_cell_is_derived_with_every_judgement_and_is_not_run(kernel):
    reply = kernel.ok("%%typeof\n" + (ROOT / "examples/subtyping.wpp").read_text())
    shown = words(picture(reply))
    assert {"cwf", "twf", "fwf", "pwf"} <= {text.split()[-1] for text in shown}
    assert {"Even ⪯ Nat", "S-Assume †", "S-NameL †"} <= set(shown)
    assert kernel.run("four").error == "unknown-name"


def test_a_function_is_split_to_notebook_width_and_keeps_its_old_types(kernel):
    kernel.ok(LIST)
    kernel.ok("type List = int")
    reply = kernel.ok("%typeof reverse")
    root = picture(reply)
    assert {"D₁", "D₁ =", "D₂ =", "W-Function"} <= set(words(root))
    assert float(root.get("viewBox").split()[2]) < 660
    assert reply.value == "function reverse(Ptr(List/1) xs) : Ptr(List/1)"


def test_an_ill_typed_term_is_drawn_up_to_its_red_premise_and_then_refused(kernel):
    reply = kernel.run("%typeof 1 + tuple()")
    messages = without_signs_of_life(reply.messages)
    assert [m["msg_type"] for m in messages][-3:-1] == ["display_data", "error"]
    assert reply.error == "type-mismatch"
    assert words(picture(reply), style.RED) == [
        "Tuple() ⪯ int",
        "✗",
        "✗ expected int, but tuple() has type Tuple()",
    ]
    assert "Γ ⊢ 1 + tuple() : ?" in words(picture(reply))


@pytest.mark.parametrize(
    "term", ["y", "*1", "tuple()[0]", "f(1)", "case 1 {0 -> 0}", "case 1 {l._ -> 0}"]
)
def test_every_kind_of_failure_has_a_red_premise(wpp_only, term):
    assert len(words(picture(wpp_only.run(f"%typeof {term}")), style.RED)) == 3


def test_a_long_sum_folds_and_still_shows_a_failure_at_its_far_end(wpp_only):
    shown = words(picture(wpp_only.ok("%typeof " + "+".join(["1"] * 3000))))
    assert shown[-1] == "Folded to about 150 steps. Not shown: 5,850 steps."
    failed = wpp_only.run("%typeof tuple()+" + "+".join(["1"] * 3000))
    assert "Tuple() ⪯ int" in words(picture(failed), style.RED)


def test_the_heap_shows_structure_changes_and_garbage(kernel):
    kernel.ok(LIST)
    kernel.ok("xs = push(9, xs)")
    reply = kernel.ok("%heap")
    assert {"globals", "xs •", "Ptr(List)", "@6", "cons", "9"} <= set(words(picture(reply)))
    assert words(picture(reply), style.FADED) == ["nil"]
    assert reply.text.splitlines() == [
        "globals",
        "  xs : Ptr(List) = @6  (changed)",
        "  n : int = 0",
        "heap",
        "  @1 = nil.tuple()  (unreachable)",
        "  @2 = cons.tuple(3, @3)",
        "  @3 = cons.tuple(2, @4)",
        "  @4 = cons.tuple(1, @5)",
        "  @5 = nil.tuple()",
        "  @6 = cons.tuple(9, @2)  (new)",
    ]


def test_the_heap_of_some_variables(kernel):
    assert "no variables" in words(picture(kernel.ok("%heap")))
    kernel.ok("p := new 1; q := new 2; both := tuple(q, q)")
    kernel.ok("1")
    assert kernel.ok("%heap q").text == "globals\n  q : Ptr(int) = @2\nheap\n  @2 = 2"
    assert "Did you mean `both`?" in kernel.run("%heap boht").traceback


def test_a_large_heap_folds_to_the_cells_nearest_the_variables(wpp_only):
    wpp_only.ok(LIST)
    wpp_only.ok("n = 6000; while n do { xs = push(n, xs); n = n - 1 }")
    reply = wpp_only.ok("%heap")
    assert "… 5,854 more cells" in words(picture(reply))
    assert "unreachable" not in reply.text
    assert wpp_only.ok("%heap xs").text.endswith("Not shown: 5,854 heap cells.")


def test_a_decision_tree_with_bindings_a_nested_case_and_an_unreachable_arm(kernel):
    kernel.ok(OPTIONS)
    reply = kernel.ok(
        "%cases case a {some.x -> case b {some.0 -> 0 | _ -> x} | _ -> 1 | none._ -> 2}"
    )
    assert reply.text.splitlines() == [
        "line 1: case a",
        "a ?",
        "├─ none: arm 2: 1",
        "└─ some: arm 1: case b {some.0 -> 0 | _ -> x}  where x = a.some",
        "   └─ b ?",
        "      ├─ none: arm 1.2: x",
        "      └─ some: b.some ?",
        "         ├─ 0: arm 1.1: 0",
        "         └─ other: arm 1.2: x",
        "unreachable: arm 3: none._ -> 2",
        "v.l is the payload of v under the label l.",
    ]


def test_a_missing_pattern_is_a_red_leaf_and_then_an_error(kernel):
    kernel.ok(OPTIONS)
    reply = kernel.run(
        "%%cases\ncase tuple(a, b) {tuple(none._, _) -> 0 | tuple(some.x, some.y) -> x}"
    )
    assert words(picture(reply), style.RED) == ["missing", "tuple(some._, none._)"]
    assert {"a ?", "b ?", "some", "none", "x = a.some, y = b.some"} <= set(words(picture(reply)))
    assert reply.error == "non-exhaustive"


def test_the_cases_of_a_function(kernel):
    kernel.ok(LIST)
    assert words(picture(kernel.ok("%cases sum"))).count("*xs ?") == 3
    assert kernel.ok("%cases push").text == "There is no `case` here."


def test_hundreds_of_arms_fold_and_keep_the_missing_leaf(wpp_only):
    reply = wpp_only.run("%cases case 1 {" + " | ".join(f"{n} -> {n}" for n in range(600)) + "}")
    assert words(picture(reply), style.RED) == ["missing", "600"]
    assert "more branches" in reply.text
    assert len(reply.text.splitlines()) < 160


def test_the_rule_sheet(kernel):
    assert {"T-Case", "S-Ptr", "W-Function", "C-While"} <= set(words(picture(kernel.ok("%rules"))))
    one = words(picture(kernel.ok("%rules t-neg")))
    assert {"Γ ⊢ e : int", "Γ ⊢ -e : int"} <= set(one)
    assert "T-Plus" not in one
    assert {"S-Sum", "E-Var"} <= set(words(picture(kernel.ok("%rules S-Sum E-Var"))))
    assert "Did you mean `T-Plus`?" in kernel.run("%rules T-Plsu").traceback


@pytest.mark.parametrize("magic", ["%typeof {} *p", "%heap {}", "%cases {} case 1 {{n -> n}}"])
def test_every_format_is_saved_and_is_the_same_each_time(wpp_only, magic):
    wpp_only.ok("p := new 1")
    for ending, start in {
        "svg": b"<svg",
        "png": b"\x89PNG",
        "pdf": b"%PDF",
        "dot": b"digraph",
    }.items():
        paths = [wpp_only.folder / f"my {copy}.{ending}" for copy in "ab"]
        for path in paths:
            picture(wpp_only.ok(magic.format(f'--save "{path.name}"')))
        assert paths[0].read_bytes().startswith(start)
        assert paths[0].read_bytes() == paths[1].read_bytes()


def test_a_picture_that_cannot_be_saved_says_why(wpp_only):
    assert wpp_only.run("%heap --save a.tex").error == "usage"
    assert wpp_only.run("%heap --save no/such/folder/a.svg").error == "file"


def test_text_stays_text():
    nasty = 'a<b> &amp; "q" \\N \\l {x|y} :: %'
    drawn = draw(Derivation(Claim(nasty), "R", finished=True))
    assert nasty in words(ElementTree.fromstring(drawn.svg()))
    assert nasty in words(ElementTree.fromstring(dot.run_graphviz(dot.source(drawn.canvas), "svg")))
    assert r"\symbol{92}N" in drawn.tex()


def test_without_graphviz_only_decision_trees_are_just_text(monkeypatch):
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(dot, "_placed", dot._placed.__wrapped__)  # it remembers other tests' trees
    assert "image/svg+xml" in draw(Derivation(Claim("p"), "R", finished=True)).bundle()
    assert picture_of("cases", "case 1 {n -> n}").bundle().keys() == {"text/plain"}


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_draw_on_the_command_line(path, tmp_path):
    assert wpp("draw", "derivation", path, "-o", tmp_path / "a.svg")[0] == 0
    root = ElementTree.parse(tmp_path / "a.svg").getroot()
    assert float(root.get("width").removesuffix("pt")) < 740
    status = wpp("draw", "heap", path, "-o", tmp_path / "b.svg")[0]
    assert (status, (tmp_path / "b.svg").exists()) == (
        (1, False) if path.stem == "unsound" else (0, True)
    )
    status = wpp("draw", "cases", path, "-o", tmp_path / "c.svg")[0]
    assert status == (0 if "case" in path.read_text() else 2)
