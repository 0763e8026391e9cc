"""Rewrites the loops of other languages."""

from wpp.common.parsing.habits import Sighting
from wpp.syntax import idioms
from wpp.syntax.habits.calls import after
from wpp.syntax.habits.conditions import Translation, is_foreign, minus, next_to, ordered, tight


def loop(seen: Sighting) -> str:
    translation = Translation(seen)
    code = translation.loop(seen["c"], "…")
    if not is_foreign(seen, translation, "do"):
        return ""
    words = seen.read(seen["c"])
    words = seen.read(inner["e"]) if (inner := words.whole("( $e:any )")) else words
    order = words.whole("$a:expr $op:<|>|<=|>=|≤|≥ $b:expr")
    if not order or len(translation.steps) > 1:
        return translation.hint("A loop runs while its condition is not 0:", code)
    low, high = ordered(order["a"], order["op"], order["b"])
    gap = minus(seen, high, low)
    general = translation.hint(
        "Otherwise that would never end, so compare before each round:", code
    )
    simple = f"If `{gap}` starts at 0 or more and falls to exactly 0, write `while {gap} do …`."
    return general and f"{simple}\n{general}"


def _from(seen: Sighting, start: str, loop: str) -> str:
    """The loop, after its counter is set. No variable may shadow one that the text has."""
    i, words = seen["i"], seen.scene.words
    if any(words[at] == i and words[at + 1] == ":=" for at in range(seen.fit.start)):
        return f"{{ {i} = {start}; {loop} }}"
    return f"vars({i} := {start}) in {loop}"


def _counting(seen: Sighting, start: str, stop: str, step: int) -> str:
    i, sign = seen["i"], "+" if step > 0 else "-"
    gap = minus(seen, stop, i) if step > 0 else minus(seen, i, stop)
    code = _from(seen, start, f"while {gap} do {{ …; {i} = {i} {sign} 1 }}")
    if not seen.parses(code.replace("…", "skip")):
        return ""
    return (
        f"Count with a loop: `{code}`.\n"
        f"It ends when `{i}` is exactly `{stop}`, so `{i}` must not start past that.\n"
        + idioms.see("Counting loops")
    )


def c_for(seen: Sighting) -> str:
    i, update, test = seen["i"], seen["step"].replace(" ", ""), seen.read(seen["c"])
    steps = [(f"{i}{s}{s}", f"{s}{s}{i}", f"{i}{s}=1", f"{i}={i}{s}1") for s in "+-"]
    step = (update in steps[0]) - (update in steps[1])
    bound = test.whole(f"$i:name $op:{'<|<=' if step > 0 else '>|>='}|!= $b:expr")
    if step and bound and bound["i"] == i:
        stop = next_to(bound["b"], step) if bound["op"] in ("<=", ">=") else bound["b"]
        return _counting(seen, seen["a"], stop, step)
    if step:
        update = f"{i} = {i} {'+' if step > 0 else '-'} 1"
    elif by := seen.read(seen["step"]).whole("$x:name $op:+=|-=|*= $e:expr"):
        update = f"{by['x']} = {by['x']} {by['op'][0]} {tight(seen, by['e'])}"
    else:
        update = seen["step"]
    translation = Translation(seen)
    code = _from(seen, seen["a"], translation.loop(seen["c"], f"…; {update}"))
    return translation.hint("Write the loop out:", code)


def python_for(seen: Sighting) -> str:
    match seen.read(seen["range"]).split({","}):
        case [stop]:
            return _counting(seen, "0", stop, 1)
        case [start, stop] | [start, stop, "1"]:
            return _counting(seen, start, stop, 1)
        case [start, stop, "-1"]:
            return _counting(seen, start, stop, -1)
        case [start, stop, step]:
            i, translation = seen["i"], Translation(seen)
            test = f"{i} {'>' if step.startswith('-') else '<'} {stop}"
            code = _from(seen, start, translation.loop(test, f"…; {i} = {i} + {step}"))
            return translation.hint("Write the loop out:", code)
    return ""


def pascal_for(seen: Sighting) -> str:
    step = 1 if seen["way"] == "to" else -1
    return _counting(seen, seen["a"], next_to(seen["b"], step), step)


def for_each(seen: Sighting) -> str:
    at, pair, item = seen.fresh("at"), seen.fresh("p"), seen["i"]
    return (
        f"Walk along a list with a pointer:\n`vars({at} := {seen['xs']}) in "
        f"while case *{at} {{nil._ -> 0 | _ -> 1}} do {{\n"
        f"  vars({item} := case *{at} {{cons.{pair} -> {pair}[0] | _ -> 0}}) in …;\n"
        f"  {at} = case *{at} {{cons.{pair} -> {pair}[1] | _ -> {at}}} }}`\n"
        f"No loop runs over a tuple, whose indices are literals.\n{idioms.see('Lists')}"
    )


def do_while(seen: Sighting) -> str:
    if seen.typed.startswith("do") and seen.scene.stopped > seen.fit.start:
        return ""  # this `do` is that of a `while`
    translation, go = Translation(seen), seen.fresh("go")
    condition = translation.test(seen["c"]).zero_if(seen["while"] == "until")
    test = after(translation.steps, f"{go} = {condition}")
    code = f"vars({go} := 1) in while {go} do {{ …; {test} }}"
    return translation.hint("To test after the first round, write", code)


def indented(seen: Sighting) -> str:
    """Two commands that only their indentation groups. A `;` alone would leave the second out."""
    words, stopped = seen.scene.words.words, seen.scene.stopped
    first, second = words[seen.fit.start + 1], words[stopped]
    code = f"{{ {seen['a']}; {seen['b']} }}"
    if not (first.starts_line and second.starts_line and seen.parses(code)):
        return ""
    if second.indent < first.indent:
        return ""
    return f"Line breaks and indentation mean nothing. Group commands with braces: `{code}`."
