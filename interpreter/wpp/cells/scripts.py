"""A notebook as one file. Its cells stay apart, since a later one may redefine a name."""

import re
from typing import NamedTuple

from wpp.common.text.source import Source

# Without this first line, a line like `BREAK` is a comment as any other.
HEADING = "# W++ notebook: each `# %%` starts a cell."
BREAK = "# %%"
RESET = "# %% reset"
BREAKS = re.compile(f"(?m)^(?={BREAK}(?: reset)? *$)")


class Part(NamedTuple):
    """One cell. If it `resets`, it starts from nothing."""

    source: Source
    resets: bool = False


def is_script(source: Source) -> bool:
    return source.text.startswith(HEADING)


def has_code(text: str) -> bool:
    return re.search(r"^[ \t]*(?!#|//)\S", text, re.MULTILINE) is not None


def parts(source: Source) -> list[Part]:
    """There is always at least one."""
    if not is_script(source):
        return [Part(source)]
    found, line, name = [], source.first_line, source.name or "the script"
    for text in BREAKS.split(source.text.removeprefix(HEADING)):
        if (resets := text.startswith(RESET)) or has_code(text):
            found.append(Part(Source(text, name, line), resets))
        line += text.count("\n")
    return found or [Part(Source(""))]
