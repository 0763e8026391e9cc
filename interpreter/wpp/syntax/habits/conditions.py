"""Turns comparisons and logic into tests for 0."""

from typing import NamedTuple

from wpp.common.parsing.habits import Sighting
from wpp.common.parsing.loose import AND, NOT, OR, RELATIONS
from wpp.syntax import idioms
from wpp.syntax.habits.calls import Step, after, hoist

_NULLS = ("null", "NULL", "None", "nullptr", "nil")
_TRUTHS = {"true": "1", "True": "1", "false": "0", "False": "0"}
_EQUAL, _UNEQUAL = ("==", "===", "=", "is"), ("!=", "!==", "<>", "/=", "≠")
_MOST_WORDS = 80


class _Test(NamedTuple):
    """`expr` is 0 exactly when the condition holds, or else exactly when it fails."""

    expr: str
    zero_if_true: bool

    def zero_if(self, truth: bool) -> str:
        return self.expr if truth == self.zero_if_true else f"case {self.expr} {{0 -> 1 | _ -> 0}}"


class Translation:
    """`steps` are the calls to make before each test, and `notes` what else the reader needs."""

    def __init__(self, seen: Sighting) -> None:
        self.seen, self.steps, self.notes = seen, list[Step](), dict[str, None]()

    def test(self, text: str) -> _Test:
        words = self.seen.read(text.replace(" is not ", " != "))
        if len(words) > _MOST_WORDS:
            return _Test(text, False)
        if inner := words.whole("( $e:any )"):
            return self.test(inner["e"])
        for operators, truth in ((OR, True), (AND, False)):
            if len(parts := words.split(operators)) > 1:
                return self._product([self.test(part) for part in parts], truth)
        operands = words.split(RELATIONS)
        if words[0] == "not" or words.whole("! $e:atom"):
            expr, zero_if_true = self.test(words.text(1, len(words)))
            return _Test(expr, not zero_if_true)
        relations = [words[place] for place in words.outermost() if words[place] in RELATIONS]
        operands = [hoist(self.seen, _TRUTHS.get(each, each), self.steps) for each in operands]
        tests = [
            self._relation(*each)
            for each in zip(operands[:-1], relations, operands[1:], strict=True)
        ]
        if len(tests) > 1:
            return self._product(tests, False)
        return tests[0] if tests else _Test(operands[0], False)

    def _product(self, tests: list[_Test], truth: bool) -> _Test:
        self.notes[idioms.see("Logic")] = None
        return _Test(" * ".join(tight(self.seen, test.zero_if(truth)) for test in tests), truth)

    def _relation(self, left: str, relation: str, right: str) -> _Test:
        if relation in _EQUAL + _UNEQUAL:
            if right in _NULLS:
                self.notes["No pointer is null: a list ends at a label, here `nil`."] = None
                self.notes[idioms.see("Lists")] = None
                return _Test(f"case *{left} {{nil._ -> 0 | _ -> 1}}", relation in _EQUAL)
            return _Test(minus(self.seen, left, right), relation in _EQUAL)
        low, high = ordered(left, relation, right)
        self.steps.append(Step(self.seen.fresh("holds"), f"less({low}, {high})"))
        self.notes[f"{idioms.COMPARE}\n{idioms.see('Comparison')}"] = None
        return _Test(self.steps[-1].variable, False)

    def loop(self, text: str, body: str) -> str:
        condition = self.test(text).zero_if(False)
        again = "".join(f"; {step}" for step in self.steps)
        return after(self.steps, f"while {condition} do {{ {body}{again} }}")

    def first(self) -> str:
        """What must come before an expression that uses the steps."""
        decls = ", ".join(f"{step.variable} := 0" for step in self.steps)
        calls = "; ".join(map(str, self.steps))
        return f"Declare `{decls}`, and run `{calls}` first. " * bool(self.steps)

    def hint(self, lead: str, code: str) -> str:
        if not self.seen.parses(code.replace("…", "skip")):
            return ""
        return "\n".join([f"{lead} `{code}`.", *self.notes])


