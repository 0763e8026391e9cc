"""What a companion language gives the front ends: one class, for the work on one cell or file."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection
from typing import Generic, TypeVar

from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error, headline
from wpp.common.guard.task import Task
from wpp.common.shapes.derivation import SILENT, Proof, Recorder
from wpp.common.shapes.view import Shape
from wpp.common.text.source import Source, Span

S = TypeVar("S")


class Cell(Task, ABC, Generic[S]):
    """`state` starts as what earlier cells left, or None, and is never changed in place.

    After a failure, `output` and the views hold what there was up to it. `running` is
    the phrase to blame if the run is stopped.
    """

    # Matches string literals, whose text is not cleaned, and comments, which may hold quotes.
    verbatim = "(?!)"

    def __init__(
        self,
        source: Source,
        state: S | None = None,
        views: Collection[str] = (),
        width: int = limits.SCREEN_CHARACTERS,
        timeout: float | None = None,
        alive: Callable[[int], None] | None = None,
    ) -> None:
        super().__init__(source.keeping(self.verbatim), timeout, alive)
        self.state, self.views, self.width = state, views, width
        self.proof: Recorder = Proof(bounded=True) if "derivation" in views else SILENT
        self.value: str | None = None
        self.output: list[str] = []
        self.types: dict[str, str] = {}
        self.memory: dict[str, str] = {}
        self.heap: dict[str, str] = {}
        self.declared: list[str] = []
        self.value_is_shown = False  # among `declared`, so that people need not see it again
        self.running = self.source.start
        self.guard.locate = lambda _: self.running

    @abstractmethod
    def check(self) -> None:
        """Parses, and checks what the language checks."""

    @abstractmethod
    def evaluate(self) -> None:
        """After `check`. Sets the results, cut to `width`, and the `state` for the next cell."""

    def view(self, name: str) -> Shape | str | None:
        """A shape to draw or a text to show, for one of the language's views."""
        return self.proof.derivation if isinstance(self.proof, Proof) else None

    def attempt(self, *, only_check: bool = False) -> WppError | None:
        """The error is returned, since output and pictures are shown before it."""

        def work() -> None:
            self.check()
            if not only_check:
                self.evaluate()

        try:
            self.do(work)
        except WppError as failure:
            full = isinstance(self.proof, Proof) and self.proof.room < 0
            if not full and failure.code in (
                "interrupted",
                "limit",
                "syntax",
                "encoding",
                "unsupported",
            ):
                self.views = ()  # Stop must answer at once; or there is no memory, or no tree
            elif isinstance(self.proof, Proof):
                self.proof.fail(headline(failure))
            return failure
        return None

    def print(self, line: str, span: Span) -> None:
        if len(self.output) == limits.OUTPUT_LINES:
            raise error(
                "limit", span, f"the output is past its limit, {limits.OUTPUT_LINES:,} lines"
            )
        self.output.append(line)
