"""Rewrites declarations of variables, and assignments."""

from wpp.common.parsing.habits import Sighting
from wpp.syntax import idioms
from wpp.syntax.foreign import FOREIGN_NAMES, FOREIGN_WORDS
from wpp.syntax.habits.conditions import tight
from wpp.syntax.habits.types import NUMBERS, type_of, typed_name
from wpp.syntax.habits.values import payload

_NO_TYPE = ("var", "let", "val", "const", "auto", "final", "mut")


def _declared(seen: Sighting, decls: list[str]) -> str:
    if not seen.parses("; ".join(decls)):
        return ""
    if seen.scene.nested:
        return f"Inside a command, declare with `vars({', '.join(decls)}) in {{ … }}`."
    return f"A declaration is written with `:=` and a first value: `{'; '.join(decls)}`."


def _first_value(seen: Sighting, type_: str) -> str:
    words = seen.read(type_)
    if type_ == "int":
        return "0"
    if inner := words.whole("Ptr ( $t:any )"):
        return "new " + (value if "new" not in (value := _first_value(seen, inner["t"])) else "…")
    if (inner := words.whole("Tuple ( $t:any )")) and "Ptr" not in type_:
        return f"tuple({', '.join(_first_value(seen, t) for t in seen.split(inner['t']))})"
    return "…"


def _value(seen: Sighting, text: str) -> str:
    words = seen.read(text)
    if inner := words.whole("[|{ $items:any ]|}"):
        return f"tuple({inner['items']})"
    if inner := words.whole("ref $e:rest"):
        return f"new {inner['e']}"
    if "malloc" in text:
        return "new 0"
    return {"true": "1", "false": "0"}.get(text.lower(), text)


def variable(seen: Sighting) -> str:
    written = seen["type"]
    if written in FOREIGN_NAMES and written not in _NO_TYPE + NUMBERS + ("List",):
        is_type = written not in FOREIGN_WORDS and seen["rest"][:1] in ("", "=")
        return f"W++ has no `{written}`. {FOREIGN_NAMES[written]}" * is_type
    type_ = "" if written in _NO_TYPE else type_of(seen, written)
    if seen.parses(f"{written} {seen['x']} {seen['rest']}") and not seen.scene.nested:
        return ""
    known = type_ in ("", "int") or type_[0].isupper()
    if not known or "\n" in seen.scene.words.text(seen.fit.start, seen.fit.start + 2):
        return ""
    decls = []
    for item in seen.split(seen.read(f"{seen['x']} {seen['rest']}").split({"in"})[0]):
        words = seen.read(item)
        parts = words.whole("$x:name [? ]? $is:=|:=? $e:rest?")
        if not parts or bool(parts["is"]) != bool(parts["e"]):
            return ""
        value = _value(seen, parts["e"]) or _first_value(seen, type_ or "int")
        shown = "" if words[1] == "[" else type_
        decls.append(f"{shown} {parts['x']} := {value}".strip())
    # What the student has to fill in stands in the way of checking the rest.
    hint = _declared(seen, [decl.replace("…", "(0)") for decl in decls])
    return hint.replace("(0)", "…") if any("…" in decl for decl in decls) else hint


def annotated(seen: Sighting) -> str:
    return _declared(seen, [f"{type_of(seen, seen['type'])} {seen['x']} := {seen['e']}"])


def array(seen: Sighting) -> str:
    size = int(seen["n"]) if seen["n"].isascii() and len(seen["n"]) == 1 else 3
    return (
        f"A tuple has a fixed size: `{seen['x']} := tuple({', '.join('0' * size)})`. "
        f"Its indices are literals, so a loop needs a list.\n{idioms.see('Lists')}"
    )


def let_in(seen: Sighting) -> str:
    code = f"case {seen['e']} {{{seen['x']} -> {seen['body']}}}"
    if not seen.parses(code):
        return ""
    return f"In an expression, a `case` names a value: `{code}`. Elsewhere, declare with `:=`."


