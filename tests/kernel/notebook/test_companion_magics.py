"""The companions' cells, through real kernels."""

import re


def test_a_bolek_derivation(kernel):
    reply = kernel.ok("%%bolek --derivation\nx * x where x = 3 + 4  # seven")
    assert reply.value == "49"
    for text in ("Γ ⊢ x * x where x = 3 + 4 → 49", "Γ₁ ⊢ x → 7", "Γ₁ = Γ, x := 7"):
        assert text in reply.text
        assert text in reply.data("image/svg+xml")[0]


def test_a_stuck_run_is_derived_up_to_its_failing_premise_and_keeps_its_output(kernel):
    reply = kernel.run("%%zolw --derivation\nvar o = null; print 1; print o.x")
    assert reply.error == "stuck"
    assert "Γ ⊢ var o = null ⇒ Γ[o := cell(1)], η[cell(1) := null]" in reply.text
    assert "Field ✗" in reply.text
    assert [content["text"] for content in reply.of("stream")] == ["1\n"]


def test_zolw_declarations_persist_and_a_failed_cell_changes_nothing(kernel):
    kernel.ok("%%zolw\nvar n = 1; var o = new; fun next() { n = n + 1; o.last = n; value = n }")
    assert kernel.run("%%zolw\nvar lost = next(); print 1 / 0").error == "stuck"
    assert kernel.run("%%zolw\nprint lost").error == "unknown-name"
    assert kernel.ok("%%zolw --heap\nn = next()").text.splitlines() == [
        "environment Γ",
        "  n = cell(1)",
        "  o = cell(2)",
        "  next = fun(1)",
        "heap",
        "  cell(1) = 2  (changed)",
        "  obj(1) = {last = 2}  (changed)",
        "  cell(2) = obj(1)",
        "  fun(1) = next() {n = cell(1), o = cell(2)}",
        "  cell(3) = 2  (new, unreachable)",
    ]
    assert kernel.run("n").error == "unknown-name"
    kernel.ok("%wpp reset")
    assert kernel.run("%%zolw\nprint n").error == "unknown-name"


def test_uwu_definitions_persist_with_static_binding(kernel):
    reply = kernel.ok("%%uwu\nenum Box<A> { Box(A) }\nn = 1\ndef boxed() do Box(n) end")
    assert reply.text == "n : Num = 1\nboxed : Unit -> Box<Num> = <function>"
    assert kernel.run("%%uwu\nlost = 1\n`missing()`").error == "stuck"
    assert kernel.run("%%uwu\nlost").error == "unknown-name"
    assert kernel.ok("%%uwu\nn = n + `n`\n[boxed(), Box(n)]").value == "[Box(1), Box(2)]"


def test_stop_ends_javascript_and_earlier_definitions_survive(kernel):
    kernel.ok("%%uwu\n`console.log('once')`\nn = 20")
    request = kernel.send("%%uwu\nn = 0\n`while (true) {}`\nn")
    while "Still running" not in str(kernel.next_message(request)["content"]):
        pass
    kernel.manager.interrupt_kernel()
    assert kernel.collect(request).error == "interrupted"
    reply = kernel.ok("%%uwu\nn + 1")
    assert (reply.value, reply.of("stream")) == ("21", [])


def test_the_views_of_uwu(wpp_only):
    reply = wpp_only.ok("%%uwu --steps --derivation --js\ndef apply(f) do f(1) end")
    steps, derivation, javascript, _ = reply.data("text/plain")
    rows = [re.split(" {2,}", line) for line in steps.splitlines()]
    assert rows[0] == ["Step", "Line", "Phrase", "Action", "On", "Gives"]
    assert rows[6] == ["5", "2", "f", "unify", "t1 = t3 -> t4", "t1 := t3 -> t4"]
    assert "t1 := t3 -&gt; t4</td>" in reply.data("text/html")[0]
    assert "generalise" in steps
    assert "Γ₁ ⊢ f : Num -> a" in derivation  # the last substitution, applied throughout
    assert javascript == "const apply = (f) => {\n  return f(1);\n};"
    reply = wpp_only.run(
        "%%uwu --cases\ncase Some(True) of\n Some(True) do 1 end\n None do 0 end\nend"
    )
    assert reply.error == "non-exhaustive"
    assert "False: missing Some(False)" in reply.text


def test_a_picture_of_a_companion_is_saved(wpp_only):
    wpp_only.ok("%%bolek --derivation --save proof.tex\n1")
    assert r"\rightarrow" in (wpp_only.folder / "proof.tex").read_text()
    assert wpp_only.run("%%bolek --save proof.svg\n1").error == "usage"
    assert wpp_only.run("%%bolek --heap\n1").error == "usage"


def test_eml_prints_as_a_top_level_and_persists(kernel):
    reply = kernel.ok(
        "%%eml\nsignature S = sig eqtype t val x : t end\n"
        "structure A : S = struct type t = int val x = 1 end\ndatatype 'a box = Box of 'a"
    )
    assert reply.text.splitlines() == [
        "signature S = sig",
        "  eqtype t",
        "  val x : t",
        "end",
        "datatype 'a box = Box of 'a",
        "structure A : sig",
        "  eqtype t",
        "  val x : A.t",
        "end",
    ]
    assert kernel.run("%%eml\nval lost = 1 val bad = 1 1").error == "type-mismatch"
    assert kernel.run("%%eml\nlost").error == "unknown-name"
    assert kernel.ok("%%eml\nBox A.x").text == "val it : A.t box"


def test_an_eml_file_and_its_fixities_last_for_later_cells(kernel, tmp_path):
    (tmp_path / "a.eml").write_text("infix 5 ++ fun a ++ b = (a, b) datatype t = A | B")
    assert kernel.ok(f"%wpp run {tmp_path / 'a.eml'}").text.startswith("infix 5 ++\n")
    assert kernel.run("%%eml\nnonfix ++ val bad = 1 1").error == "type-mismatch"
    assert kernel.ok("%%eml\nfun f (A, A) = 1 ++ A").text == "val f : t * t -> int * t"


def test_the_two_passes_and_the_trace(wpp_only):
    reply = wpp_only.ok(
        "%%eml --steps --derivation\nsignature S = sig type t and u\n"
        "axiom forall (a : t, b : u) => a == b\nsharing type t = u val later : t end"
    )
    steps, trace, _ = reply.data("text/plain")
    assert "realisation: u ↦ t" in steps
    assert re.search(r"== b +type t +it is bool\n +type u = t$", steps)
    assert ">Finds</th>" in reply.data("text/html")[0]
    assert "⊢ b : t" in trace


def test_an_endless_run_is_derived_up_to_the_limit(wpp_only):
    reply = wpp_only.run("%%zolw --derivation\nwhile (1) skip")
    assert reply.error == "limit"
    assert "WhileTrue" in reply.text
