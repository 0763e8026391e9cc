"""Rewrites the types of C, Java and ML."""

from wpp.common.parsing.habits import Sighting
from wpp.syntax import idioms

NUMBERS = ("long", "short", "unsigned", "Int", "Integer", "bool", "boolean", "char", "i32", "i64")
_MOST_WORDS = 60


def type_of(seen: Sighting, text: str) -> str:
    """A type of C or ML, in W++."""
    words = seen.read(text.removeprefix("struct "))
    if len(words) > _MOST_WORDS:
        return text
    if words[len(words) - 1] in ("*", "ref"):
        return f"Ptr({type_of(seen, words.text(0, len(words) - 1))})"
    if inner := words.whole("( $t:any )"):
        return type_of(seen, inner["t"])
    if len(factors := words.split({"*", ","})) > 1:
        return f"Tuple({', '.join(type_of(seen, factor) for factor in factors)})"
    text = words.text(0, len(words))
    return "int" if text in NUMBERS else "Tuple()" if text in ("void", "unit", "") else text


def typed_name(seen: Sighting, text: str) -> tuple[str, str]:
    """Of a parameter or a field. With no type, it is taken for an integer."""
    words = seen.read(text)
    name, *annotation = words.split({":", "::"})
    if annotation:
        return type_of(seen, annotation[0]), name
    last = len(words) - 1
    return type_of(seen, words.text(0, last)) if last > 0 else "int", words[last]


def _record(seen: Sighting, fields: list[tuple[str, str]], name: str, lead: str) -> str:
    code = f"Tuple({', '.join(type_ for type_, _ in fields)})"
    if not fields or not seen.parses(f"type T = {code}"):
        return ""
    numbers = ", ".join(f"{field} is `[{i}]`" for i, (_, field) in enumerate(fields) if field)
    chain = f"No pointer is null, so a chain ends at a label, as in `{idioms.LIST}`.\n"
    linked = any(type_ == f"Ptr({name})" for type_, _ in fields)
    return (
        f"Write `{lead}{code}`. Fields are read by number: {numbers}.\n"
        f"{chain * linked}{idioms.see('Records')}"
    )


def named_fields(seen: Sighting) -> str:
    fields = [
        (type_, "")
        if seen.parses(f"type T = {(type_ := type_of(seen, item))}")
        else typed_name(seen, item)
        for item in seen.split(seen["fields"])
    ]
    name = seen.scene.words[seen.fit.start - 2]
    return _record(seen, fields, name, "") if any(field for _, field in fields) else ""


def starred(seen: Sighting) -> str:
    code = type_of(seen, seen["t"])
    is_a_type = seen["t"].endswith("*") and (seen["t"][0].isupper() or seen["t"][:3] == "int")
    return f"Write `{code}`." * (is_a_type and "+" not in seen.scene.expected)


def record(seen: Sighting) -> str:
    name, fields = seen["alias"] or seen["name"], list[tuple[str, str]]()
    for line in seen.split(seen["fields"], ";"):
        declared = line.removeprefix("public ").removeprefix("private ")
        for index, item in enumerate(seen.split(declared)):
            type_, field = typed_name(seen, item)
            fields.append((fields[-1][0] if index and item == field else type_, field))
    name = seen["name"] if any(seen["name"] in type_ for type_, _ in fields) else name
    name = name or seen["alias"]
    return _record(seen, fields, name, f"type {name} = ") or (
        f"A record is a tuple, as in `type {name or 'T'} = Tuple(int, int)`, and functions stand "
        f"outside it.\n{idioms.see('Records')}"
    )


def _payload(seen: Sighting, text: str) -> str:
    words = seen.read(text.removeprefix("of ").removeprefix("->").removeprefix(":").strip())
    if len(words) == 2 and words.is_name(1) and words[1].islower() and words[1] not in NUMBERS:
        return type_of(seen, words[0])  # the payload was given a name
    if len(words) > 1 and all(word.text.isalnum() for word in words.words):
        return type_of(seen, " * ".join(word.text for word in words.words))
    return type_of(seen, words.text(0, len(words)))


def sum_type(seen: Sighting) -> str:
    variants = []
    for item in seen.split(seen["variants"], "|,"):
        parts = seen.read(item)
        variants.append(f"{parts[0]} -> {_payload(seen, parts.text(1, len(parts)))}")
    code = f"Sum({' | '.join(variants)})"
    if (len(variants) < 2 and seen["word"].lower() == "type") or not seen.parses(
        f"type T = {code}"
    ):
        return ""
    code = f"type {seen['name']} = {code}" if seen["name"] else code
    return f"Write `{code}`. Every label has a payload, and an empty one is written `tuple()`."


def sum_variants(seen: Sighting) -> str:
    return "" if seen.parses(f"type T = {seen.typed}") else sum_type(seen)


def product_type(seen: Sighting) -> str:
    code = f"type {seen['name']} = {type_of(seen, seen['t'])}"
    return f"Write `{code}`." if seen.parses(code) and not seen.parses(seen.typed) else ""
