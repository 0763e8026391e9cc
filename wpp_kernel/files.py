"""Reading and writing the user's files."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import count
from wpp.common.text.source import NOWHERE, Source

if TYPE_CHECKING:
    from wpp_kernel.diagrams.picture import Picture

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


def save_picture(
    picture: "Picture", name: str, *, what: str = "the picture", slides: bool = False
) -> str:
    """Returns a sentence that says what was written, and where."""
    from wpp_kernel.diagrams.picture import slide_files  # most commands do not pay for pictures

    if slides and picture.slides:
        deck = picture.slides()
        what, files = count(len(deck), "slide"), slide_files(deck, name)
    else:
        files = {name: picture.file(name)}
    for each, data in files.items():
        write_file(each, data)
    first, *others = (Path(each).expanduser() for each in files)
    return f"Saved {what} as {first.absolute()}" + (f" to {others[-1].name}" if others else "")


def write_file(name: str, data: bytes) -> None:
    try:
        Path(name).expanduser().write_bytes(data)
    except (OSError, ValueError, RuntimeError) as problem:
        raise file_error("write", name, problem) from None
