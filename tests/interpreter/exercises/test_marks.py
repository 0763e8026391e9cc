"""Answers as students write them, slips included."""

import copy

import pytest

from wpp import Session, WppError

BEFORE = """
type Nat = Sum(z -> Tuple() | s -> Nat); type Even = Sum(z -> Tuple() | s -> Sum(s -> Even));
type P = Ptr(int); type R = Sum(ok -> int | err -> int);
function twice(int n) = vars(r := n) in r = r + n return r;
function spin(Ptr(int) q) = vars() in while 1 do *q = *q + 1 return 0;
x := 6; p := new 5; P named := p; R r := ok.1; t := tuple(1, 2); by := 1; q := new ok.1;
function quadruple(int n) = vars() in { n = twice(n); n = twice(n) } return n
"""
EVEN = """Even <: Nat by S-NameR
 Even ⪯ Sum(z -> Tuple() | s -> Nat) by S-NameL
  Sum(z -> Tuple() | s -> Sum(s -> Even)) <: Sum(z -> Tuple() | s -> Nat) by S-Sum
   Sum(s -> Even) <: Nat by S-NameR
    Sum(s -> Even) <: Sum(s -> Nat | z -> Tuple()) by S-Sum
     Even <: Nat by S-Assume"""
CASE = "case r {ok.n -> n | err._ -> 0} : int by T-Case\n r : R by T-Var\n 0 : int by T-Int\n"
ASSIGN = " x = 1 cwf by W-Assign\n  x : int by T-Var\n  1 : int by T-Int"
WIDENED = " tuple(ok.1) : Tuple(Sum(ok -> int))\n Tuple(Sum(ok -> int)) <: Tuple(R)"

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
    ("*named : int by T-Deref\n named : P by T-Var", "complete"),
    ("x + 1 : int By (T-Plus)\n x : int by “T-Var”\n 1 : int by [T-Int]", "complete"),
    (
        "y : int,\nz : int |-\ny +\nz : int by T-Plus\n y : int by T-Var\n z : int by T-Var",
        "complete",
    ),
    ("-x : int by T-Neg\n x : int |- x : int by T-Var", "complete"),
    (
        f"{{x = 1; skip}}; x = 1 cwf by W-Seq\n{ASSIGN}\n skip; x = 1 cwf by W-Seq\n  ?\n  ?",
        "open: 2",
    ),
    (f"x = 1; skip; x = 1 cwf by W-Seq\n{ASSIGN}\n x = 1; skip cwf by W-Seq\n  ?\n  ?", "open: 2"),
    (f"x = 1; skip; x = 1 cwf by W-Seq\n{ASSIGN}\n{ASSIGN}", (2, "does not ask for")),
    (f"tuple(ok.1)[0] : Sum(ok -> int) by T-Index\n{WIDENED}", "open: 2"),
    (f"tuple(ok.1)[0] : R by T-Index\n{WIDENED}", (2, "does not give the type `R`")),
    (
        "*q : R by T-Deref\n q : Ptr(Sum(ok -> int)) by T-Var\n Ptr(Sum(ok -> int)) <: Ptr(R)",
        (2, "does not give the type `R`"),
    ),
    ("vars(x := 1) in skip cwf by W-Var\n 1 : int by T-Int\n skip cwf by W-Skip", (2, "adds `x`")),
    (
        "x + 1 : int by T-Plus\n x : int by T-Var\n  1 : int by T-Int",
        (4, "indented too far: it is a premise of line 2"),
    ),
    (
        "-(-x) : int by T-Neg\n -x : int by T-Neg\n x : int by T-Var",
        (4, "is a premise of line 3, so it must be indented further"),
    ),
    ("int <: int by S-Int", (2, "S-Refl")),
    ("absent : int by T-Var", (2, "The cells above may not have run")),
    ("absent(1) : int by W-Call", (2, "called `absent`. The cells above")),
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
    ("Ptr(int) twf by W-Ptr\n ? twf", "open: 1"),
    ("Ptr(Ptr(int)) twf by W-Ptr\n Ptr(?) twf by W-Ptr\n  int twf by W-Int", "open: 1"),
    ("? twf by W-Name", "open: 1"),
    ("Tuple(?, ?) twf by W-Tuple\n int twf by W-Int", "open: 2"),
    ("Ptr(?) twf by W-Int", (2, "W-Int concludes")),
    ("? twf by W-Nonsense", (2, "there is no rule")),
    ("x - 1 : int by T-Plus\n x : int by T-Var\n 1 : int by T-Int", (2, "means `a + -b`")),
    ("x - 1 : int by T-Sub", (2, "means `a + -b`")),
    ("x - 1 : int by T-Minus", (2, "means `a + -b`")),
]
ASSIGNED = "x = 1; x\n|-> skip; x by C-Assign with x = 1"
FRESH = "n := new 2; *n\n|-> *n by C-New "
NESTED = "x = quadruple(1)\n|-> ?\n|-> "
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
    ("3 - 1\n|-> 2 by E-Plus", "complete"),
    ("-1 - 2\n|-> -1 + -2 by E-Neg\n|-> -3 by E-Plus", "complete"),
    ("-3", "complete"),
    ("-1 + tuple()\n|-> stuck", "complete"),
    ("3 - 1\n|-> 3 + -1 by E-Neg\n|-> 3 + -1 by E-Neg", (4, "no step is taken")),
    ("- -1 + 2\n|-> 3 by E-Plus", (3, "two steps in one")),
    ("1 + 2 + 3\n|→ 3 + 3 By (E-Plus)\n-> 6 by “E-Plus”", "complete"),
    ("case 1 {n\n-> n}\n→ 1 by E-Case", "complete"),
    ("x = 1\n|-> skip by C-Assign with x = ?", "open: 1"),
    ("x = 1\n|-> skip by C-Assign with ?", "open: 1"),
    ("t = tuple(3, 4)\n|-> skip by C-Assign with t = tuple(3, ?)", "open: 1"),
    ("t = tuple(3, 4)\n|-> skip by C-Assign with t = tuple(9, ?)", (3, "wrong value")),
    ("x = 1\n|-> skip by C-Assign with x = 1, @1 = ?", (3, "does not change `@1`")),
    ("x = 1\n|-> skip by C-Assign with x leaves", (3, "`x leaves`")),
    ("1 + 2\n|-> 3 by E-Plus with x = ?", (3, "does not change `x`")),
    ("x = 1\n|-> skip by C-Assign with ? = 1", "open: 1"),
    ("x = 1\n|-> skip by C-Assign with ? = 99", (3, "writes this value nowhere")),
    ("*p = 1\n|-> skip by C-Store with ? = 99", (3, "writes this value nowhere")),
    ("n := new 2\n|-> skip by C-New with ? = 2, ? = @9", "open: 1"),
    ("n := new 2\n|-> skip by C-New with ? = 99", (3, "writes this value nowhere")),
    ("twice(1)\n|-> ? by C-Call with ? = 1", "open: 1"),
    ("twice(1)\n|-> ? by C-Call with ? = 99", (3, "writes this value nowhere")),
    ("1 + 2\n|-> 3 by E-Plus with ? = 3", (3, "changes no variable")),
    ("vars(n := 1) in n = 2\n|-> vars(n) in n = 2 by C-Declare", (3, "declares globals")),
    (
        "twice(1)\n|-> ?\n|-> [twice: vars(r := 1) in { r = r + n } return r] by E-Var\n"
        "|-> [twice: vars(r) in { r = r + n } return r] by C-Declare",
        (5, "a function's own variables"),
    ),
    ("x + 1\n|-> ? + 1 by E-Var", "open: 1"),
    ("x + 1\n|-> ? + 9 by E-Var", (3, "whatever the holes stand for")),
    ("x = 1 + 2; x = 4; skip\n|-> x = 3; ? by E-Plus", "open: 1"),
    ("1 + tuple()\n|-> stuck by Nonsense with x = 99", (3, "no `by` and no `with`")),
    ("1 + tuple()\n|-> stuck by ?", "open: 1"),
    ("v := 1 + 2\n|-> v = 3 by E-Plus", (3, "`:=` declares")),
    ("x = 1 + 2\n|-> x := 3 by E-Plus", (3, "`:=` declares")),
    ("v := 1; v := v + 1\n|-> v := v + 1 by C-Declare\n|-> v := 1 + 1 by E-Var", "open: 1"),
    (f"{FRESH}with n = @1, @1 = 2\n|-> *@1 by E-Var\n|-> 2 by E-Deref", "complete"),
    (f"{FRESH}\n|-> *@70 by E-Var\n|-> 2 by E-Deref", "complete"),
    (f"{FRESH}with @7 = 2\n|-> *@8 by E-Var\n|-> 2 by E-Deref", (4, "wrong value")),
    (f"{FRESH}with @0 = 2", (3, "does not change `@0`")),
    ("p := new 2\n|-> skip by C-New with @1 = 2", "complete"),
    ("n := new 2; *p\n|-> *p by C-New with @1 = 2", (3, "@1 is in use")),
    (
        "m := new 1; n := new 2\n|-> n := new 2 by C-New with m = @9\n"
        "|-> skip by C-New with n = @9",
        (4, "@9 is in use"),
    ),
    ("*p\n|-> *@2 by E-Var", (3, "wrong value")),
    ("absent + 1\n|-> 6 + 1 by E-Var", (3, "The cells above may not have run")),
    (f"{NESTED}[quadruple: {{ n = [twice: 2]; n = twice(n) }} return n] by E-Var", "open: 2"),
    (f"{NESTED}x = [quadruple: {{ n = [twice: 2]; n = twice(n) }} return n] by E-Var", "open: 2"),
    (f"{NESTED}[twice: 2] by E-Var", "open: 2"),
    (f"{NESTED}[quadruple: {{ n = [twice: 2]; skip }} return n] by E-Var", (4, "")),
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
        ("%%derive\nx = t[1] : cwf", 2, "no `:` stands before it"),
        ("%%derive\n1 + 2 |-> 3", 2, "%%reduce"),
        ("%%derive\n1 + 2\n|-> 3 by E-Plus", 3, "%%reduce"),
        ("%%derive\n? + 1 : int by T-Plus", 2, "a hole cannot stand"),
        ("%%reduce\n1 + 2 : int by T-Plus", 2, "%%derive"),
        ("%%reduce\n1 + 2\n=> 3 by E-Plus", 3, "`=>` is no such arrow"),
        ("%%reduce\n1 + 2\n3 by E-Plus", 3, "this line has none"),
        (f"%%reduce\n{ASSIGNED}\nx by C-Seq", 4, "this line has none"),
        (f"%%reduce\n{ASSIGNED}\n|--> x by C-Seq", 4, "`|-->` is no such arrow"),
        (f"%%reduce\n{ASSIGNED}\n|> x by C-Seq", 4, "`|>` is no such arrow"),
        ("%%reduce\n1 + 2\n= 3 by E-Plus", 3, "`=` is no such arrow"),
        ("%%reduce\nx + 1\n|-> 6 + 1 by E-Var\n= 7 by E-Plus", 4, "`=` is no such arrow"),
        ("%%reduce\nx + 1\n|-> 6 + 1 by E-Var\n|- 7", 4, "`|-` is no such arrow"),
        ("%%reduce\n1 + 2\n|-> 3 E-Plus", 3, "by E-Plus"),
        ("%%reduce\nvars(a) in skip", 2, "|->"),
        ("%%reduce\nx = 1\n|-> skip by C-Assign with x", 3, "with x = 3"),
        ("%%reduce\n1 + 2 + 3\n|-> 3 + 3 by E-Plus\n6 by E-Plus\n", 4, "starts with `|->`"),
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


