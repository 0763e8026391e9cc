"""Rewrites a `case` whose arms hold commands or calls, or are spelled as in another language."""

from collections.abc import Sequence
from typing import NamedTuple

from wpp.common.parsing.habits import Sighting
from wpp.syntax import idioms
from wpp.syntax.habits.calls import Step, assignment, hoist

_CASE = "case $subject:any of|{ {? $arms:all }"
_ASSIGNMENT = "{? $star:*? $x:name =|:= $e:rest ;? }?"
_COMMANDS = ("skip", "while", "ifz", "if", "vars", "{")
_MOST_ARMS = 12


class _Arm(NamedTuple):
    pattern: str
    body: str


def _arms(seen: Sighting, text: str) -> list[_Arm]:
    """Empty if the text is not arms."""
    words, arms = seen.read(text), []
    for piece in words.split({"|", ","}):
        pattern, *bodies = seen.read(piece).split({"->", "→", "=>"})
        if piece and (len(bodies) != 1 or not bodies[0]):
            return []
        if piece:
            arms.append(_Arm(pattern.replace("\n", " "), bodies[0].replace("\n", " ").rstrip(";")))
    return arms if len(arms) <= _MOST_ARMS else []


def _is_command(seen: Sighting, body: str) -> bool:
    words = seen.read(body)
    if inner := words.whole(_CASE):
        return any(_is_command(seen, arm.body) for arm in _arms(seen, inner["arms"]))
    return words[0] in _COMMANDS or len(words.split({"=", ":="})) > 1


def _variables(seen: Sighting, text: str) -> list[str]:
    words = seen.read(text)
    names = (i for i in range(len(words)) if words.is_name(i) and words[i + 1] not in (".", "("))
    return [words[i] for i in names if words[i] != "_"]


def _keeping(seen: Sighting, pattern: str, kept: str) -> str:
    """The pattern with `_` for every variable but one, since none may shadow another."""
    words = seen.read(pattern)
    for place, word in reversed(list(enumerate(words.words))):
        if words.is_name(place) and words[place + 1] != "." and word.text != kept:
            pattern = f"{pattern[: word.start]}_{pattern[word.end :]}"
    return pattern


def _can_fail(seen: Sighting, pattern: str) -> bool:
    return any(word.text == "." or word.text.isdigit() for word in seen.read(pattern).words)


def _stand_in(seen: Sighting, subject: str, arm: _Arm, name: str) -> str:
    """A value of the variable's type. Nothing is typed yet, so this goes by how it is used."""
    pointer = seen.read(subject).whole("* $p:name")
    body, text = seen.read(arm.body), seen.scene.words
    if not pointer:
        return "0"
    for place in (place for place in range(len(body)) if body[place] == name):
        left, right = body[place - 1], body[place + 1]
        if (left, body[place - 2]) == ("=", pointer["p"]):
            return pointer["p"]
        if left == "*" and not (body.is_name(place - 2) or body[place - 2].isdigit()):
            return "0" if body[place - 2] in (")", "]") else pointer["p"]
        if {left, right} & {"+", "-", "*"}:
            return "0"
    for place in range(len(body)):
        if not (call := body.fit("$f:name ( $arguments:any )", place)):
            continue
        arguments = seen.read(call.parts["arguments"]).split({","})
        for start in range(len(text)):
            header = text.fit("function $f:name ( $params:any )", start)
            if header and header.parts["f"] == call.parts["f"]:
                params = seen.read(header.parts["params"]).split({","})
                if param := dict(zip(arguments, params, strict=False)).get(name):
                    return pointer["p"] if "Ptr" in param else "0"
    is_tail = "".join(arm.pattern.split()).endswith(f",{name})")
    return pointer["p"] if is_tail else "0"


