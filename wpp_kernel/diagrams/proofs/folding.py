"""What a picture of a derivation shows: which steps, and under which names their contexts go."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from wpp.common import limits
from wpp.common.errors.wording import count
from wpp.common.shapes.derivation import SAME_CONTEXT, Claim, Context, Derivation, Judgement

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_PATH_ENDS = 12
_PREMISES = 24
_LEGEND_ENTRIES = 12


def numbered(letter: str, number: int) -> str:
    return letter + str(number).translate(_SUBSCRIPTS) if number else letter


@dataclass(eq=False)
class Inference:
    """A step as it is drawn. One with something `left_out` above it has a dotted bar."""

    judgement: Judgement
    rule: str = ""
    premises: list["Inference"] = field(default_factory=list)
    failure: str = ""
    left_out: str = ""
    mark: str = ""


class FoldedProof:
    def __init__(self, derivation: Derivation) -> None:
        self._shown: list[tuple[Derivation, Inference]] = []
        self._names: dict[int, str] = {}
        self._legend: dict[str, tuple[str, str]] = {}
        self.root = self._fold(derivation)
        read = {node.conclusion.statement(1).reads for node, _ in self._shown}
        self._name_contexts(self.root, read)
        self.notes = [f"{name} = {meaning}" for name, meaning in self._legend.values()]
        self.notes += self._mark_assumptions()
        hidden = len(_distinct(derivation)) - len({node for node, _ in self._shown})
        if hidden:
            limit = f"Folded to about {limits.PICTURE_NODES} steps"
            self.notes.append(f"{limit}. Not shown: {count(hidden, 'step')}.")

    def text(self, inference: Inference, width: int) -> str:
        context, text, _ = inference.judgement.statement(width)
        if context is None:
            return text
        return f"{SAME_CONTEXT} ⊢ {text}".replace(SAME_CONTEXT, self._names[context.key])

    def _show(self, node: Derivation) -> Inference:
        self._shown.append((node, Inference(node.conclusion, node.rule, [], node.failure)))
        return self._shown[-1][1]

    def _fold(self, derivation: Derivation) -> Inference:
        """Shows the way to a failure, and then whatever is nearest to the conclusion."""
        path = [derivation]
        while unfinished := [premise for premise in path[-1].premises if not premise.finished]:
            path.append(unfinished[0])
        root = self._show(derivation)
        waiting, room = deque([(derivation, root, 0)]), limits.PICTURE_NODES - 1
        while waiting:
            node, shown, depth = waiting.popleft()
            premises = node.premises
            if not node.finished and depth == _PATH_ENDS < len(path) - 2 * _PATH_ENDS:
                premises, shown.left_out = [path[-_PATH_ENDS]], "⋮"
            elif node.finished and premises and min(len(premises), _PREMISES) > room:
                shown.left_out = f"⋮ {count(len(_distinct(node)) - 1, 'step')}"
                continue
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
                (waiting.append if premise.finished else waiting.appendleft)(
                    (premise, inner, depth + 1)
                )
            if len(kept) < len(premises):
                rest = Claim(f"… {len(premises) - len(kept):,} more premises …")
                shown.premises.insert(-1, Inference(rest))
        return root

    def _name_contexts(self, inference: Inference, read: set[str | None]) -> None:
        context = inference.judgement.statement(1).context
        if context is not None and context.key not in self._names:
            meaning, name = self._meaning(context, read), numbered("Γ", len(self._legend))
            # Contexts that are equal share a name. Where text is cut, that cannot be known.
            key = meaning if "…" not in meaning else name
            self._names[context.key] = self._legend.setdefault(key, (name, meaning))[0]
        for premise in inference.premises:
            self._name_contexts(premise, read)

    def _meaning(self, context: Context, read: set[str | None]) -> str:
        """What it adds to a context that has a name. Of outer variables, only those `read`."""
        entries: list[str] = []
        at: Context | None = context
        while at is not None and at.key not in self._names:
            if len(entries) > _LEGEND_ENTRIES:
                return ", ".join(["…", *entries])
            added = at.added()
            shown = [x for x in added if at.parent is not None or x in read][:_LEGEND_ENTRIES]
            entries[:0] = [at.entry(x, 60) for x in shown] + ["…"] * (len(shown) < len(added))
            at = at.parent
        if entries == ["…"]:
            return "… (none of it is used here)"
        return ", ".join(([] if at is None else [self._names[at.key]]) + entries) or "∅"

    def _mark_assumptions(self) -> Iterator[str]:
        marks: dict[Derivation, str] = {}
        for node, shown in self._shown:
            if node.assumes is not None:
                shown.mark = marks.setdefault(node.assumes, numbered("†", len(marks)))
        for node, shown in self._shown:
            shown.mark = marks.get(node, shown.mark)
        if marks:
            yield "† This goal recurs inside its own proof: there the recursive type closes it."


def _distinct(derivation: Derivation) -> set[Derivation]:
    found, todo = {derivation}, [derivation]
    while todo:
        fresh = [premise for premise in todo.pop().premises if premise not in found]
        found.update(fresh)
        todo += fresh
    return found
