"""Poly/ML gives the verdicts, the types and the warnings that the cases record."""

import pytest

from support import cases, polyml
from support.tools import need

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("case", cases.load("eml-polyml"))
def test_verdict(case, tmp_path):
    need("poly")
    types = case.get("types", {})
    verdict = polyml.judge(case["source"], types, tmp_path)
    assert verdict.accepts == ("error" not in case)
    if verdict.accepts:
        assert verdict.redundant == ("warnings" in case)
        assert verdict.types == [polyml.plain(each) for each in types.values()]