def test_a_reduction_counts_only_while_its_names_have_the_types_that_they_had(session):
    session.mark("%%reduce\nw = twice(w)\n|-> stuck")
    session.run("w := 1")
    assert "where `w` differs" in failure(session, "%expect --reduced w = twice(w)").message
    session.mark("%%reduce\nlater(1)\n|-> stuck")
    session.run("function later(int n) = vars() in skip return n")
    assert "where `later` differs" in failure(session, "%expect --reduced later(1)").message
    session.mark("%%reduce\nx\n|-> 6 by E-Var")
    session.run("x = 7")
    assert session.mark("%expect --reduced x") == "complete"


def test_braces_in_a_reduced_phrase_matter_only_around_a_block(session):
    session.mark("%%reduce\n{skip; skip}; skip\n|-> skip; skip by C-Seq\n|-> skip by C-Seq")
    session.mark("%%reduce\nvars(a := 1) in skip\n|-> skip by C-Declare")
    assert session.mark("%expect --reduced skip; skip; skip") == "complete"
    assert session.mark("%%expect\n%expect --reduced skip; {skip; skip}") == "complete"
    assert failure(session, "%expect --reduced { vars(a := 1) in skip }").code == "wrong-answer"


def test_the_search_for_what_holes_stand_for_has_a_budget(session, monkeypatch):
    monkeypatch.setattr("wpp.exercises.reductions.marker._SEARCH", 2_000)
    loop = f"%%reduce\nwhile 1 do t = tuple({', '.join('1' * 20)})\n"
    assert session.mark(loop + "|-> ? + 7\n" * 500) == "open: 500"
    assert failure(session, "%%reduce\n1 + 2\n|-> ? + 7").code == "wrong-answer"


