"""What W++ has in place of what a newcomer wrote."""

import re
from itertools import pairwise

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.parsing.errors import Mistake
from wpp.common.parsing.parser import (
    BRACKETS,
    Token,
    open_brackets,
)
from wpp.common.text.source import Span
from wpp.syntax import tree as t
from wpp.syntax.foreign import FOREIGN_NAMES, FOREIGN_SYMBOLS, FOREIGN_WORDS
from wpp.syntax.idioms import CALL_IN_AN_ARM

_EXPRESSION = "NAME INT ADDRESS ( - * tuple case"

_FUNCTION = "A function is written `function f(int n) = vars(r := 0) in { … } return r`."
_IF = "A choice is written `ifz e then { … } else { … }`."
_CASE = "A case is written `case e {l.x -> … | r.y -> …}`."
_FORMS = {
    "function": _FUNCTION,
    "if": _IF,
    "ifz": _IF,
    "while": "A loop is written `while e do { … }`.",
    "vars": "Variables are declared with `vars(x := 1, int y := 2) in { … }`.",
    "case": _CASE,
    "type": "A type is named with `type Pair = Tuple(int, int)`.",
    "Sum": "A sum is written `Sum(l -> int | r -> Tuple())`: every label has a payload.",
}


def not_last(item: t.Expr | t.Call) -> WppError:
    name = item.function.text if isinstance(item, t.Call) else item.span.text
    what = "a call" if isinstance(item, t.Call) else "an expression"
    code = item.span.text if len(item.span.text) < 60 and "\n" not in item.span.text else "…"
    hint = f"To go on after it, give its value a name: `result := {code}`."
    if name in ("print", "printf", "println", "free", "pass", "break", "continue"):
        hint = f"W++ has no `{name}` of its own. {FOREIGN_NAMES[name]}"
    return error("syntax", item.span, f"{what} can stand alone only at the end of a cell", hint)


