"""All that a notebook's cells have left behind, in every language."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from wpp.cells.cell import Wpp
from wpp.cells.job import Outcome, State
from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.cell import Cell
from wpp.common.text.source import Source


class Workspace:
    """`states` has the state of each language's cells, by the language's name.

    `answers` has those to exercises. They stay even if their cell fails, since they earn points.
    """

    def __init__(self, state: State | None = None) -> None:
        self.reset(state)

    def reset(self, state: State | None = None) -> None:
        self.states = FrozenMap[Any]().set("wpp", Outcome.of_nothing(state or State.empty()))
        self.answers = FrozenMap[Any]()

    @property
    def last(self) -> Outcome:
        """Of the latest W++ cell."""
        outcome: Outcome = self.states["wpp"]
        return outcome

    @property
    def state(self) -> State:
        return self.last.after

    def copy(self) -> Workspace:
        other = Workspace(self.state._replace(heap=self.state.heap.copy()))
        other.states, other.answers = self.states.set("wpp", other.last), self.answers
        return other

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """If the block fails, or is interrupted, it has changed nothing."""
        saved, answers, heap = self.states, self.answers, self.state.heap
        try:
            yield
        except BaseException:
            self.states = saved
            if self.answers is not answers:  # `%reset` may have been undone
                self.answers = answers.updated(self.answers)
            heap.restore()
            raise

    def run(
        self,
        source: Source,
        *,
        only_check: bool = False,
        unchecked: bool = False,
        timeout: float | None = None,
    ) -> Outcome:
        """A W++ cell, with nothing to show."""
        cell = Wpp(source, self.last, unchecked=unchecked, timeout=timeout)
        self.complete("wpp", cell, only_check=only_check)
        return cell.outcome

    def complete(self, language: str, cell: Cell[Any], *, only_check: bool = False) -> None:
        """Does the work on a cell of any language, and keeps its state."""
        with self.transaction():
            if failure := cell.attempt(only_check=only_check):
                raise failure
            self.states = self.states.set(language, cell.state)
