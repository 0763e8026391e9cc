"""The manual, which is installed with the package, so that a hint can point into it anywhere."""

import re
from pathlib import Path

from wpp.common.errors.diagnostics import error
from wpp.common.errors.wording import did_you_mean, quote, series
from wpp.common.text.source import NOWHERE

_PACKAGE = Path(__file__).parent
_CODE_OR_LINK = re.compile(r"(?s)```.*?```|\[([^]\n]+)\]\((?!\w+:)([^)#]*)[^)]*\)")


def by_name() -> dict[str, Path]:
    packaged = _PACKAGE / "manual"
    folder = packaged if packaged.is_dir() else _PACKAGE.with_name("docs")  # in a checkout
    return {page.stem: page for page in sorted(folder.glob("*.md"))}


def listing(command: str) -> str:
    return f"`{command} PAGE` shows a page of the manual: {', '.join(by_name())}."


def page(words: str, command: str) -> str:
    """The Markdown of the page that the first word names, or of the section that the rest name."""
    name, _, section = words.strip().partition(" ")
    if (path := by_name().get(Path(name.lower()).stem)) is None:
        said = f"the manual has no page {quote(name)}"
        raise error("usage", NOWHERE, said, did_you_mean(name, by_name()), listing(command))
    text = path.read_text("utf-8")
    if section := section.strip(" \"'").lower():
        parts = {part.split("\n")[0][3:]: part for part in re.split(r"(?m)^(?=## )", text)[1:]}
        if not (found := [part for title, part in parts.items() if section in title.lower()]):
            titles = series([f'"{title}"' for title in parts], most=len(parts))
            raise error("usage", NOWHERE, "that page has no such section", f"It has {titles}.")
        text = "".join(found)

    def unlinked(link: re.Match[str]) -> str:
        """There is no file for a link to lead to, so it says what to ask for."""
        if link[1] is None:
            return link[0]
        target = Path(link[2]).stem
        return f"{link[1]} (`{command} {target}`)" if target in by_name() else link[1]

    return _CODE_OR_LINK.sub(unlinked, text).strip()
