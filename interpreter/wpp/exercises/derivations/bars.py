"""Marks one bar. The checker applies one rule, and gets each premise from the student's lines."""

from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from wpp.cells.job import State
from wpp.common.errors.diagnostics import WppError, headline
from wpp.common.errors.wording import quote, series
from wpp.common.shapes.derivation import SILENT, Derivation, Recorder
from wpp.exercises import phrases
from wpp.exercises.derivations.judgements import (
    UNKNOWN,
    Line,
    alike,
    is_known,
    is_type_hole,
    spelled,
)
from wpp.exercises.derivations.premises import Premise, Premises
from wpp.rules import sheet
from wpp.statics.commands import CommandChecker
from wpp.statics.environment import Context
from wpp.statics.errors import Why
from wpp.statics.expressions import S
from wpp.statics.subtyping import NotSubtypeError, fits, subtyping_rules
from wpp.statics.types import Ptr, Tuple, Type, unfold
from wpp.syntax import tree as t
from wpp.syntax.printer import sketch

_MINUS = "`a - b` means `a + -b`"
_WIDTH = 60
_FIELDS = 10_000  # of a tuple whose type is a hole


@dataclass
class WrongBarError(Exception):
    """The reason may speak of a `premise`: one that is `unasked` for, or has the wrong context."""

    reason: str
    premise: Line | None = None
    unasked: bool = False
    note: str = ""


class _Fit(NamedTuple):
    """A premise `found ⪯ wanted`. Where the student chose `found`, it is for the `phrase`."""

    found: Type
    wanted: Type
    phrase: t.Node | None = None

    @property
    def is_needed(self) -> bool:
        """τ ⪯ τ may be left out. With a hole in it, a premise may turn out to be one.

        Under a rule that types a phrase, a name and its definition count as the same.
        """
        if self.found is self.wanted or not is_known(self.found, self.wanted):
            return False
        return self.phrase is None or not alike(self.found, self.wanted, unfolding=True)

    def is_stated_by(self, sub: Type, sup: Type) -> bool:
        same = partial(alike, unfolding=self.phrase is not None)
        return same(sub, self.found) and same(sup, self.wanted)


class _RuleName(Recorder):
    rule = ""

    def by(self, rule: str, assumes: Derivation | None = None) -> None:
        self.rule = rule


