"""Reading and writing the user's files."""

import sys
from collections.abc import Callable, Collection
from pathlib import Path

from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.shapes.view import Shape
from wpp.common.text.source import NOWHERE, Source

# Enough to see that a source in any encoding is past the limit, without reading all of it.
_MOST_BYTES = 8 * limits.SOURCE_BYTES


def read_source(name: str) -> Source:
    try:
        with Path(name).expanduser().open("rb") as file:
            return Source(file.read(_MOST_BYTES), name)
    except (OSError, ValueError, RuntimeError) as problem:
        raise file_error("read", name, problem) from None


def read_standard_input() -> Source:
    return Source(sys.stdin.buffer.read(_MOST_BYTES) if sys.stdin else b"", "standard input")


def file_error(verb: str, name: str, problem: Exception) -> WppError:
    reason = getattr(problem, "strerror", None) or problem
    return error("file", NOWHERE, f"cannot {verb} {name!r}: {reason}")


def picture_saver(name: str, picture: str, options: Collection[str]) -> Callable[[Shape], None]:
    """Refuses a wrong ending now, before anything has run."""
    from wpp_kernel.diagrams.drawing import draw  # the other commands do not pay for pictures
    from wpp_kernel.diagrams.picture import check_ending

    check_ending(name, tex=picture == "derivation")
    return lambda shape: write_file(name, draw(shape, options).file(name))


def write_file(name: str, data: bytes) -> None:
    try:
        Path(name).expanduser().write_bytes(data)
    except (OSError, ValueError, RuntimeError) as problem:
        raise file_error("write", name, problem) from None
