"""How much memory this process holds, and how much more a run may take."""

import mmap
from contextlib import suppress
from pathlib import Path

from wpp.common import limits

# A run is stopped short of a cap, because at the cap the process is killed, or crashes.
_SHARE_OF_A_CAP = 0.6
_GROUP_CAPS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def _sizes() -> tuple[int, int]:
    """Of the address space, and of what is in memory."""
    try:
        with open("/proc/self/statm", "rb", buffering=0) as file:
            pages = file.read(100).split()
        return int(pages[0]) * mmap.PAGESIZE, int(pages[1]) * mmap.PAGESIZE
    except OSError:
        import psutil  # slow to import, so only where there is no /proc

        info = psutil.Process().memory_info()
        return info.vms, info.rss


def resident() -> int:
    return _sizes()[1]


def ceiling(resident_before: int) -> float:
    """The most that may be resident: by our own limit, by `ulimit -v`, and by a container's cap."""
    mapped, held = _sizes()
    ceilings: list[float] = [resident_before + limits.RUN_MEMORY_BYTES]
    with suppress(ImportError):
        import resource

        if (cap := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
            ceilings.append(held + _SHARE_OF_A_CAP * (cap - mapped))
    for path in _GROUP_CAPS:
        with suppress(OSError, ValueError):
            ceilings.append(held + _SHARE_OF_A_CAP * (int(Path(path).read_text()) - held))
    return min(ceilings)
