"""`%%expect`: its own state, its points, the companions, and a grader in Python."""

from contextlib import suppress

import pytest

from wpp import Session, WppError

GOAL = "x : int |- x * 2 + 1 : int"
BARS = [
    f"{GOAL} by T-Plus",
    " x * 2 : int by T-Mult",
    "  x : int by T-Var",
    "  2 : int by T-Int",
    " 1 : int by T-Int",
]
PHRASE = "p := new 5 - 2; *p + *q"
STEPS = [
    "p := new 3; *p + *q by E-Plus",
    "*p + *q by C-New with @2 = 3",
    "*@2 + *q by E-Var",
    "3 + *q by E-Deref",
    "3 + *@1 by E-Var",
    "3 + 4 by E-Deref",
    "7 by E-Plus",
]


def score(answer, test, points=10, before="q := new 4"):
    session = Session()
    session.run(before)
    with suppress(WppError):
        session.mark(answer)
    return session.mark(f"%%expect --points {points}\n{test}")


def changed(lines, index, new):
    return [*lines[:index], *new, *lines[index + 1 :]]


@pytest.mark.parametrize(
    ("lines", "points"),
    [
        (BARS, "10"),
        (changed(BARS, 3, ["  2 : int by T-Var"]), "8"),
        (changed(BARS, 0, [f"{GOAL} by T-Mult"]), "8"),
        (changed(BARS, 3, []), "6"),
        (changed(BARS, 3, ["  2 : : int by T-Int"]), "6"),
        (changed(BARS, 0, [f"{GOAL} T-Plus"]), "8"),
        (changed(BARS, 0, ["x : int |- x * 2 + 1 : Int by T-Plus"]), "8"),
        (changed(BARS, 0, ["x : itn |- x * 2 + 1 : int by T-Plus"]), "8"),
        (changed(BARS, 0, ["x : int |- x * 2 + 1 by T-Plus"]), "8"),
        (changed(BARS, 1, [" x * 2 : int T-Mult"]), "8"),
        (BARS[:1], "0"),
        ([GOAL, *[" 1 : int by T-Int", " 7 : int by T-Int"] * 9], "2"),
        ([GOAL, *BARS[1:], " " + BARS[0], *(" " + line for line in BARS[1:])], "8"),
        (changed(BARS, 0, [f"y : int, {BARS[0]}"]), "0"),
    ],
)
def test_a_derivation_earns_the_part_of_the_checkers_bars_that_it_has_right(lines, points):
    assert score("\n".join(["%%derive", *lines]), f"%expect --derived {GOAL}") == points


def test_a_premise_that_may_be_left_out_counts_with_its_bar():
    goal = "Tuple(Sum(a -> int), int) <: Tuple(Sum(a -> int | b -> int), int)"
    answer = f"%%derive\n{goal} by S-Tuple\n Sum(a -> int) <: Sum(a -> int | b -> int)"
    assert score(answer, f"%expect --derived {goal}", 4) == "2"


@pytest.mark.parametrize(
    ("steps", "points"),
    [
        (STEPS, "8"),
        (STEPS[:3], "4"),
        (changed(STEPS, 3, ["3 + *q by E-Var"]), "7"),
        ([*STEPS[:5], "3 + 9 by E-Deref", "12 by E-Plus"], "7"),
        (changed(STEPS, 2, ["*@2 + + by E-Var"]), "7"),
        (["?"], "0"),
        (["stuck"], "0"),
    ],
)
def test_a_reduction_earns_its_right_steps_whatever_addresses_the_test_has(steps, points):
    answer = "\n|-> ".join([f"%%reduce\n{PHRASE}", *steps])
    assert score(answer, f"q := new 4\n%expect --reduced {PHRASE}", 8) == points


@pytest.mark.parametrize("arrow", ["\n=> ", " => ", "\n", "\n= ", "\n|- "])
@pytest.mark.parametrize("index", range(3))
def test_a_mistyped_arrow_costs_one_step(arrow, index):
    steps = ["6 * 2 + 1 by E-Var", "12 + 1 by E-Mult", "13 by E-Plus"]
    lines = [(arrow if n == index else "\n|-> ") + step for n, step in enumerate(steps)]
    answer = "".join(["%%reduce\nx * 2 + 1", *lines])
    assert score(answer, "%expect --reduced x * 2 + 1", 3, before="x := 6") == "2"


