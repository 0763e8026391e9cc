"""Moves calls out of expressions, since in W++ a call is a command."""

from collections.abc import Sequence
from typing import NamedTuple

from wpp.common.parsing.habits import Sighting
from wpp.common.parsing.loose import NOT
from wpp.syntax.foreign import FOREIGN_WORDS

_OTHER_RESULTS = "For a result that is no integer, start the variable at a value of its type."


class Step(NamedTuple):
    variable: str
    call: str

    def __str__(self) -> str:
        return f"{self.variable} = {self.call}"


def hoist(seen: Sighting, expr: str, steps: list[Step]) -> str:
    """The expression with a new variable for each call, which is added to `steps`."""
    words = seen.read(expr)
    for place in range(len(words)):
        end = words.past(place + 1)
        if not words.is_name(place) or words[place + 1] != "(" or end == place + 2:
            continue
        if words[place] in NOT or words[place] in FOREIGN_WORDS:
            continue
        if any(word.text == "->" for word in words.words[:place]):
            break  # under an arm, the call may not be due, and may need the pattern's variables
        arguments = hoist(seen, words.text(place + 2, end - 1), steps)
        steps.append(Step(seen.fresh("got"), f"{words[place]}({arguments})"))
        head = expr[: words.words[place].start] + steps[-1].variable
        return head + hoist(seen, expr[words.words[end - 1].end :], steps).replace("\n", " ")
    return expr


def after(steps: Sequence[Step], command: str) -> str:
    """The command, in a block that takes the steps first."""
    if not steps:
        return command
    decls = ", ".join(f"{step.variable} := 0" for step in steps)
    return f"vars({decls}) in {{ {'; '.join(map(str, steps))}; {command} }}"


def assignment(seen: Sighting, target: str, value: str) -> str:
    steps: list[Step] = []
    call = seen.read(value).whole("$f:name ( $arguments:any )")
    if call and not target.startswith("*"):
        value = f"{call['f']}({hoist(seen, call['arguments'], steps)})"
    else:
        value = hoist(seen, value, steps)
    return after(steps, f"{target} = {value}")


def _is_a_call(seen: Sighting) -> bool:
    """A label that is written like a call has a hint of its own."""
    words = seen.scene.words
    called = {words[i] for i in range(seen.fit.start, seen.fit.end) if words[i + 1] == "("}
    return not any(words[i] in called and words[i + 1] == "->" for i in range(len(words)))


def in_an_assignment(seen: Sighting) -> str:
    code = assignment(seen, seen["star"] + seen["x"], seen["e"])
    if not (code.startswith("vars(") and seen.parses(code) and _is_a_call(seen)):
        return ""
    return f"Call first, and then use the result: `{code}`.\n{_OTHER_RESULTS}"


def in_a_declaration(seen: Sighting) -> str:
    steps: list[Step] = []
    value = hoist(seen, seen["e"], steps)
    declaration = f"{seen['type']} {seen['x']} := {seen['new']} {value}"
    calls = "".join(f"{step.variable} := {step.call}; " for step in steps)
    code = calls + " ".join(declaration.split())
    if not (steps and seen.parses(code) and _is_a_call(seen)) or seen.parses(seen.typed):
        return ""
    if seen.scene.nested:
        return in_an_assignment(seen)
    note = "\nAt the top level a call declares its variable, but takes no annotation."
    return f"Call first, and then use the result: `{code}`." + note * bool(seen["type"])


def in_vars(seen: Sighting) -> str:
    steps: list[Step] = []
    value, name = hoist(seen, seen["e"], steps), seen["x"]
    if not (steps and seen.before in ("(", ",", "vars", "int") and _is_a_call(seen)):
        return ""
    if seen.before == "int" and seen.scene.words[seen.fit.start - 2] not in ("(", ",", "vars"):
        return ""
    if not seen.parses(value):
        return ""
    code = f"vars({name} := 0) in {{ {assignment(seen, name, seen['e'])}; … }}"
    return f"Declare the variable, and call in the body: `{code}`.\n{_OTHER_RESULTS}"


def in_a_result(seen: Sighting) -> str:
    steps: list[Step] = []
    value = hoist(seen, seen["e"], steps)
    if not (steps and seen.parses(value) and _is_a_call(seen)):
        return ""
    decls = ", ".join(f"{step.variable} := 0" for step in steps)
    return (
        f"Add `{decls}` to the function's `vars`, call in its body with "
        f"`{'; '.join(map(str, steps))}`, and end with `return {value}`.\n"
        "A recursive call belongs in a branch of an `ifz`, so that the recursion ends."
    )


def in_a_value(seen: Sighting) -> str:
    steps: list[Step] = []
    value = hoist(seen, seen["e"], steps)
    code = "".join(f"{step.variable} := {step.call}; " for step in steps) + value
    if seen.scene.nested or not (steps and seen.parses(code) and _is_a_call(seen)):
        return ""
    if seen.parses(seen["e"]):
        return ""
    return f"Call first, and then use the result: `{code}`."


def unassigned(seen: Sighting) -> str:
    code = assignment(seen, name := seen.fresh("unused"), f"{seen['f']}({seen['arguments']})")
    if seen["f"] in FOREIGN_WORDS or not seen.parses(code):
        return ""
    return f"Write `vars({name} := 0) in {code}`.\n{_OTHER_RESULTS}"
