"""The one way into every language: the work on one cell or file."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable
from typing import Generic, Protocol, TypeVar

from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error, headline
from wpp.common.guard.task import Task
from wpp.common.shapes.derivation import SILENT, Proof, Recorder
from wpp.common.shapes.table import Table
from wpp.common.shapes.view import Shape, Shown, View
from wpp.common.text.source import Source

S = TypeVar("S")


class Results(Protocol):
    """The fields of the JSON."""

    @property
    def value(self) -> str | None: ...
    @property
    def types(self) -> dict[str, str]: ...
    @property
    def memory(self) -> dict[str, str]: ...
    @property
    def heap(self) -> dict[str, str]: ...


class Cell(Task, ABC, Generic[S]):
    """`state` starts as what earlier cells left, or None, and ends as what this one leaves.

    `views` are those that will be asked for. After a failure, they and `output` hold what there
    was up to it.
    """

    # Matches string literals, whose text is not cleaned, and comments, which may hold quotes.
    verbatim = ""
    # The views that `draw` gives without running the program.
    static_views: Collection[str] = ()
    bounded_proof = True

    def __init__(
        self,
        source: Source,
        state: S | None = None,
        views: Collection[str] = (),
        *,
        width: int = limits.SCREEN_CHARACTERS,
        unchecked: bool = False,
        timeout: float | None = None,
        alive: Callable[[int], None] | None = None,
    ) -> None:
        super().__init__(source.keeping(self.verbatim) if self.verbatim else source, timeout, alive)
        self.state, self.views, self.width, self.unchecked = state, views, width, unchecked
        self.proof: Recorder = SILENT
        if "derivation" in views:
            self.proof = Proof(bounded=self.bounded_proof)
        self.output: list[str] = []

    @abstractmethod
    def check(self) -> None:
        """Parses, and checks what the language checks."""

    @abstractmethod
    def evaluate(self) -> None:
        """After `check`. Sets the `state` for the next cell."""

    @abstractmethod
    def results(self) -> Results:
        """What was found, for programs."""

    @abstractmethod
    def listing(self) -> Iterable[str]:
        """What was found, for people: the whole state, and then the value."""

    @abstractmethod
    def changes(self) -> tuple[list[str], str | None]:
        """What a notebook shows: what the cell declared or changed, and its value."""

    @abstractmethod
    def has_views_after(self, failure: WppError) -> bool:
        """Is there something to draw, and the time and memory to draw it?"""

    def view(self, name: str) -> Shown | None:
        """A shape to draw or a text to show, for one of the language's views."""
        return self.proof.derivation if isinstance(self.proof, Proof) else None

    def has_value(self, written: str) -> tuple[bool, str]:
        """Runs the source as an expression. Has it the value that is written, and which has it?"""
        raise error("usage", self.source.start, "this language gives its expressions no values")

    def restore_built_in_types(self) -> None:
        """For a test: the names of the language's own types mean those, whatever was declared."""

    def has_type(self, written: str) -> tuple[bool, str]:
        """Checks the source as an expression. Has it the type that is written, and which has it?"""
        raise error("usage", self.source.start, "this language has no types")

    def attempt(self, *, only_check: bool = False) -> WppError | None:
        """The error is returned, since output and pictures are shown before it."""

        def work() -> None:
            self.check()
            if not only_check:
                self.evaluate()

        try:
            self.do(work)
        except WppError as failure:
            if not self.has_views_after(failure):
                self.views = ()
            elif isinstance(self.proof, Proof):
                self.proof.fail(headline(failure))
            return failure
        return None

    def draw(self, deliver: Callable[[Shape], None], *, must_draw: bool) -> str | None:
        """Does the work that its one view needs. Gives the text, if there is no picture."""
        (name,) = self.views
        failure = self.attempt(only_check=name in self.static_views)

        def work() -> str | None:
            shown = self.view(name) if self.views else None
            assert not isinstance(shown, Table)
            return View.of(shown, failure).deliver(deliver, must_draw=must_draw)

        # A failure carries the warnings already.
        return (Task(self.source) if failure else self).do(work)
