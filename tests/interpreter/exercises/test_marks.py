"""Answers as students write them, slips included."""

import copy

import pytest

from wpp import Session, WppError

BEFORE = """
type Nat = Sum(z -> Tuple() | s -> Nat); type Even = Sum(z -> Tuple() | s -> Sum(s -> Even));
type P = Ptr(int); type R = Sum(ok -> int | err -> int);
function twice(int n) = vars(r := n) in r = r + n return r;
function spin(Ptr(int) q) = vars() in while 1 do *q = *q + 1 return 0;
x := 6; p := new 5; P named := p; R r := ok.1; t := tuple(1, 2); by := 1
"""
EVEN = """Even <: Nat by S-NameR
 Even ⪯ Sum(z -> Tuple() | s -> Nat) by S-NameL
  Sum(z -> Tuple() | s -> Sum(s -> Even)) <: Sum(z -> Tuple() | s -> Nat) by S-Sum
   Sum(s -> Even) <: Nat by S-NameR
    Sum(s -> Even) <: Sum(s -> Nat | z -> Tuple()) by S-Sum
     Even <: Nat by S-Assume"""
CASE = "case r {ok.n -> n | err._ -> 0} : int by T-Case\n r : R by T-Var\n 0 : int by T-Int\n"

# Each answer, with its value; or with the line of the blame, from 2, and a part of the reason.
DERIVE = [
    (
        "x * 2 + 1 : int by T-Plus\n x * 2 : int by T-Mult\n  x : int by T-Var\n"
        "  2 : ?\n 1 : int by T-Int",
        "open: 1",
    ),
    ("x + 1 : int  by T-Plus", "open: 2"),
    ("x + 1 : ? by T-Plus\n\t?\n\t(1) : int by t-int # a comment", "open: 2"),
    ("x + 1 : int by ?", "open: 1"),
    ("?", "open: 1"),
    ("by : int by T-Var", "complete"),
    ("Γ ⊢ -x : int by T-Neg\n Γ ⊢ x : int by T-Var\n int ⪯ int by S-Refl", "complete"),
    ("Γ, y : R |- y : Sum(err -> int | ok -> int) by T-Var", "complete"),
    ("*named : int by T-Deref\n named : P by T-Var\n P <: Ptr(int) by S-NameL", "complete"),
    ("*named : int by T-Deref\n named : P by T-Var", "open: 1"),
    ("@1 : Ptr(int) by T-Loc", "complete"),
    ("twice(2) : int by W-Call\n 2 : int by T-Int", "complete"),
    ("tuple(x,\n   1) : Tuple(int, ?) by T-Tuple\n 1 : int by T-Int", "open: 2"),
    ("t[1] : Ptr(int) by T-Index", "open: 1"),
    (EVEN, "complete"),
    (CASE + " n : int |- n : int by T-Var", "complete"),
    (CASE + " Γ₁ ⊢ n : int by T-Var\nΓ = r : R, …\nΓ₁ = Γ, n : int", "complete"),
    (
        "case 1 {_ -> ok.1} : R by T-Case\n ?\n ok.1 : Sum(ok -> int)\n Sum(ok -> int) <: R",
        "open: 3",
    ),
    (
        "vars(a := 1) in { skip } return a cwf by W-Var\n 1 : int by T-Int\n"
        " a : int |- { skip } return a cwf by W-Return",
        "open: 2",
    ),
    ("Ptr(R) twf by W-Ptr\n R twf by W-Name", "complete"),
    (
        "x + p : int by T-Plus\n x : int by T-Var\n p : Ptr(int) by T-Var",
        (2, "T-Plus needs an `int` on the right, and your premise says `Ptr(int)`"),
    ),
    (
        "x + 2 : int by T-Plus\n x : int by T-Var\n 2 : Ptr(int) by T-Int",
        (4, "T-Int does not give"),
    ),
    ("x + 2 : int by T-Mult", (2, "T-Mult concludes `e₁ * e₂ : int`")),
    ("x + 2 : int by T-Pluss", (2, "Did you mean `T-Plus`")),
    ("x + 2 : int by T-Plus\n 3 : int by T-Int", (2, "does not ask for the premise on line 3")),
    ("tuple(x) : int by T-Tuple", (2, "does not give the type `int`")),
    ("*x : int by T-Deref\n x : int by T-Var", (2, "needs a pointer")),
    ("t[2] : int by T-Index\n t : Tuple(int, int) by T-Var", (2, "does not apply")),
    ("y : int by T-Var", (2, "does not apply")),
    ("ok.1 : R by T-Sub", (2, "only for running programs")),
    ("ok.1 : R by T-Inj\n 1 : int by T-Int", (2, "does not give the type `R`")),
    (CASE + " n : int by T-Var", (2, "adds `n` to the context")),
    (CASE + " n : R |- n : int by T-Var", (2, "gives `n` another type")),
    ("-y : int by T-Neg\n y : int |- y : int by T-Var", (2, "does not add `y`")),
    ("case r {ok.n -> n} : int by T-Case", (2, "does not apply")),
    ("Nat <: Even by S-Assume", (2, "this very goal")),
    ("int <: Ptr(int) by S-Refl", (2, "S-Refl concludes")),
    ("Sum(a -> int | b -> int) <: Sum(a -> int) by S-Sum", (2, "the label `b`")),
    ("Foo twf by W-Name", (2, "does not apply")),
]
REDUCE = [
    (
        "tuple(1 + 2, x)[0] * 5\n|-> tuple(3, x)[0] * 5 by E-Plus\n"
        "|-> tuple(3, 6)[0] * 5 by E-Var\n|-> ?",
        "open: 1",
    ),
    ("1 + 2", "open: 1"),
    ("1 + 2 ↦ ((3)) by E-Plus", "complete"),
    ("1 + 2\n|-> 3", "open: 1"),
    ("1 + 2 + x + 4\n|-> ?\n|-> 13 by E-Plus", "open: 1"),
    ("3 - 1\n|-> 3 + -1 by E-Neg\n|-> 2 by E-Plus", "complete"),
    ("*p\n|-> ⟦*@1⟧ by E-Var\n|-> 5 by E-Deref", "complete"),
    ("*@1\n|-> 5 by E-Deref", "complete"),
    (
        "*p = 7; x = 1\n|-> skip;\n  x = 1 by C-Store with @1 = 7\n"
        "|-> x = 1 by C-Seq\n|-> skip with x = 1 by C-Assign",
        "complete",
    ),
    ("{ vars(a := 1) in skip }\n|-> vars(a) in skip by C-Declare\n|-> skip by C-Leave", "complete"),
    (
        "x = twice(1)\n"
        "|-> x = [twice: vars(r := n) in { r = r + n } return r] by C-Call with n = 1\n"
        "|-> [twice: vars(r := 1) in { r = r + n } return r] by E-Var",
        "open: 1",
    ),
    ("t + 1\n|-> tuple(1, 2) + 1 by E-Var\n|-> stuck", "complete"),
    ("tuple() + 1", "open: 1"),
    ("1 + 2 + 3\n|-> 6 by E-Plus", (3, "two steps in one")),
    ("3 - 1\n|-> 2 by E-Plus", (3, "takes a step of its own")),
    ("(1 + 2) * (3 + 4)\n|-> (1 + 2) * 7 by E-Plus", (3, "the right operand first")),
    ("tuple(x, 1 + 2)\n|-> tuple(x, 3) by E-Plus", (3, "a later part first")),
    ("ifz 0 then x = 1 else x = 2\n|-> x = 2 by C-IfNonzero", (3, "wrong branch")),
    ("case err.2 {ok.n -> n + 1 | err.m -> 0}\n|-> 2 + 1 by E-Case", (3, "wrong branch")),
    ("1 + 2\n|-> 3 by E-Mult", (3, "wrong rule")),
    ("1 + 2 + 3\n|-> 3 + 3 by E-PlusL", (3, "only finds the place")),
    ("x + 1\n|-> 7 + 1 by E-Var\n|-> 8 by E-Plus", (3, "wrong value")),
    ("x + 1\n|-> 6 + 2 by E-Var", (3, "leaves all the rest")),
    ("x + 1\n|-> x + 1 by E-Var", (3, "no step is taken")),
    ("x = 1\n|-> skip by C-Assign with x = 2", (3, "wrong value")),
    ("x + 1 - 2 * x\n|-> 6 + 1 + -2 * x by E-Var", (3, "brackets")),
    ("y := 3; y\n|-> skip; y by C-Declare", (3, "C-Declare is `vars")),
    ("1 + 2 + 3\n|-> ?\n|-> 6 by E-Pl", (4, "Did you mean `E-Plus`")),
    ("1 + 2\n|-> stuck", (3, "not stuck")),
    ("tuple() + 1\n|-> 1 by E-Plus", (3, "no rule fits")),
    ("1 + 2\n|-> 3 by E-Plus\n|-> skip by C-Seq", (4, "has finished")),
    ("*p\n|-> *@9 by E-Var\n|-> 5 by E-Deref", (3, "wrong value")),
    (
        "{ vars(a := 1) in x = a }\n|-> vars(a) in x = a + 0 by C-Declare\n"
        "|-> vars(a) in x = 1 + 0 by E-Var",
        (3, ""),
    ),
    ("twice(1)\n|-> [twice: { r = 2 } return n] by C-Call\n|-> stuck", (3, "")),
]


