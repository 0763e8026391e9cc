"""Syntax errors, and what only SML '97 has, with the way that SML '90 says it."""

import re
from itertools import pairwise

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import quote
from wpp.common.parsing.errors import Mistake
from wpp.common.parsing.parser import Token
from wpp.common.text.source import Span

_SHARE = "A type such as `int list` must first be given a name, by `type` before the signature."
_SML_97 = {
    "opaque": ("opaque ascription (`:>`)", "Write `:`. In Extended ML it hides types already."),
    "where": ("`where type`", "Write `sig include SIG sharing type t = int end`.", _SHARE),
    "abbreviation": (
        "a type abbreviation in a signature (`type t = ty`)",
        "Write `type t`, and then `sharing type t = int`.",
        _SHARE,
    ),
    "replication": (
        "datatype replication (`datatype t = datatype u`)",
        "Write `type t = S.u`, and `open S` for its constructors.",
        "In a signature, write the datatype out, and then `sharing type t = S.u`.",
    ),
    "scope": (
        "an explicit scope for type variables (`val 'a`, `fun 'a`)",
        "Leave the variables out here: each is scoped where it is used.",
    ),
    "constraint": (
        "`: sigexp` after a structure expression",
        "Put the signature in a binding: `structure S : SIG = …`.",
    ),
    "include": ("`include sig … end`", "Write the specifications themselves, with no `include`."),
    "char": ("a character", 'Use a `string` of one character, as in `"a"`.'),
    "word": ("a word", "Use an `int`."),
    "hexadecimal": ("a hexadecimal number", "Write it in decimal."),
}
_RESERVED_BY_EML = "axiom exists forall iff implies proper raises terminates == =/= ?"
_CORE = "val fun type eqtype datatype abstype exception local open infix infixr nonfix"
_DECLARATIONS = f"{_CORE} structure include sharing axiom signature functor"
_NAMES = "NAME SYMBOL LONG_NAME NUMBER STRING op * ( [ {"
_OPERAND = f"{_NAMES} = ? # let"
_LOOSE = "if case fn raise while forall exists"
_OPERATORS = "andalso orelse implies iff handle terminates proper raises == =/= :"


def unsupported(span: Span, construct: str) -> WppError:
    what, *instead = _SML_97[construct]
    return error("unsupported", span, f"{what} is SML '97, and Extended ML is SML '90", *instead)


def _construct(token: Token, following: Token) -> str | None:
    if token.type == "NUMBER" and (found := re.match("~?0([wx])", token.text)):
        return "word" if found[1] == "w" else "hexadecimal"
    if token.type == "STRING" and token.text[0] == "#":
        return "char"
    return "where" if token.text == "where" and following.text == "type" else None


def mark_unsupported(tokens: list[Token]) -> list[Token]:
    """The parser takes no such token, so it is reported in its turn, like any syntax error."""
    marked = [a._replace(type=_construct(a, b) or a.type) for a, b in pairwise(tokens)]
    return [*marked, tokens[-1]]


class EmlMistake(Mistake):
    phrases = (
        ("fn", "an expression", f"{_OPERAND} {_LOOSE}"),
        ("andalso", "an operator", f"{_OPERAND} {_OPERATORS}"),
        ("_", "a pattern", f"{_NAMES} _"),
        ("op", "a name", "NAME SYMBOL * op"),
        ("sharing", "a specification", f"{_DECLARATIONS} ;"),
        ("fun", "a declaration", f"{_DECLARATIONS} ;"),
    )

    def explain(self) -> WppError:
        if construct := self.from_sml_97():
            return unsupported(self.found.span, construct)
        return self.reserved_word() or self.misplaced() or super().explain()

    def from_sml_97(self) -> str | None:
        found, previous = self.found.text, self.text(-1)
        if self.found.type in _SML_97:
            return self.found.type
        keyword, before = self.declaration(), self.text(-1 - (previous == "("))
        if self.found.type == "TYPE_VARIABLE" and before in ("val", "fun") and "_" in self.expected:
            return "scope"
        if found == "=" and "sharing" in self.expected and keyword in ("type", "eqtype"):
            return "abbreviation"
        if found == ":" and keyword in ("structure", "functor") and "=" not in self.expected:
            return "constraint" if self.expected & {"and", ")", "end"} else None
        pairs = {("=", "datatype"): "replication", ("include", "sig"): "include"}
        return "opaque" if found == ":>" else pairs.get((previous, found))

    def reserved_word(self) -> WppError | None:
        """Standard ML programs may use Extended ML's as names, and the first use declares one."""
        word, declaring = self.found.text, "NAME" in self.expected and "?" not in self.expected
        is_ours = word in _RESERVED_BY_EML.split()
        is_reserved = is_ours or (word.isalpha() and word in self.kinds and self.text(1) == "=")
        if word == "?" and self.text(-1) in ("=", "("):
            hint = "It may be an expression, a `type`, or a module with a signature: `S : SIG = ?`."
            return error("syntax", self.found.span, "`?` cannot stand here", hint)
        if is_reserved and declaring and (is_ours or self.repairs(self.index, 1, "NAME")):
            headline = f"{quote(word)} is a reserved word{' in Extended ML' * is_ours}"
            return error("syntax", self.found.span, headline, "Choose another name.")
        return None

    def misplaced(self) -> WppError | None:
        found, headline = self.found.text, ""
        if found in _LOOSE.split() and "?" in self.expected:
            headline = f"as an operand or an argument, `{found} …` needs brackets around it"
        elif found in ("signature", "functor") and "fun" in self.expected:
            headline = f"a {found} can be declared only at the top level"
        elif found == "=" and self.expected >= {"andalso", "->"}:
            headline = "an operand with its type needs brackets around it, as in `(x : int) = y`"
        return error("syntax", self.found.span, headline) if headline else None

    def declaration(self) -> str:
        """The keyword of the innermost declaration or specification that is under way."""
        stack, declarations = [""], set(_DECLARATIONS.split())
        for previous, text in pairwise(["", *(token.text for token in self.tokens[: self.index])]):
            if text in ("(", "[", "let", "local", "abstype", "sig", "struct"):
                stack.append(stack[-1])
            elif text in (")", "]", "end") and len(stack) > 1:
                stack.pop()
            elif text == "in" and len(stack) > 1:
                stack[-1] = stack[-2]
            elif text in declarations and previous not in ("sharing", "and"):
                stack[-1] = text
        return stack[-1]
