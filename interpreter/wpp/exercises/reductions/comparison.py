"""Compares the term on one of the student's lines with configurations of the machine."""

from collections.abc import Collection

from wpp.common import limits
from wpp.dynamics.configuration import Configuration
from wpp.exercises import phrases
from wpp.exercises.reductions.addresses import Addresses
from wpp.exercises.reductions.configurations import outline, term_of
from wpp.exercises.reductions.lines import Line
from wpp.syntax import tree as t


class Comparison:
    """Within a call, the line may show the whole term, or any running call and what is in it."""

    def __init__(self, line: Line, addresses: Addresses, reassigned: Collection[str]) -> None:
        self.line, self.addresses, self._reassigned = line, addresses, reassigned
        # A much longer term cannot be this one, and to print it could take long.
        self._longest = limits.ANSWER_CHARACTERS if line.skips else 8 * len(line.text) + 2_000
        self.characters_read = 0
        self._calls: int | None = None
        match line.term:
            case t.Cell(phrases.Frame() as call, None):
                self._calls = sum(isinstance(node, phrases.Frame) for node in t.walk(call))

    def seen(self, configuration: Configuration) -> t.Node | None:
        """Its term, as the student would write it."""
        term = term_of(configuration, self._calls, self._longest)
        # A term that is too long is not parsed, and to find that out is much quicker.
        self.characters_read += len(term.span.source.text) if term else self._longest // 4
        return term

    def agrees(self, configuration: Configuration, *, keep: bool = False) -> bool:
        """If so, it may `keep` the names that the line gives to fresh addresses."""
        if self.line.term is None or (true := self.seen(configuration)) is None:
            return False
        declared = {item.name.text for item in t.commands(true) if isinstance(item, t.Decl)}
        written = {
            item.name.text for item in t.commands(self.line.term) if isinstance(item, t.Decl)
        }
        assigned = {name for name in written - declared if name in self._reassigned}
        return self.addresses.agree(outline(self.line.term, assigned), outline(true), keep=keep)
