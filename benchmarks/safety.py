"""How long `%safety` takes to refute each unsound change."""

from collections.abc import Iterator
from functools import partial
from statistics import median

from measure import Row, seconds
from wpp import WppError
from wpp.common import limits
from wpp.common.guard.task import room
from wpp.counterexamples import changes
from wpp.counterexamples.search import search


def refute(rules: changes.Rules) -> None:
    with room():
        assert (
            search(rules, 0, limits.SEARCH_SECONDS * limits.PROGRAMS_A_SECOND).program is not None
        )


def unsound() -> Iterator[tuple[str, changes.Rules]]:
    yield "", changes.read("")
    for change in changes.every_change():
        is_safe = change.verb == "both" or "twf" in change.premise or change.rule == "W-Name"
        try:
            if not is_safe:
                yield str(change), changes.read(str(change))
        except WppError:
            continue


def rows() -> Iterator[Row]:
    times = {name: 1000 * seconds(partial(refute, rules)) for name, rules in unsound()}
    for name, time in times.items():
        yield Row(f"`{f'%safety {name}'.strip()}`", time, 5000, " ms")
    yield Row(
        f"`%safety`, the median of {len(times)} unsound systems", median(times.values()), 500, " ms"
    )
    yield Row("`%safety`, the slowest of them", max(times.values()), 5000, " ms")