@pytest.fixture(scope="module")
def notebook():
    session = Session()
    session.run(BEFORE)
    return session


@pytest.fixture
def session(notebook):
    return copy.copy(notebook)


def failure(session, cell, **options):
    with pytest.raises(WppError) as caught:
        session.mark(cell, **options)
    return caught.value.diagnostics[-1]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [(f"%%derive\n{a}", e) for a, e in DERIVE] + [(f"%%reduce\n{a}", e) for a, e in REDUCE],
)
def test_an_answer(session, cell, expected):
    if isinstance(expected, str):
        assert session.mark(cell) == expected
    else:
        found = failure(session, cell)
        assert (found.code, found.line) == ("wrong-answer", expected[0])
        assert expected[1] in found.message and "Other wrong" not in found.message
    assert session.run("tuple(x, *p)").value == "tuple(6, 5)"


@pytest.mark.parametrize(
    ("cell", "line", "form"),
    [
        ("%%derive\n", 2, "`e : τ`"),
        ("%%derive\nx + 1 by T-Plus", 2, "`e : τ`"),
        ("%%derive\nx : int\n  x + : int by T-Var", 3, "`e : τ`"),
        ("%%derive\nx : int T-Var", 2, "by T-Var"),
        ("%%derive\nx = 1 : int", 2, "`c cwf`"),
        ("%%derive\ntuple(x : int by T-Tuple\n 1 : int", 2, "`e : τ`"),
        ("%%derive\nx : int\n1 : int", 3, "Indent"),
        ("%%derive\ny |- y : int", 2, "y : int, p"),
        ("%%derive\nΓ₁ ⊢ y : int", 2, "Γ₁ = Γ"),
        ("%%reduce\n", 2, "|->"),
        ("%%reduce\n1 + 2\n-> 3 by E-Plus", 3, "|->"),
        ("%%reduce\n1 + 2\n|-> 3 E-Plus", 3, "by E-Plus"),
        ("%%reduce\nvars(a) in skip", 2, "|->"),
        ("%%reduce\nx = 1\n|-> skip by C-Assign with x", 3, "with x = 3"),
        ("%%reduce\n1 + 2 + 3\n|-> 3 + 3 by E-Plus\n-> 6 by E-Plus\n", 4, "starts with `|->`"),
        ("%%reduce\nx = 1\n|-> skip by C-Assign x = 1", 3, "cannot follow"),
        ("%expect x", 1, "EXPR => VALUE"),
        ("%expect x => x", 1, "written out"),
    ],
)
def test_a_line_that_cannot_be_read(session, cell, line, form):
    found = failure(session, cell)
    assert (found.code, found.line) == ("syntax", line) and form in found.message


