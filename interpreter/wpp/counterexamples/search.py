"""The search. It knows nothing of the change: it only asks the changed checker, and runs."""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from wpp.common.errors.diagnostics import WppError
from wpp.counterexamples.changes import Rules
from wpp.counterexamples.trials import checked, gets_stuck
from wpp.generating.careless import CarelessGenerator
from wpp.generating.shrinking import shrunk, size
from wpp.generating.trees import cell_of, plainly_named
from wpp.statics.environment import Environment
from wpp.syntax import tree as t
from wpp.syntax.printer import show

_STEPS = 150
# Shrinking can end in a needless corner, so the smallest of a few is taken.
_FINDS, _FURTHER = 2, 60


class Found(NamedTuple):
    """`program` is None if none of those that were `tried` got stuck."""

    program: str | None
    tried: int


def search(rules: Rules, seed: int, most: float) -> Found:
    """Among at `most` so many programs. No clock has a say, so one seed gives one result."""

    def check(environment: Environment, item: t.Item) -> Environment:
        return checked(rules, t.Cell(item, None), environment).environment

    goes_wrong = _goes_wrong(rules)
    finds: list[t.Cell] = []
    first = 0
    for tried in count(1):
        cell = cell_of(CarelessGenerator(seed * 2**32 + tried, check).program())
        if cell and gets_stuck(cell, _STEPS) and goes_wrong(cell):
            finds.append(shrunk(cell, goes_wrong))
            first = first or tried
        if finds and (len(finds) == _FINDS or tried == first + _FURTHER):
            break
        if not finds and tried >= most:
            return Found(None, tried)
    items = t.items(plainly_named(min(finds, key=size)))
    return Found(";\n".join(show(t.Cell(item, None)) for item in items), first)


def _goes_wrong(rules: Rules) -> Callable[[t.Cell], bool]:
    def goes_wrong(cell: t.Cell) -> bool:
        try:
            checked(rules, cell)
        except WppError:
            return False
        return gets_stuck(cell, _STEPS)

    return goes_wrong
