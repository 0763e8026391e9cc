"""Rewrites the ways in which other languages build values and take them apart."""

from wpp.common.parsing.habits import Sighting
from wpp.syntax import idioms
from wpp.syntax.foreign import FOREIGN_NAMES

_COMMON_LABELS = ("cons", "nil", "some", "none", "node", "leaf", "just", "left", "right")


def sequence(seen: Sighting) -> str:
    items = seen.split(seen["items"], ",;")
    code = f"tuple({', '.join(items)})".replace("[", "tuple(").replace("]", ")")
    if not any(item.startswith("[") for item in items):
        code = f"tuple({', '.join(items)})"
    if not seen.parses(code):
        return ""
    return (
        f"A fixed number of values is a tuple: `{code}`.\n"
        f"A list that grows is made of heap cells:\n`{idioms.EMPTY_LIST}`\n{idioms.see('Lists')}"
    )


def record_value(seen: Sighting) -> str:
    pairs = [seen.read(item).split({"=", ":"}) for item in seen.split(seen["fields"], ",;")]
    code = f"tuple({', '.join(pair[-1] for pair in pairs)})"
    if not seen.parses(code):
        return ""
    return f"Write `{code}`, and read its fields by number.\n{idioms.see('Records')}"


def payload(seen: Sighting, fields: str) -> str:
    return fields if fields and len(seen.read(fields).split({","})) == 1 else f"tuple({fields})"


def address(seen: Sighting) -> str:
    name = seen.fresh("cell")
    return (
        f"A variable has no address. Copy it into a heap cell, with `{name} := new {seen['x']}`, "
        f"and from then on use `*{name}` for it.\n{idioms.see('Swapping')}"
    )


def label_as_call(seen: Sighting) -> str:
    words, label = seen.scene.words, seen["l"]
    used = any(words[i] == label and words[i + 1] in ("->", ".") for i in range(len(words)))
    declared = any(words[i] == "function" and words[i + 1] == label for i in range(len(words)))
    code = f"{label}.{payload(seen, seen['fields'])}"
    if declared or seen.scene.stopped != seen.fit.start + 1:
        return ""
    if used or label.lower() in _COMMON_LABELS:
        return f"Write `{code}`."
    # An earlier cell may have declared either. In these places a label is the likelier.
    annotation = words[seen.fit.start - 3] if seen.before == ":=" else ""
    stored = seen.before == "=" and words[seen.fit.start - 3] == "*"
    if seen.before == "new" or annotation[:1].isupper() or (stored and "," in seen["fields"]):
        return (
            f"If `{label}` is a label, write `{code}`.\nIf it is a function, call it first, in a "
            f"command of its own: `{seen.fresh('got')} := {seen.typed}`."
        )
    return ""


def constructor(seen: Sighting) -> str:
    """After `new` there may stand a label, a class or a function, and nothing says which."""
    if seen["name"].lower() in _COMMON_LABELS or not seen["name"][0].isupper():
        return ""
    fields = payload(seen, seen["fields"])
    return (
        f"`new` takes a value: `new tuple({seen['fields']})`, "
        f"or with a label, `new {seen['name']}.{fields}`.\n{idioms.see('Records')}"
    )


def method(seen: Sighting) -> str:
    owner, name, arguments = seen["xs"], seen["method"], seen["arguments"]
    if name in ("append", "add", "push"):
        cell = seen.fresh("cell")
        return (
            f"A list grows at its front: `vars(Ptr(List) {cell} := "
            f"new cons.tuple({arguments}, {owner})) in {owner} = {cell}`.\n{idioms.see('Lists')}"
        )
    if owner in _COMMON_LABELS or name in _COMMON_LABELS:
        return ""
    call = f"{name}({', '.join(filter(None, [owner, arguments]))})"
    return (
        f"Declare a function, and call it in a command of its own: `{seen.fresh('got')} := {call}`."
        f"\nIf `{owner}` is a label, call first, and put the label on the result."
    )


