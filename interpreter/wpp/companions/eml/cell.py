"""An Extended ML cell or file. It is elaborated, and nothing is evaluated."""

from functools import cache

from wpp.common.bindings.scope import Scope
from wpp.common.errors.diagnostics import WppError
from wpp.common.errors.wording import count
from wpp.common.shapes.view import Shown
from wpp.common.text.naming import Line
from wpp.common.text.source import Source
from wpp.companions.companion import Companion
from wpp.companions.eml.modules.steps import two_passes
from wpp.companions.eml.modules.structures import Modules
from wpp.companions.eml.objects import (
    BOOL,
    INT,
    LIST,
    PRODUCT,
    STRING,
    Basis,
    Environment,
    TypeStructure,
    Value,
    function_of,
)
from wpp.companions.eml.printing import lines, scheme_line, show
from wpp.companions.eml.syntax.parser import parse
from wpp.companions.eml.trace import close
from wpp.companions.unification import Applied, Scheme, Variable, arrow

_BUILT_IN = {
    "not": "bool -> bool",
    "~ abs": "int -> int",
    "size": "string -> int",
    "null": "'a list -> bool",
    "hd": "'a list -> 'a",
    "tl rev": "'a list -> 'a list",
    "length": "'a list -> int",
    "map": "('a -> 'b) -> 'a list -> 'b list",
    "* div mod + -": "int * int -> int",
    "^": "string * string -> string",
    "@": "'a list * 'a list -> 'a list",
    "= <>": "''a * ''a -> bool",
    "== =/=": "'a * 'a -> bool",
    "< > <= >=": "int * int -> bool",
    "o": "('b -> 'c) * ('a -> 'b) -> 'a -> 'c",
}


@cache
def _initial_basis() -> Basis:
    item = Variable(0, 0)
    items = Applied(LIST, (item,))
    truth = dict.fromkeys(("true", "false"), Scheme((), BOOL))
    lists = {
        "nil": Scheme((item,), items),
        "::": Scheme((item,), arrow(Applied(PRODUCT, (item, items)), items)),
    }
    types = {
        "int": TypeStructure(Scheme((), INT)),
        "string": TypeStructure(Scheme((), STRING)),
        "unit": TypeStructure(Scheme((), Applied(PRODUCT))),
        "bool": TypeStructure(Scheme((), BOOL), truth),
        "list": TypeStructure(function_of(LIST), lists),
    }
    constructors = {
        name: Value(scheme, constructor=True) for name, scheme in (truth | lists).items()
    }
    basis = Basis(Scope(lambda *_: [])).plus(Environment(types, constructors))
    text = "\n".join(
        f"val x{number} = ? : {type_}" for number, type_ in enumerate(_BUILT_IN.values())
    )
    typed = Modules().program(basis, parse(Source(text))).values.values()
    values = {
        name: value for names, value in zip(_BUILT_IN, typed, strict=True) for name in names.split()
    }
    return basis.plus(Environment(values=values))


class Eml(Companion[Basis]):
    verbatim = r'"(?:[^"\\\n]|\\.)*"|\(\*[^*\n\v]*\*\)'

    def check(self) -> None:
        self.elaborator = elaborator = Modules()
        self.proof = elaborator.proof

        def entry(name: str, value: Value) -> Line:
            scheme = elaborator.shared.scheme(value.scheme)
            return [
                f"{'op ' * (not name[0].isalpha())}{name} : ",
                *scheme_line(scheme, elaborator.letters),
            ]

        earlier = self.state or _initial_basis()
        basis = earlier._replace(values=Scope(entry, earlier.values.table))
        try:
            made = elaborator.program(basis, parse(self.source))
        except WppError:
            self._close()
            raise
        self._close()
        self._after = basis.plus(made)
        values = ((path + x, v) for path, inner in made.nested() for x, v in inner.values.items())
        self.types = {name: show(value.scheme.body, self.width) for name, value in values}
        self.declared = list(lines(made, self.width, set(elaborator.names)))
        if elaborator.axioms:
            self.declared.append(
                f"(* {count(elaborator.axioms, 'axiom')}: well typed, not proved *)"
            )

    def _close(self) -> None:
        if (trace := self.elaborator.proof.derivation) is not None:
            close(trace, self.elaborator.shared)

    def evaluate(self) -> None:
        self.state = self._after

    def view(self, name: str) -> Shown | None:
        return two_passes(self.elaborator.passes) if name == "steps" else super().view(name)


CELL = Eml