def _branch(seen: Sighting, subject: str, arm: _Arm, target: str) -> str:
    if inner := seen.read(arm.body).whole(_CASE):
        command = _chain(seen, inner["subject"], _arms(seen, inner["arms"]), target)
    elif sets := seen.read(arm.body).whole(_ASSIGNMENT):
        command = assignment(seen, sets["star"] + sets["x"], sets["e"])
    elif _is_command(seen, arm.body):
        command = f"{{ {arm.body} }}" if len(seen.read(arm.body).split({";"})) > 1 else arm.body
    else:
        command = assignment(seen, target, arm.body)
    used, decls = _variables(seen, arm.body), []
    for name in (name for name in _variables(seen, arm.pattern) if name in used):
        rest = f" | _ -> {_stand_in(seen, subject, arm, name)}" * _can_fail(seen, arm.pattern)
        pattern = _keeping(seen, arm.pattern, name)
        decls.append(f"{name} := case {subject} {{{pattern} -> {name}{rest}}}")
    return f"vars({', '.join(decls)}) in {command}" if decls else command


def _chain(seen: Sighting, subject: str, arms: Sequence[_Arm], target: str) -> str:
    """One `ifz` for each arm but the last."""
    tests = [f"case {subject} {{{_keeping(seen, a.pattern, '')} -> 0 | _ -> 1}}" for a in arms[:-1]]
    branches = [_branch(seen, subject, arm, target) for arm in arms]
    firsts = [f"ifz {t} then {b}\nelse " for t, b in zip(tests, branches, strict=False)]
    return "".join(firsts + branches[-1:])


def _explained(lead: str, code: str) -> str:
    note = (
        "Where a payload is taken out, the `_` arm is never reached, but needs a value of the "
        "payload's type.\n"
    )
    return f"{lead}\n`{code}`\n{note * (':= case' in code)}{idioms.see('Branching on a label')}"


def _written(subject: str, arms: Sequence[_Arm]) -> str:
    return f"case {subject} {{{' | '.join(f'{pattern} -> {body}' for pattern, body in arms)}}}"


def _commands(seen: Sighting, arms: Sequence[_Arm]) -> str:
    subject = seen["subject"]
    for_a_command = seen.scene.stopped == seen.fit.start and "skip" in seen.scene.expected
    if for_a_command and arms and seen.parses(code := _written(subject, arms)):
        return f"A `case` only gives a value, so assign it: `{seen.fresh('result')} = {code}`."
    if not (arms and (for_a_command or any(_is_command(seen, arm.body) for arm in arms))):
        return ""
    sets = [seen.read(arm.body).whole(_ASSIGNMENT) for arm in arms]
    targets = {each and each["star"] + each["x"] for each in sets}
    if len(targets) == 1 and None not in targets:
        values = [_Arm(a.pattern, each["e"]) for a, each in zip(arms, sets, strict=True) if each]
        if seen.parses(code := f"{targets.pop()} = {_written(subject, values)}"):
            return f"Assign the whole `case`: `{code}`.\n{idioms.see('Branching on a label')}"
    # Beside commands, a plain value can only mean that there is nothing to do.
    idle = [arm._replace(body="skip") if arm.body in ("0", "()") else arm for arm in arms]
    code = _chain(seen, subject, idle, unused := seen.fresh("unused"))
    if f"{unused} = " in code:
        code = f"vars({unused} := 0) in {code}"
    if not seen.parses(code):
        return idioms.CALL_IN_AN_ARM
    return _explained("Let a `case` give 0 or 1, and branch on that:", code)


def commands(seen: Sighting) -> str:
    return "" if "ARROW" in seen.scene.expected else _commands(seen, _arms(seen, seen["arms"]))


