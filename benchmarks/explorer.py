"""The explorer at the limit of its scale."""

import gc
import random
import time
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import dropwhile, islice
from multiprocessing import get_context

from measure import EXAMPLES, PROGRAMS, Row, kernel, ratio, round_trip
from wpp.cells.job import Job, State
from wpp.common.guard.memory import resident
from wpp.common.guard.task import room
from wpp.common.text.source import Source
from wpp.dynamics.configuration import Configuration
from wpp.exploring.exploration import Exploration
from wpp_kernel.explorer.controller import Controller

LONG_RUNS = {
    "a loop": (PROGRAMS / "loop.wpp").read_text(),
    "a growing list": (PROGRAMS / "list.wpp").read_text(),
    "endless recursion": "function f(int n) = vars(p := new n) in n = f(n + 1) return n; f(0)",
}
DIVE = """function dive(int n) = vars(i := 1) in
  ifz n then while i do i = i + 1 else n = dive(n - 1) return 0; dive({})"""


def long_run(source: str) -> tuple[float, float]:
    """The megabytes that a full record adds, and the slowest of 60 jumps, in milliseconds."""
    exploration = Exploration(Job(State.empty(), Source(source)), unchecked=False)
    controller = Controller(exploration, lambda update: None)
    controller.obey("show")
    recording, before = exploration.recording, resident()
    with room():
        deque(recording.steps(), 0)
    assert recording.length == 1_000_000
    gc.collect()  # or the first jump would pay for the collector's first look at the record
    added, chooser = resident() - before, random.Random(0)
    jumps = [chooser.randrange(recording.length) for _ in range(60)]
    slowest = 0.0
    for position in jumps:
        start = time.perf_counter()
        controller.obey("go", position)
        slowest = max(slowest, time.perf_counter() - start)
    return added / 1e6, 1000 * slowest


def at_depth(depth: int) -> Configuration:
    job = Job(State.empty(), Source(DIVE.format(depth - 1)))
    steps = job.steps(job.start(job.prepare()))
    return next(dropwhile(lambda step: step.rule != "C-While", steps)).after


def rows() -> Iterator[Row]:
    with kernel("wpp") as client:
        time.sleep(3)  # as long as it takes to type something
        first = round_trip(client, "%%explore\n" + (EXAMPLES / "search_tree.wpp").read_text())
        yield Row("First frame of a new kernel's first explorer", 1000 * first, 300, " ms")
        slowest = max(round_trip(client, f"%%explore\n{source}") for source in LONG_RUNS.values())
        yield Row("First frame, slowest of three long runs", 1000 * slowest, 300, " ms")
    for name, source in LONG_RUNS.items():
        with ProcessPoolExecutor(
            1, get_context("spawn")
        ) as fresh:  # memory that was freed earlier would hide the cost
            megabytes, jump = fresh.submit(long_run, source).result()
        yield Row(f"Record of 1,000,000 steps: {name}", megabytes, 300, " MB")
        yield Row(f"Slowest jump in it: {name}", jump, 100, " ms")

    def steps_from(start: Configuration) -> None:
        deque(islice(Job(State.empty(), Source("")).steps(start), 50_000), 0)

    deep, shallow = at_depth(10_000), at_depth(1)
    cost = ratio(lambda: steps_from(deep), lambda: steps_from(shallow))
    yield Row("A step at call depth 10,000, over one at depth 1", cost, 1.5)
