"""Habits from other languages, each turned into Żółw. Only a mistake imports this."""

from wpp.common.parsing.habits import Habit, Sighting

_CONDITION = "A condition is false if it is 0, and true otherwise."
_TRUTH = f"Use `1` and `0`. {_CONDITION}"
_NULL = "It is spelled `null`, and `isnull(e)` tests for it."
NAMES = {
    **dict.fromkeys(("true", "false", "True", "False"), _TRUTH),
    **dict.fromkeys(("None", "NULL", "nil", "undefined"), _NULL),
    **dict.fromkeys(
        ("this", "self"), "A function has no object of its own. Pass it as an argument."
    ),
}


def _tight(seen: Sighting, expr: str) -> str:
    return f"({expr})" if len(seen.read(expr).split({"+", "-", "*", "/", "%"})) > 1 else expr


def _result(seen: Sighting) -> str:
    value = seen["e"] or "null"
    if value[0] == "-" and not seen.parses(f"print {value}"):
        value = f"0 - {value[1:]}"
    return (
        f"A call gives what its cell `value` holds at the end: write `value = {value}`.\n"
        "That does not leave the function, so put what follows in an `else`."
    )


def _about_calls(seen: Sighting) -> str:
    words = seen.read(seen.typed)
    calls = any(words.is_name(i) and words[i + 1] == "(" for i in range(len(words)))
    return "\nKeep a call's result in a variable first, so that it runs once." * calls


def _order(seen: Sighting) -> str:
    low, high = (seen["a"], seen["b"])[:: 1 if seen["op"][0] == "<" else -1]
    gap = f"{low} - {_tight(seen, high)}" + " - 1" * ("=" in seen["op"])
    gap = gap.replace(" - 0", "") if high == "0" else gap
    return (
        f"{_CONDITION} Division rounds down, so this is -1 if `{seen.typed}`, and 0 if not:\n"
        f"`({gap}) / (({gap}) * ({gap}) + 1)`{_about_calls(seen)}"
    )


def _equality(seen: Sighting) -> str:
    a, b, equal = seen["a"], seen["b"], seen["op"][0] == "="
    if b == "null":
        return f"Write `{'' if equal else '1 - '}isnull({a})`."
    if '"' in seen.typed:
        return "Strings can only be kept and printed. Use a number for what must be told apart."
    gap = a if b == "0" else f"{a} - {_tight(seen, b)}"
    if equal:
        return (
            f"{_CONDITION} This is 1 if the integers are equal, and 0 if not: "
            f"`1 / (({gap}) * ({gap}) + 1)`.\nOr test `{gap}`, and exchange the branches."
            + _about_calls(seen)
        )
    return f"{_CONDITION} `{gap}` is true if the integers differ."


def _logic(seen: Sighting) -> str:
    a, b = _tight(seen, seen["a"]), _tight(seen, seen["b"])
    code = f"{a} * {b}" if seen["op"] in ("&&", "and") else f"{a} * {a} + {b} * {b}"
    return f"{_CONDITION} For integers, write `{code}`."


def _negation(seen: Sighting) -> str:
    a = _tight(seen, seen["a"])
    return f"{_CONDITION} For an integer, write `1 / ({a} * {a} + 1)`."


def _update(seen: Sighting) -> str:
    value = _tight(seen, seen["e"] or "1")
    return f"Write it out: `{seen['x']} = {seen['x']} {seen['op'][0]} {value}`."


def _call(seen: Sighting) -> str:
    if not seen.parses(code := f"var {seen.fresh('unused')} = {seen['e']}"):
        return ""
    if seen["e"].endswith(")") and seen.read(seen["e"]).is_name(0):
        return f"A call is an expression, not a statement: write `{code}`."
    return f"An expression is not a statement. To see its value, write `print {seen['e']}`."


def _brackets(seen: Sighting) -> str:
    tail = " else …" * (seen["word"] == "if")
    return f"The condition goes in brackets: `{seen['word']} ({seen['c']}) …{tail}`."


HABITS = (
    Habit("return $e:rest?", "Żółw has no `return`", _result),
    Habit(
        "START $word:def|function|func|fn|int|void $f:name ( $params:any )",
        "a function is declared with `fun`",
        "Write `fun $f($params) { value = … }`, with no types. A call gives what `value` holds.",
    ),
    Habit(
        "START $word:let|int|const|val|auto $x:name = $e:rest",
        "a variable is declared with `var`",
        "Write `var $x = $e`.",
    ),
    Habit("START $x:name := $e:rest", "a variable is declared with `var`", "Write `var $x = $e`."),
    Habit("var $x:name END", "", "A variable needs a first value: `var $x = null`."),
    Habit(
        "START for $header:rest",
        "Żółw has no `for`",
        "Count with a loop: `var i = 0; while (10 - i) { …; i = i + 1 }`.",
    ),
    Habit("$x:term $op:+=|-=|*=|/= $e:rest", "Żółw has no `$op`", _update),
    Habit("$x:term $op:++|-- END", "Żółw has no `$op`", _update),
    Habit("$a:expr ^ $op:<|>|<=|>= $b:expr", "Żółw has no `$op`", _order),
    Habit("$a:expr ^ $op:==|===|!=|!== $b:expr", "Żółw has no `$op`", _equality),
    Habit("( $a:expr ^ $op:= $b:expr )", "`=` assigns, and compares nothing", _equality),
    Habit("$a:expr ^ $op:&&|and|or $b:expr", "Żółw has no `$op`", _logic),
    Habit("$a:expr ^ $op:|| $b:expr", "Żółw has no `$op`", _logic),
    Habit("^ ! $a:atom", "Żółw has no `!`", _negation),
    Habit("$word:if|while ^ $c:expr", "", _brackets, "("),
    Habit(
        "new ^ $name:name", "", "`new` stands alone. Set fields afterwards: `var o = new; o.x = 1`."
    ),
    Habit("^ [|{", "", "Data is kept in objects: `var o = new; o.x = 1`.", "null"),
    Habit("- ^ $x:name", "", "Only a literal takes a sign: write `(0 - $x)`."),
    Habit("START $e:expr ^ END", "", _call, "="),
)