def test_expect(session):
    holds = ["twice(-2) => -4", "r => ok.(1)", "p => @1", "named : Ptr(int)", "*p = 1; *p => 1"]
    assert session.mark("\n".join(f"%expect {claim}" for claim in holds)) == "complete"
    for claim, came in [
        ("twice(2) => 5", "expected `5`, but got `4`"),
        ("ok.1 : R", "but got `Sum(ok -> int)`"),
        ("thrice(1) => 3", "but got an error"),
        ("x : Absent", "but got an error"),
    ]:
        found = failure(session, f"%expect {claim}")
        assert found.code == "wrong-answer" and came in found.message
    assert failure(session, "%expect --timeout 0.1 spin(p) => 0").code == "limit"
    assert failure(session, "%expect spin(p) => 0", timeout=0.1).code == "limit"
    assert failure(session, "x := 1").code == "usage"
    assert session.run("*p").value == "5"


def test_expect_knows_what_was_completed_and_in_which_context(session):
    def holds(claim):
        try:
            return session.mark(f"%expect {claim}") == "complete"
        except WppError as failure:
            assert failure.code == "wrong-answer"
            return False

    session.mark("%%derive\n-x : int by T-Neg")
    session.mark("%%reduce\n1 + 2\n|-> 3")
    session.mark("%%derive\nr : int |- -r : int by T-Neg\n r : int by T-Var")
    assert not any(map(holds, ["--derived -x : int", "--reduced 1 + 2", "--derived -r : int"]))
    session.mark("%%derive\n-x : int by T-Neg\n x : int by T-Var")
    session.mark("%%reduce\n1 + 2\n|-> 3 by E-Plus")
    session.run("later := 1")
    assert all(
        map(holds, ["--derived -(x) : ?", "--reduced (1+2)", "--derived r : int |- -r : int"])
    )
    assert not any(map(holds, ["--derived -x : R", "--reduced 2 + 1"]))
    session.run("x := tuple()")
    assert not holds("--derived -x : int")
