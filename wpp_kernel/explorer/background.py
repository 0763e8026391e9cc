"""Work that goes on while the kernel answers other requests."""

import threading
from collections.abc import Callable

from wpp.common.facility import Facility

# Does a short stretch of the work, and says whether that was the last.
Stretch = Callable[[], bool]


def _in_a_thread(stretch: Stretch) -> None:
    def run() -> None:
        while not stretch():
            pass

    threading.Thread(target=run, daemon=True).start()


BACKGROUND = Facility[Callable[[Stretch], None]](_in_a_thread)
