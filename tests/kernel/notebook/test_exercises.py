"""The exercises' magics, in both kernels."""

ANSWER = """%%derive
x * 2 + p : int  by T-Plus
  x * 2 : int    by T-Mult
    x : int      by T-Var
  p : Ptr(int)   by T-Var"""


def test_a_wrong_bar_fails_after_the_picture(kernel):
    kernel.ok("x := 6; p := new 1")
    reply = kernel.run(ANSWER)
    assert reply.error == "wrong-answer" and "line 2" in reply.traceback
    assert all(label in reply.text for label in ("T-Plus ✗", "T-Mult ?", "T-Var ✓"))
    assert "T-Int" not in reply.text and len(reply.data("image/svg+xml")) == 1
    assert kernel.ok("%%derive --save a.tex\nx : int by T-Var").value == "complete"
    assert r"\checkmark" in (kernel.folder / "a.tex").read_text()


def test_steps_are_a_table_whose_text_stays_text(kernel):
    reply = kernel.ok("%%reduce\n1 + 2 + 3\n|-> 3 + 3 by E-Plus\n|-> ? <b>")
    assert reply.value == "open: 1" and "✓ right" in reply.text
    assert "&lt;b&gt;" in reply.data("text/html")[0]


def test_a_test_that_holds_is_one_line_and_never_warns(kernel):
    kernel.ok("x := 6")
    kernel.ok("%%derive\nx : int by T-Var")
    for claim in ("if x then skip else skip; x => 6", "x : int", "--derived x : ?"):
        reply = kernel.ok(f"%expect {claim}")
        assert (reply.value, reply.stderr, reply.text[0], reply.text.count("\n")) == (
            None,
            "",
            "✓",
            0,
        )
    kernel.ok("%wpp reset")
    assert kernel.run("%expect --derived x : int |- x : int").error == "wrong-answer"


def test_practice_gives_a_new_cell(kernel):
    reply = kernel.ok("%practice reduce --level 2 --seed 7")
    (payload,) = reply.content["payload"]
    assert (payload["source"], payload["text"]) == ("set_next_input", reply.value)
    assert kernel.ok("%practice --seed 7 --level 2 reduce").value == reply.value
    assert kernel.ok(reply.value).value == "open: 1"
    for words in ("reduce 2 --seed 7", "--seed 7 reduce level 2"):
        assert kernel.ok(f"%practice {words}").value == reply.value
    for wrong in ("", "derivation", "derive --level 4", "derive 4", "derive hard"):
        assert kernel.run(f"%practice {wrong}").error == "usage"


def test_tab_completes_rules_after_by(kernel):
    for code, rules in (
        ("%%derive\n1 : int by T-In", ["T-Inj", "T-Int", "T-Index"]),
        ("%%reduce\n1\n|-> 1 by e-p", ["E-Plus"]),
    ):
        answer = kernel.answer(kernel.client.complete(code))
        assert {code[: answer["cursor_start"]] + m for m in answer["matches"]} == {
            f"{code.rpartition(' ')[0]} {rule}" for rule in rules
        }


def test_points_are_the_value_of_a_cell_that_never_fails_or_warns(kernel):
    kernel.ok("x := 6; p := new 1")
    assert kernel.run(ANSWER.replace("+ p :", "+ *p :")).error == "wrong-answer"
    reply = kernel.ok(
        "%%expect --points 3\nif x then skip else skip\n%expect x => 6\n%expect x => 7\n"
        "%expect --derived x * 2 + *p : int"
    )
    assert (reply.value, reply.stderr) == ("1.33", "")
    assert reply.text.startswith("✓ x => 6\n✗ x => 7\n    expected `7`, but got `6`\n✗ --derived")
