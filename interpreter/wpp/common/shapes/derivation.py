"""Proof trees, and the recorder that a checker tells what it is proving."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from math import inf
from typing import Any, NamedTuple, Protocol

from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.text.naming import Line, Phrase, in_full
from wpp.common.text.source import NOWHERE


class Context(Protocol):
    """What stands left of ⊢: an earlier context, or none, and some more variables."""

    @property
    def parent(self) -> "Context | None": ...

    @property
    def key(self) -> int:
        """The same for contexts that are the same."""

    def added(self) -> Sequence[str]:
        """The names that this context adds to its parent."""

    def entry(self, name: str) -> Line:
        """One of them, as in `x : int`."""


# In the text of a statement, this stands for the name of its context.
SAME_CONTEXT = "\0"


class Stage(Protocol):
    """A store as it was at one moment of a run."""

    @property
    def name(self) -> str: ...

    def meaning(self, defined: Collection[str]) -> str:
        """What it holds. It may be said by how it differs from a stage that is `defined`."""


class Threaded(NamedTuple):
    """A judgement's line as it stands between the stores that it finds and those that it leaves."""

    before: Sequence[Stage]
    line: Line
    after: Sequence[Stage]


class Statement(NamedTuple):
    """A judgement, ready to print. `reads` is the variable that it looks up in its context.

    The proof of a `routine` one is beside the point, unless it uses one of the `notable` rules.
    A picture that shows everything writes the judgement as it is `threaded`.
    """

    context: Context | None
    line: Line
    reads: str | None = None
    routine: bool = False
    notable: Collection[str] = ()
    threaded: Threaded | None = None

    @property
    def text(self) -> str:
        return in_full(self.line)


class Judgement(Protocol):
    def statement(self) -> Statement:
        """Made on demand: most of a large proof is never shown."""


class Claim:
    """A side condition, or any judgement that needs no context."""

    def __init__(self, *line: str | Phrase) -> None:
        self.line = line

    def statement(self) -> Statement:
        return Statement(None, self.line)


RIGHT, OPEN = "✓", "?"


@dataclass(eq=False, slots=True)
class Derivation:
    """`premises` over `conclusion`, by `rule`. Premises may be shared.

    In a failed proof, one node has a `failure`, and those below it are not `finished`.
    In a coinductive one, a leaf that `assumes` a goal below it closes the proof.
    In a student's, a step that does not fail has the `verdict` RIGHT or OPEN.
    """

    conclusion: Judgement
    rule: str = ""
    premises: list["Derivation"] = field(default_factory=list)
    finished: bool = False
    failure: str = ""
    assumes: "Derivation | None" = None
    verdict: str = ""


class Section(NamedTuple):
    """A part of a rule sheet."""

    title: str
    note: str
    rules: list[Derivation]


class Recorder:
    """Ignores all that it is told, so that an ordinary check builds no proof."""

    def goal(self, judgement: Callable[..., Judgement], *parts: Any) -> Derivation | None:
        """Starts on `judgement(*parts)`, as the next premise of the current goal."""
        return None

    def by(self, rule: str, assumes: Derivation | None = None) -> None:
        """Names the rule for the current goal."""

    def proved(self, **found: Any) -> Derivation | None:
        """Ends the current goal. `found` is what the proof inferred, such as a type."""
        return None

    def reuse(self, premise: Derivation | None) -> None:
        """Adds a premise that was proved before."""

    def latest(self) -> Derivation | None:
        """The goal that was just proved."""
        return None

    def hence(self, rule: str, judgement: Callable[..., Judgement], *parts: Any) -> None:
        """Concludes `judgement(*parts)` from the goal that was just proved, and from no other."""

    def condition(self, *line: str | Phrase) -> None:
        """Starts on a side condition that is about to fail."""
        self.goal(Claim, *line)

    @contextmanager
    def requiring(self, text: str) -> Iterator[None]:
        """A side condition that the proof shows only if the block fails."""
        try:
            yield
        except WppError:
            self.condition(text)
            raise


class Proof(Recorder):
    """Builds the derivation. If an error interrupts it, the current goal is the one that failed."""

    def __init__(self, *, bounded: bool = False) -> None:
        self._open = [Derivation(Claim(""))]
        self.room = limits.PROOF_STEPS if bounded else inf

    def goal(self, judgement: Callable[..., Judgement], *parts: Any) -> Derivation:
        self.room -= 1
        if self.room < 0:
            raise error(
                "limit", NOWHERE, f"the derivation is past its limit, {limits.PROOF_STEPS:,} steps"
            )
        node = Derivation(judgement(*parts))
        self._open[-1].premises.append(node)
        self._open.append(node)
        return node

    def by(self, rule: str, assumes: Derivation | None = None) -> None:
        self._open[-1].rule, self._open[-1].assumes = rule, assumes

    def proved(self, **found: Any) -> Derivation:
        node = self._open.pop()
        node.finished = True
        for name, value in found.items():
            setattr(node.conclusion, name, value)
        return node

    def reuse(self, premise: Derivation | None) -> None:
        if premise is not None:
            self._open[-1].premises.append(premise)

    def hence(self, rule: str, judgement: Callable[..., Judgement], *parts: Any) -> None:
        premises = self._open[-1].premises
        premises[-1] = Derivation(judgement(*parts), rule, [premises[-1]], finished=True)

    def latest(self) -> Derivation:
        return self._open[-1].premises[-1]

    def bookmark(self) -> list[Derivation]:
        return list(self._open)

    @contextmanager
    def reopened(self, bookmark: list[Derivation]) -> Iterator[None]:
        """Goes back to a goal that was set aside. If the block fails, that is where it stays."""
        outer, self._open = self._open, list(bookmark)
        closed = [node for node in bookmark if node.finished]
        for node in closed:
            node.finished = False
        yield
        for node in closed:
            node.finished = True
        self._open = outer

    def fail(self, reason: str) -> None:
        self._open[-1].failure = reason

    @property
    def derivation(self) -> Derivation | None:
        return next(iter(self._open[0].premises), None)


SILENT = Recorder()
