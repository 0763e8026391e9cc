"""The derivations that change at every step. The browser sets them, so that premises can unfold.

A line is text and names, and a name is its letter and its meaning: the browser numbers them. A
step is its line, its rule, its premises, and a mark.
"""

from collections.abc import Collection
from itertools import groupby, islice

from wpp.common.shapes.derivation import Context, Derivation, Statement
from wpp.common.text.naming import Phrase, Shortener, in_full
from wpp.common.text.printing import cut
from wpp.dynamics.heap import Heap
from wpp.statics.types import TypePrinter
from wpp_kernel.explorer.packing import Packable

_DEPTH = 40
_PREMISES = 40
_STEPS = 400
_ENTRIES = 40
_ADDRESSES = 200
_REMEMBERED = 50_000


class Proofs:
    """Of earlier cells' variables, a context lists only those that this one `mentions`."""

    def __init__(self, mentions: Collection[str]) -> None:
        self._mentions, self._shortener = mentions, Shortener()
        self._steps: dict[Derivation, Packable] = {}
        self._contexts: dict[int, tuple[Context, str]] = {}

    def __call__(self, derivation: Derivation | None, redex: object = None) -> Packable:
        if len(self._steps) > _REMEMBERED:
            self._steps, self._contexts = {}, {}
        self._room, self._redex = _STEPS, redex
        return self._step(derivation, _DEPTH) if derivation else None

    def _step(self, node: Derivation, depth: int) -> Packable:
        conclusion = node.conclusion
        about = getattr(conclusion, "expr", None) or getattr(conclusion, "phrase", None)
        if is_redex := about is not None and about is self._redex:
            self._redex = None  # an unrolled loop has the same phrase again, further right
        elif node in self._steps:
            return self._steps[node]
        self._room -= 1
        statement, premises = conclusion.statement(), node.premises
        is_cut = depth == 0 or (self._room < 0 and node.finished) or len(premises) > _PREMISES
        above = () if is_cut else tuple([self._step(p, depth - 1) for p in premises])
        mark = (
            "✗" + node.failure.replace("`", "")
            if node.failure
            else "cut" * bool(is_cut and premises)
        )
        if is_redex and not mark:
            mark = "redex"
        step = self._line(statement), node.rule, above, mark or "routine" * statement.routine
        # What lies around the redex is new at each step, and the rest is met again and again.
        if not mark and all(premise in self._steps for premise in premises):
            self._steps[node] = step
        return step

    def _line(self, statement: Statement) -> Packable:
        line: list[Packable] = []
        if statement.context is not None:
            line += [("Γ", self._context(statement.context)), " ⊢ "]
        for is_text, pieces in groupby(
            self._shortener.shortened(statement.line), lambda p: isinstance(p, str)
        ):
            if is_text:
                line.append("".join(map(str, pieces)))
            else:
                line += (self._name(piece) for piece in pieces if isinstance(piece, Phrase))
        return tuple(line)

    def _name(self, phrase: Phrase) -> Packable:
        return phrase.letter or "e", self._shortener.meaning(phrase)

    def _context(self, context: Context) -> str:
        if context.key not in self._contexts:
            entries: list[str] = []
            at: Context | None = context
            while at is not None and len(entries) <= _ENTRIES:
                added = at.added()
                shown = [x for x in added if at.parent is not None or x in self._mentions]
                written = [cut(in_full(at.entry(x)), 200) for x in islice(shown, _ENTRIES)]
                entries[:0], at = written + ["…"] * (len(written) < len(added)), at.parent
            self._contexts[context.key] = context, ", ".join(["…"] * bool(at) + entries) or "∅"
        return self._contexts[context.key][1]


def sigma(heap: Heap, printer: TypePrinter) -> str:
    """Σ, with neighbours of one type together. Of a large heap, only the newest cells."""
    addresses = range(max(1, heap.last + 1 - _ADDRESSES), heap.last + 1)
    entries = ["…"] * (addresses.start > 1)
    for type_, run in groupby(addresses, heap.type_at):
        first, *others = (f"@{address}" for address in run)
        cells = f"{first} to {others[-1]}" if len(others) > 1 else ", ".join([first, *others])
        entries.append(f"{cells} : {printer.show(type_, 200) if type_ else '?'}")
    return ";  ".join(entries) or "∅"
