"""Ten times the input, over the input: total time, and peak memory."""

import re
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial

from measure import EXAMPLES, PROGRAMS, Row, ratio
from wpp import Session
from wpp.common.text.source import Source
from wpp.companions.eml.cell import Eml


def source(size: int) -> None:
    item = (
        "function f{0}(int n) = vars() in skip return case n {{0 -> 1 | m -> m * {0}}};"
        "x{0} := f{0}({0}); p{0} := new l.x{0}; *p{0} = l.(x{0} + 1);"
    )
    Session().run("".join(item.format(number) for number in range(size)))


def heap(size: int) -> None:
    Session().run((PROGRAMS / "list.wpp").read_text().replace("500000", str(size)))


def cells(size: int) -> None:
    session = Session()
    for number in range(size):
        session.run(f"type T{number} = int; T{number} p{number} := new {number}; *p0 = *p0 + 1")


def specifications(size: int) -> None:
    """Each copy of the example has names of its own for its modules."""
    text = (EXAMPLES / "collections.eml").read_text()
    modules = "|".join(re.findall(r"(?m)^(?:signature|structure|functor) (\w+)", text))
    copies = (re.sub(rf"\b({modules})\b", rf"\g<1>{number}", text) for number in range(size))
    if failure := Eml(Source("".join(copies))).attempt():
        raise failure


def ten_times(work: Callable[[], None]) -> None:
    for _ in range(10):
        work()


def peak(work: Callable[[], None]) -> int:
    tracemalloc.start()
    work()
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return most


def rows() -> Iterator[Row]:
    for what, work, size in (
        ("source", source, 200),
        ("heap", heap, 100_000),
        ("earlier cells", cells, 300),
        ("Extended ML", specifications, 2),
    ):
        large, small = partial(work, 10 * size), partial(work, size)
        # Ten small runs last as long as the large one, so both meet as much of the machine's noise.
        cost = 10 * ratio(large, partial(ten_times, small), 5)
        yield Row(f"Ten times the {what}: time", cost, 12)
        yield Row(f"Ten times the {what}: memory", peak(large) / peak(small), 12)