def calls(seen: Sighting) -> str:
    arms, words, steps = _arms(seen, seen["arms"]), seen.scene.words, list[Step]()
    stopped = seen.scene.stopped
    if not arms or words[stopped] != "(" or "ARROW" in seen.scene.expected:
        return ""
    if hoist(seen, seen["subject"], steps) != seen["subject"]:
        return ""
    if any(words[i] == words[stopped - 1] and words[i + 1] == "." for i in range(len(words))):
        return ""  # a label, written like a call
    start, lead = seen.fit.start, "Branch on the label, take the payload out, and call there"
    alone = words.fit("END", seen.fit.end) is not None
    if alone and seen.before in ("=", ":="):
        target = "*" * (words[start - 3] == "*") + words[start - 2]
        declares = seen.before == ":=" and not seen.scene.nested
        code = f"{target} := 0;\n" * declares + _chain(seen, seen["subject"], arms, target)
    else:
        code = _chain(seen, seen["subject"], arms, target := seen.fresh("result"))
        if alone and seen.before in ("", ";") and not seen.scene.nested:
            code = f"{target} := 0;\n{code};\n{target}"
        else:
            lead = (
                f"Declare `{target} := 0`, and write `{target}` in place of the `case`. "
                f"Before that{', and after each round' * (seen.before == 'while')}, {lead.lower()}"
            )
    return _explained(f"{lead}:", code) if seen.parses(code) else idioms.CALL_IN_AN_ARM


def pattern(seen: Sighting, text: str) -> str:
    """A pattern of ML, Haskell or Rust, in W++."""
    words = seen.read(text)
    if len(words) > 40:
        return text
    head, *tail = words.split({"::", ":"})
    if tail:
        return f"cons.tuple({pattern(seen, head)}, {pattern(seen, '::'.join(tail))})"
    if text.replace(" ", "") == "[]":
        return "nil._"
    if inner := words.whole("tuple? ( $fields:any )"):
        fields = [pattern(seen, each) for each in seen.read(inner["fields"]).split({","})]
        return fields[0] if len(fields) == 1 and fields[0] else f"tuple({', '.join(fields)})"
    if words.is_name(0) and len(words) > 1:
        payload = words.text(1 + (words[1] == "."), len(words))
        if words[1] != "." and len(words) > 2 and all(map(words.is_name, range(len(words)))):
            payload = f"({', '.join(payload.split())})"
        return f"{words[0]}.{pattern(seen, payload)}"
    if text in ("default", "else", "otherwise"):
        return "_"
    return f"{text}._" if text[:1].isupper() or text == "nil" else text


def _respelled(seen: Sighting, subject: str, arms: Sequence[_Arm]) -> str:
    arms = [arm._replace(pattern=pattern(seen, arm.pattern)) for arm in arms]
    if not arms or not seen.parses(_written(subject, [arm._replace(body="0") for arm in arms])):
        return ""
    if not seen.parses(code := _written(subject, arms)):
        return _commands(seen, arms)
    note = "\nIf the list is behind a pointer, put a `*` before the subject."
    return f"Write `{code}`." + note * ("nil._" in code and not subject.startswith("*"))


def respelled(seen: Sighting) -> str:
    """Unless the arms are W++ already, and the mistake is some other one."""
    if seen.parses(f"case {seen['subject']} {{{seen['arms']}}}") and seen["word"] == "case":
        return ""
    return _respelled(seen, seen["subject"], _arms(seen, seen["arms"]))


def unbraced(seen: Sighting) -> str:
    """The arms of ML run over several lines, to the end of the statement."""
    words = seen.scene.words
    rest = seen.read(words.text(seen.fit.end, len(words))).split({";", "end", "}", ")"})[0]
    return "" if seen.after == "{" else _respelled(seen, seen["subject"], _arms(seen, rest))


def switch(seen: Sighting) -> str:
    arms = []
    for piece in seen.read(seen["arms"].replace("default", "case _")).split({"case"})[1:]:
        label, _, body = piece.partition(":")
        commands = [each for each in seen.read(body).split({";"}) if each not in ("", "break")]
        if not commands:
            return ""
        arms.append(_Arm(label.strip(), "; ".join(commands)))
    if arms and arms[-1].pattern != "_":
        arms.append(_Arm("_", "skip"))
    return _commands(seen, arms) if len(arms) <= _MOST_ARMS else ""
