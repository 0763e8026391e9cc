"""Code in docs and solutions may end by saying what it gives: `# => 6` or `# => error: stuck`."""

import re


def promised(code):
    """The error's code, and the value: either may be None."""
    found = re.search(r"^(?:#|\(\*) => (error: )?(.*?)(?: \*\))?\s*\Z", code, re.MULTILINE)
    if found is None:
        return None, None
    return (found[2], None) if found[1] else (None, found[2])
