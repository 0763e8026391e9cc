"""W++ values, described for `shapes.snapshot`."""

from wpp.common.integers import show_integer
from wpp.common.shapes.snapshot import WIDTH, Atom, Datum, Record
from wpp.common.text.printing import cut
from wpp.dynamics.values import Value


def structure(value: Value) -> Datum:
    match value:
        case int():
            return Atom(cut(show_integer(value, WIDTH), WIDTH))
        case ():
            return Atom("()")
        case (None, address):
            return Atom(f"@{address}", (address,))
        case (str(label), payload):
            return Record(cut(label, WIDTH), [payload])
    return Record(None, value)
