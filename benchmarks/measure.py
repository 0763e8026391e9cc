"""Timing, and the rows that the benchmarks print."""

import gc
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from subprocess import DEVNULL
from typing import NamedTuple

from jupyter_client.blocking.client import BlockingKernelClient
from jupyter_client.manager import start_new_kernel

PROGRAMS = Path(__file__).with_name("programs")
EXAMPLES = Path(__file__).parent.with_name("examples")


class Row(NamedTuple):
    what: str
    measured: float
    target: float
    unit: str = "×"


def seconds(work: Callable[[], object]) -> float:
    gc.collect()
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def ratio(ours: Callable[[], object], theirs: Callable[[], object], rounds: int = 15) -> float:
    """The two take turns, since a shared machine changes its speed from second to second."""
    return median(seconds(ours) / seconds(theirs) for _ in range(rounds))


@contextmanager
def kernel(name: str) -> Iterator[BlockingKernelClient]:
    manager, client = start_new_kernel(kernel_name=name, stderr=DEVNULL)
    try:
        yield client
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def round_trip(client: BlockingKernelClient, code: str) -> float:
    start = time.perf_counter()
    reply = client.execute_interactive(code, output_hook=lambda _: None, timeout=120)
    if reply["content"]["status"] != "ok":
        raise RuntimeError(reply["content"])
    return time.perf_counter() - start
