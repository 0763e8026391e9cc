"""Each program through `Session.run`, parsing and compiling included, over the same in Python."""

from collections.abc import Iterator
from functools import partial

from by_hand import BY_HAND
from measure import PROGRAMS, Row, ratio
from wpp import Result, Session


def run(source: str) -> Result:
    return Session().run(source)


def rows() -> Iterator[Row]:
    for name, by_hand in BY_HAND.items():
        source = (PROGRAMS / f"{name}.wpp").read_text()
        if run(source).memory["s"] != str(by_hand()):
            raise RuntimeError(f"{name}: the two programs disagree")
        yield Row(
            f"`{name}.wpp`, over Python written by hand", ratio(partial(run, source), by_hand), 1.2
        )
