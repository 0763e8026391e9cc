"""A unifier that keeps a log of what it does, for `--steps`."""

from wpp.common import limits
from wpp.common.errors.wording import count
from wpp.common.shapes.table import Table
from wpp.common.text.naming import in_full
from wpp.common.text.printing import cut
from wpp.companions.unification import ClashError, Scheme, Type, Unifier, Variable
from wpp.companions.uwu.statics.types import scheme_line, show
from wpp.companions.uwu.syntax.parser import PARSER

_WIDTH = 120
_SETTLED = 12
_HEADINGS = "Step", "Line", "Phrase", "Action", "On", "Gives"


def _numbered(variable: Variable) -> str:
    return f"t{variable.number}" if variable.number else "a"  # that of a built-in


class LoggingUnifier(Unifier):
    def __init__(self) -> None:
        super().__init__()
        self._rows: list[tuple[str, ...]] = []
        self._total = 0
        self._instantiating = False

    def _show(self, item: Type | Scheme) -> str:
        if self._total >= limits.TRACE_STEPS:
            return ""
        if isinstance(item, Scheme):
            return cut(in_full(scheme_line(item, _numbered)), _WIDTH)
        return show(item, _WIDTH, _numbered)

    def _log(self, action: str, on: str, gives: str) -> None:
        self._total += 1
        if self._total <= limits.TRACE_STEPS:
            place = str(self._total), str(self.span.line), PARSER.excerpt(self.span, 28)
            self._rows.append((*place, action, on, gives))

    def fresh(self) -> Variable:
        variable = super().fresh()
        if not self._instantiating:
            self._log("fresh", "", _numbered(variable))
        return variable

    def instantiate(self, scheme: Scheme) -> Type:
        self._instantiating = True
        type_ = super().instantiate(scheme)
        self._instantiating = False
        if scheme.variables:
            self._log("instantiate", self._show(scheme), self._show(type_))
        return type_

    def generalise(self, type_: Type) -> Scheme:
        scheme = super().generalise(type_)
        self._log("generalise", self._show(type_), self._show(scheme))
        return scheme

    def unify(self, a: Type, b: Type) -> list[Variable]:
        equation = f"{self._show(a)} = {self._show(b)}"
        try:
            settled = super().unify(a, b)
        except ClashError as clash:
            self._log("unify", equation, f"fails{': the occurs check' * clash.occurs}")
            raise
        found = [f"{_numbered(v)} := {self._show(v)}" for v in settled[:_SETTLED]]
        found += ["…"] * (len(settled) > _SETTLED)
        self._log("unify", equation, "\n".join(found) or "holds already")
        return settled

    def table(self) -> Table | str:
        more = self._total - len(self._rows)
        ending = f"… and {count(more, 'more step')}" if more else ""
        return Table(_HEADINGS, self._rows, ending) if self._rows else "Nothing to infer."