@pytest.mark.parametrize("variable", ["k{}", "k"])
def test_many_premises_may_come_in_any_order_and_with_other_names_for_their_types(variable):
    session, numbers = Session(), range(70)
    variants = " | ".join(f"a{n} -> N{n}" for n in numbers)
    session.run("".join(f"type N{n} = Sum(b{n} -> int); " for n in numbers))
    session.run(f"type S = Sum({variants}); S s := a0.b0.1")
    arms = " | ".join(f"a{n}.{variable.format(n)} -> 1" for n in numbers)
    lines = [f" {variable.format(n)} : Sum(b{n} -> int) |- 1 : int by T-Int" for n in numbers]
    cell = ["%%derive", f"case s {{{arms}}} : int by T-Case", " s : S by T-Var", *lines[::-1]]
    assert session.mark("\n".join(cell)) == "complete"


def test_many_subtyping_premises_may_come_in_any_order():
    session, numbers = Session(), range(70)
    session.run(f"type S = Sum({' | '.join(f'a{n} -> int' for n in numbers)}); type Alias = S")
    arms = " | ".join(f"{n} -> a{n}.1" for n in numbers)
    lines = [f" a{n}.1 : Sum(a{n} -> int)\n Sum(a{n} -> int) <: Alias" for n in numbers]
    cell = ["%%derive", f"case 1 {{{arms} | _ -> a0.1}} : S by T-Case", " 1 : int", lines[0]]
    assert session.mark("\n".join([*cell, *lines[::-1]])) == "open: 143"


