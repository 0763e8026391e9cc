"""How much memory this process holds, and how much more a run may take."""

import ctypes
import mmap
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from wpp.common import limits
from wpp.common.facility import Facility

# A run is stopped short of a cap, because at the cap the process is killed, or crashes.
_SHARE_OF_A_CAP = 0.6
_PROC, _GROUPS = "/proc/self", "/sys/fs/cgroup"
# Of `struct rusage_info_v0` on macOS, in words of 64 bits: its size, and `ri_phys_footprint`.
_RUSAGE_WORDS, _FOOTPRINT = 12, 9


def _sizes() -> tuple[int, int]:
    """Of the address space, and of what the process holds."""
    try:
        with open(f"{_PROC}/statm", "rb", buffering=0) as file:
            pages = file.read(100).split()
        return int(pages[0]) * mmap.PAGESIZE, int(pages[1]) * mmap.PAGESIZE
    except OSError:
        import psutil  # slow to import, so only where there is no /proc

        # `rss` leaves out what macOS has compressed, and what Windows has paged out.
        info = psutil.Process().memory_info()
        return info.vms, max(info.rss, getattr(info, "private", 0), _footprint())


def _footprint() -> int:
    usage = (ctypes.c_uint64 * _RUSAGE_WORDS)()
    if (system := _mac_library()) is not None:
        system.proc_pid_rusage(os.getpid(), 0, usage)
    return int(usage[_FOOTPRINT])


@cache
def _mac_library() -> ctypes.CDLL | None:
    return ctypes.CDLL("/usr/lib/libSystem.B.dylib") if sys.platform == "darwin" else None


def resident() -> int:
    return _sizes()[1]


def ceiling(resident_before: int) -> float:
    """The most that may be held: by our own limit, by `ulimit -v`, and by any control group."""
    mapped, held = _sizes()
    ceilings: list[float] = [resident_before + limits.RUN_MEMORY_BYTES]
    with suppress(ImportError):
        import resource

        if (cap := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            ceilings.append(held + _SHARE_OF_A_CAP * (cap - mapped))
    for file in _cap_files():
        with suppress(OSError, ValueError):
            ceilings.append(held + _SHARE_OF_A_CAP * (int(file.read_text()) - held))
    return min(ceilings)


def _cap_files() -> Iterator[Path]:
    """A container caps the root group, and systemd one further down. Each above ours counts."""
    try:
        lines = Path(_PROC, "cgroup").read_text(errors="surrogateescape").splitlines()
    except OSError:
        lines = []
    groups = {controllers: path for _, controllers, path in (line.split(":", 2) for line in lines)}
    # Version 2 of control groups, and then version 1.
    for controller, name in (("", "memory.max"), ("memory", "memory.limit_in_bytes")):
        own = next((path for names, path in groups.items() if controller in names.split(",")), "")
        group = PurePosixPath(own.lstrip("/"))
        yield from (Path(_GROUPS, controller, each, name) for each in (group, *group.parents))


class Gauge(NamedTuple):
    resident: Callable[[], int]
    ceiling: Callable[[int], float]


GAUGE = Facility(Gauge(resident, ceiling))
