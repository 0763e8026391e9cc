"""What the cells of all companions have in common."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any, TypeVar

from wpp.common import limits
from wpp.common.cell import Cell, Results
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import some
from wpp.common.shapes.derivation import Proof
from wpp.common.text.source import Span
from wpp.common.text.splitting import COMMENT

S = TypeVar("S")

# Stop must answer at once; or there is no memory, or no tree.
_NOTHING_TO_DRAW = ("interrupted", "limit", "syntax", "encoding", "unsupported")


class Companion(Cell[S]):
    """It sets its results as it goes, cut to `width`, and never changes a state in place.

    `running` is the phrase to blame if the run is stopped.
    """

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.value: str | None = None
        self.types: dict[str, str] = {}
        self.memory: dict[str, str] = {}
        self.heap: dict[str, str] = {}
        self.declared: list[str] = []
        self.value_is_shown = False  # among `declared`, so that people need not see it again
        self.running = self.source.start
        self.guard.locate = lambda _: self.running

    def results(self) -> Results:
        return self

    def listing(self) -> Iterable[str]:
        return self.declared + ([] if self.value is None or self.value_is_shown else [self.value])

    def changes(self) -> tuple[list[str], str | None]:
        lines = some(self.declared, len(self.declared), "line", limits.LISTED_OUTPUT)
        return lines, None if self.value_is_shown else self.value

    def has_value(self, written: str) -> tuple[bool, str]:
        value = self.value_of_expression()
        return self._tokens(value) == self._tokens(written), value

    def value_of_expression(self) -> str:
        self.check()
        self.evaluate()
        return self.value or ""

    def _tokens(self, value: str) -> list[object]:
        """Spaces, comments, the kind of quotes and the spelling of numbers make no difference."""
        tokens: list[object] = []
        pattern = rf"({self.verbatim or COMMENT})|([0-9]+(?:\.[0-9]+)?)|\w+|\S"
        for found in re.finditer(pattern, value):
            if found[2]:
                tokens.append(Decimal(found[2]))
            elif not found[1]:
                tokens.append(found[0])
            elif found[1][0] in "\"'":
                tokens.append(("string", re.sub(r"\\([\"'])", r"\1", found[1][1:-1])))
        return tokens

    def has_views_after(self, failure: WppError) -> bool:
        full = isinstance(self.proof, Proof) and self.proof.room < 0
        return full or failure.code not in _NOTHING_TO_DRAW

    def print(self, line: str, span: Span) -> None:
        if len(self.output) == limits.OUTPUT_LINES:
            raise error(
                "limit", span, f"the output is past its limit, {limits.OUTPUT_LINES:,} lines"
            )
        self.output.append(line)
