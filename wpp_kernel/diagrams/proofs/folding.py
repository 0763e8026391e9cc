"""What a picture of a derivation shows: which steps, and the names of contexts and long phrases."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from wpp.common import limits
from wpp.common.errors.wording import count
from wpp.common.shapes.derivation import (
    SAME_CONTEXT,
    Context,
    Derivation,
    Stage,
    Statement,
    Threaded,
)
from wpp.common.text.naming import DEFINITIONS, Names, numbered

_PATH_ENDS = 12
_PREMISES = 40
_LEGEND_ENTRIES = 40


@dataclass(eq=False)
class Inference:
    """A step as it is drawn. One with something `left_out` above it has a dotted bar.

    With no `rule` it has no bar: it is a side condition, or its proof is routine.
    """

    statement: Statement
    rule: str = ""
    premises: list["Inference"] = field(default_factory=list)
    failure: str = ""
    left_out: str = ""
    mark: str = ""
    verdict: str = ""
    text: str = ""

    def walk(self) -> Iterator["Inference"]:
        todo = [self]
        while todo:
            yield (inference := todo.pop())
            todo += reversed(inference.premises)


class FoldedProof:
    """`legend` defines the names that it uses, and `notes` say what is marked or left out.

    It shows about `most` steps, and none that is more than `depth` bars above the conclusion.
    """

    def __init__(
        self,
        derivation: Derivation,
        *,
        every_step: bool = False,
        depth: int | None = None,
        most: int = limits.PICTURE_NODES,
    ) -> None:
        self._depth, self._most, self._causes = depth, most, dict[str, None]()
        self._shown: list[tuple[Derivation, Inference]] = []
        self._every_step = every_step
        self._routine: set[Derivation] = set()
        self.root = self._fold(derivation)
        self.legend = self._write(names := Names())
        if names.clashes:
            self.legend = self._write(Names(names.clashes))
        self.notes = list(self._mark_assumptions())
        if self._routine:
            self.notes.append("A premise with no bar has a routine proof, which --all draws.")
        hidden = _distinct(derivation) - self._routine - {node for node, _ in self._shown}
        if hidden:
            causes = " and ".join(self._causes) or f"to about {most:,} steps"
            self.notes.append(f"Folded {causes}. Not shown: {count(len(hidden), 'step')}.")

    def _show(self, node: Derivation) -> Inference:
        statement = node.conclusion.statement()
        shown = Inference(statement, node.rule, [], node.failure, verdict=node.verdict)
        self._shown.append((node, shown))
        return shown

    def _folds(self, node: Derivation, shown: Inference, below: Inference) -> bool:
        """Within a side proof that is drawn, all is drawn."""
        statement = shown.statement
        if self._every_step or not (node.finished and statement.routine) or below.statement.routine:
            return False
        steps = _distinct(node)
        if any(step.rule in statement.notable for step in steps):
            return False
        self._routine |= steps
        shown.rule = ""
        return True

    def _fold(self, derivation: Derivation) -> Inference:
        """Shows the way to a failure, and then whatever is nearest to the conclusion."""
        path = [derivation]
        while unfinished := [premise for premise in path[-1].premises if not premise.finished]:
            path.append(unfinished[0])
        if self._depth is not None:
            del path[self._depth + 1 :]
        root, too_large = self._show(derivation), f"to about {self._most:,} steps"
        waiting, room = deque([(derivation, root, 0)]), self._most - 1
        while waiting:
            node, shown, depth = waiting.popleft()
            premises = node.premises
            if premises and depth == self._depth:
                self._fold_above(node, shown, f"at depth {depth:,}")
                continue
            if node.finished and premises and min(len(premises), _PREMISES) > room:
                self._fold_above(node, shown, too_large)
                continue
            if depth == _PATH_ENDS < len(path) - 2 * _PATH_ENDS and node is path[depth]:
                premises, shown.left_out = [path[-_PATH_ENDS]], "⋮"
                depth, self._causes[too_large] = len(path) - _PATH_ENDS - 1, None
            kept = premises
            if len(premises) > _PREMISES:
                later = premises[_PREMISES - 2 :]
                kept = [
                    *premises[: _PREMISES - 2],
                    next((p for p in later if not p.finished), later[-1]),
                ]
            shown.premises = [self._show(premise) for premise in kept]
            room -= len(kept)
            for premise, inner in zip(kept, shown.premises, strict=True):
                if not self._folds(premise, inner, shown):
                    add = waiting.append if premise.finished else waiting.appendleft
                    add((premise, inner, depth + 1))
            if len(kept) < len(premises):
                self._causes[too_large] = None
                rest = f"… {len(premises) - len(kept):,} more premises …"
                shown.premises.insert(-1, Inference(Statement(None, [rest])))
        return root

    def _fold_above(self, node: Derivation, shown: Inference, cause: str) -> None:
        """A failure is never hidden: the bar that folds it stands for it."""
        self._causes[cause] = None
        shown.left_out = f"⋮ {count(len(_distinct(node)) - 1, 'step')}"
        above = node
        while not above.failure and (failing := [p for p in above.premises if not p.finished]):
            above = failing[0]
        if above.failure and above is not node:
            shown.failure, shown.verdict = f"In the folded part: {above.failure}", ""

    def _write(self, names: Names) -> list[str]:
        """Gives each step its text, and returns the legend."""
        contexts = _Contexts(names, {shown.statement.reads for _, shown in self._shown})
        stages: dict[str, Stage] = {}
        for shown in self.root.walk():
            context, threaded = shown.statement.context, shown.statement.threaded
            if not (threaded and self._every_step):
                threaded = Threaded((), shown.statement.line, ())
            stages |= {stage.name: stage for stage in (*threaded.before, *threaded.after)}
            shown.text = ", ".join([names.line(threaded.line), *(s.name for s in threaded.after)])
            if context is not None:
                name = contexts.name(context)
                left = ", ".join([name, *(stage.name for stage in threaded.before)])
                shown.text = f"{left} ⊢ {shown.text.replace(SAME_CONTEXT, name)}"
        letters = [name[0] for name in stages]
        in_order = sorted(stages, key=lambda name: (letters.index(name[0]), len(name), name))
        stores = [f"{name} = {stages[name].meaning(stages)}" for name in in_order]
        room = DEFINITIONS * self._most // limits.PICTURE_NODES
        return contexts.definitions + stores + names.definitions(room)

    def _mark_assumptions(self) -> Iterator[str]:
        marks: dict[Derivation, str] = {}
        for node, shown in self._shown:
            if node.assumes is not None:
                shown.mark = marks.setdefault(node.assumes, numbered("†", len(marks)))
        for node, shown in self._shown:
            shown.mark = marks.get(node, shown.mark)
        if marks:
            yield "† This goal recurs inside its own proof: there the recursive type closes it."


class _Contexts:
    """Of the variables from outside the proof, it lists only those that are `read`."""

    def __init__(self, names: Names, read: set[str | None]) -> None:
        self._phrases, self._read = names, read
        self._names: dict[int, str] = {}
        self._by_meaning: dict[str, str] = {}
        self.definitions: list[str] = []

    def name(self, context: Context) -> str:
        if context.key not in self._names:
            meaning, name = self._meaning(context), numbered("Γ", len(self.definitions))
            # Contexts that are equal share a name. Where text is cut, that cannot be known.
            if "…" in meaning or self._by_meaning.setdefault(meaning, name) == name:
                self.definitions.append(f"{name} = {meaning}")
            self._names[context.key] = self._by_meaning.get(meaning, name)
        return self._names[context.key]

    def _meaning(self, context: Context) -> str:
        """What it adds to a context that has a name."""
        entries: list[str] = []
        at: Context | None = context
        hidden: set[str] = set()
        while at is not None and at.key not in self._names:
            if len(entries) > _LEGEND_ENTRIES:
                return ", ".join(["…", *entries])
            added = at.added()
            read = self._read - hidden
            shown = [x for x in added if at.parent is not None or x in read]
            hidden.update(added if at.parent is not None else ())
            written = [self._entry(at, name) for name in shown[:_LEGEND_ENTRIES]]
            entries[:0] = written + ["…"] * (len(written) < len(added))
            at = at.parent
        if entries == ["…"]:
            return "… (none of it is looked up here)"
        return ", ".join(([] if at is None else [self._names[at.key]]) + entries) or "∅"

    def _entry(self, context: Context, name: str) -> str:
        return self._phrases.line(context.entry(name))


def _distinct(derivation: Derivation) -> set[Derivation]:
    found, todo = {derivation}, [derivation]
    while todo:
        fresh = [premise for premise in todo.pop().premises if premise not in found]
        found.update(fresh)
        todo += fresh
    return found
