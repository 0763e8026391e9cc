"""Habits from other languages, each turned into uwu. Only a mistake imports this."""

from wpp.common.parsing.habits import Habit, Sighting
from wpp.common.parsing.loose import Loose
from wpp.companions.uwu.syntax.arrows import NoTypeError, TypeReader

_LAMBDA = "uwu has no anonymous functions"
_OUTPUT = "A cell shows the value of its last line."
_TYPES = {"Int": "Num", "Float": "Num", "Number": "Num", "String": "Str", "Boolean": "Bool"}
NAMES = {
    "true": "Constructors have capitals: `True`.",
    "false": "Constructors have capitals: `False`.",
    **dict.fromkeys(
        ("null", "nil", "undefined"), "A value that may be missing is `None` or `Some(1)`."
    ),
    **dict.fromkeys(("print", "println", "printf", "console"), _OUTPUT),
    "not": "Compare instead: `e == False`.",
    **dict.fromkeys(("Int", "Float", "Number"), "Every number is a `Num`."),
    "String": "The type of strings is `Str`.",
}


def _binding(seen: Sighting) -> str:
    annotation = f": {seen['type']}" * bool(seen["type"])
    value, *others = seen.read(seen["e"]).split({"in"})
    lines = [f"{seen['x']}{annotation} = {value}"]
    lines += [line.removeprefix("let ").removeprefix("val ") for line in others if line]
    if len(lines) > 1 and not seen.parses(lines[-1]):
        lines[-1] = lines[-1].removesuffix(" end")  # that of the block around it
    if seen.before in ("=", "(", ",", "+", "-", "*"):
        lines = ["do", *lines, "end"]
    code = "\n".join(lines)
    return f"A binding needs no keyword, and lasts to the end of its block:\n`{code}`"


def _function(seen: Sighting) -> str:
    words = seen.read(seen["params"])
    params = ", ".join(words[i] for i in range(len(words)) if words.is_name(i))
    body = (seen["e"] or "…").removeprefix("return ").rstrip("; ")
    code = f"def {seen['f'] or seen.fresh('f')}({params}) do {body} end"
    if not seen.parses(code.replace("…", "0")):
        return ""
    return f"Write `{code}`. A `def` is an expression, so it can be an argument too."


def _named_function(seen: Sighting) -> str:
    return _function(seen) if seen["params"] and seen["params"][0] != ":" else ""


def _tuple(seen: Sighting) -> str:
    words, items = seen.scene.words, seen.read(seen["items"]).split({","})
    called = words.is_name(seen.fit.start - 1) or seen.before in (")", "]", ">")
    if not 2 <= len(items) <= 8 or (called and not words.words[seen.fit.start].starts_line):
        return ""
    name, letters = "Pair" if len(items) == 2 else "Tuple", ", ".join("ABCDEFGH"[: len(items)])
    use = f"{name}({seen['items']})"
    if seen.after == "=":
        use = f"case … of {use} do … end end"
    return (
        f"Declare an enum with one constructor, `enum {name}<{letters}> {{ {name}({letters}) }}`, "
        f"and write `{use}`."
    )


def _literal_pattern(seen: Sighting) -> str:
    words, stopped = seen.scene.words, seen.scene.stopped
    literal = words[stopped] + words[stopped + 1] * (words[stopped] == "-")
    if not (literal[:1] in ("'", '"') or literal.lstrip("-").isdigit()):
        return ""
    if words[stopped - 1] in ("(", ","):
        return f"Put a name here, and test that in the arm: `if n == {literal} then … else … end`."
    subjects = (words.fit("case $e:any of", start) for start in range(stopped, -1, -1))
    subject = next((fit.parts["e"] for fit in subjects if fit), "n")
    return f"Test with `if {subject} == {literal} then … else … end`. `elif` adds more tests."


def _connective(seen: Sighting) -> str:
    words = seen.read(seen["c"].split(" = ")[-1])
    for operators in ({"||", "or"}, {"&&", "and"}):
        if len(parts := words.split(operators)) > 1:
            if "||" in operators:
                tests = " then True elif ".join(parts[:-1])
                code = f"if {tests} then True else {parts[-1]} end"
            else:
                code = parts[-1]
                for part in reversed(parts[:-1]):
                    code = f"if {part} then {code} else False end"
            return f"Write `{code}`." if seen.parses(code) else ""
    return ""


def _enum(seen: Sighting) -> str:
    variants = " ".join(filter(None, seen.read(seen["variants"]).split({",", "|"})))
    code = f"enum {seen['name']} {{ {variants} }}"
    return f"Only spaces or line breaks part constructors: `{code}`." if seen.parses(code) else ""


