"""The parts of Standard ML that lie outside the subset, each refused by name."""

import re
from itertools import pairwise

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.parsing.errors import Mistake
from wpp.common.parsing.parser import Token
from wpp.common.text.source import Span

_RESERVED = {
    word: construct
    for words, construct in (
        ("exception", "an exception (`exception`)"),
        ("raise", "raising an exception (`raise`)"),
        ("handle", "handling an exception (`handle`)"),
        ("ref ! :=", "a reference (`ref`, `!`, `:=`)"),
        ("while do", "a `while` loop"),
        ("{ } #", "a record, or the selector `#`,"),
        ("rec", "`val rec`"),
        ("infix infixr nonfix", "a fixity declaration (`infix`, `infixr`, `nonfix`)"),
        (":>", "opaque ascription (`:>`)"),
        *((w, f"`{w}`") for w in ("local", "open", "abstype", "withtype", "where")),
        *((w, f"the predicate `{w}`") for w in ("proper", "terminates", "raises")),
    )
    for word in words.split()
}

# Names from the Standard ML basis that a program may also declare for itself.
UNBOUND = {
    "real": "a real number",
    "/": "a real number",
    "char": "a character",
    "exn": "an exception",
}

_SCOPE = "an explicit scope for type variables (`val 'a`, `fun 'a`)"
_INFIX = frozenset(re.findall(r"\S+", "o = <> == =/= < > <= >= :: @ + - ^ * div mod"))
_DECLARATIONS = frozenset(
    re.findall(
        r"\S+", "val fun type eqtype datatype structure include sharing axiom signature functor"
    )
)


def unsupported(span: Span, construct: str) -> WppError:
    return error("unsupported", span, f"{construct} is outside this subset of Extended ML")


def _construct(token: Token) -> str | None:
    if re.match(r"~?[0-9]+[.eE]", token.text):
        return "a real number"
    if token.text.startswith('#"'):
        return "a character"
    return _RESERVED.get(token.text)


def mark_unsupported(token: Token) -> Token:
    """The parser takes no such token, so it is reported in its turn, like any syntax error."""
    return token._replace(type="UNSUPPORTED") if _construct(token) else token


class EmlMistake(Mistake):
    phrases = (
        (
            "fn",
            "an expression",
            "NAME SYMBOL LONG_NAME INT STRING ( [ ? op let if case fn forall exists",
        ),
        (
            "andalso",
            "an operator",
            " ".join(_INFIX)
            + " andalso orelse implies : NAME SYMBOL LONG_NAME INT STRING ( [ ? op let",
        ),
        ("op", "an operand", "NAME SYMBOL LONG_NAME INT STRING ( [ ? op let"),
        ("_", "a pattern", "NAME SYMBOL LONG_NAME INT STRING ( [ _"),
        ("sharing", "a specification", " ".join(_DECLARATIONS) + " ;"),
        ("fun", "a declaration", " ".join(_DECLARATIONS) + " ;"),
    )

    def explain(self) -> WppError:
        construct = self.outside_the_subset()
        return unsupported(self.found.span, construct) if construct else super().explain()

    def outside_the_subset(self) -> str | None:
        found, previous = self.found.text, self.text(-1)
        if self.found.type == "UNSUPPORTED":
            return _construct(self.found)
        enclosing, keyword = self.place()
        if self.found.type == "TYPE_VARIABLE" and {previous, self.text(-2) * (previous == "(")} & {
            "val",
            "fun",
        }:
            return _SCOPE
        if (previous, found) == ("fun", "("):
            variables = self.text(1).startswith("'")
            return (
                _SCOPE if variables else "binding an infix name" if self.text(2) in _INFIX else None
            )
        if previous == "sharing" or (keyword, previous) == ("sharing", "and"):
            return "structure sharing" if self.found.type in ("NAME", "LONG_NAME") else None
        if found == "=" and enclosing == "sig" and keyword in ("type", "eqtype"):
            return "a type abbreviation in a signature (`type t = ty`)"
        if found == ";" and enclosing in ("(", "in") and "andalso" in self.expected:
            return "a sequence of expressions (`e1; e2`)"
        if found in ("datatype", "axiom") and enclosing == "let":
            return f"`{found}` inside `let`"
        if found == "let" and "struct" in self.expected:
            return "`let` in a structure expression"
        if previous == "(" and (found in _DECLARATIONS or found == ")"):
            if "struct" in self.expected:
                return "a functor applied to declarations (`F (decs)`)"
            if self.text(-3) in ("functor", "and") and self.expected == {"NAME"}:
                return "a functor with specifications for its parameter (`functor F (specs)`)"
        in_module = keyword in ("structure", "functor") and enclosing != "sig"
        if found == ":" and in_module and self.expected & {"and", ")"}:
            return "`: sigexp` in a structure expression"
        names_a_value = "SYMBOL" in self.expected and "op" not in self.expected
        in_a_clause = keyword == "fun" and "op" not in self.expected and "_" in self.expected
        if (
            (names_a_value or in_a_clause)
            and (found == "op" or found in _INFIX - {"=" * (enclosing != "sig")})
            and self.text(1) != "::"
        ):
            return "binding or specifying an infix name"
        return None

    def place(self) -> tuple[str, str]:
        """The innermost bracket or keyword that is open, and the last declaration begun there."""
        stack = [["", ""]]
        for previous, text in pairwise(["", *(token.text for token in self.tokens[: self.index])]):
            if text in ("(", "[", "let", "sig", "struct"):
                stack.append([text, stack[-1][1] if text in "([" else ""])
            elif text in (")", "]", "end") and len(stack) > 1:
                stack.pop()
            elif text == "in":
                stack[-1] = ["in", ""]
            elif text in _DECLARATIONS and previous not in ("sharing", "and"):
                stack[-1][1] = text
        return stack[-1][0], stack[-1][1]
