"""Rows of text under headings, such as the steps of an inference."""

from collections.abc import Sequence
from typing import NamedTuple

MARKS = "⟦", "⟧"


class Marked(NamedTuple):
    """A term in which the part that takes the next step is marked."""

    before: str
    redex: str
    after: str

    def __str__(self) -> str:
        return f"{self.before}{MARKS[0]}{self.redex}{MARKS[1]}{self.after}"


class Table(NamedTuple):
    """A cell may have several lines. A row with a single cell is the title of those below it."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str | Marked]]
    ending: str = ""
