"""How much of the checker's own derivation an unfinished answer has."""

from collections import defaultdict, deque
from collections.abc import Hashable

from wpp.cells.job import State
from wpp.common.errors.diagnostics import WppError
from wpp.common.shapes.derivation import RIGHT, Derivation, Proof
from wpp.exercises.derivations.bars import split_like
from wpp.exercises.derivations.judgements import Line, alike, spelled
from wpp.exercises.derivations.marker import Marked
from wpp.exercises.derivations.premises import Premise
from wpp.statics.commands import CommandChecker
from wpp.statics.environment import Context
from wpp.statics.judgements import HasType, Subtype, WellFormed
from wpp.statics.subtyping import NotSubtypeError, Subtyping
from wpp.statics.types import Type
from wpp.syntax import tree as t


class _Regrouping(CommandChecker):
    """Splits each sequence where the answer does, since any `;` is as good as the first."""

    def __init__(self, state: State, proof: Proof, answer: Marked) -> None:
        super().__init__(state.environment, proof, [], None)
        self.sigma = state.heap.type_at
        self._sequences = defaultdict[str, deque[Line]](deque)
        for line in (marked.own.line for marked in answer.walk()):
            if isinstance(line.phrase, t.Seq) and line.premises:
                self._sequences[line.spelling].append(line)

    def command(self, context: Context, command: t.Command) -> Context:
        if isinstance(command, t.Seq) and (lines := self._sequences[spelled(command)]):
            command = split_like(command, lines.popleft().premises)
        return super().command(context, command)


def bars_right(state: State, goal: Premise, answer: Marked) -> tuple[int, int]:
    """How many of the checker's bars the answer has right, and how many there are.

    Each line counts once. A premise that may be left out counts with the bar below it.
    """
    if (derivation := _derivation(state, goal, answer)) is None:
        return 0, 1
    unused = defaultdict[Hashable, list[Line]](list)
    for line in (marked.own.line for marked in answer.walk() if marked.verdict == RIGHT):
        unused[line.kind, line.spelling].append(line)
    right = total = 0
    todo = [(derivation, False)]
    while todo:
        node, is_excused = todo.pop()
        is_right = _take(unused, node) or is_excused
        right, total = right + is_right, total + 1
        for premise in node.premises:
            todo.append((premise, is_excused or (is_right and _may_be_left_out(premise, node))))
    return right, total


def _derivation(state: State, goal: Premise, answer: Marked) -> Derivation | None:
    line, proof = goal.line, Proof()
    checker = _Regrouping(state, proof, answer)
    try:
        if line.kind == "⪯":
            Subtyping(state.environment.printer, proof).prove(*line.types)
        elif line.kind == "twf":
            checker.well_formed(line.phrase)
        elif line.kind == "cwf":
            checker.function = line.function(state.environment)
            checker.command(goal.context, line.phrase)
        else:
            checker.value(goal.context, line.phrase)
    except (WppError, NotSubtypeError):
        return None
    return proof.derivation


def _take(unused: dict[Hashable, list[Line]], node: Derivation) -> bool:
    types: tuple[Type, ...] = ()
    match node.conclusion:
        case HasType(_, expr, type_) if type_ is not None:
            kind, spelling, types = ":", spelled(expr), (type_,)
        case Subtype(_, sub, sup):
            kind, spelling, types = "⪯", "", (sub, sup)
        case WellFormed(form, _, phrase):
            kind, spelling = form, spelled(phrase)
    lines = unused.get((kind, spelling), [])
    for index in reversed(range(len(lines))):
        pairs = zip(lines[index].types, types, strict=True)
        if all(alike(written, true, unfolding=kind == ":") for written, true in pairs):
            del lines[index]
            return True
    return False


def _may_be_left_out(premise: Derivation, below: Derivation) -> bool:
    if not isinstance(fit := premise.conclusion, Subtype):
        return False
    if isinstance(below.conclusion, Subtype):
        return fit.sub is fit.sup
    return alike(fit.sub, fit.sup, unfolding=True)