def tight(seen: Sighting, expr: str) -> str:
    """Fit to be a factor, or to be subtracted."""
    return f"({expr})" if len(seen.read(expr).split({"+", "-", "."})) > 1 else expr


def minus(seen: Sighting, left: str, right: str) -> str:
    return left if right == "0" else f"{left} - {tight(seen, right)}"


def next_to(expr: str, step: int) -> str:
    if expr.isascii() and expr.isdigit() and len(expr) < 20:
        return str(int(expr) + step)
    return f"{expr} {'+' if step > 0 else '-'} 1"


def ordered(left: str, relation: str, right: str) -> tuple[str, str]:
    """The two sides of the `<` that says the same."""
    low, high = (left, right) if relation[0] in "<≤" else (right, left)
    if relation in ("<", ">"):
        return low, high
    return (next_to(low, -1), high) if low.isdigit() and low != "0" else (low, next_to(high, 1))


def is_foreign(seen: Sighting, translation: Translation, keyword: str) -> bool:
    """Otherwise the condition is W++, and the mistake is some other one."""
    words = {word.text for word in seen.read(seen["c"]).words}
    if translation.steps or words & (RELATIONS | AND | OR | NOT):
        return True
    bracketed = seen.read(seen["c"]).whole("( $e:any )") and seen.after != keyword
    return bool(bracketed) or seen.after in {"{", ":", "do", "then"} - {keyword}


def branch(seen: Sighting) -> str:
    translation = Translation(seen)
    test = translation.test(seen["c"])
    if not is_foreign(seen, translation, "then"):
        return ""
    plain = not {word.text for word in seen.read(seen["c"]).words} & (RELATIONS | AND | OR | NOT)
    condition = test.expr if plain and seen["if"] == "ifz" else test.zero_if(True)
    if seen.before in ("=", ":=", "return", "->") or "ARROW" in seen.scene.expected:
        return ""
    code = after(translation.steps, f"ifz {condition} then {{ … }} else {{ … }}")
    lead = "Write `else`, and after it" if seen["if"].startswith("el") else "Write"
    return translation.hint(f"`ifz` takes `then` on 0, and always has an `else`. {lead}", code)


def value(seen: Sighting) -> str:
    """A condition whose truth is kept in a variable, or is the value of a cell."""
    words = {word.text for word in seen.read(seen["c"]).words}
    if not words & (RELATIONS - {"=", "/="} | AND | OR | NOT) or "=" in words:
        return ""
    if "<-" in seen["c"] and not (seen["x"] or seen["return"]):
        return ""  # an assignment of ML
    translation = Translation(seen)
    expr, zero_if_true = translation.test(seen["c"])
    if not any(expr == step.variable for step in translation.steps) or zero_if_true:
        expr = f"case {expr} {{0 -> {zero_if_true:d} | _ -> {not zero_if_true:d}}}"
    if read := seen.read(seen["c"]).whole("! $p:name"):
        translation.notes[f"What ML writes so, reading a pointer, is `*{read['p']}`."] = None
    if seen["return"]:
        return translation.hint(
            f"{translation.first()}For 1 if it holds and 0 if not, return", expr
        )
    target = f"{seen['x']} {seen['is']} " if seen["x"] else ""
    if seen["is"] == "=" or seen.scene.nested:
        code = after(translation.steps, target + expr)
    else:
        code = "".join(f"{s.variable} := {s.call}; " for s in translation.steps) + target + expr
    return translation.hint("For 1 if it holds and 0 if not, write", code)


def choice(seen: Sighting) -> str:
    """A conditional expression."""
    translation = Translation(seen)
    expr, zero_if_true = translation.test(seen["c"])
    zero, other = (seen["a"], seen["b"])[:: 1 if zero_if_true or seen["if"] == "ifz" else -1]
    code = f"case {expr} {{0 -> {zero} | _ -> {other}}}"
    return translation.hint(f"{translation.first()}An expression chooses with", code)


def ternary(seen: Sighting) -> str:
    """The `=` of an assignment is no part of its condition."""
    return choice(seen) if len(seen.read(seen["c"]).split({"="})) == 1 else ""
