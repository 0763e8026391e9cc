import re
import subprocess
import sys

import nbformat
import pytest

from support.cases import wpp


def test_typeof_evaluates_nothing_and_takes_its_text_verbatim(kernel):
    kernel.ok("x := 1; function loop() = vars() in while 1 do skip return l.0")
    assert kernel.ok("%typeof --short loop()").value == "Sum(l -> int)"
    assert kernel.ok("%typeof --short loop").value == "function loop() : Sum(l -> int)"
    assert kernel.ok("%typeof --short --x").value == "int"
    assert kernel.ok("%typeof −−short\xa0x").text == "int"
    assert kernel.ok("%typeof --short case x {x -> tuple(x)}").value == "Tuple(int)"
    assert "`$`" in kernel.run("%typeof $x").traceback


def test_env_reset_run_and_help(kernel):
    (kernel.folder / "my file.wpp").write_text("type N = int; N n := 4; n * n")
    assert kernel.ok("%wpp run my file.wpp").value == "16"
    assert kernel.ok("%wpp env # all").text == "type N = int\nn : N = 4"
    kernel.ok("%wpp reset")
    assert kernel.ok("%wpp env").text == "Nothing is defined."
    assert "%typeof" in kernel.ok("%wpp help").text


@pytest.mark.parametrize(
    ("code", "error", "says"),
    [
        ("%wpp run missing.wpp", "file", "missing.wpp"),
        ("%wpp rest", "usage", "Did you mean `reset`?"),
        ("%%wpp --uncheked\n1", "usage", "Did you mean `--unchecked`?"),
        ("%typeof 1 --short", "usage", "options come first"),
        ("%cases --save a.svg 1", "usage", "no picture to save"),
        ("%typeof", "syntax", "expected an expression"),
        ("%%wpp\nx := 1;\nx = y", "unknown-name", "line 3, column 5"),
    ],
)
def test_misuse_is_a_plain_error(kernel, code, error, says):
    reply = kernel.run(code)
    assert reply.error == error
    assert says in reply.traceback
    assert "Traceback" not in reply.traceback


def test_the_kernel_says_what_it_is(wpp_only):
    info = wpp_only.answer(wpp_only.client.kernel_info())
    assert (info["implementation"], info["language_info"]["file_extension"]) == ("wpp", ".wpp")


def test_ipython_rewrites_nothing_in_the_wpp_kernel(wpp_only):
    wpp_only.ok("ls := 1; time := 2; run := 3; heap := 4; exit := 5")
    assert [wpp_only.ok(name).value for name in ("ls", "time", "run", "heap", "exit")] == [*"12345"]
    assert wpp_only.ok("// a comment\n  ls;").value == "1"
    assert {wpp_only.run(code).error for code in ("!ls", ",ls", ";ls", "/ls")} == {"syntax"}


def test_ipythons_names_for_magics(wpp_only):
    (wpp_only.folder / "a.wpp").write_text("a := 1")
    wpp_only.ok("%run a.wpp")
    assert wpp_only.ok("%who").text == wpp_only.ok("%whos").text == "a : int = 1"
    wpp_only.ok("%reset -f")
    assert wpp_only.run("a").error == "unknown-name"
    assert "Did you mean `%typeof`?" in wpp_only.run("%tpyeof 1").traceback


def test_code_and_line_magics_share_a_cell_and_fail_together(wpp_only):
    assert wpp_only.ok("p := new 1\n%typeof --short p\n*p").text.endswith("Ptr(int)\n1")
    reply = wpp_only.run("*p = 2\n%wpp reset\n\n%typeof p")
    assert "line 4" in reply.traceback
    assert reply.text.endswith("all of the above is undone.")
    assert wpp_only.ok("*p").value == "1"


def test_the_extension_is_a_good_guest(python_only):
    python_only.ok("secret := 1")
    assert python_only.raw("'secret' in globals()").value == "False"
    assert python_only.raw("%who_ls str").value == "[]"


@pytest.mark.parametrize("name", ["wpp", "python3"])
@pytest.mark.slow
def test_an_error_stops_nbconvert(name, tmp_path):
    cells = ["%load_ext wpp_kernel", "%%wpp\n1 + tuple()"]
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in cells])
    nbformat.write(notebook, tmp_path / "a.ipynb")
    command = [
        "-m",
        "nbconvert",
        "--execute",
        "--to=html",
        f"--ExecutePreprocessor.kernel_name={name}",
    ]
    done = subprocess.run(
        [sys.executable, *command, tmp_path / "a.ipynb"],
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 1
    assert "type-mismatch" in done.stderr


def test_reloading_the_extension_keeps_what_was_defined(python_only):
    python_only.ok("kept := 41")
    python_only.ok("%reload_ext wpp_kernel")
    assert python_only.ok("kept + 1").value == "42"


def test_the_page_that_a_hint_points_to_can_be_read_in_the_notebook_and_the_terminal(kernel):
    hint = kernel.run("3 < 4").traceback
    section, magic, command = re.search(r'See "(.*?)".*`(%wpp .*?)`.*`wpp (.*?)`', hint).groups()
    (page,) = kernel.ok(magic).data("text/markdown")
    assert f"## {section}" in page and not re.search(r"\]\(\w+\.md", page)
    assert f"## {section}" in wpp(*command.split())[1]
    assert kernel.ok(f"{magic} {section}").text.count("## ") == 1
    assert "Did you mean `idioms`?" in kernel.run("%wpp help idiom").traceback
    assert kernel.run(f"{magic} nothing of the kind").error == "usage"
