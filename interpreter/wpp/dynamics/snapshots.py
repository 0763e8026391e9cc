"""W++ memory and heap, described for `shapes.snapshot`."""

from collections.abc import Callable, Collection, Iterable, Mapping

from wpp.common.integers import show_integer
from wpp.common.shapes.snapshot import WIDTH, Atom, Datum, LiveFrame, Memory, Record
from wpp.common.text.naming import Line
from wpp.common.text.printing import cut
from wpp.dynamics.heap import Heap
from wpp.dynamics.values import Value
from wpp.statics.types import Type, TypePrinter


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


def frame(
    title: str,
    memory: Mapping[str, Value],
    type_of: Callable[[str], Type | None],
    printer: TypePrinter,
    changed: Collection[str] = (),
) -> LiveFrame:
    def type_text(name: str) -> Line:
        type_ = type_of(name)
        return [] if type_ is None else [printer.phrase(type_)]

    return LiveFrame(title, memory, memory.__getitem__, type_text, changed)


def describe(
    globals_: LiveFrame,
    heap: Heap,
    new: Collection[int],
    changed: Collection[int],
    calls: Iterable[LiveFrame] = (),
    depth: int = 0,
    first: int = 1,
) -> Memory:
    addresses = range(first, heap.last + 1)
    return Memory(
        calls, depth, globals_, structure, heap.read, addresses, "@{}".format, new, changed
    )
