"""`%safety`, in both kernels."""


def test_the_value_is_a_program_that_the_changed_rules_let_get_stuck(kernel):
    kernel.ok("x := 6")
    reply = kernel.ok("%safety flip W-Call 2")
    assert "τᵢ ⪯ τᵢ'" in reply.text and len(reply.data("image/svg+xml")) == 1
    assert "Preservation fails" in reply.text and "It is stuck at" in reply.text
    assert kernel.ok(f"%%safety flip W-Call 2 # mine\n{reply.value}").value == "stuck"
    assert kernel.ok(f"%%safety\n{reply.value}").value == "refused"
    assert kernel.run(reply.value).error == "type-mismatch"
    assert kernel.ok("%wpp env").text == "x : int = 6"


def test_no_find_is_no_value(kernel):
    reply = kernel.ok("%safety --seconds 0.2 both S-Ptr 1")
    assert reply.value is None and "no proof" in reply.text
    assert kernel.run("%safety drop T-Deref 1").error == "usage"
    assert kernel.run("%%safety\n1 +").error == "syntax"


def test_a_long_search_shows_that_it_is_alive_and_stops(wpp_only):
    request = wpp_only.send("%safety --seconds 600 both S-Ptr 1")
    while "Still running" not in str(wpp_only.next_message(request)["content"]):
        pass
    wpp_only.manager.interrupt_kernel()
    assert wpp_only.collect(request).error == "interrupted"


def test_an_endless_program_meets_a_limit(wpp_only):
    assert wpp_only.run("%%safety\nwhile 1 do skip").error == "limit"
