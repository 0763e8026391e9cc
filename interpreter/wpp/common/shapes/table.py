"""Rows of text under headings, such as the steps of an inference."""

from collections.abc import Sequence
from typing import NamedTuple


class Table(NamedTuple):
    """A cell may have several lines. A row with a single cell is the title of those below it."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    ending: str = ""
