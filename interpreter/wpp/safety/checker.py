"""The checker, with the rules that only a running program needs: T-Sub and W-Block.

Evaluation makes types smaller. The published rules allow for that wherever they ask for ⪯, but
not for the subject of a `case` or the first value of a variable. There T-Sub may lead back to the
type that the source had. That type is only a hint: the premises are proved like any others.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from wpp.common.errors.diagnostics import WppError
from wpp.common.shapes.derivation import SILENT, Derivation, Recorder
from wpp.common.text.printing import spelled_out
from wpp.safety.remainder import Block, Large, Running
from wpp.safety.values import ValueTypes
from wpp.statics.checker import CellChecker
from wpp.statics.environment import Context, Environment, Facts, Function
from wpp.statics.errors import Why
from wpp.statics.judgements import HasType, Subtype, WellFormed
from wpp.statics.patterns import check_pattern
from wpp.statics.subtyping import join
from wpp.statics.types import Type
from wpp.syntax import tree as t

T = TypeVar("T")

_REMEMBERED = 200_000
_LARGE_TYPE = 1_000


class RunChecker(CellChecker):
    """For the frames of one `function`, or of the cell. `source` is what checking its text found.

    A step changes little, so what is proved of a phrase in a context is proved once.
    """

    def __init__(
        self,
        environment: Environment,
        source: Facts,
        function: Function | None,
        values: ValueTypes,
        quiet: "RunChecker | None" = None,
    ) -> None:
        super().__init__(environment, None, [])
        self._source, self._values, self._quiet = source, values, quiet or self
        self._promised = function.result if function else None
        self.function = function and Function(function.decl, function.environment)
        self._starts = [start for start, _ in source.environments]
        self._proved: dict[tuple[object, Context], tuple[Any, Derivation | None]] = {}
        self._contexts: dict[tuple[Context, t.Name, Type], Context] = {}
        self.widens_declarations = True

    def remainder(self, context: Context, phrase: Any, proof: Recorder = SILENT) -> None:
        self.proof, self.sigma = proof, self._values.sigma
        self._quiet.sigma = self.sigma
        self.warnings.clear()
        if len(self._proved) > _REMEMBERED:
            self._proved, self.facts = {}, Facts()
        if self._promised is None:
            cell = phrase if isinstance(phrase, t.Cell) else t.Cell(phrase, None, span=phrase.span)
            self._program(context, cell)
        elif isinstance(phrase, t.Expr):
            self.subsumed(context, phrase, self._promised)
        else:
            self.command(context, phrase)

    def subsumed(self, context: Context, expr: t.Expr | t.Call, wanted: Type) -> Type:
        """Γ ⊢ e : τ', by T-Sub unless that is the type that e has anyway."""
        if self._found(context, expr) is wanted:
            return self.value(context, expr)
        self.proof.goal(HasType, context, expr, wanted)
        self.proof.by("T-Sub")
        self.convert(context, expr, self.value(context, expr), wanted, Why(""))
        self.proof.proved()
        return wanted

    def _found(self, context: Context, expr: t.Expr | t.Call) -> Type | None:
        """Its own type, off the record. None if it has none."""
        self._quiet.environment = self.environment
        try:
            return self._quiet.value(context, expr)
        except WppError:
            return None

    def subject_type(self, context: Context, case: t.Case) -> Type:
        found, known = self._found(context, case.subject), self._source.cases.get(case.span)
        if found is None or known is None or found is (hint := known[0]):
            return self.type_of(context, case.subject)
        try:
            for arm in case.arms:
                check_pattern(context.printer, arm.pattern, found, [])
        except WppError:  # its type has lost a label that a pattern names
            return self.subsumed(context, case.subject, hint)
        return self.type_of(context, case.subject)

    def arms_type(self, case: t.Case, subject: Type, types: Sequence[Type]) -> Type | None:
        return join(types) or self._source.cases.get(case.span, (None, None))[1]

    def first_value(self, context: Context, decl: t.Decl) -> Type:
        hint = self._source.first_values.get(decl.name)
        found = self.widens_declarations and self._found(context, decl.value)
        if found and hint and self._values.is_below(found, hint):
            return self.subsumed(context, decl.value, hint)
        return self.value(context, decl.value)

    def convert(
        self, context: Context, phrase: t.Node, found: Type, wanted: Type, why: Why
    ) -> None:
        """The type of a large value is as large. That it fits is proved, but not recorded."""
        if found is wanted:
            return
        recorded = self.proof is not SILENT and spelled_out(
            found, context.printer.parts, _LARGE_TYPE
        )
        if recorded or not self._values.is_below(found, wanted):
            super().convert(context, phrase, found, wanted, why)
        else:
            self.proof.goal(Subtype, context.printer, found, wanted)
            self.proof.proved()

    def _infer(self, context: Context, expr: t.Expr) -> Type:
        match expr:
            case Large(value):
                return self._values.type_of(value)
            case Running(_, result):
                return result
        return super()._infer(context, expr)

    def command(self, context: Context, command: t.Command) -> Context:
        return self._once(command, context, lambda: self._command(context, command))

    def _command(self, context: Context, command: t.Command) -> Context:
        if isinstance(command, Block):
            self.proof.goal(WellFormed, "cwf", context, command)
            self.proof.by("W-Block")
            inner = self.bind(context, [(command.name, self._source.types[command.name])])
            self.command(inner, command.body)
            self.proof.proved()
            return context
        after = super().command(context, command)
        if isinstance(command, t.Return) and self.function and self._promised:
            assert self.function.result is not None
            self._quiet.convert(
                context, command.result, self.function.result, self._promised, Why("")
            )
        return after

    def type_of(self, context: Context, expr: t.Expr) -> Type:
        infer = super().type_of
        return self._once(expr, context, lambda: infer(context, expr))

    def _program(self, context: Context, cell: t.Cell | None) -> None:
        """Types and functions take no step, and are in T and F already."""
        while cell and isinstance(cell.first, t.TypeDecl | t.FunctionDecl):
            cell = cell.rest
        if cell is not None:
            latest = bisect_right(self._starts, cell.span.start) - 1
            self.environment = self._source.environments[latest][1]
        check = super()._program
        self._once(("pwf", cell), context, lambda: check(context, cell))

    def bind(self, context: Context, variables: Sequence[tuple[t.Name, Type]]) -> Context:
        """The same variables give the very same context, so that it can be a key."""
        for name, type_ in variables:
            if (context, name, type_) not in self._contexts:
                if len(self._contexts) > _REMEMBERED:
                    self._contexts.clear()
                self._contexts[context, name, type_] = super().bind(context, [(name, type_)])
            context = self._contexts[context, name, type_]
            self.facts.types[name] = type_
        return context

    def _once(self, phrase: object, context: Context, prove: Callable[[], T]) -> T:
        key = (phrase, self.widens_declarations), context
        if key in self._proved:
            self.proof.reuse(self._proved[key][1])
        else:
            self._proved[key] = prove(), self.proof.latest()
        found: T = self._proved[key][0]
        return found
