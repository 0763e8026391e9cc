"""What a decision tree says about its `case`: missing patterns, and arms that are never taken."""

from collections.abc import Callable, Sequence
from itertools import islice

from wpp.common.errors.diagnostics import Diagnostic, diagnostic, error
from wpp.common.errors.wording import series
from wpp.common.patterns.decisions import Match, Pattern
from wpp.common.text.source import Span


def require_coverage(match: Match, case: Span, show: Callable[[Pattern], str]) -> None:
    if missing := [f"`{show(pattern)}`" for pattern in islice(match.missing(), 5)]:
        others = missing[1:4] + ["more"] * (len(missing) > 4)
        raise error(
            "non-exhaustive",
            case,
            f"this `case` has no arm for {missing[0]}",
            f"It also misses {series(others)}." if others else "",
            "Add arms for what is missing. A last arm with `_` takes all the rest.",
        )


def unreachable_arms(match: Match, patterns: Sequence[Span], hint: str = "") -> list[Diagnostic]:
    why = "can never be taken: the arms before it match all that it matches"
    return [
        diagnostic("warning", "unreachable-arm", patterns[arm], f"arm {arm + 1} {why}", hint)
        for arm in match.unreachable
    ]
