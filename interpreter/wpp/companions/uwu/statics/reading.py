"""Reads a type as uwu prints it, with `->` and variables such as `a`. A test may ask for one."""

import re
from collections import defaultdict

from wpp.common.errors.diagnostics import error
from wpp.common.errors.wording import quote
from wpp.common.text.source import Span
from wpp.companions.unification import Applied, Type, TypeName, Variable, arrow


def read_type(written: str, place: Span) -> Type:
    """Its names are not looked up, so it is good only for printing."""
    tokens = re.findall(r"->|\w+|\S", written.partition("#")[0].replace("→", "->"))[::-1]
    variables = defaultdict[str, Variable](lambda: Variable(0, 0))
    failure = error("syntax", place, f"{quote(written.strip())} is no type")

    def takes(token: str) -> bool:
        if tokens[-1:] != [token]:
            return False
        tokens.pop()
        return True

    def function() -> Type:
        argument = atom()
        return arrow(argument, function()) if takes("->") else argument

    def atom() -> Type:
        if takes("("):
            inner = function()
            if not takes(")"):
                raise failure
            return inner
        if not (tokens and tokens[-1].isidentifier()):
            raise failure
        if not (name := tokens.pop())[0].isupper():
            return variables[name]
        arguments: list[Type] = []
        while takes("," if arguments else "<"):
            arguments.append(function())
        if arguments and not takes(">"):
            raise failure
        if name == "Callable" and len(arguments) == 2:
            return arrow(*arguments)
        return Applied(TypeName(name, len(arguments)), tuple(arguments))

    type_ = function()
    if tokens:
        raise failure
    return type_
