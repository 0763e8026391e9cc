"""JavaScript names for uwu's. A name keeps its spelling unless that would change its meaning."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import count, pairwise

from wpp.common.bindings.frozen_map import FrozenMap

RESERVED = frozenset(
    re.findall(
        r"\w+",
        """arguments await break case catch class const continue debugger default delete do else
        enum eval export extends false finally for function if implements import in instanceof
        interface let new null package private protected public return static super switch this
        throw true try typeof undefined var void while with yield""",
    )
)
# Node.js runs a file inside a function that has these parameters.
_TAKEN = frozenset({"exports", "module", "require", "__dirname", "__filename"})


def words_in(code: str) -> list[str]:
    return list(dict.fromkeys(re.findall(r"(?<![\w$])[^\W\d]\w*(?![\w$])", code)))


def declared_by(statement: str) -> set[str]:
    """The names that JavaScript code declares outside all its brackets and strings."""
    outside, depth = [], 0
    for piece in re.findall(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\w+|\S""", statement):
        depth += (piece in ("(", "[", "{")) - (piece in (")", "]", "}"))
        outside += [piece] * (depth == 0)
    declarers = ("let", "const", "var", "function", "class")
    return {name for keyword, name in pairwise(outside) if keyword in declarers}


class JsNames:
    """`current` maps each uwu name in scope to its JavaScript name."""

    def __init__(self, externals: Iterable[str]) -> None:
        self._foreign = {name for code in externals for name in declared_by(code)}
        self._hidden: FrozenMap[None] = FrozenMap()
        self.current: FrozenMap[str] = FrozenMap()
        self._visible: FrozenMap[None] = FrozenMap()
        self._mentioned: set[str] = set()
        self._numbers = count(1)

    def temporary(self) -> str:
        return f"${next(self._numbers)}"

    def declare(self, name: str, *, parameter: bool = False) -> str:
        """A `const` hides its name from the very start of its block, but a parameter does not."""
        clashes = name in self._visible or name in self._mentioned or name in _TAKEN
        js = name
        if (
            name in RESERVED
            or name in self._foreign
            or not name.isidentifier()
            or (clashes and not parameter)
        ):
            js = re.sub(r"[^a-zA-Z0-9_]", "_", name) + self.temporary()
        self._visible = self._visible.set(js, None)
        if name != "_":
            self.current, self._hidden = self.current.set(name, js), self._hidden.without(name)
        return js

    def hide(self, names: Iterable[str]) -> None:
        """From here on, externals mean by these names what one of them has declared."""
        self._hidden = self._hidden.updated(dict.fromkeys(names))

    def aliases(self, code: str) -> dict[str, str]:
        """The names that external code mentions and that are spelled differently just now."""
        words = words_in(code)
        self._mentioned.update(words)
        return {
            word: self.current[word]
            for word in words
            if self.current.get(word, word) != word
            and word not in RESERVED
            and word not in self._hidden
        }

    @contextmanager
    def scope(self) -> Iterator[None]:
        outer = self.current, self._visible, self._hidden
        yield
        self.current, self._visible, self._hidden = outer
