import os

import pytest

from wpp.common.parsing.table_cache import load_lark


@pytest.fixture
def grammar(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / "a.lark").write_text('start: "a"')
    return tmp_path / "a.lark"


def test_a_damaged_cache_is_rebuilt(grammar, capsys):
    load_lark(grammar, parser="lalr")
    (cached,) = (grammar.parent / "wpp-kernel").iterdir()
    cached.write_bytes(cached.read_bytes()[:100])
    assert load_lark(grammar, parser="lalr").parse("a").data == "start"
    assert cached.stat().st_size > 100
    assert capsys.readouterr().err == ""


@pytest.mark.skipif(os.name != "posix", reason="needs permission bits")
def test_a_folder_that_others_can_write_is_not_used(grammar):
    folder = grammar.parent / "wpp-kernel"
    folder.mkdir()
    folder.chmod(0o777)
    assert load_lark(grammar, parser="lalr").parse("a").data == "start"
    assert not list(folder.iterdir())