SUM, LOOP = "x * 2 + x * 3", "while x do x = 0"
REST = ["12 + 6 * 3 by E-Var", "12 + 18 by E-Mult", "30 by E-Plus"]


@pytest.mark.parametrize(
    ("phrase", "steps", "points"),
    [
        (SUM, ["tuple(-1, -1, -1, -1, 1 + 1)", "tuple(-1, -1, -1, -1, 2) by E-Plus"], "0"),
        (SUM, ["-1 + -1 + -1", "-2 + -1 by E-Plus", "-3 by E-Plus"], "1"),
        (SUM, ["tuple(x * 2, -1, -1, -1, -1)", "tuple(6 * 2, -1, -1, -1, -1) by E-Var"], "0"),
        (SUM, ["; ".join(["skip"] * n) + " by C-Seq" for n in range(5, 0, -1)], "0"),
        (LOOP, ["; ".join(["skip"] * n) + " by C-Seq" for n in range(3, 0, -1)], "0"),
        (
            SUM,
            ["7 * 2 + x * 3 by E-Var", "14 + x * 3 by E-Mult"]
            + [step.replace("12", "14").replace("30", "32") for step in REST],
            "4",
        ),
        (SUM, ["tuple(x, -1, -1, -1, -1)", "12 + x * 3 by E-Mult", *REST], "3"),
    ],
)
def test_steps_from_an_unrelated_term_earn_nothing(phrase, steps, points):
    answer = "\n|-> ".join([f"%%reduce\n{phrase}", *steps])
    assert score(answer, f"%expect --reduced {phrase}", 5, before="x := 6") == points


@pytest.mark.parametrize("at", [1, 2, 3])
def test_a_sequence_earns_the_same_wherever_it_is_split(at):
    def lines(commands, depth):
        text = f"{' ' * depth}{'; '.join(commands)} cwf"
        if len(commands) == 1:
            return [f"{text} by W-Skip" if commands == ["skip"] else text]
        cut = min(at, len(commands) - 1)
        halves = (
            line for half in (commands[:cut], commands[cut:]) for line in lines(half, depth + 1)
        )
        return [f"{text} by W-Seq", *halves]

    commands = ["skip", "q = q", "skip", "*q = 1"]
    answer = "\n".join(["%%derive", *lines(commands, 0)])
    test = f"%expect --derived {'; '.join(commands)} cwf"
    assert score(answer, test, 11) == "5"


def test_an_answer_is_marked_again_in_the_tests_own_state():
    answer = "%%reduce\nx * 2\n|-> 0 * 2 by E-Var\n|-> 0 by E-Mult"
    assert score(answer, "x := 6\n%expect --reduced x * 2", before="x := 0") == "5"
    assert score(answer, "x := 0\n%expect --reduced x * 2", before="skip") == "10"
    answer = "%%derive\nx : int by T-Var"
    assert score(answer, "x := tuple()\n%expect --derived x : ?", before="x := 0") == "0"


@pytest.mark.parametrize(
    ("test", "points", "value"),
    [
        ("%expect 1 => 1\n%expect 1 => 2\n%expect 1 => 3", 1, "0.33"),
        ("%expect 1 => 1\n" * 999 + "%expect 1 => 2", 1, "0.99"),
        ("%expect 1 => 1", 2.999, "2.99"),
        ("%expect 1 => 1\n%expect 1 =>\n%expect --timeout 0.1 while 1 do skip; 1 => 1", 3, "1"),
        ("%expect 1 => 1\nx := absent(1)\n%expect 1 => 1", 2, "1"),
    ],
)
def test_the_score(test, points, value):
    assert Session().mark(f"%%expect --points {points}\n{test}") == value


def test_without_points_it_holds_or_fails_and_leaves_nothing():
    session = Session()
    session.run("p := new 1; function model() = vars() in skip return 0")
    own = "%%expect\nfunction model() = vars() in skip return 2; *p = 2; k := 1\n"
    assert session.mark(f"{own}%expect model() => 2\n%expect *p => 2") == "complete"
    for cell, code, line in [
        (f"{own}%expect *p => 2\n%expect *p => 1", "wrong-answer", 4),
        ("%%expect\n\nk := absent()\n%expect k => 1", "wrong-answer", 3),
        ("%%expect\nk := 1", "usage", 1),
        ("%%expect\n%heap\n%expect 1 => 1", "usage", 1),
        ("%%expect --points many\n%expect 1 => 1", "usage", 1),
        ("%%expect --points inf\n%expect 1 => 1", "usage", 1),
    ]:
        with pytest.raises(WppError) as caught:
            session.mark(cell)
        assert (caught.value.code, caught.value.diagnostics[-1].line) == (code, line), cell
    assert session.run("r := model(); tuple(r, *p)").value == "tuple(0, 1)"


