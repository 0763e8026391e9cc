"""The relation ⪯, read coinductively, and least upper bounds."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from wpp.common.shapes.derivation import SILENT, Derivation, Recorder
from wpp.statics.judgements import Subtype
from wpp.statics.types import Named, Ptr, Sum, Tuple, Type, TypePrinter, components, unfold

_Pair = tuple[Type, Type]
_Premises = Iterable[tuple[str, Type, Type]]  # each with the part of the types that it is about

# Past this many goals, a recorded proof may lean on an assumption made in another branch, as an
# unrecorded one always does. That is as sound, and keeps tangled recursive types polynomial.
_TIDY_GOALS = 10_000


class NotSubtypeError(Exception):
    """The smallest parts that do not fit, and the `path` to them, innermost step first."""

    def __init__(self, sub: Type, sup: Type, lacking: str | None = None) -> None:
        self.sub, self.sup, self.lacking = sub, sup, lacking
        self.path: list[str] = []


def subtyping_rules(sub: Type, sup: Type) -> Iterator[tuple[str, _Premises]]:
    """Each rule whose conclusion has this form, with its premises. The first is as good as any."""
    if sub is sup:
        yield "S-Refl", []
    if isinstance(sub, Named):
        yield "S-NameL", [("", sub.definition, sup)]
    if isinstance(sup, Named):
        yield "S-NameR", [("", sub, sup.definition)]
    match sub, sup:
        case Ptr(a), Ptr(b):
            yield "S-Ptr", [("what the pointer points to", a, b)]
        case Tuple(these), Tuple(those) if len(these) == len(those):
            pairs = enumerate(zip(these, those, strict=True))
            yield "S-Tuple", [(f"field {index}", a, b) for index, (a, b) in pairs]
        case Sum() as narrow, Sum() as wide:
            yield "S-Sum", _payloads(narrow, wide)


def _payloads(sub: Sum, sup: Sum) -> _Premises:
    for label, _ in sub.variants:
        if label not in sup.payloads:
            raise NotSubtypeError(sub, sup, label)
    for label, payload in sub.variants:
        yield f"the payload of `{label}`", payload, sup.payloads[label]


class _Proved(NamedTuple):
    derivation: Derivation | None
    assumes: frozenset[_Pair]


class Subtyping:
    """One proof of `sub ⪯ sup`. A pair of types is proved once, however often it is met."""

    def __init__(self, printer: TypePrinter, proof: Recorder = SILENT) -> None:
        self.printer, self.proof = printer, proof
        self.pointer_targets: list[_Pair] = []
        self._proved: dict[_Pair, _Proved] = {}
        self._assumed: dict[_Pair, Derivation | None] = {}
        self._tidy_goals = 0 if proof is SILENT else _TIDY_GOALS

    def prove(self, sub: Type, sup: Type) -> frozenset[_Pair]:
        """Raises unless `sub ⪯ sup`. Returns the open goals that the proof assumes."""
        known = self._proved.get((sub, sup))
        if known and (self._tidy_goals <= 0 or known.assumes <= self._assumed.keys()):
            self.proof.reuse(known.derivation)
            return known.assumes
        self._tidy_goals -= 1
        goal = self.proof.goal(Subtype, self.printer, sub, sup)
        if (sub, sup) in self._assumed:
            self.proof.by("S-Assume", assumes=self._assumed[sub, sup])
            self.proof.proved()
            return frozenset([(sub, sup)])
        self._assumed[sub, sup] = goal
        assumes: set[_Pair] = set()
        for step, smaller, larger in self._premises(sub, sup):
            try:
                assumes |= self.prove(smaller, larger)
            except NotSubtypeError as failure:
                failure.path += filter(None, [step])
                raise
        del self._assumed[sub, sup]
        still_open = frozenset(assumes - {(sub, sup)} if self._tidy_goals > 0 else ())
        self._proved[sub, sup] = _Proved(self.proof.proved(), still_open)
        return still_open

    def _premises(self, sub: Type, sup: Type) -> _Premises:
        for rule, premises in subtyping_rules(sub, sup):
            self.proof.by(rule)
            if rule == "S-Ptr":
                self.pointer_targets.append((components(sub)[0], components(sup)[0]))
            return premises
        raise NotSubtypeError(sub, sup)

    def unsound_step(self) -> NotSubtypeError | None:
        """After a proof: why it would fail if pointers were invariant, or None if it would not."""
        backwards = Subtyping(self.printer)
        try:
            for sub, sup in self.pointer_targets:
                backwards.prove(sup, sub)
        except NotSubtypeError as failure:
            return failure
        return None


def fits(sub: Type, sup: Type) -> bool:
    try:
        Subtyping(TypePrinter({})).prove(sub, sup)
    except NotSubtypeError:
        return False
    return True


def join(types: Sequence[Type]) -> Type | None:
    """The first type that all fit; or else their least upper bound through sums and tuples."""
    return _join(tuple(types), {})


def _join(types: tuple[Type, ...], known: dict[tuple[Type, ...], Type | None]) -> Type | None:
    types = tuple(dict.fromkeys(types))
    if len(types) == 1:
        return types[0]
    if types not in known:
        known[types] = None  # meeting these types again within their own bound: it is recursive
        known[types] = _greatest(types) or _merge(types, known)
    return known[types]


def _greatest(types: tuple[Type, ...]) -> Type | None:
    best = types[0]
    for other in types[1:]:
        if not fits(other, best):
            best = other
    for other in types:
        if not fits(other, best):
            return None
    return best


def _merge(types: tuple[Type, ...], known: dict[tuple[Type, ...], Type | None]) -> Type | None:
    shapes = [unfold(type_) for type_ in types]
    columns: dict[str, list[Type]] = {}
    for shape in shapes:
        if isinstance(shape, Sum) and isinstance(shapes[0], Sum):
            named = list(shape.variants)
        elif isinstance(shape, Tuple) and isinstance(shapes[0], Tuple):
            if len(shape.items) != len(shapes[0].items):
                return None
            named = [(str(index), item) for index, item in enumerate(shape.items)]
        else:
            return None
        for name, component in named:
            columns.setdefault(name, []).append(component)
    bounds = []
    for column in columns.values():
        if (bound := _join(tuple(column), known)) is None:
            return None
        bounds.append(bound)
    if isinstance(shapes[0], Sum):
        return Sum(tuple(zip(columns, bounds, strict=True)))
    return Tuple(tuple(bounds))
