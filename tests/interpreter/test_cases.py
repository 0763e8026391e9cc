import re

import pytest

from support import cases
from wpp import Session, WppError


@pytest.mark.parametrize("verb", ["run", "trace"])
@pytest.mark.parametrize("case", cases.load("wpp"))
def test_case(case, verb, tmp_path):
    cases.verify(case, verb, tmp_path / "case.wpp")


def test_no_message_names_a_parser_token():
    for case in (param.values[0] for param in cases.load("wpp")):
        if case.get("error") == "syntax":
            with pytest.raises(WppError) as caught:
                Session().run(case["source"])
            message = re.sub("`[^`]*`", "", caught.value.diagnostics[-1].message)
            assert not re.search(r"[A-Z_]{3,}|\$", message)


def test_an_error_marks_its_span_and_the_related_place():
    with pytest.raises(WppError) as caught:
        Session().run("vars(s := l.1) in {\n\ts = r.22\n}")
    assert str(caught.value).splitlines()[:6] == [
        "error[type-mismatch]: expected `Sum(l -> int)`, but `r.22` has type `Sum(r -> int)`",
        " --> line 2, column 6",
        "2 |     s = r.22",
        "  |         ^^^^",
        "1 | vars(s := l.1) in {",
        "  |      - declared here",
    ]


EXAMPLE_RESULTS = {
    "evaluator": "21",
    "factorial": "large : int = 15511210043330985984000000",
    "linked_list": "6",
    "patterns": "zero.tuple()",
    "ring": "643",
    "search_tree": "@5 = node.tuple(@8, 3, @9)",
    "subtyping": "4",
    "swap": "tuple(2, 1)",
    "unsound": "error[stuck]: the program is stuck: no arm of this `case` matches `r.2`",
}


@pytest.mark.parametrize("path", cases.EXAMPLES, ids=lambda path: path.stem)
def test_example(path):
    _, out, err = cases.wpp("run", path)
    assert EXAMPLE_RESULTS[path.stem] in (out + err).splitlines()
    assert not err or path.stem == "unsound"
