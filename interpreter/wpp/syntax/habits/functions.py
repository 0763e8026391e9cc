"""Rewrites the functions of other languages."""

from wpp.common.parsing.habits import Sighting
from wpp.syntax import idioms
from wpp.syntax.foreign import FOREIGN_NAMES, FOREIGN_WORDS
from wpp.syntax.habits.calls import Step, hoist
from wpp.syntax.habits.types import typed_name


def parameters(seen: Sighting) -> list[str]:
    params = seen.split(seen["params"])
    if len(params) == 1 and not seen["open"]:
        curried = seen.read(params[0])
        params = [curried.text(i, curried.past(i)).strip("()") for i in curried.outermost()]
        params = [each for param in params for each in seen.split(param)]
    return [" ".join(typed_name(seen, param)) for param in params if param != "void"]


def _first_assignment(seen: Sighting, line: str) -> dict[str, str] | None:
    words = seen.read(line)
    return words.whole("$x:name =|:= $e:rest") or words.whole("$t:type $x:name =|:= $e:rest")


def function(seen: Sighting) -> str:
    """From a header, and a body that is statements or one expression."""
    words = seen.scene.words
    if seen["f"] in FOREIGN_WORDS or words.fit("vars", seen.fit.end) or seen["e"][:4] == "vars":
        return ""
    if " in " in seen["e"] and ":=" in seen["e"]:
        return ""  # only the word `vars` is missing
    header = f"function {seen['f'] or seen.fresh('f')}({', '.join(parameters(seen))}) ="
    if not seen.parses(f"{header} vars() in skip return 0"):
        return ""
    text = seen.fit.parts.get("body", "")
    if "colon" in seen.fit.parts:
        text = words.text(seen.fit.end, len(words))
    lines = [f"return {seen['e']}"] if seen["e"] else seen.split(text.replace("\n", ";"), ";")
    if late := words.fit("return $e:rest", seen.fit.end):
        lines.append(f"return {late.parts['e']}")
    returns = [index for index, line in enumerate(lines) if line.startswith("return ")]
    result = lines[returns[0]].removeprefix("return ") if returns else "0"
    lines, decls = lines[: returns[0]] if returns else lines, []
    known = {param.split()[-1] for param in parameters(seen)}
    while lines and (first := _first_assignment(seen, lines[0])) and first["x"] not in known:
        known.add(first["x"])
        decls.append(f"{first['x']} := {first['e']}")
        lines.pop(0)
    steps: list[Step] = []
    result = hoist(seen, result, steps)
    decls += [f"{step.variable} := 0" for step in steps]
    body = "; ".join([*lines, *map(str, steps)]) or "skip"
    code = f"{header} vars({', '.join(decls)}) in {{ {body} }} return {result}"
    if seen.parses(code):
        note = "\nEvery function returns a value, even if nothing reads it." * (not returns)
        note += "\nEvery variable that it assigns must be in its `vars`." * bool(lines)
        return f"Write `{code}`.{note}"
    name = seen.fresh("result")
    return (
        f"Write `{header} vars({name} := 0) in {{ … }} return {name}`.\n"
        f"It returns only at its end, so let each branch assign to `{name}`.\n"
        + idioms.see("Early exit")
    )


def ml_function(seen: Sighting) -> str:
    params = seen["params"]
    return function(seen) if params and params[0] not in ":," else ""


def haskell_function(seen: Sighting) -> str:
    """`f x = …`, where the body uses `x`. In `T x = …` it does not."""
    params, used = seen["params"].split(), {word.text for word in seen.read(seen["e"]).words}
    if seen["f"] in (*FOREIGN_NAMES, "datatype", "data", "repeat") or not all(
        param.isidentifier() for param in params
    ):
        return ""
    return function(seen) if seen["f"].islower() and used & set(params) else ""


def untyped_parameters(seen: Sighting) -> str:
    header = f"function {seen['f']}({', '.join(parameters(seen))})"
    inside = seen.fit.start + 2 < seen.scene.stopped < seen.fit.end
    if not (inside and seen.parses(f"{header} = vars() in skip return 0")):
        return ""
    return f"Every parameter has a type: `{header} = …`."


def last_return(seen: Sighting) -> str:
    """A `return` that is last already, but inside the braces, or with no body before it."""
    if seen.before == "in":
        return f"A body has at least one command: `in {{ skip }} return {seen['e']}`."
    rest = seen.scene.words.fit(";? } END", seen.fit.end)
    if not rest or seen.scene.words[rest.end] not in ("", ";", "function", "type"):
        return ""
    if seen.before not in (";", "{") or not seen.parses(seen["e"]):
        return ""
    body = "{ skip }" if seen.before == "{" else "{ … }"
    return f"`return` stands last in a function, outside its braces: `{body} return {seen['e']}`."
