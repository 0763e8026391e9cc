"""Finds a sign in a line of any language, without parsing it."""

import re

COMMENT = r"(?:#|//).*"


def last_outside_brackets(text: str, sign: str, verbatim: str) -> re.Match[str] | None:
    """What matches `verbatim`, which is strings and comments, is passed over."""
    pattern = rf"(?:{verbatim or COMMENT})|(?P<opens>[(\[{{])|(?P<closes>[)\]}}])|(?P<sign>{sign})"
    depth, last = 0, None
    for found in re.finditer(pattern, text):
        depth += bool(found["opens"]) - bool(found["closes"])
        if found["sign"] and depth == 0:
            last = found
    return last
