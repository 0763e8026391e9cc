"""The judgements that derivations are made of."""

from dataclasses import dataclass

from wpp.common.shapes.derivation import Statement
from wpp.statics.environment import Context
from wpp.statics.types import Type, TypePrinter
from wpp.syntax import tree as t
from wpp.syntax.printer import phrase_of


@dataclass
class HasType:
    """Γ ⊢ e : τ. The type is None until it is found."""

    context: Context
    expr: t.Expr | t.Call
    type: Type | None = None

    def statement(self) -> Statement:
        shown = "?" if self.type is None else self.context.printer.phrase(self.type)
        reads = self.expr.name if isinstance(self.expr, t.Var) else None
        return Statement(self.context, [phrase_of(self.expr), " : ", shown], reads)


@dataclass
class Subtype:
    """τ ⪯ τ'."""

    printer: TypePrinter
    sub: Type
    sup: Type

    def statement(self) -> Statement:
        line = self.printer.phrase(self.sub), " ⪯ ", self.printer.phrase(self.sup)
        return Statement(None, line, routine=True, notable=("S-Ptr", "S-Assume"))


@dataclass
class WellFormed:
    """Γ ⊢ c cwf, τ twf, f fwf and Γ ⊢ p pwf. Types and functions see no variables."""

    form: str
    context: Context | None
    phrase: t.Node | None

    def statement(self) -> Statement:
        shown = "ε" if self.phrase is None else phrase_of(self.phrase)
        return Statement(self.context, [shown, f"  {self.form}"], routine=self.form == "twf")
