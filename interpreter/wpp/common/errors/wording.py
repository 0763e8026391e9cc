"""Small pieces of English for messages."""

from collections.abc import Iterable, Sequence
from itertools import islice

from wpp.common import limits
from wpp.common.text.printing import cut


def quote(text: str) -> str:
    return f"`{cut(text, 80)}`"


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def miscount(what: str, takes: int, given: int, noun: str = "argument") -> str:
    return f"{what} takes {count(takes, noun)}, but is given {given}"


def series(items: Sequence[str], conjunction: str = "and", most: int = 8) -> str:
    """`a, b and c`, with a count in place of what is past `most`."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A hint that names the nearest known name, or nothing if none is near."""
    from difflib import get_close_matches  # only a mistake pays for the import

    by_folded = {other.casefold()[:80]: other for other in known if other != name}
    nearest = get_close_matches(name.casefold()[:80], by_folded, n=1, cutoff=0.6)
    return f"Did you mean {quote(by_folded[nearest[0]])}?" if nearest else ""


def some(lines: Iterable[str], total: int, noun: str, most: int = limits.LISTED_NAMES) -> list[str]:
    """The first few of `total` lines, and a count of the rest."""
    rest = [f"… and {count(total - most, f'more {noun}')}"] if total > most else []
    return [*islice(lines, most), *rest]
