"""What hints quote from the manual's page of idioms. Each must be of use without the page."""


def see(section: str) -> str:
    return f'See "{section}" in the manual: `%wpp help idioms`, or in a terminal `wpp help idioms`.'


LESS = (
    "function less(int a, int b) = vars(up := a - b, down := a - b) in\n"
    "  { while up * down do { up = up + 1; down = down - 1 } }\n"
    "  return case down {0 -> 0 | _ -> 1}"
)
COMPARE = (
    "Only a test for 0 is built in, so declare this function first. It gives 1 if a < b and 0 if "
    f"not, whatever their signs:\n`{LESS}`"
)
DIVIDE = (
    "It has `+`, `-` and `*`. Declare this function first. It gives the quotient, rounded "
    "towards 0, and the remainder:\n"
    "`function divide(int a, int b) = vars(n := 0, q := 0, r := 0) in {\n"
    "  while n * n - a * a do {\n"
    "    n = n + 1; r = r + 1; ifz r * r - b * b then { q = q + 1; r = 0 } else skip };\n"
    "  ifz a - n then skip else r = -r\n"
    "} return tuple(case q * b + r - a {0 -> q | _ -> -q}, r)`"
)
POWER = (
    "Multiply in a loop. For an exponent n of 0 or more:\n"
    "`function power(int a, int n) = vars(r := 1) in while n do { r = r * a; n = n - 1 } return r`"
)
LIST = "type List = Sum(nil -> Tuple() | cons -> Tuple(int, Ptr(List)))"
EMPTY_LIST = f"{LIST};\nPtr(List) empty := new nil.tuple()"
NO_NULL = (
    "Every pointer points to something. Point to a sum with an empty label instead:\n"
    f"`{EMPTY_LIST}`"
)
# What people call the two fields of a list's cell.
HEADS = ("head", "hd", "val", "value", "data", "first")
TAILS = ("tail", "tl", "next", "rest")
HEAD_AND_TAIL = (
    "The head of a list `xs` is `case *xs {cons.p -> p[0] | _ -> 0}`, "
    "and its tail is `case *xs {cons.p -> p[1] | _ -> xs}`."
)
LENGTH = (
    "A tuple's size is in its type. A list is counted in a loop:\n"
    "`function length(Ptr(List) xs) = vars(n := 0) in\n"
    "  while case *xs {nil._ -> 0 | _ -> 1} do\n"
    "    { n = n + 1; xs = case *xs {cons.p -> p[1] | _ -> xs} }\n"
    "  return n`"
)
EARLY_EXIT = (
    "A loop ends only when its condition is 0. Multiply that by a flag, and clear the flag to "
    f"leave: `vars(go := 1) in while go * n do {{ …; go = 0 }}`.\n{see('Early exit')}"
)
CALL_IN_AN_ARM = (
    "An arm is an expression. Branch with `ifz case e {l._ -> 0 | _ -> 1} then … else …`, and "
    "in the branch take the payload out with `vars(v := case e {l.v -> v | _ -> 0}) in …`.\n"
    + see("Branching on a label")
)