def update(seen: Sighting) -> str:
    target, operator = seen["star"] + seen["x"], seen["op"][0]
    value = seen["e"] or "1"
    code = f"{target} = {target} {operator} {value if operator == '+' else tight(seen, value)}"
    if not seen.parses(code):
        return ""
    alone = seen.scene.words.fit("START", seen.fit.start)
    return f"Write it out{'' if alone else ', as a command of its own'}: `{code}`."


def prefix_update(seen: Sighting) -> str:
    return update(seen) if seen.before in ("", ";", "{", "do", "then", "else") else ""


def parallel(seen: Sighting) -> str:
    first = seen["first"] or seen["star"] + seen["x"]
    targets, right = seen.split(f"{first}, {seen['others']}"), seen.read(seen["e"])
    inner = right.whole("tuple? ( $items:any )")
    values = seen.split(inner["items"] if inner else seen["e"])
    if len(values) == 1:
        whole = seen.fresh("both")
        kept = f"{whole} := {values[0]}"
        values = [f"{whole}[{index}]" for index in range(len(targets))]
    elif len(values) != len(targets):
        return ""
    elif values == targets[::-1] and len(values) == 2:
        old = seen.fresh("old")
        kept, values = f"{old} := {targets[0]}", [targets[1], old]
    else:
        whole = seen.fresh("both")
        kept = f"{whole} := tuple({', '.join(values)})"
        values = [f"{whole}[{index}]" for index in range(len(targets))]
    pairs = list(zip(targets, values, strict=True))
    if (seen["is"] == ":=" or seen["let"]) and not seen.scene.nested:
        code = "; ".join([kept, *(f"{target} := {value}" for target, value in pairs)])
    else:
        code = f"vars({kept}) in {{ {'; '.join(f'{a} = {b}' for a, b in pairs)} }}"
    if not seen.parses(code):
        return ""
    return f"Keep what is needed, then assign one by one: `{code}`.\n{idioms.see('Swapping')}"


def set_field(seen: Sighting) -> str:
    target = seen["t"] or f"*{seen['p']}"
    if len(seen["i"]) > 1 or not seen["i"].isascii() or not seen.parses(seen["e"]):
        return ""
    whole, index = seen["t"] or f"({target})", int(seen["i"])
    fields = [seen["e"] if i == index else f"{whole}[{i}]" for i in range(max(2, index + 1))]
    return (
        f"Tuples never change. Build a new one, with all of its fields. For {len(fields)}, that is "
        f"`{target} = tuple({', '.join(fields)})`.\n{idioms.see('Records')}"
    )


def new_cell(seen: Sighting) -> str:
    name, value = seen.fresh("cell"), seen["e"]
    if call := seen.read(value).whole("$label:name ( $fields:any )"):
        value = f"{call['label']}.{payload(seen, call['fields'])}"
    code = f"vars({name} := new {value}) in {seen['x']} = {name}"
    if not seen.parses(code):
        return ""
    note = f"\nFor a sum, put the type of `{seen['x']}` before `{name}`." * ("." in value)
    return f"`new` stands only in a declaration: `{code}`.{note}"


def in_vars(seen: Sighting) -> str:
    decls = []
    for item in seen.split(seen["decls"]):
        left, *value = seen.read(item).split({"=", ":="})
        type_, name = typed_name(seen, left)
        written = f"{type_} {name}" if left != name else name
        decls.append(f"{written} := {value[0] if value else _first_value(seen, type_)}")
    code = f"vars({', '.join(decls)})"
    if seen.scene.stopped >= seen.fit.end or not seen.parses(f"{code} in skip"):
        return ""
    if code.replace(" ", "") == "".join(seen.typed.split()):
        return ""
    return f"Each variable has `:=` and a first value: `{code}`."


def swap_fields(seen: Sighting) -> str:
    name = seen["t"]
    return (
        "Tuples never change. Build a new one, with all of its fields in their new order. "
        f"For 2, that is `{name} = tuple({name}[1], {name}[0])`.\n{idioms.see('Swapping')}"
    )
