"""Language cases: tiny programs that state their own result, in `tests/cases/*.toml`.

A case has `name` and `source`, and any of:
  value, output            the printed value of the last expression; the printed lines
  memory, types, heap      entries that the result must hold (it may hold more)
  rules                    the rule of each small step, in order
  error, line, column      the error's code and place
  message                  text that the error's message contains
  warnings                 the warning codes (none, if absent and there is no error)
  flags                    command-line flags
"""

import io
import json
import re
import tomllib
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from wpp_kernel.cli.arguments import exit_status

ROOT = Path(__file__).parents[2]
EXAMPLES = sorted((ROOT / "examples").glob("*.wpp"))


def load(language):
    return [
        pytest.param(case, id=case["name"])
        for path in sorted((ROOT / "tests/cases").glob(f"{language}*.toml"))
        for case in tomllib.loads(path.read_text(encoding="utf-8"))["case"]
    ]


def wpp(*arguments):
    """The command line, in this process: exit status, standard output and standard error."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = exit_status([str(argument) for argument in arguments])
    # Whether a run lasts long enough to say so depends on the machine.
    return status, out.getvalue(), re.sub(r"(?m)^Still running after .*\n", "", err.getvalue())


def verify(case, verb, path):
    path.write_text(case["source"], encoding="utf-8")
    status, out, _ = wpp(verb, path, "--json", *case.get("flags", []))
    result = json.loads(out)
    errors = [d for d in result["diagnostics"] if d["severity"] == "error"]
    warnings = {d["code"] for d in result["diagnostics"] if d["severity"] == "warning"}
    assert [d["code"] for d in errors] == ([case["error"]] if "error" in case else []), errors
    assert (status, result["ok"]) == ((1, False) if errors else (0, True))
    if "warnings" in case or not errors:
        assert warnings == set(case.get("warnings", []))
    for key in {"line", "column"} & set(case):
        assert errors[0][key] == case[key]
    if "message" in case:
        assert case["message"] in errors[0]["message"]
    for key in {"value", "output"} & set(case):
        assert result[key] == case[key]
    for key in {"memory", "types", "heap"} & set(case):
        assert {name: result[key].get(name) for name in case[key]} == case[key]
    if "rules" in case and verb == "trace":
        assert [step["rule"] for step in result["steps"]] == case["rules"]
