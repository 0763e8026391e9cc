"""A unifier that keeps a log of what it does, for `--steps`."""

from wpp.common import limits
from wpp.common.errors.wording import some
from wpp.companions.unification import ClashError, Scheme, Type, Unifier, Variable
from wpp.companions.uwu.statics.types import show, show_scheme
from wpp.companions.uwu.syntax.parser import PARSER

_WIDTH = 60


def _numbered(variable: Variable) -> str:
    return f"t{variable.number}" if variable.number else "a"  # that of a built-in


def _show(type_: Type) -> str:
    return show(type_, _WIDTH, _numbered)


class LoggingUnifier(Unifier):
    def __init__(self) -> None:
        super().__init__()
        self._rows: list[tuple[str, str, str]] = []
        self._total = 0
        self._instantiating = False

    @property
    def _wanted(self) -> bool:
        return len(self._rows) < limits.TRACE_STEPS

    def _log(self, action: str, detail: str) -> None:
        self._total += 1
        if self._wanted:
            self._rows.append(
                (f"line {self.span.line}: {PARSER.excerpt(self.span, 24)}", action, detail)
            )

    def fresh(self, *, equality: bool = False, wrote: str = "") -> Variable:
        variable = super().fresh(equality=equality, wrote=wrote)
        if not self._instantiating:
            self._log("fresh", _numbered(variable))
        return variable

    def instantiate(self, scheme: Scheme) -> Type:
        self._instantiating = True
        type_ = super().instantiate(scheme)
        self._instantiating = False
        if scheme.variables:
            self._log(
                "instantiate", f"{show_scheme(scheme, _WIDTH, _numbered)}  as  {_show(type_)}"
            )
        return type_

    def generalise(self, type_: Type) -> Scheme:
        scheme = super().generalise(type_)
        self._log("generalise", f"{_show(type_)}  to  {show_scheme(scheme, _WIDTH, _numbered)}")
        return scheme

    def unify(self, a: Type, b: Type) -> list[Variable]:
        equation = f"{_show(a)} = {_show(b)}" if self._wanted else ""
        try:
            settled = super().unify(a, b)
        except ClashError as clash:
            self._log("unify", f"{equation}  fails{': the occurs check' * clash.occurs}")
            raise
        found = ", ".join(f"{_numbered(v)} := {_show(v)}" for v in settled[:6])
        self._log("unify", f"{equation}  {f'gives {found}' if settled else 'holds'}")
        return settled

    def text(self) -> str:
        width = max((len(place) for place, _, _ in self._rows), default=0)
        lines = [
            f"{number:>3}  {place:<{width}}  {action:<11}  {detail}"
            for number, (place, action, detail) in enumerate(self._rows, 1)
        ]
        return (
            "\n".join(some(lines, self._total, "step", limits.TRACE_STEPS)) or "Nothing to infer."
        )
