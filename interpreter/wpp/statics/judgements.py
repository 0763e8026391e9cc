"""The judgements that derivations are made of."""

from dataclasses import dataclass

from wpp.common.shapes.derivation import Statement
from wpp.statics.environment import Context
from wpp.statics.types import Type, TypePrinter
from wpp.syntax import tree as t
from wpp.syntax.printer import sketch


@dataclass
class HasType:
    """Γ ⊢ e : τ. The type is None until it is found."""

    context: Context
    expr: t.Expr | t.Call
    type: Type | None = None

    def statement(self, width: int) -> Statement:
        shown = "?" if self.type is None else self.context.printer.sketch(self.type, width)
        reads = self.expr.name if isinstance(self.expr, t.Var) else None
        return Statement(self.context, f"{sketch(self.expr, width)} : {shown}", reads)


@dataclass
class Subtype:
    """τ ⪯ τ'."""

    printer: TypePrinter
    sub: Type
    sup: Type

    def statement(self, width: int) -> Statement:
        sub, sup = self.printer.sketch(self.sub, width), self.printer.sketch(self.sup, width)
        return Statement(None, f"{sub} ⪯ {sup}")


@dataclass
class WellFormed:
    """Γ ⊢ c cwf, τ twf, f fwf and Γ ⊢ p pwf. Types and functions see no variables."""

    form: str
    context: Context | None
    phrase: t.Node | None

    def statement(self, width: int) -> Statement:
        shown = "ε" if self.phrase is None else sketch(self.phrase, width)
        return Statement(self.context, f"{shown}  {self.form}")
