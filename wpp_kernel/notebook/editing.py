"""Tab, Shift-Tab, `name?` and "is this cell finished?", for cells that may hold magics."""

import os
import re
from glob import escape, glob
from typing import NamedTuple
from unicodedata import normalize

from wpp.cells import assistance
from wpp.cells.job import State
from wpp.common.text.source import Source, clean
from wpp.rules import sheet
from wpp.syntax.unfinished import needs_more
from wpp_kernel import pages
from wpp_kernel.notebook.magics import ALIASES, MAGICS

_WORD = r"[\w'\u0300-\u036f]*"
_MAGIC = re.compile(r"^[ \t]*(%%?\w*)(.*)", re.MULTILINE)
_FILE = re.compile(r"""(?:^\s*%(?:wpp\s+)?run\s+["']?|--save(?:=|\s+)(?:["']|(?=\S*$)))([^"]*)$""")
_ANSWER = re.compile(r"(?m)^\s*%%(derive|reduce)\b")
_RULE = re.compile(r"\sby\s+([\w-]*)$")
_MOST_MATCHES = 500


class Completion(NamedTuple):
    """Each match, with its kind, would replace the text from `start` to the cursor."""

    start: int
    matches: dict[str, str]


def _tail(pattern: str, text: str) -> str:
    """The longest end of `text` that is made of `pattern`'s characters."""
    found = re.match(pattern, text[:-200:-1])
    return found[0][::-1] if found else ""


def _only_wpp(code: str) -> str:
    """With magics blanked out, so that offsets are as they were."""
    return _MAGIC.sub(lambda found: " " * len(found[0]), code)


def complete(state: State, code: str, cursor: int) -> Completion:
    line = code[:cursor].rpartition("\n")[2]
    if magic := _MAGIC.match(line):
        name, rest = magic.groups()
        if file := _FILE.search(line):
            return Completion(cursor - len(file[1]), dict.fromkeys(_paths(file[1]), "path"))
        word = _tail(r"\S*", line)
        if (choices := _arguments(name, rest, word)) is not None:
            matches = {choice: "magic" for choice in sorted(choices) if choice.startswith(word)}
            return Completion(cursor - len(word), matches)
    if re.search("#|//", line):
        return Completion(cursor, {})
    if (rule := _RULE.search(line)) and (answer := _ANSWER.search(code[:cursor])):
        names = sheet.step_rules() if answer[1] == "reduce" else sheet.typing_rules()
        starts = [name for name in names if name.lower().startswith(rule[1].lower())]
        return Completion(cursor - len(rule[1]), dict.fromkeys(starts, "rule"))
    prefix, blanked = _tail(_WORD, line), _only_wpp(code)
    before, after = blanked[: cursor - len(prefix)], re.sub(f"^{_WORD}", "", blanked[cursor:])
    found = assistance.completions(state, before, after, normalize("NFC", prefix))
    return Completion(cursor - len(prefix), dict(list(found.items())[:_MOST_MATCHES]))


def _paths(start: str) -> list[str]:
    """With `/` between folders, which Windows takes too."""
    found = sorted(glob(f"{escape(start)}*"))[:_MOST_MATCHES]
    return [path.replace(os.sep, "/") + "/" * os.path.isdir(path) for path in found]


def _arguments(name: str, rest: str, word: str) -> list[str] | None:
    """What can stand here on a magic's line, or None where that is W++."""
    if not rest:
        return [*MAGICS, *ALIASES]
    if name.endswith("%safety") and not word.startswith("--"):
        return ["both", "drop", "flip", *sheet.typing_rules()]
    if word.startswith("--") or name.startswith("%%"):
        return re.findall("--[a-z]+", MAGICS[name].usage) if name in MAGICS else []
    if name == "%practice":
        return ["derive", "reduce", "subtype"]
    if name == "%wpp":
        is_page = re.match(r"\s*help\s", rest)
        return list(pages.by_name()) if is_page else ["env", "help", "reset", "run"]
    return sheet.known_words() if name == "%rules" else None


def inspect(state: State, code: str, cursor: int) -> str:
    start = cursor - len(_tail(_WORD, code[:cursor]))
    name = normalize("NFC", re.split(r"[^\w'\u0300-\u036f]", code[start:], maxsplit=1)[0])
    magic = _MAGIC.match(code, code.rfind("\n", 0, cursor) + 1)
    if magic and (cursor <= magic.end(1) or magic[1].startswith("%%") or not name):
        return magic_help(magic[1])
    if magic:  # its argument is about what earlier cells left
        return assistance.describe(state, name, 0, name) or magic_help(magic[1])
    blanked = _only_wpp(code)
    return assistance.describe(state, clean(blanked), len(clean(blanked[:start])), name)


def magic_help(name: str) -> str:
    """For `%name` and `%%name` both."""
    bare = "wpp" if name in ALIASES else name.lstrip("%")
    return "\n".join(m.described for key, m in MAGICS.items() if key.lstrip("%") == bare)


def asked(code: str) -> str | None:
    """The name, if the cell is just `name?` or `?name`."""
    found = re.fullmatch(rf"\s*(?:\?\??(%*{_WORD})|(%*{_WORD})\?\??)\s*", code[:400])
    if found is None or len(code) > 400:
        return None
    return normalize("NFC", found[1] or found[2] or "%wpp")


def question(state: State, code: str) -> str | None:
    """The answer to such a cell."""
    if (name := asked(code)) is None:
        return None
    answer = "" if name.startswith("%") else assistance.describe(state, name, 0, name)
    return answer or magic_help(name) or f"Nothing is called `{name}`."


def is_complete(code: str) -> dict[str, str]:
    """A blank line ends a cell magic, and gives up on code that is unfinished."""
    *_, last = code.split("\n")
    ended = "\n" in code and not last.strip()
    under_a_cell_magic = any(found[1].startswith("%%") for found in _MAGIC.finditer(code))
    more = needs_more(Source(_only_wpp(code)))
    if (more or under_a_cell_magic) and not ended:
        depth = re.sub("(#|//).*", "", code).count("{") - re.sub("(#|//).*", "", code).count("}")
        return {"status": "incomplete", "indent": "  " * depth}
    return {
        "status": "complete" if more is False or under_a_cell_magic or "?" in last else "invalid"
    }