def bare_payload(seen: Sighting) -> str:
    fields = seen["fields"]
    if payload(seen, fields) == fields or seen.scene.words[seen.scene.stopped] not in (",", ")"):
        return ""
    return f"A tuple needs its keyword: `{seen['l']}.tuple({fields})`."


def bare_tuple(seen: Sighting) -> str:
    words, items = seen.scene.words, seen["items"]
    called = words.is_name(seen.fit.start - 1) or seen.before in ("tuple", "Tuple", "vars", "Sum")
    if called or payload(seen, items) == items or not seen.parses(f"tuple({items})"):
        return ""
    return f"A tuple is written `tuple({items})`." if seen.before != "Ptr" else ""


def braces(seen: Sighting) -> str:
    return record_value(seen) if seen.before in ("=", ":=", "new") else ""


def numbered_field(seen: Sighting) -> str:
    return (
        ""
        if seen["e"].isdigit() or seen["e"][0] in "*-"
        else f"A field is read with `{seen['e']}[{seen['i']}]`."
    )


def named_field(seen: Sighting) -> str:
    """A field of C, or a payload as decision trees name it. Only the type could say which."""
    if seen["e"][0] in "*-":
        return ""  # a dot holds tighter than a sign
    words, name, part = seen.scene.words, seen.fresh("p"), seen["l"]
    subject = inner["e"] if (inner := seen.read(seen["e"]).whole("( $e:any )")) else seen["e"]
    subject = f"*{subject}" if seen["arrow"] else subject
    end = seen.fit.end
    while words[end] == "[":
        end = words.past(end)
    fields, whole = words.text(seen.fit.end, end), f"({subject})" if subject[0] == "*" else subject
    index = int(part in idioms.TAILS)
    if part in idioms.HEADS + idioms.TAILS and subject[0] == "*":
        other = subject[1:] if index else "0"
        sum_ = (
            f"In a list, it is `case {subject} {{cons.{name} -> {name}[{index}] | _ -> {other}}}`."
        )
    else:
        sum_ = (
            f"If `{part}` is a label, write `case {subject} {{{part}.{name} -> {name}{fields} "
            "| _ -> …}`, where the last arm gives the value for any other label."
        )
    tuple_ = f"The fields of a tuple have numbers, not names: `{whole}[{index}]`."
    ways = [tuple_, sum_] if seen["arrow"] else [sum_, tuple_]
    return "\n".join([*ways, idioms.see("Branching on a label")])


def arrow_field(seen: Sighting) -> str:
    """After an arm's body, a name and an arrow are the next arm, with no `|` before it."""
    scene = seen.scene
    next_arm = "|" in scene.expected and scene.words.words[seen.fit.start].starts_line
    return "" if next_arm else named_field(seen)


def division(seen: Sighting) -> str:
    name, field = seen.fresh("qr"), int(seen["op"] in ("%", "%=", "mod"))
    if "\n" in seen.typed or seen.scene.stopped == seen.fit.end:
        return ""
    return (
        f"{idioms.DIVIDE}\nDeclare `{name} := tuple(0, 0)`, run "
        f"`{name} = divide({seen['a']}, {seen['b']})` first, and write `{name}[{field}]` here.\n"
        + idioms.see("Arithmetic")
    )


def juxtaposed(seen: Sighting) -> str:
    """`f x`, unless it is two statements, or a word that has a hint of its own."""
    argument = seen["a"]
    if {seen["f"], argument} & set(FOREIGN_NAMES) or "\n" in seen.typed or argument[0] in "(*-":
        return ""
    if seen.scene.stopped == seen.fit.start or seen.before in ("type", "function"):
        return ""
    if seen.scene.stopped < seen.fit.end and not {"+", "="} & seen.scene.expected:
        return ""
    if seen.before in ("(", ",") or not seen.parses(argument) or "(" in argument:
        return ""  # a comma or `=` is likelier
    return (
        f"A call has brackets, `{seen['f']}({argument})`, and a label has a dot, "
        f"`{seen['f']}.{argument}`. Otherwise an operator, `=` or `:=` is missing."
    )