class WppMistake(Mistake):
    phrases = (
        ("function", "a declaration, a command or an expression", None),
        ("skip", "a command", "NAME * { skip vars while if ifz"),
        ("case", "an expression", _EXPRESSION),
        ("tuple", "a pattern", _EXPRESSION),
        ("Ptr", "a type", "NAME int Ptr Tuple Sum"),
        ("+", "an operator", "+ - * [ . ("),
    )
    separators = (";", "|", ",")
    easily_left_out = (",", "=", ":=", "ARROW", "return")
    habits = "wpp.syntax.habits.table"

    def diagnose(self) -> WppError:
        return (
            self.foreign_symbol()
            or self.wrong_case()
            or self.misplaced_call()
            or self.foreign_word()
            or self.reserved_word()
            or self.known_slip()
            or self.missing_separator()
            or self.unclosed_bracket()
            or self.unexpected(self.form())
        )

    def foreign_symbol(self) -> WppError | None:
        source, start = self.found.span.source, self.found.span.start
        for pattern, what, hint in FOREIGN_SYMBOLS:
            for found in re.compile(pattern).finditer(source.text, max(0, start - 40), start + 80):
                if found.start() <= start < found.end():
                    span = Span(source, found.start(), found.end())
                    return error("syntax", span, f"W++ has no {what.format(found[0])}", hint)
        return self.stray()

    def about_capitals(self, keyword: str) -> str:
        pair = "`Tuple(…)` is a type, and `tuple(…)` a value or a pattern."
        return pair if keyword.lower() == "tuple" else super().about_capitals(keyword)

    def misplaced_call(self) -> WppError | None:
        if self.found.text == "(":
            place = self.index - 1
        elif self.text(-1) == ")" and self.found.text in ("+", "-", "*", "["):
            place = self.tokens.index(open_brackets(self.tokens[: self.index - 1])[-1]) - 1
            if place > 0 and self.tokens[place - 1].text == "function":
                return None
        else:
            return None
        name = self.tokens[max(place, 0)]
        if name.type != "NAME" or name.text in FOREIGN_WORDS or self.starts_line(self.index):
            return None
        if "ARROW" in self.expected:
            hint = f"A label is followed by a dot in a pattern: `{name.text}.x`."
            return self.unexpected(hint if "." in self.expected else _FORMS["Sum"])
        if self.found.text == "(" and "=" in self.expected:
            hint = f"Write `x = {name.text}(…)`, even if nothing reads `x`."
            return error("syntax", name.span, "the result of a call must be assigned", hint)
        if self.found.text == "(" and "+" not in self.expected:
            return None
        if any(a.text == name.text and b.type == "ARROW" for a, b in pairwise(self.tokens)):
            return self.unexpected(f"A label is followed by a dot: `{name.text}.e`.")
        declares = self.found.text == "(" and self.text(-2) == ":=" and not self.opened
        return error(
            "syntax",
            name.span,
            "a call cannot stand here: in W++ a call is a command, not an expression",
            f"Assign its result to a variable first, as in `x = {name.text}(…)`, and use `x` here."
            if not any(self.opens_arms(token) for token in self.opened if token.text == "{")
            else CALL_IN_AN_ARM,
            "At the top level, `x := f(…)` declares `x`, but takes no annotation." * declares,
        )

    def opens_arms(self, brace: Token) -> bool:
        before = self.tokens[self.tokens.index(brace) - 1]
        return before.type in ("NAME", "INT") or before.text in (")", "]", "of")

    def foreign_word(self) -> WppError | None:
        for place, token in reversed(list(self.recent())):
            follows = self.tokens[place + 1].text if place < self.index else ""
            near = (place >= self.index - 2 or token.text == "for") and follows not in (
                "=",
                ":=",
                ".",
            )
            if token.text in FOREIGN_WORDS and near:
                if self.declares(token.text):
                    return self.unexpected(self.form()) if token is self.found else None
                headline = f"W++ has no `{token.text}`"
                return error("syntax", token.span, headline, FOREIGN_WORDS[token.text])
        return None

    def declares(self, name: str) -> bool:
        """A word of another language is an ordinary name to a program that declares it."""
        return any(
            (a.text, b.text) in ((name, ":="), ("int", name)) for a, b in pairwise(self.tokens)
        )

    def known_slip(self) -> WppError | None:
        hint = self.slip_hint(self.text(-1), self.found.text)
        if hint:
            return self.unexpected(hint)
        if "else" in self.expected and not self.repairs(self.index, 0, "else"):
            if self.text(0) == ";" and self.text(1) == "else":
                return error("syntax", self.found.span, "no `;` goes before `else`")
            if self.found.text in (";", "}", "return", "") or self.starts_line(self.index):
                return error(
                    "syntax",
                    self.gap(self.index),
                    "this `ifz` needs an `else`",
                    "Write `else skip` if there is nothing to do.",
                    "A branch with several commands needs braces: `{ …; … }`.",
                )
        return None

    def slip_hint(self, previous: str, found: str) -> str:
        expected = self.expected
        if found == "new":
            return "`new` stands only in a declaration: `vars(q := new 5) in { p = q }`."
        if (previous, found) == ("{", "}") and "skip" in expected:
            return "An empty block is written `{ skip }`."
        if found == "=" and ":=" in expected:
            return "A declaration is written with `:=`."
        if found == ":" and ":=" in expected:
            return "In a declaration the type comes first: `int x := 1`."
        if found in ("=", ":=", "[") and (previous == "]" or "=" in expected):
            return "Tuples never change. Build a new one: `t = tuple(5, t[1])`."
        if found == "=" and "then" in expected:
            return "W++ has no comparison. `ifz a - b then …` tests whether `a` equals `b`."
        stored_through = found in ("=", ":=") and any(
            a.text == "*" and b.text in ("*", "(") for (_, b), (_, a) in pairwise(self.recent())
        )
        if stored_through or (previous == "*" and expected == {"NAME"}):
            return "Only a variable is stored through: `vars(q := *p) in { *q = 1 }`."
        if found == "," and ")" in expected and "+" in expected:
            return "A tuple is written `tuple(1, 2)`."
        if "skip" in expected and "function" not in expected and found in ("type", "function"):
            return "Types and functions are declared only at the top level of a cell."
        if self.declares_in_a_block():
            return "Inside a command, declare with `vars(int x := 1) in { … }`."
        if found in ("if", "ifz") and "case" in expected:
            return "`ifz` is a command. In an expression, write `case n {0 -> … | _ -> …}`."
        if found == "return":
            return f"`return` comes once, last in a function, outside its braces.\n{_FUNCTION}"
        return ""

    def declares_in_a_block(self) -> bool:
        if self.found.text in ("int", "Ptr", "Tuple", "Sum"):
            return "skip" in self.expected and self.text(1) not in ("=", ":=")
        return self.found.type == "NAME" and self.expected == {"=", ":="} and self.text(1) == ":="

    def reserved_word(self) -> WppError | None:
        for place, token in self.recent():
            keyword = token.text.isalpha() and token.text in self.kinds
            if not (keyword and place >= self.index - 1 and self.repairs(place, 1, "NAME")):
                continue
            before, after = self.text(place - self.index - 1), self.text(place - self.index + 1)
            listed = after in (",", ")") and token.text != "int"
            if after in ("=", ":=", ".", "->") or before == "function" or listed:
                headline = f"`{token.text}` is a keyword, so it cannot be a name"
                return error("syntax", token.span, headline)
        return None

    def form(self) -> str:
        """How to write the construct that the mistake seems to be in."""
        if "return" in self.expected:
            return _FUNCTION
        if "ARROW" in self.expected and "." in self.expected:
            return _CASE
        depth = 0
        for later, token in pairwise(
            reversed(self.tokens[max(0, self.index - 60) : self.index + 1])
        ):
            depth += (token.text in BRACKETS.values()) - (token.text in BRACKETS)
            if token.text in (";", "do", "else", "then", "in") and depth <= 0:
                break
            if token.text in _FORMS and depth <= 0 and later.text != ":=":
                return _FORMS[token.text]
        return ""
