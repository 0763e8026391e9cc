"""What people bring from other languages, and what W++ has instead."""

from wpp.syntax import idioms

_EQUAL = "`ifz a - b then … else …` takes `then` when `a` equals `b`."
_ORDER = f"{idioms.COMPARE}\n{idioms.see('Comparison')}"
_LOGIC = (
    "Take 0 for false. Then `a * b` is a and b, `a * a + b * b` is a or b, "
    f"and `case a {{0 -> 1 | _ -> 0}}` is not a.\n{idioms.see('Logic')}"
)
_TRUTH = (
    "Use `1` for true and `0` for false, of type `int`. Mind that `ifz` takes `then` on 0.\n"
    + idioms.see("Logic")
)
_NULL = f"{idioms.NO_NULL}\n{idioms.see('Lists')}"
_DECLARE = "Declare a variable with `x := 1`, or inside a command with `vars(x := 1) in { … }`."
_FUNCTION = "Write `function f(int n) = vars() in { skip } return n`."
_OUTPUT = "A cell shows its variables, and the value of its last expression."
_ARITHMETIC = f"{idioms.DIVIDE}\n{idioms.see('Arithmetic')}"
_CASE = "Write `case e {l.x -> … | r.y -> …}`."

# A pattern for the text, what to call it, and the hint. The first that covers the mistake wins.
FOREIGN_SYMBOLS = (
    (r"\(\*\s.*?\*\)|\(\*\s|/\*", "block comments", "A comment starts with `#` or `//`."),
    (r"(?m)^[ \t]*%%?[a-z]+", "magics inside other magics", "Give `%…` a cell of its own."),
    (r"(?<=Ptr)<|(?<=Sum)<|(?<=Tuple)<", "angle brackets", "Types take round ones: `Ptr(int)`."),
    (r"\x1b(\[[\d;]*m)?", "colour codes", "This looks copied from a terminal. Remove them."),
    (r"===?", "`{}`", _EQUAL),
    (r"!=|<>|≠", "`{}`", "`ifz a - b then … else …` takes `else` when `a` and `b` differ."),
    (r"=>|⇒", "`{}`", "An arm of a `case` is written with `->`."),
    (r"<-|←", "`{}`", "Assignment is written `x = e`."),
    (r"[<>]=?|[≤≥]", "`{}`", _ORDER),
    (r"&&|\|\||!", "`{}`", _LOGIC),
    (r"[-+*/]=|\+\+|--(?=\s*(?:[;}]|$))", "`{}`", "Write it out: `x = x + 1`."),
    (r"[/÷]", "division (`{}`)", _ARITHMETIC),
    (r"%", "remainder (`{}`)", _ARITHMETIC),
    (r"\^", "powers (`{}`)", idioms.POWER),
    (r"[×·]", "`{}`", "Multiplication is written `*`."),
    (r"&", "`{}`", "A pointer comes only from `new`: `p := new 5`."),
    (r"@\d*", "way to write an address", "A pointer comes only from `new`: `p := new 5`."),
    (r"[\"“”„]|(?<![\w'])'", "strings", "Its values are integers, tuples, labels and pointers."),
    (r"(?<![\w.])\d+\.\d+", "fractions", "Its only numbers are integers, of any size."),
)

FOREIGN_WORDS = {
    word: hint
    for words, hint in (
        ("for", "Count with a loop. For an n of 0 or more: `while n do { …; n = n - 1 }`."),
        ("elif elseif elsif", "Write `else ifz … then …`."),
        ("begin end fi od done endif", "Group commands with braces: `{ …; … }`."),
        ("break", idioms.EARLY_EXIT),
        ("continue", "Put the rest of the loop's body in a branch: `ifz e then skip else { … }`."),
        ("and or not", _LOGIC),
        ("div mod", _ARITHMETIC),
        ("true false True False bool", _TRUTH),
        ("null NULL None nullptr", _NULL),
        ("var let const val", _DECLARE),
        ("def fun fn func", _FUNCTION),
        ("print printf println", _OUTPUT),
        ("exit quit", "Ctrl-D leaves a console."),
        ("match switch", _CASE),
    )
    for word in words.split()
}

# Names that a program may use without a syntax error, though nothing declares them.
FOREIGN_NAMES = FOREIGN_WORDS | {
    word: hint
    for words, hint in (
        ("help", "In a notebook or a console, `%wpp help` lists what there is."),
        ("pass", "The command that does nothing is `skip`."),
        ("nil Nil Nothing undefined", _NULL),
        ("boolean Bool Boolean", _TRUTH),
        (
            "long short unsigned Integer float double real",
            "Its only numbers are `int`, of any size.",
        ),
        ("char str string String", "Its values are integers, tuples, labels and pointers."),
        ("void unit Unit", "The type with nothing in it is `Tuple()`, and its value is `tuple()`."),
        ("auto", _DECLARE),
        ("list List array Array", f"Declare one: `{idioms.LIST}`.\n{idioms.see('Lists')}"),
        ("malloc calloc alloc ref", "A cell is made, and given its first value, by `p := new 0`."),
        ("free delete", "Nothing is ever freed: leave this out."),
        ("len length size", f"{idioms.LENGTH}\n{idioms.see('Lists')}"),
        ("fst snd", "The fields of a tuple `t` are `t[0]` and `t[1]`."),
        ("hd tl head tail", f"{idioms.HEAD_AND_TAIL}\n{idioms.see('Lists')}"),
        ("abs min max", f"{idioms.COMPARE}\n{idioms.see('Comparison')}"),
        ("pow", idioms.POWER),
        ("range", FOREIGN_WORDS["for"]),
        ("input scanf read", "A program has no input. Give a variable its value: `n := 5`."),
        ("puts write cout", _OUTPUT),
    )
    for word in words.split()
}
