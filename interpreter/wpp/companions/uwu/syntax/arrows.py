"""Turns a function type as other languages write it, `Num -> Num`, into uwu's `Callable`."""

from collections.abc import Mapping

from wpp.common.parsing.loose import Loose

_ARROWS = ("->", "=>", "→")


class NoTypeError(Exception):
    """The words are no type, in any notation."""


class TypeReader:
    """Reads one type from `place` on. `spellings` has uwu's names for those of other languages.

    `variables` are the small letters that it met, which uwu writes as capitals.
    """

    def __init__(self, words: Loose, place: int, spellings: Mapping[str, str]) -> None:
        self.words, self.place, self.spellings = words, place, spellings
        self.has_arrow = False
        self.variables: dict[str, None] = {}

    def type(self) -> str:
        """Arrows group to the right, and several parameters are curried."""
        parameters = self._factor()
        while self._takes("*"):
            parameters += self._factor()
        if self._takes(*_ARROWS):
            self.has_arrow = True
            result = self.type()
            for parameter in reversed(parameters):
                result = f"Callable<{parameter}, {result}>"
            return result
        if len(parameters) > 1:
            raise NoTypeError  # uwu has no tuples
        return parameters[0]

    def _factor(self) -> list[str]:
        """One type, or the several of `(A, B)`."""
        if self._takes("("):
            return ["Unit"] if self._takes(")") else self._types_until(")")
        if self._takes("["):
            return [f"Array<{', '.join(self._types_until(']'))}>"]
        name = self._name()
        if not self._takes("<"):
            return [name]
        arguments = self._types_until(">", ">=")
        if name == "Callable" and len(arguments) == 1:  # as in `Callable<Num -> Num>`
            return arguments
        return [f"{name}<{', '.join(arguments)}>"]

    def _name(self) -> str:
        if not self.words.is_name(self.place):
            raise NoTypeError
        written = self.words[self.place]
        name = written[0].upper() + written[1:]
        if len(written) == 1 and written.islower():
            self.variables[name] = None
        self.place += 1
        return self.spellings.get(name, name)

    def _types_until(self, *closers: str) -> list[str]:
        types: list[str] = []
        while not types or self._takes(","):
            if self.words[self.place + 1] == ":":  # a parameter's name, as in `(x: Num) => Num`
                self.place += 2
            types.append(self.type())
        if not self._takes(*closers):
            raise NoTypeError
        return types

    def _takes(self, *choices: str) -> bool:
        if self.words[self.place] not in choices:
            return False
        self.place += 1
        return True