def _places_of_types(words: Loose, last: int) -> list[int]:
    """Where a whole type may start: after a `:`, and as a field in an enum."""
    places, in_enum = [], False
    for place in range(last + 1):
        before = words[place - 1]
        if before in ("enum", "}"):
            in_enum = before == "enum"
        if before == ":" or (in_enum and before in ("(", ",")):
            places.append(place)
    return places


def _annotation(reader: TypeReader) -> str:
    """Nothing, if no type stands there."""
    try:
        return reader.type()
    except NoTypeError:
        return ""


def _declaring(reader: TypeReader) -> str:
    if not reader.variables:
        return ""
    letters = ", ".join(reader.variables)
    return f" Declare type variables after the name of the `def` or `enum`: `<{letters}>`."


def _function_type(seen: Sighting) -> str:
    words, stopped = seen.scene.words, seen.scene.stopped
    for start in _places_of_types(words, stopped):
        reader = TypeReader(words, start, _TYPES)
        if (code := _annotation(reader)) and reader.has_arrow and stopped < reader.place:
            return f"Write `{code}`.{_declaring(reader)}"
    return ""


def _result_type(seen: Sighting) -> str:
    reader = TypeReader(seen.scene.words, seen.fit.end, _TYPES)
    code = _annotation(reader)
    return f"Write `: {code}`.{_declaring(reader)}" if code else ""


def _is_a_pattern(seen: Sighting) -> bool:
    expected = seen.scene.expected
    return {"NAME", "CAPITALISED"} <= expected and "NUMBER" not in expected


HABITS = (
    Habit("^", "a function type is written with `Callable`", _function_type, despite_a_slip=True),
    Habit(
        "def $f:name $variables:any ( $params:any ) ^ ->|→",
        "the type of a result follows a `:`",
        _result_type,
    ),
    Habit(
        "START let|val|const? $f:name = fn|fun|lambda|\\ $params:any =>|->|: $e:rest",
        _LAMBDA,
        _function,
    ),
    Habit("START let|val|const? $f:name = $params:atom => $e:rest", _LAMBDA, _function),
    Habit("fn|fun|lambda|\\ $params:any =>|->|: $e:argument", _LAMBDA, _function),
    Habit("(|, $params:atom ^ => $e:argument", _LAMBDA, _function),
    Habit("START function|fn|fun|def $f:name ( $params:any ) { $e:all }", "", _function),
    Habit("START def $f:name ( $params:any ) :|= return? $e:rest", "", _function),
    Habit(
        "let|var|val|const $x:name :? $type:name? = $e:rest",
        "uwu has no keyword for a binding",
        _binding,
    ),
    Habit("START let|fun rec? $f:name $params:any = $e:rest", "", _named_function),
    Habit(
        "return $e:expr",
        "uwu has no `return`",
        "A block gives the value of its last line: write `$e`.",
    ),
    Habit(
        "^",
        "a pattern cannot be a number or a string",
        lambda seen: _literal_pattern(seen) if _is_a_pattern(seen) else "",
    ),
    Habit("( $items:any )", "uwu has no tuples", _tuple),
    Habit("$c:test", "uwu has no logical operators", _connective),
    Habit("^ ! $e:atom", "uwu has no `!`", "Write `($e == False)`."),
    Habit("not ^ $e:atom", "uwu has no `not`", "Write `($e == False)`."),
    Habit(
        "START $word:for|while $c:rest",
        "uwu has no loops",
        "Use recursion: `def total(n) do if n <= 0 then 0 else n + total(n - 1) end end`.",
    ),
    Habit(
        "match $e:expr",
        "uwu has no `match`",
        "Write `case $e of Some(x) do … end None do … end end`.",
    ),
    Habit("^ ->|=>", "", "The body of an arm is a block: `Some(x) do … end`.", "do"),
    Habit("if $c:test ^ :|{|do", "", "Write `if $c then … else … end`."),
    Habit("enum $name:name { $variants:any }", "", _enum),
    Habit(
        "type|data|datatype $name:name = $variants:rest", "a type is declared with `enum`", _enum
    ),
    Habit(
        "$x:name $op:+=|-=|*= $e:rest",
        "uwu has no `$op`",
        lambda seen: (
            "Nothing changes, but a name can be bound again: "
            f"`{seen['x']} = {seen['x']} {seen['op'][0]} ({seen['e']})`."
        ),
    ),
    Habit(
        "$a:name ^ [ $i:expr ]",
        "uwu cannot look inside an array",
        "Data that is taken apart is an enum: `enum List<A> { Nil Cons(A, List<A>) }`.",
    ),
    Habit("^ ;", "", "A line break parts expressions, and no `;` is needed."),
    Habit("START ^ / /", "", "A comment starts with `#`."),
)
