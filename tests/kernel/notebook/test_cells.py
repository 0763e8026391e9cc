"""The rules for cells, in the W++ kernel and in a Python kernel with the extension."""

from support import cases
from wpp import Session

SUM = "Sum(l -> int | r -> int)"
TWICE = "function twice(int n) = vars() in { skip } return n * 2"
UNSOUND = f"p := new l.1; Ptr({SUM}) q := p"


def test_a_cell_shows_what_it_declared_and_its_value(kernel):
    reply = kernel.ok(f"type N = int; {TWICE}; x := twice(3); p := new l.5; x + 1")
    assert reply.data("text/plain")[0].splitlines() == [
        "type N = int",
        "function twice(int n) : int",
        "x : int = 6",
        "p : Ptr(Sum(l -> int)) = @1",
        "@1 = l.5",
    ]
    assert reply.value == "7"


def test_a_cell_shows_only_what_it_changed(kernel):
    kernel.ok("x := 1; y := 2; p := new 3; q := new 4")
    assert kernel.ok("x = 1; y = 5; *p = 3; *q = 6").text == "y : int = 5\n@2 = 6"


def test_globals_stay_and_locals_do_not(kernel):
    kernel.ok("a := 1; vars(b := 2) in vars(c := 3) in b = b + c")
    assert kernel.ok("a + b").value == "6"
    assert kernel.run("c").error == "unknown-name"


def test_a_declaration_replaces_a_global_but_assigns_within_its_cell(kernel):
    kernel.ok("x := 1")
    assert kernel.ok("x := tuple(x); x").value == "tuple(1)"
    assert kernel.run("x := 1; x := tuple()").error == "type-mismatch"
    assert kernel.run("{ x := 1 }").error == "type-mismatch"


def test_a_last_call_is_the_value(kernel):
    kernel.ok(TWICE)
    assert kernel.ok("twice(21)").value == "42"


def test_every_example_runs_again_in_a_used_notebook(kernel):
    for path in (path for path in cases.EXAMPLES if path.stem != "unsound"):
        expected = Session().run(path.read_text()).value
        kernel.ok(path.read_text())
        again = kernel.ok(path.read_text())
        assert (again.value, again.stderr) == (expected, "")


def test_shadowing_is_refused_within_a_cell_only(kernel):
    assert kernel.run("x := 1; { vars(x := 2) in skip }").error == "already-declared"
    assert kernel.run(f"{TWICE}; {TWICE}").error == "already-declared"
    kernel.ok("x := 1; y := 0")
    reply = kernel.ok("{ vars(x := tuple(5)) in { x = tuple(6); y = x[0] } }; case 7 {x -> x + y}")
    assert reply.value == "13"
    assert kernel.ok("x").value == "1"


def test_a_redefined_function_leaves_its_callers_alone_and_names_them(kernel):
    kernel.ok(f"{TWICE}; function outer() = vars(r := 0) in r = twice(5) return r")
    assert kernel.ok(TWICE).stderr == ""
    reply = kernel.ok("function twice(int n) = vars() in { skip } return tuple(n, n)")
    assert "the function `outer` still uses the old one" in reply.stderr
    assert kernel.ok("outer()").value == "10"
    assert kernel.ok("twice(5)").value == "tuple(5, 5)"


def test_a_redefined_type_leaves_its_users_alone_and_prints_apart(kernel):
    kernel.ok("type T = Sum(a -> int); T old := a.1; function f(T t) = vars() in skip return 0")
    assert kernel.ok("type T = Sum(a -> int)").stderr == ""
    note = kernel.ok("type T = Sum(b -> int)").stderr
    assert "the function `f` and the variable `old` still use the old one" in note
    assert kernel.ok("f(old)").value == "0"
    assert "expected `T`, but `old` has type `T/1`" in kernel.run("T fresh := old").traceback


def test_a_failed_cell_changes_nothing(kernel):
    kernel.ok(f"{UNSOUND}; x := 1")
    before = kernel.ok("%wpp env").text
    failing = f"type N = int; {TWICE}; x = 2; y := new 3; *q = r.2; case *p {{l.n -> n}}"
    assert kernel.run(failing).error == "stuck"
    assert kernel.ok("%wpp env").text == before
    assert kernel.ok("z := new *q; tuple(z, *z)").value == "tuple(@2, l.1)"


def test_a_long_cell_shows_life_and_stop_rolls_it_back(kernel):
    kernel.ok("x := 1; p := new 1")
    request = kernel.send("x = 2; *p = 2; while 1 do skip")
    while "Still running" not in str(kernel.next_message(request)["content"]):
        pass
    kernel.manager.interrupt_kernel()
    reply = kernel.collect(request)
    assert reply.error == "interrupted"
    assert "Traceback" not in reply.traceback
    assert kernel.ok("tuple(x, *p)").value == "tuple(1, 1)"


def test_an_unchecked_cell_runs_on_a_copy(kernel):
    kernel.ok("x := 1; p := new 1")
    reply = kernel.ok("%%wpp --unchecked\nx = tuple(); *p = x; y := new 2; *p")
    assert reply.value == "tuple()"
    assert "@1 = tuple()" in reply.text
    assert kernel.run("%%wpp --unchecked\n*x").error == "stuck"
    assert kernel.ok("q := new 0; tuple(x, *p, q)").value == "tuple(1, 1, @2)"
    assert kernel.run("y").error == "unknown-name"


def test_after_a_covariant_pointer_later_cells_get_stuck_and_never_misread(kernel):
    kernel.ok("function double(int n) = vars() in skip\nreturn n * 2")
    warned = kernel.ok(f"{UNSOUND}; Ptr(Sum(l -> int | r -> Tuple(int))) odd := p")
    assert "warning[covariant-pointer]" in warned.stderr
    kernel.ok("*odd = r.tuple(7); n := case *q {l.a -> a | r.a -> a}")
    assert kernel.run("n * 2").error == "stuck"
    reply = kernel.run("double(n)")
    assert reply.error == "stuck"
    assert "return n * 2" in reply.traceback


def test_a_kernel_survives_the_limits(kernel):
    down = "function f(int n) = vars(r := 0) in ifz n then skip else r = f(n - 1) return r + 1"
    kernel.ok(f"{down}; type N = Sum(z -> int | s -> N); N n := z.0; k := 500000")
    assert kernel.run("f(-1)").error == "limit"
    assert kernel.ok("f(150000)").value == "150001"
    assert len(kernel.ok("while k do { vars(p := new k) in n = s.n; k = k - 1 }").text) < 3000
    assert kernel.ok("n = z.0; k").value == "0"
