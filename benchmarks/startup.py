"""What there is to wait for before any W++ runs."""

import os
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median

from measure import Row, kernel, ratio, round_trip


def start(name: str) -> None:
    with kernel(name):
        pass


def rows() -> Iterator[Row]:
    yield Row(
        "Kernel start, over a plain ipykernel",
        ratio(partial(start, "wpp"), partial(start, "python3")),
        1.4,
    )
    with kernel("wpp") as ours, kernel("python3") as plain:
        pairs = [(round_trip(ours, "x := 1"), round_trip(plain, "x=1")) for _ in range(400)]
    cost = median(a for a, _ in pairs) / median(b for _, b in pairs)
    yield Row("Round trip of `x := 1`, over `x=1` in a plain ipykernel", cost, 1.5)
    wpp = partial(subprocess.check_call, [Path(sys.executable).with_name("wpp"), "run", os.devnull])
    lark = partial(subprocess.check_call, [sys.executable, "-c", "import lark"])
    yield Row('`wpp run` on an empty file, over `python -c "import lark"`', ratio(wpp, lark), 2.5)
