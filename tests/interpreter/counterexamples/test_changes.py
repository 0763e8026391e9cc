"""Every change that the sheet allows is refuted, refused with its reason, or safe."""

from math import inf

import pytest

from wpp import Session, WppError
from wpp.common.guard.task import room
from wpp.common.text.source import Source
from wpp.counterexamples import changes
from wpp.counterexamples.search import search
from wpp.counterexamples.trials import checked, trial
from wpp.generating.programs import program
from wpp.syntax.printer import show

STRICTER = """S-NameL 1, S-NameR 1, S-Ptr 1, S-Tuple 1, S-Sum 1, T-Case 3, W-Assign 3, W-Store 3,
    W-Call 2, W-TypedVar 3, W-PtrNew 3, W-TypedNew 3"""
WELL_FORMED = """W-Name 1, W-Ptr 1, W-Tuple 1, W-Sum 1, W-TypedVar 1, W-PtrNew 1, W-TypedNew 1,
    W-Function 1, W-TypeDecl 1"""
UNDETERMINED = """T-Deref 1, T-Inj 1, T-Tuple 1, T-Index 1, T-Case 1, T-Case 2, W-Assign 1,
    W-Assign 2, W-Store 1, W-Store 2, W-Call 1, W-Call 3, W-Var 1, W-New 1, W-TypedVar 2,
    W-PtrNew 2, W-TypedNew 2, W-Function 2, W-Return 2, W-FunDecl 1"""
SAFE = {
    f"{verb} {premise.strip()}": why
    for verb, premises, why in (
        ("both", STRICTER, "it accepts only what the sound rules accept"),
        ("drop", WELL_FORMED, "an ill-formed type has no values that a well-formed one lacks"),
    )
    for premise in premises.split(",")
}
WIDE, NARROW = "Sum(a -> int | b -> int)", "Sum(a -> int)"


def found(change, seed=0, most=20_000):
    with room():
        return search(changes.read(change), seed, most or inf).program


def tried(change, source):
    with room():
        return trial(changes.read(change), Source(source))


def refusal(change):
    if change.rule in ("T-Sub", "W-Block"):
        return "no source program"
    if change.verb == "drop":
        return "undetermined" * (f"{change.rule} {change.number}" in UNDETERMINED)
    return "not of the form" * ("⪯" not in change.premise)


def is_refuted(change, source):
    """By a short program that needs the change, and that the real machine gets stuck on."""
    with pytest.raises(WppError) as failure:
        Session().run(source, unchecked=True)
    lines = source.split("\n")
    assert failure.value.code == "stuck" and len(lines) <= 6 and max(map(len, lines)) < 100, source
    assert tried("both S-Ptr 1", source).verdict == "refused"
    return tried(change, source).verdict == "stuck"


@pytest.mark.parametrize("change", list(changes.every_change()), ids=str)
def test_a_change(change):
    if reason := refusal(change):
        with pytest.raises(WppError, match=reason) as failure:
            changes.read(str(change))
        assert failure.value.code == "usage"
    elif str(change) in SAFE:
        assert found(str(change), most=100) is None, SAFE[str(change)]
    else:
        assert is_refuted(str(change), found(str(change)))


@pytest.mark.parametrize(
    "change", ["", "both S-Ptr 1, flip W-Call 2", "flip S-Sum 1, both W-Assign 3, drop W-Name 1"]
)
def test_the_published_rules_and_several_changes_at_once(change):
    assert is_refuted(change, found(change, seed=5))
    assert found(change, seed=5) == found(change, seed=5)


@pytest.mark.slow
@pytest.mark.parametrize("change", ["both S-Ptr 1", ", ".join(c for c in SAFE if "drop" in c)])
def test_a_long_search_of_sound_rules_finds_nothing(change):
    assert found(change, seed=1, most=20_000) is None


@pytest.mark.parametrize("seed", range(25))
def test_the_sound_rules_are_the_checkers_without_its_warning(seed):
    cell = program(seed, covariant=seed % 2)
    warned = any(d.code == "covariant-pointer" for d in Session().check(show(cell)).diagnostics)
    checked(changes.read(""), cell)
    verdict, report, _ = tried("both S-Ptr 1", show(cell))
    assert verdict == ("refused" if warned else "finished")
    assert not any("fails" in line for line in report)


@pytest.mark.parametrize(
    ("change", "source", "verdict", "said"),
    [
        (
            "",
            f"p := new a.1; Ptr({WIDE}) q := p; *q = b.1; case *p {{a.n -> n}}",
            "stuck",
            "step 4, C-Store",
        ),
        (
            "flip S-Ptr 1",
            f"{WIDE} p := new b.1; Ptr({NARROW}) q := p; case *q {{a.n -> n}}",
            "stuck",
            "E-Deref",
        ),
        (
            "flip W-Assign 3",
            f"{WIDE} x := b.1; y := a.1; y = x; case y {{a.n -> n}}",
            "stuck",
            "C-Assign",
        ),
        ("flip W-Assign 3", f"{WIDE} x := b.1; x = a.1", "refused", "line 1"),
        ("drop S-Sum 1", f"{NARROW} x := b.1; case x {{a.n -> n}}", "stuck", "Progress"),
        ("drop T-Case 4", "case 1 {0 -> 0}", "stuck", "Progress"),
        ("drop W-Command 1", "vars(x := y, z := 1) in skip; 1", "stuck", "no variable `y`"),
        (
            "drop W-Seq 1",
            "{ { ifz 0 then skip else x = 1; vars(y := 1) in skip }; skip }",
            "finished",
            "",
        ),
        ("drop T-Plus 1", "1 + tuple()", "refused", "`tuple()`"),
        ("drop W-If 2", "ifz 0 then skip else x = 1", "refused", "`x`"),
        ("drop W-If 3", "ifz 0 then skip else x = 1", "finished", "finishes"),
        ("drop W-Assign 3", "x := 1; x = tuple()", "finished", "Preservation fails at step 2"),
        ("drop W-Seq 2", "{ skip; x = f(1) }", "stuck", "no function `f`"),
        (
            "drop W-Command 2",
            "skip; function f(int n) = vars() in skip return n; f(1)",
            "finished",
            "",
        ),
        (
            "drop W-Var 2",
            "function f() = vars(r := 1) in r = *r return y; x := f()",
            "stuck",
            "pointer",
        ),
        (
            "drop W-Name 1",
            "Sum(a -> int | b -> No) x := a.1; case x {a.n -> n | b.m -> 0}",
            "finished",
            "",
        ),
        ("drop W-TypeDecl 1", "type T = Sum(a -> No | a -> int); T x := a.1", "finished", ""),
    ],
)
def test_a_students_program(change, source, verdict, said):
    result = tried(change, source)
    assert result.verdict == verdict and said in " ".join(result.report)


@pytest.mark.parametrize(
    "text",
    [
        "drop",
        "drop E-Plus 1",
        "flip W-Cal 2",
        "drop T-Int 1",
        "drop T-Neg 0",
        "drop T-Neg 1, drop t-neg 1",
    ],
)
def test_what_is_no_change(text):
    with pytest.raises(WppError) as failure:
        changes.read(text)
    assert failure.value.code == "usage"
