"""What people bring from other languages, and what W++ has instead."""

_EQUAL = "`ifz a - b then … else …` takes `then` when `a` equals `b`."
_ORDER = "Only a test for 0 exists (`ifz`). To compare, count both numbers down until one is 0."
_LOGIC = "Conditions are integers, and `ifz` and `while` test for 0: `a * b` is 0 if either is."
_TRUTH = "Use 0 and 1, or declare `type Bool = Sum(true -> Tuple() | false -> Tuple())`."
_NULL = "Point to a sum with an empty label instead, such as `nil.tuple()`."
_DECLARE = "Declare a variable with `x := 1`, or inside a command with `vars(x := 1) in { … }`."
_FUNCTION = "Write `function f(int n) = vars() in { skip } return n`."
_OUTPUT = "A cell shows its variables, and the value of its last expression."
_ARITHMETIC = "It has `+`, `-` and `*`. To divide, subtract in a loop."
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
    (r"\^", "powers (`{}`)", "Multiply in a loop."),
    (r"[×·]", "`{}`", "Multiplication is written `*`."),
    (r"&", "`{}`", "A pointer comes only from `new`: `p := new 5`."),
    (r"@\d*", "way to write an address", "A pointer comes only from `new`: `p := new 5`."),
    (r"[\"“”„]|(?<![\w'])'", "strings", "Its values are integers, tuples, labels and pointers."),
    (r"(?<![\w.])\d+\.\d+", "fractions", "Its only numbers are integers, of any size."),
)

FOREIGN_WORDS = {
    word: hint
    for words, hint in (
        ("for", "Count with a loop: `while n do { …; n = n - 1 }`."),
        ("elif elseif elsif", "Write `else ifz … then …`."),
        ("begin end fi od done endif", "Group commands with braces: `{ …; … }`."),
        ("break continue", "A loop ends only when its condition is 0."),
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
