"""`%%expect`: tests in a state of their own, which a student cannot bend, and their points."""

from collections.abc import Callable
from statistics import fmean
from typing import NamedTuple

from wpp.cells.invocation import Invocation, invoke, pieces
from wpp.cells.workspace import Workspace
from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, headline
from wpp.common.text.printing import cut
from wpp.common.text.source import Source
from wpp.exercises import USAGES, phrases
from wpp.exercises.homework import expectations


class Report(NamedTuple):
    """A line for each test. With points there is a `score`, and without, perhaps a `failure`."""

    lines: list[str]
    failure: WppError | None = None
    score: str | None = None


def run_tests(
    workspace: Workspace,
    call: Invocation,
    timeout: float | None,
    alive: Callable[[int], None] | None,
) -> Report:
    points = call.positive("--points", 1) if "--points" in call.options else None
    if points is not None and points > limits.POINTS:
        raise call.misuse(f"`--points` is at most {limits.POINTS:,}")
    language = expectations.language_of(call)
    timeout = call.positive("--timeout", timeout or limits.EXPECT_SECONDS)
    parts = list(pieces(call.source.text, call.source.first_line))
    if {part.magic for part in parts} - {""} != {"%expect"}:
        raise call.misuse("it takes lines of `%expect`, with code above them, and no other magic")
    own, lines, shares = workspace.copy(), list[str](), list[float]()
    broken: WppError | None = None
    for magic, rest, text, line in parts:
        share, failure = 0.0, broken
        try:
            if magic and not broken:
                test = invoke(USAGES[magic], rest, text, line)
                if "--in" in call.options:
                    test.options.setdefault("--in", call.options["--in"])
                share, failure = expectations.try_out(own, test, timeout, alive, again=True)
            elif not broken:
                source = Source(text or "", first_line=line)
                code = phrases.stripped(source.whole)
                with expectations.as_wrong_answer(code, "expected the test's code to run"):
                    cell = language.cell(source, own.states.get(language.name), timeout=timeout)
                    cell.restore_built_in_types()
                    own.complete(language.name, cell)
        except WppError as problem:
            if problem.code == "interrupted":
                raise
            failure, broken = problem, broken if magic else problem
        if failure and points is None:
            return Report(lines, failure)
        if magic:
            shares.append(share)
            said = cut(" ".join(rest.split()), 100)
            lines.append(f"✗ {said}\n    {headline(failure)}" if failure else f"✓ {said}")
    return Report(lines, score=None if points is None else _score(points, shares))


def _score(points: float, shares: list[float]) -> str:
    """Rounding never gives full marks to an answer that lacks something, or more than full."""
    hundredths, full = round(100 * points * fmean(shares)), int(100 * points + 1e-9)
    most = full if min(shares) == 1 else max(0, full - 1)
    return f"{min(hundredths, most) / 100:.2f}".rstrip("0").rstrip(".")