@pytest.fixture(scope="module")
def companions():
    session = Session()
    session.run("%%zolw\nvar n = 0; fun next() { n = n + 1; value = n }")
    session.run("%%uwu\ndef twice(f, x) do f(f(x)) end\ndef greet(s) do 'hi, ' ++ s end")
    session.run("%%eml\ntype 'a pair = 'a * 'a\nfun swap (a, b) = (b, a)\nfun double x = (x, x)")
    return session


@pytest.mark.parametrize(
    ("claim", "outcome"),
    [
        ("bolek x * x where x = -3 => 9", "complete"),
        ("bolek 7 / 2 => 4", "wrong-answer"),
        ("bolek 1 : int", "usage"),
        ("zolw next() => 1", "complete"),
        ("zolw next(); next() => 2", "syntax"),
        ("zolw var first = next(); first + next() => 3  # on a copy", "complete"),
        ('zolw "a => b;" => "a => b;"', "complete"),
        ('zolw "1" => 1', "wrong-answer"),
        ("zolw absent() => 1", "wrong-answer"),
        ("uwu greet('#1') => \"hi, #1\"", "complete"),
        ("uwu greet('a b') => 'hi, ab'", "wrong-answer"),
        ("uwu Some([1, 2.50]) => Some([1,2.5])", "complete"),
        ("uwu twice : (x -> x) -> x -> x", "complete"),
        ("uwu greet : Callable<Str, Str>", "complete"),
        ("uwu twice : (Num -> Num) -> Num -> Num", "wrong-answer"),
        ("uwu twice : (a ->", "syntax"),
        ("eml swap : 'x * 'y -> 'y * 'x", "complete"),
        ("eml double : 'b -> 'b pair", "complete"),
        ("eml fn x => 1 :: x : int list -> int list", "complete"),
        ("eml swap : 'x * 'x -> 'x * 'x", "wrong-answer"),
        ("cobol 1 => 1", "usage"),
    ],
)
def test_a_test_of_a_companion(companions, claim, outcome):
    try:
        assert companions.mark(f"%expect --in {claim}") == outcome
    except WppError as failure:
        assert failure.code == outcome, str(failure)


def test_a_companions_test_may_have_code_of_its_own(companions):
    cell = "%%expect --points 2 --in zolw\nvar n = 40\n%expect n + 2 => 42\n%expect n => 0"
    assert companions.mark(cell) == "1"
    assert companions.run("%%zolw\nprint n").output == ["0"]


@pytest.mark.parametrize(
    ("language", "answer", "test", "points"),
    [
        ("eml", "type int = bool fun f b = not b", "%expect f : int -> int", "0"),
        ("eml", "datatype int = I fun f I = I", "%expect f : int -> int", "0"),
        ("eml", "type int = bool fun f b = not b", "type t = int\n%expect f : t -> t", "0"),
        ("eml", "type int = bool fun f n = n + 1", "%expect f : int -> int", "1"),
        ("eml", "datatype t = I fun f I = I", "%expect f : t -> t", "1"),
        ("uwu", "enum Num { Z }\nz = Z", "%expect z : Num", "0"),
        ("uwu", "enum Num { Z }\nz = 0", "%expect z : Num", "1"),
        ("uwu", "enum Nat { Z }\nz = Z", "%expect z : Nat", "1"),
        ("uwu", "enum Nat { Z }\nz = Z", "enum Nat { Zero }\n%expect z : Nat", "0"),
    ],
)
def test_a_student_cannot_redefine_the_types_of_a_test(language, answer, test, points):
    session = Session()
    session.run(f"%%{language}\n{answer}")
    assert session.mark(f"%%expect --points 1 --in {language}\n{test}") == points


def test_a_grader_can_try_a_students_counterexample():
    cell = "%%safety drop W-Assign 3\nx := 1; x = {}; x + 1"
    verdicts = [Session().mark(cell.format(value)) for value in ("tuple()", "2", "y")]
    assert verdicts == ["stuck", "finished", "refused"]
