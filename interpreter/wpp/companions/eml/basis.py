"""The initial basis: Appendix C of the Definition, with a few list functions and `option`."""

from functools import cache
from typing import NamedTuple

from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.bindings.scope import Scope
from wpp.common.text.source import Source
from wpp.companions.eml.modules.structures import Modules
from wpp.companions.eml.objects import Basis, Environment, TypeStructure, Value
from wpp.companions.eml.syntax.parser import Vocabulary, parse
from wpp.companions.eml.types import (
    BOOL,
    EXN,
    INT,
    LIST,
    PRODUCT,
    REAL,
    REF,
    STRING,
    UNIT,
    Name,
    TyVar,
    function_of,
    tyvars,
)
from wpp.companions.unification import Applied, Scheme, arrow

_DECLARED = """
infix 7 / * div mod  infix 6 + - ^  infixr 5 :: @  infix 4 = <> < > <= >=  infix 3 := o
datatype 'a option = NONE | SOME of 'a
type instream = ? and outstream = ?
exception Abs and Bind and Chr and Diff and Div and Exp and Floor and Interrupt and Io of string
and Ln and Match and Mod and Neg and Ord and Prod and Quot and Sqrt and Sum
"""
_VALUES = {
    "not": "bool -> bool",
    "div mod": "int * int -> int",
    "/": "real * real -> real",
    "floor": "real -> int",
    "real": "int -> real",
    "sqrt sin cos arctan exp ln": "real -> real",
    "size ord": "string -> int",
    "chr": "int -> string",
    "explode": "string -> string list",
    "implode": "string list -> string",
    "^": "string * string -> string",
    "null": "'a list -> bool",
    "hd": "'a list -> 'a",
    "tl rev": "'a list -> 'a list",
    "length": "'a list -> int",
    "map": "('a -> 'b) -> 'a list -> 'b list",
    "@": "'a list * 'a list -> 'a list",
    "= <>": "''a * ''a -> bool",
    "o": "('b -> 'c) * ('a -> 'b) -> 'a -> 'c",
    "!": "'a ref -> 'a",
    ":=": "'a ref * 'a -> unit",
    "std_in": "instream",
    "open_in": "string -> instream",
    "input": "instream * int -> string",
    "lookahead": "instream -> string",
    "close_in": "instream -> unit",
    "end_of_stream": "instream -> bool",
    "std_out": "outstream",
    "open_out": "string -> outstream",
    "output": "outstream * string -> unit",
    "close_out": "outstream -> unit",
    "~ abs": "'a -> 'a",
    "+ - *": "'a * 'a -> 'a",
    "< > <= >=": "'a * 'a -> bool",
}
_OVERLOADED = {"~ abs": (INT, REAL), "+ - *": (INT, REAL), "< > <= >=": (INT, REAL, STRING)}


class State(NamedTuple):
    """What one cell leaves for the next."""

    basis: Basis
    vocabulary: Vocabulary


def _primitive() -> Environment:
    """The types that the rules themselves mention."""
    item, content = TyVar(0, 0), TyVar(0, 0, imperative=True)
    items = Applied(LIST, (item,))
    cons = arrow(Applied(PRODUCT, (item, items)), items)
    constructors = {
        BOOL.head: dict.fromkeys(("true", "false"), Scheme((), BOOL)),
        LIST: {"nil": Scheme((item,), items), "::": Scheme((item,), cons)},
        REF: {"ref": Scheme((content,), arrow(content, Applied(REF, (content,))))},
    }
    made = Environment({"unit": TypeStructure(Scheme((), UNIT))})
    for name in (INT.head, REAL.head, STRING.head, EXN.head, *constructors):
        own = constructors.get(name, {})
        made.types[name.name] = TypeStructure(function_of(name), own)
        made.values |= {each: Value(scheme, "constructor") for each, scheme in own.items()}
    return made


@cache
def initial_state() -> State:
    primitive = _primitive()
    basis = Basis(Scope(lambda *_: [])).plus(primitive)
    values = " ".join(f"val x{n} : {type_}" for n, type_ in enumerate(_VALUES.values()))
    text = f"{_DECLARED} signature VALUES = sig {values} end"
    known = Vocabulary(FrozenMap(), FrozenMap[None]().updated(dict.fromkeys(primitive.values)))
    program, vocabulary, _ = parse(Source(text), known)
    made = Modules([]).program(basis, program)
    typed = made.signatures.pop("VALUES").environment.values.values()
    for names, value in zip(_VALUES, typed, strict=True):
        made.values |= dict.fromkeys(names.split(), value)
        for variable in tyvars(value.scheme.body) if names in _OVERLOADED else ():
            variable.among = tuple(t.head for t in _OVERLOADED[names] if isinstance(t.head, Name))
    return State(basis.plus(made), vocabulary)