class Bar(CommandChecker):
    """`goals` are the lines of subtyping that this one supports, for `S-Assume`.

    Once it is made, it has a `slip` if it is wrong, and otherwise some premises may be `missing`.
    Each premise whose context is wrong has a `mended` one, so that the lines above it are spared.
    """

    def __init__(
        self, state: State, own: Premise, premises: Sequence[Premise], goals: Sequence[Line]
    ) -> None:
        self._named = _RuleName()
        super().__init__(state.environment, self._named, [], None)
        self._plain = CommandChecker(state.environment, SILENT, [], None)
        self.sigma = self._plain.sigma = state.heap.type_at
        self._line, self._context, self._goals = own.line, own.context, goals
        self._premises = Premises(premises, own.context)
        self._fits: list[_Fit] = []
        self._unmet: list[tuple[str, str, Context | None]] = []
        self._subject: Type = UNKNOWN
        self.mended: dict[Line, Context] = {}
        self.slip: WrongBarError | None = None
        self.missing = 0
        try:
            self._mark()
        except WrongBarError as slip:
            self.slip = slip
            if _subtracted(own.line.phrase) and own.line.rule != "T-Plus":
                slip.note = f"{_MINUS}."

    def _mark(self) -> None:
        line = self._line
        if line.rule not in sheet.sentences():
            raise self._no_such_rule()
        try:
            if line.kind == "⪯":
                self._subtyping(*line.types)
            elif not is_type_hole(line.phrase):
                self._typing()
        finally:
            context_slips = self._mend_contexts()
        if context_slips:
            raise context_slips[0]
        missing = len(self._unmet) + self._missing_fits()
        if line.is_vague:
            self._premises.take_as_holes()
        if extra := self._premises.first_unused:
            reason = f"{line.rule} does not ask for the premise on line {extra.span.line}"
            if missing:
                reason += ", but for another"
                if (operand := _subtracted(line.phrase)) and extra.spelling == spelled(operand):
                    reason += f": {_MINUS}"
            raise WrongBarError(reason, extra, True)
        self.missing = max(0, missing - self._premises.holes)

    def _no_such_rule(self) -> WrongBarError:
        line = self._line
        family = {":": ("T-", "W-Call"), "⪯": ("S-",)}.get(line.kind, ("W-",))
        fitting = [rule for rule in sheet.typing_rules() if rule.startswith(family)]
        topic = {":": "expressions", "⪯": "subtyping", "cwf": "commands"}.get(line.kind, "types")
        slip = WrongBarError(phrases.no_such_rule(line.rule, fitting, topic))
        if line.kind == "⪯" and line.types[0] is line.types[1]:
            slip.note = "One rule, S-Refl, says that every type fits itself."
        return slip

    def _typing(self) -> None:
        line, failure = self._line, None
        try:
            self._apply()
        except WrongBarError as slip:
            failure = slip
        except WppError as problem:
            failure = WrongBarError(f"{line.rule} does not apply: {headline(problem)}")
            if problem.code == "unknown-name":
                name = line.phrase.function if isinstance(line.phrase, t.Call) else line.phrase
                failure.note = phrases.not_defined(sketch(name, _WIDTH))
        # Which of these two fits is known only once their premises are.
        undecided = failure and {line.rule, self._named.rule} <= {"W-PtrNew", "W-TypedNew"}
        if self._named.rule != line.rule and not undecided:
            raise self._wrong_rule(quote(sketch(line.phrase, _WIDTH)))
        if failure:
            raise failure

    def _apply(self) -> None:
        line, context, phrase = self._line, self._context, self._line.phrase
        if line.kind == "twf":
            super().well_formed(phrase)
        elif line.kind == "cwf":
            self.function = (
                line.function(self.environment) if isinstance(phrase, t.Return) else None
            )
            super().command(context, split_like(phrase, line.premises))
        else:
            conclude = super().value if isinstance(phrase, t.Call) else super().type_of
            if not alike(conclude(context, phrase), line.types[0], unfolding=True):
                since = "from your premises, " if line.premises else ""
                reason = f"{since}{line.rule} does not give the type {self._shown(line.types[0])}"
                raise WrongBarError(reason)

    def _subtyping(self, sub: Type, sup: Type) -> None:
        rule = self._line.rule
        if not is_known(sub, sup):
            self._premises.excuse_all()
        elif rule == "S-Assume":
            if not any(all(map(alike, goal.types, (sub, sup))) for goal in self._goals):
                raise WrongBarError(
                    "S-Assume needs this very goal among those that it helps to prove"
                )
        elif (premises := dict(subtyping_rules(sub, sup)).get(rule)) is None:
            raise self._wrong_rule(f"{self._shown(sub)} ⪯ {self._shown(sup)}")
        else:
            try:
                self._fits += [_Fit(smaller, larger) for _, smaller, larger in premises]
            except NotSubtypeError as failure:
                reason = f"S-Sum needs the label `{failure.lacking}` on the right too"
                raise WrongBarError(reason) from None

    def _wrong_rule(self, subject: str) -> WrongBarError:
        if self._line.rule == "T-Sub":
            return WrongBarError("T-Sub is only for running programs")
        conclusion = sheet.conclusion(self._line.rule).removeprefix("Γ ⊢ ")
        names = ": `t` stands for the name of a type" if "Name" in self._line.rule else ""
        return WrongBarError(
            f"{self._line.rule} concludes `{conclusion}`, and {subject} is not of that form{names}"
        )

    def _shown(self, type_: Type) -> str:
        return quote(self._context.printer.sketch(type_, _WIDTH))

    def _needs(self, wanted: str, phrase: t.Node, found: Type) -> WrongBarError:
        whole, where = self._line.phrase, f"for {quote(sketch(phrase, _WIDTH))}"
        if isinstance(whole, t.Plus | t.Mult):
            where = "on the left" if phrase is whole.left else "on the right"
        article = "an" if wanted.strip("`")[0] in "aeiouAEIOU" else "a"
        says = f"your premise says {self._shown(found)}"
        return WrongBarError(f"{self._line.rule} needs {article} {wanted} {where}, and {says}")

    # Where the rule asks for a premise, the student's is looked up, and nothing is proved.

    def _premise(self, kind: str, phrase: t.Node, context: Context | None = None) -> Line | None:
        spelling = spelled(phrase)
        if found := self._premises.about(kind, spelling, context):
            return found.line
        self._unmet.append((kind, spelling, context))
        return None

    def _mend_contexts(self) -> list[WrongBarError]:
        """Of premises that are about the right phrase, and were passed over for their context."""
        slips = []
        for kind, spelling, wanted in self._unmet:
            if wanted is None or not (premise := self._premises.about(kind, spelling)):
                continue
            needed, written = map(self._premises.added, (wanted, premise.context))
            names = self._premises.differing(wanted, premise)
            reason = self._context_slip(premise.line, names, needed, written)
            slips.append(WrongBarError(reason, premise.line))
            # A variable of the wrong type may be used above with either type.
            types = {x: UNKNOWN if x in written else needed[x] for x in names if x in needed}
            bindings = [(t.Name(x), type_) for x, type_ in types.items()]
            self.mended[premise.line] = premise.context.extend(bindings)
        return slips

    def _context_slip(
        self, premise: Line, names: list[str], needed: Collection[str], written: Collection[str]
    ) -> str:
        rule, place = self._line.rule, f"the premise on line {premise.span.line}"
        if not (added := [x for x in names if x in needed]):
            return f"{rule} does not add {quote(names[0])} to the context of {place}"
        listed, form = series([quote(x) for x in added]), f"`{added[0]} : … |-`"
        if any(x in written for x in added):
            return f"{rule} gives {listed} another type than {place} says"
        return f"{rule} adds {listed} to the context, and {place} must say so: {form}"

    def type_of(self, context: Context, expr: t.Expr) -> Type:
        return self.value(context, expr)

    def value(self, context: Context, value: t.Expr | t.Call) -> Type:
        line = self._premise(":", value, context)
        return line.types[0] if line else UNKNOWN

    def command(self, context: Context, command: t.Command) -> Context:
        self._premise("cwf", command, context)
        return context

    def well_formed(self, written: t.TypeExpr) -> Type:
        self._premise("twf", written)
        try:
            return self._plain.well_formed(written)
        except WppError:  # that is for the premise's own bar to say
            return UNKNOWN

    def convert(
        self, context: Context, phrase: t.Node, found: Type, wanted: Type, why: Why
    ) -> None:
        self._fits.append(_Fit(found, wanted, phrase))

    def shape_of(self, context: Context, expr: t.Expr, kind: type[S], why: str) -> S:
        found = self.type_of(context, expr)
        shape: Type = unfold(found)
        if found is UNKNOWN:
            index = getattr(getattr(self._line.phrase, "index", None), "value", 0)
            shape = Ptr(found) if kind is Ptr else Tuple((found,) * min(index + 1, _FIELDS))
        if not isinstance(shape, kind):
            raise self._needs("pointer" if kind is Ptr else "tuple", expr, found)

        # A premise may lead on to a wider shape, but the conclusion comes from the type itself.
        def leads_on(sub: Type, sup: Type) -> bool:
            return alike(sub, found, unfolding=True) and isinstance(sup, kind)

        if isinstance(self._line.phrase, t.Store) or not self._premises.any_subtyping(leads_on):
            self._fits.append(_Fit(found, shape, expr))
        return shape

    def arms_type(self, case: t.Case, subject: Type, types: Sequence[Type]) -> Type:
        """The rule allows any type that all the arms fit."""
        return self._line.types[0]

    def subject_type(self, context: Context, case: t.Case) -> Type:
        self._subject = self._filled(context, case.subject)
        return self._subject

    def first_value(self, context: Context, decl: t.Decl) -> Type:
        return (self._filled if decl.annotation else self.value)(context, decl.value)

    def _filled(self, context: Context, value: t.Expr | t.Call) -> Type:
        """Here the other premises depend on the type, so a hole is filled by the checker."""
        found = self.value(context, value)
        if not is_known(found):
            with suppress(WppError):
                found = self._plain.value(context, value)
        return found

    def _case(self, context: Context, case: t.Case) -> Type:
        try:
            return super()._case(context, case)
        except WppError:
            if is_known(self._subject):
                raise
            self._premises.excuse_all()  # too little is known to judge them
            return UNKNOWN

    def _missing_fits(self) -> int:
        unmet = [fit for fit in self._fits if not self._premises.subtyping(fit.found, fit.wanted)]
        missing = 0
        for fit in sorted(unmet, key=lambda fit: not fit.is_needed):
            stated = self._premises.any_subtyping(fit.is_stated_by, (fit.found, fit.wanted))
            if not stated and fit.is_needed:
                if fit.phrase and not fits(fit.found, fit.wanted):
                    raise self._needs(self._shown(fit.wanted), fit.phrase, fit.found)
                missing += 1
        return missing


def _subtracted(phrase: t.Node | None) -> t.Node | None:
    """The `b` of `a - b`."""
    if isinstance(phrase, t.Plus) and isinstance(phrase.right, t.Neg):
        return phrase.right.operand
    return None


def split_like(command: t.Command, premises: Sequence[Line]) -> t.Command:
    """A sequence, split at the `;` that the student's premises split it at."""
    if not isinstance(command, t.Seq):
        return command
    commands = list(t.commands(command))
    written = [premise for premise in premises[:2] if premise.kind == "cwf"]
    lengths = [sum(1 for _ in t.commands(premise.phrase)) for premise in written]
    places = [at for n in lengths if n < len(commands) for at in (n, len(commands) - n)]
    splits = [t.Seq(_joined(commands[:at]), _joined(commands[at:])) for at in places]

    def agreement(split: t.Seq) -> int:
        halves = Counter([spelled(split.first), spelled(split.rest)])
        return (halves & Counter(premise.spelling for premise in written)).total()

    return max([command, *splits], key=agreement)


def _joined(commands: Sequence[Any]) -> t.Command:
    joined: t.Command = commands[-1]
    for command in reversed(commands[:-1]):
        joined = t.Seq(command, joined)
    return joined
