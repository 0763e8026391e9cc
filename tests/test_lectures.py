import copy
import tomllib
from contextlib import suppress

import nbformat
import pytest

from support.cases import ROOT
from support.lectures import LECTURES, executed, solutions, texts
from support.snippets import promised
from wpp import Session, WppError


@pytest.mark.parametrize("path", LECTURES, ids=lambda path: path.stem)
def test_a_lecture_runs_as_it_was_saved_and_so_do_its_solutions(path, tmp_path):
    saved = nbformat.read(path, as_version=4)
    nbformat.validate(saved)
    assert sum(cell.source.count("<details>") for cell in saved.cells) in range(1, 5)
    fresh, answers = copy.deepcopy(saved), list(solutions(saved))
    assert answers
    for language, code in answers:
        guest = language == "wpp" and saved.metadata.kernelspec.name != "wpp" and code[0] != "%"
        tags = {"tags": ["raises-exception"]}
        fresh.cells.append(nbformat.v4.new_code_cell("%%wpp\n" * guest + code, metadata=tags))
    executed(fresh, tmp_path)

    for old, new in zip(saved.cells, fresh.cells, strict=False):
        assert texts(old) == texts(new), "the saved output is stale: run `make notebooks`"
        failed = any(output.output_type == "error" for output in new.get("outputs", []))
        assert failed == ("raises-exception" in new.metadata.get("tags", [])), new.source
    for (_, code), cell in zip(answers, fresh.cells[len(saved.cells) :], strict=True):
        error, value = promised(code)
        assert (
            next((output.ename for output in cell.outputs if "ename" in output), None) == error
        ), code
        assert value is None or texts(cell)[-1].rstrip().endswith(value), code


WRONG = tomllib.loads((ROOT / "tests/cases/lectures.toml").read_text("utf-8"))["exercise"]


@pytest.mark.parametrize("path", LECTURES, ids=lambda path: path.stem)
def test_each_test_refuses_its_likely_wrong_answers(path):
    session, given = Session(), ""
    for cell in (cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"):
        if "check" in cell.metadata.get("tags", []):
            (answers,) = [each["wrong"] for each in WRONG if each["test"] in cell.source]
            for answer in (given, *answers):
                student = copy.copy(session)
                student.run(given.replace("skip", answer[1:]) if answer[0] == "…" else answer)
                with pytest.raises(WppError) as caught:
                    student.mark(cell.source)
                assert caught.value.code == "wrong-answer", answer
        with suppress(WppError):
            session.run(given := cell.source, timeout=2)
