"""Marks one bar. The checker applies one rule, and gets each premise from the student's lines."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from wpp.cells.job import State
from wpp.common.errors.diagnostics import WppError, headline
from wpp.common.errors.wording import quote, series
from wpp.common.shapes.derivation import SILENT, Derivation, Recorder
from wpp.common.text.source import Span
from wpp.exercises import phrases
from wpp.exercises.judgements import UNKNOWN, Line, alike, is_known
from wpp.rules import sheet
from wpp.statics.commands import CommandChecker
from wpp.statics.environment import Context, Function
from wpp.statics.errors import Why
from wpp.statics.expressions import S
from wpp.statics.subtyping import NotSubtypeError, fits, subtyping_rules
from wpp.statics.types import Ptr, Tuple, Type, unfold
from wpp.syntax import tree as t
from wpp.syntax.printer import show, sketch

_WIDTH = 60
_FIELDS = 10_000  # of a tuple whose type is a hole


class Premise(NamedTuple):
    line: Line
    context: Context


@dataclass
class WrongBarError(Exception):
    """If the slip is the context of a `premise`, that is `mended` to have the right one."""

    reason: str
    premise: Span | None = None
    mended: Premise | None = None


class _Fit(NamedTuple):
    """A premise `found ⪯ wanted`. Where the student chose `found`, it is for the `phrase`."""

    found: Type
    wanted: Type
    phrase: t.Node | None = None


class _RuleName(Recorder):
    rule = ""

    def by(self, rule: str, assumes: Derivation | None = None) -> None:
        self.rule = rule


class Bar(CommandChecker):
    """`goals` are the lines of subtyping that this one supports, for `S-Assume`."""

    def __init__(
        self, state: State, own: Premise, premises: Sequence[Premise], goals: Sequence[Line]
    ) -> None:
        self._named = _RuleName()
        super().__init__(state.environment, self._named, [], None)
        self._plain = CommandChecker(state.environment, SILENT, [], None)
        self.sigma = self._plain.sigma = state.heap.type_at
        self._line, self._context, self._goals = own.line, own.context, goals
        self._unused = [premise for premise in premises if premise.line.kind != phrases.HOLE]
        self._holes = len(premises) - len(self._unused)
        self._fits: list[_Fit] = []
        self._missing = 0
        self._subject: Type = UNKNOWN
        self._slips: dict[Line, WrongBarError] = {}

    def mark(self) -> int:
        """The number of premises that are still missing. Raises if the bar is wrong."""
        line = self._line
        family = {":": ("T-", "W-Call"), "⪯": ("S-",)}.get(line.kind, ("W-",))
        fitting = (rule for rule in sheet.typing_rules() if rule.startswith(family))
        if reason := phrases.no_such_rule(line.rule, fitting):
            raise WrongBarError(reason)
        if line.kind == "⪯":
            self._subtyping(*line.types)
        else:
            self._typing()
        for premise in self._unused:
            if premise.line in self._slips:
                raise self._slips[premise.line]
        self._match_fits()
        if self._unused:
            extra = self._unused[0].line.span
            reason = f"{line.rule} does not ask for the premise on line {extra.line}"
            raise WrongBarError(reason + ", but for another" * bool(self._missing), extra)
        return max(0, self._missing - self._holes)

    def _typing(self) -> None:
        line, failure = self._line, None
        try:
            self._apply()
        except WrongBarError as slip:
            failure = slip
        except WppError as problem:
            failure = WrongBarError(f"{line.rule} does not apply: {headline(problem)}")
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
            if isinstance(phrase, t.Return):
                self.function = Function(t.FunctionDecl(t.Name(""), (), phrase), self.environment)
            super().command(context, phrase)
        else:
            conclude = super().value if isinstance(phrase, t.Call) else super().type_of
            if not alike(conclude(context, phrase), line.types[0], unfolding=True):
                since = "from your premises, " * bool(line.premises)
                reason = f"{since}{line.rule} does not give the type {self._shown(line.types[0])}"
                raise WrongBarError(reason)

    def _subtyping(self, sub: Type, sup: Type) -> None:
        rule = self._line.rule
        if not is_known(sub, sup):
            self._unused.clear()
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
        names = ": `t` stands for the name of a type" * ("Name" in self._line.rule)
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
        text = show(phrase)
        written = [p for p in self._unused if p.line.kind == kind and show(p.line.phrase) == text]
        if not written:
            self._missing += 1
            return None
        found = min(written, key=lambda p: len(_differing(context or p.context, p.context)))
        if context and (names := _differing(context, found.context)):
            # It may yet be the premise of another arm with the same body.
            reason = self._context_slip(found, names, context)
            self._slips.setdefault(
                found.line, WrongBarError(reason, found.line.span, found._replace(context=context))
            )
            self._missing += 1
            return None
        self._unused.remove(found)
        return found.line

    def _context_slip(self, premise: Premise, names: list[str], wanted: Context) -> str:
        rule, place = self._line.rule, f"the premise on line {premise.line.span.line}"
        if not (added := [x for x in names if wanted.lookup(x) is not self._context.lookup(x)]):
            return f"{rule} does not add {quote(names[0])} to the context of {place}"
        listed, form = series([quote(x) for x in added]), f"`{added[0]} : … |-`"
        if any(x.text in added for x, _ in premise.line.added):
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
        written = (p.line.types for p in self._unused if p.line.kind == "⪯")
        joined = [sup for sub, sup in written if sub is found and isinstance(sup, kind)]
        shape: Type = unfold(found)
        if found is UNKNOWN:
            index = getattr(getattr(self._line.phrase, "index", None), "value", 0)
            shape = Ptr(found) if kind is Ptr else Tuple((found,) * min(index + 1, _FIELDS))
        elif joined and shape not in joined and not isinstance(self._line.phrase, t.Store):
            shape = joined[0]
        if not isinstance(shape, kind):
            raise self._needs("pointer" if kind is Ptr else "tuple", expr, found)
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
            self._unused.clear()  # too little is known to judge them
            return UNKNOWN

    def _match_fits(self) -> None:
        """τ ⪯ τ may be left out. With a hole in it, a premise may turn out to be one."""

        def is_needed(fit: _Fit) -> bool:
            return fit.found is not fit.wanted and is_known(fit.found, fit.wanted)

        for fit in sorted(self._fits, key=is_needed, reverse=True):
            lines = (p for p in self._unused if p.line.kind == "⪯")
            written = [p for p in lines if all(map(alike, p.line.types, fit[:2]))]
            if written:
                self._unused.remove(min(written, key=lambda p: p.line.types != fit[:2]))
            elif is_needed(fit):
                if fit.phrase and not fits(fit.found, fit.wanted):
                    raise self._needs(self._shown(fit.wanted), fit.phrase, fit.found)
                self._missing += 1


def _differing(wanted: Context, written: Context) -> list[str]:
    """The variables that the two contexts disagree on."""
    pairs = ((x, wanted.lookup(x), written.lookup(x)) for x in {*wanted.own, *written.own})
    return sorted(x for x, a, b in pairs if not (a and b and alike(a, b, unfolding=True)))
