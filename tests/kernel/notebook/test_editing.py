"""Tab, Shift-Tab, `name?`, unfinished input and highlighting. `‸` is the cursor."""

import jupyter_kernel_test
import nbformat
import pytest
from nbconvert import HTMLExporter

from support.cases import EXAMPLES
from wpp.cells.job import State
from wpp_kernel.notebook import editing

KNOWN = """type List = Sum(nil -> Tuple() | cons -> Tuple(int, Ptr(List)));
function length(Ptr(List) xs, int from) = vars() in skip return from;
długość := 3"""


def ask(kernel, request, text):
    kernel.ok(KNOWN)
    return kernel.answer(getattr(kernel.client, request)(text.replace("‸", ""), text.index("‸")))


@pytest.mark.parametrize(
    ("text", "start", "matches"),
    [
        ("1 + dł‸", 4, ["długość"]),
        ("x := len‸(", 5, ["length"]),
        ("Ptr(Li‸", 4, ["List"]),
        ("case x {co‸ | nil._ ->", 8, ["cons"]),
        ("whi‸le", 0, ["while"]),
        ("vars(counter := 1) in { € \n coun‸", 28, ["counter"]),
        ("%%typ‸", 0, ["%%typeof"]),
        ("%%trace --‸", 8, ["--save", "--steps", "--types", "--unchecked"]),
        ("%%trace\nx := dł‸", 13, ["długość"]),
        ("%heap dł‸", 6, ["długość"]),
        ("%wpp re‸", 5, ["reset"]),
        ("%rules T-Pl‸", 7, ["T-Plus"]),
        ("# dł‸", 4, []),
    ],
)
def test_tab(wpp_only, text, start, matches):
    reply = ask(wpp_only, "complete", text)
    assert (reply["cursor_start"], reply["matches"]) == (start, matches)


def test_tab_in_a_python_kernel(python_only):
    assert ask(python_only, "complete", "%%wpp\n1 + len‸")["matches"] == ["length"]
    assert ask(python_only, "complete", "%heap dł‸")["matches"] == ["długość"]
    assert "length" not in ask(python_only, "complete", "len‸")["matches"]


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("dłu‸gość +", "długość : int = 3"),
        ("‸List", "type List = Sum(nil -> Tuple() | cons -> Tuple(int, Ptr(List)))"),
        ("x := length(tuple(1), ‸", "function length(Ptr(List) xs, int from) : int"),
        ("cons‸.", "cons -> Tuple(int, Ptr(List)), a label of List"),
        ("p := new l.1; while 1 do { ifz p‸", "p : Ptr(Sum(l -> int))"),
        ("function f(List długość) = vars() in { x = długość‸", "długość : List"),
        ("function f(List v) = vars(n := case v {cons.c -> c‸[", "c : Tuple(int, Ptr(List))"),
        ("whi‸le", "while e do c"),
        ("%he‸ap", "%heap [--live] [--plain] [--save FILE] [NAME…]"),
        ("%typeof length‸", "function length(Ptr(List) xs, int from) : int"),
        ("nothing‸", None),
    ],
)
def test_shift_tab(wpp_only, text, shown):
    reply = ask(wpp_only, "inspect", text)
    assert (reply["data"]["text/plain"].splitlines()[0] if reply["found"] else None) == shown


def test_a_question_mark(kernel):
    kernel.ok(KNOWN)
    assert kernel.ok("długość?").text == "długość : int = 3"
    assert kernel.ok("?length").text.startswith("function length")
    assert "%%cases [--save FILE]" in kernel.ok("cases?").text


def test_any_cursor_in_any_unfinished_program_gets_an_answer():
    text, found = "%%explore\n" + EXAMPLES[0].read_text(), 0
    for cursor in range(0, len(text), 3):
        for code in (text, text[:cursor]):
            assert editing.complete(State.empty(), code, cursor).start <= cursor
            found += bool(editing.inspect(State.empty(), code, cursor))
    assert found > 100


def test_exported_html_is_highlighted(wpp_only):
    info = wpp_only.answer(wpp_only.client.kernel_info())["language_info"]
    cells = [nbformat.v4.new_code_cell("vars(x' := 1) in ifz x' then skip else skip // done")]
    html, _ = HTMLExporter().from_notebook_node(
        nbformat.v4.new_notebook(cells=cells, metadata={"language_info": info})
    )
    assert '<span class="k">ifz</span>' in html
    assert '<span class="c1">// done</span>' in html


class TestProtocol(jupyter_kernel_test.KernelTests):
    kernel_name = language_name = "wpp"
    file_extension = ".wpp"
    code_stderr = "if 0 then skip else skip"
    completion_samples = ({"text": "whi", "matches": {"while"}},)
    complete_code_samples = ("", "x := 1", "x := 1;", "%heap", "%%trace\nskip\n", "x?")
    incomplete_code_samples = (
        "while 1 do {",
        "1 +",
        "%%trace\nskip",
        "function f() = vars() in skip",
    )
    invalid_code_samples = ("1 == 2", "x := )", "while 1 do {\n")
    code_generate_error = "1 + tuple()"
    code_execute_result = ({"code": "6 * 7", "result": "42"},)
    code_display_data = ({"code": "%heap", "mime": "image/svg+xml"},)
    code_history_pattern = "6*"
    supported_history_operations = ("tail", "search")
    code_inspect_sample = "while"