def test_no_rule_is_suggested_only_for_its_first_letter(session):
    assert "S-Ptr" not in failure(session, "%%derive\nint <: int by S-Int").message
    assert "`T-Plus`" in failure(session, "%%derive\nx + 1 : int by plus").message


def test_forgotten_contexts_are_each_one_slip_and_the_first_is_reported(session):
    rest = ["".join(f"vars(v{n} := 1) in " for n in range(k, 40)) + "skip" for k in range(41)]
    lines = [f"{' ' * k}{rest[k]} cwf by W-Var\n{' ' * k} 1 : int by T-Int" for k in range(40)]
    found = failure(session, "\n".join(["%%derive", *lines, " " * 40 + "skip cwf by W-Skip"]))
    assert found.line == 2 and "Other wrong bars: 39." in found.message


@pytest.mark.parametrize(
    "cell",
    [
        "%%derive\n" + "1 : int by T-Int # padding\n" * 90_000,
        "%%reduce\n1\n" + "|-> 1 by E-Plus # padding\n" * 90_000,
        "%%reduce\n1\n|-> " + "1 + " * 20_000 + "1",
        "%%derive\nΓ0 = y : int\n" + "".join(f"Γ{n + 1} = Γ{n}, Γ{n}\n" for n in range(60)),
    ],
    ids=["derivation", "reduction", "term", "context"],
)
def test_an_answer_is_held_to_the_limits(session, cell):
    assert failure(session, cell).code == "limit"
