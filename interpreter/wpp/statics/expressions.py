"""Γ ⊢ e : τ, one `case` for each rule of the report's section 2.1."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from wpp.common.errors.diagnostics import Diagnostic
from wpp.common.patterns.coverage import require_coverage, unreachable_arms
from wpp.common.patterns.decisions import compile_match
from wpp.common.shapes.derivation import Recorder
from wpp.statics import errors
from wpp.statics.environment import Context, Environment, Facts, Function
from wpp.statics.errors import Why
from wpp.statics.judgements import HasType
from wpp.statics.patterns import check_pattern, show_pattern
from wpp.statics.subtyping import NotSubtypeError, Subtyping, join
from wpp.statics.types import INT, Ptr, Sum, Tuple, Type, unfold
from wpp.syntax import tree as t

S = TypeVar("S", Ptr, Tuple)


class ExpressionChecker:
    """`environment` is the report's T and F, and `function` the one being checked, if any.

    `cell` is only for hints, such as "it is declared later".
    """

    def __init__(
        self,
        environment: Environment,
        proof: Recorder,
        warnings: list[Diagnostic],
        cell: t.Cell | None,
        function: Function | None = None,
    ) -> None:
        self.environment, self.proof, self.warnings = environment, proof, warnings
        self.cell, self.function = cell, function
        self.facts = function.facts if function else Facts()
        self.sigma: Callable[[int], Type | None] = lambda _: None

    def type_of(self, context: Context, expr: t.Expr) -> Type:
        self.proof.goal(HasType, context, expr)
        type_ = self._infer(context, expr)
        self.proof.proved(type=type_)
        return type_

    def _infer(self, context: Context, expr: t.Expr) -> Type:
        by = self.proof.by
        match expr:
            case t.Var(name):
                by("T-Var")
                if (type_ := context.lookup(name)) is None:
                    raise errors.unknown_variable(
                        expr, context, self.environment, self.cell, in_function=bool(self.function)
                    )
                return type_
            case t.Int():
                by("T-Int")
                return INT
            case t.Plus(left, right):
                by("T-Plus")
                self.expect(context, left, INT, Why("`+` and `-` work on integers."))
                self.expect(context, right, INT, Why("`+` and `-` work on integers."))
                return INT
            case t.Mult(left, right):
                by("T-Mult")
                self.expect(context, left, INT, Why("`*` multiplies integers."))
                self.expect(context, right, INT, Why("`*` multiplies integers."))
                return INT
            case t.Neg(operand):
                by("T-Neg")
                self.expect(context, operand, INT, Why("`-` works on integers."))
                return INT
            case t.Deref(pointer):
                by("T-Deref")
                return self.shape_of(context, pointer, Ptr, "`*` reads through a pointer.").target
            case t.Tuple(items):
                by("T-Tuple")
                return Tuple(tuple([self.type_of(context, item) for item in items]))
            case t.Index(subject, index):
                by("T-Index")
                shape = self.shape_of(context, subject, Tuple, "`[…]` reads a field of a tuple.")
                if not (isinstance(index, t.Int) and index.value < len(shape.items)):
                    self.proof.condition(f"the index is a literal below {len(shape.items)}")
                    raise errors.bad_index(context.printer, index, shape)
                return shape.items[index.value]
            case t.Inj(label, payload):
                by("T-Inj")
                if self.cell and context.lookup(label):
                    self.warnings += errors.dot_for_index(
                        expr, context, self.environment, self.cell
                    )
                return Sum(((label, self.type_of(context, payload)),))
            case t.Case():
                by("T-Case")
                return self._case(context, expr)
            case t.Loc(address):
                by("T-Loc")
                if (type_ := self.sigma(address)) is None:
                    raise errors.unknown_cell(expr)
                return Ptr(type_)
        raise TypeError(f"no rule has the form of {expr!r}")

    def _case(self, context: Context, case: t.Case) -> Type:
        subject = self.subject_type(context, case)
        with self.proof.requiring("each pattern fits the subject"):
            bound: list[list[tuple[t.Name, Type]]] = [[] for _ in case.arms]
            patterns = [
                check_pattern(context.printer, arm.pattern, subject, variables)
                for arm, variables in zip(case.arms, bound, strict=True)
            ]
        match = self.facts.matches[case] = compile_match(patterns, case.span)
        spans = [arm.pattern.span for arm in case.arms]
        self.warnings += unreachable_arms(match, spans, errors.bare_label(case))
        types = [
            self.type_of(self.bind(context, variables), arm.body)
            for arm, variables in zip(case.arms, bound, strict=True)
        ]
        with self.proof.requiring("the patterns cover the subject"):
            require_coverage(match, case.span, show_pattern)
        if (result := self.arms_type(case, subject, types)) is None:
            self.proof.condition("the arms have a common type")
            raise errors.arms_disagree(context.printer, case, types)
        for arm, type_ in zip(case.arms, types, strict=True):
            self.convert(context, arm.body, type_, result, Why(""))
        return result

    def subject_type(self, context: Context, case: t.Case) -> Type:
        return self.type_of(context, case.subject)

    def arms_type(self, case: t.Case, subject: Type, types: Sequence[Type]) -> Type | None:
        self.facts.cases[case.span] = subject, join(types)
        return self.facts.cases[case.span][1]

    def expect(self, context: Context, expr: t.Expr, wanted: Type, why: Why) -> None:
        self.convert(context, expr, self.type_of(context, expr), wanted, why)

    def convert(
        self, context: Context, phrase: t.Node, found: Type, wanted: Type, why: Why
    ) -> None:
        """The premise `found ⪯ wanted`, which derivations leave out where the two are the same."""
        if found is wanted:
            return
        subtyping = Subtyping(context.printer, self.proof)
        try:
            subtyping.prove(found, wanted)
        except NotSubtypeError as failure:
            raise errors.mismatch(context, phrase, found, wanted, why, failure) from None
        if step := subtyping.unsound_step():
            warning = errors.covariant_pointer(context.printer, phrase, found, wanted, step)
            self.warnings.append(warning)

    def shape_of(self, context: Context, expr: t.Expr, kind: type[S], why: str) -> S:
        """The type of `expr` as a pointer or a tuple, looking through names."""
        type_ = self.type_of(context, expr)
        shape = unfold(type_)
        if not isinstance(shape, kind):
            form, noun = ("Ptr(τ)", "a pointer") if kind is Ptr else ("Tuple(…)", "a tuple")
            self.proof.condition(context.printer.phrase(type_), f" ⪯ {form}")
            raise errors.wrong_shape(context.printer, expr, type_, noun, why)
        self.convert(context, expr, type_, shape, Why(why))
        return shape

    def bind(self, context: Context, variables: Sequence[tuple[t.Name, Type]]) -> Context:
        """Γ, x : τ, …, where no variable shadows another."""
        seen: dict[str, t.Name] = {}
        for name, type_ in variables:
            first = context.own[name.text][0] if name.text in context.own else seen.get(name.text)
            if first is not None:
                self.proof.condition(f"{name.text} is a new name")
                raise errors.already_declared("variable", name, first.span)
            seen[name.text] = name
            self.facts.types[name] = type_
        return context.extend(variables)
