"""Help with the name under the cursor, in a cell that may be unfinished or wrong."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

from wpp.cells import summary
from wpp.cells.job import Job, State
from wpp.common.errors.diagnostics import WppError
from wpp.common.parsing.parser import open_brackets
from wpp.common.text.source import Source
from wpp.statics.checker import CellChecker
from wpp.statics.environment import Environment
from wpp.statics.types import Sum, Type, within
from wpp.syntax.parser import PARSER
from wpp.syntax.unfinished import finished

_SECONDS = 2

_KEYWORDS = {
    word: form
    for words, form in (
        ("skip", "skip\nThe command that does nothing."),
        ("ifz if then else", "ifz e then c₁ else c₂\nRuns c₁ if e is 0, and c₂ if not."),
        ("while do", "while e do c\nRuns c again and again, until e is 0."),
        ("vars in", "vars(x := e, τ y := e) in c\nDeclares variables for the command c."),
        ("new", "p := new e\nPuts e in a fresh heap cell. *p reads it, and *p = e writes it."),
        ("case of", "case e {l.x -> e₁ | _ -> e₂}\nTakes the first arm whose pattern matches e."),
        ("function return", "function f(τ x) = vars(…) in c return e\nCall it with y = f(e)."),
        ("type Type", "type Name = τ\nNames a type, which may mention itself."),
        ("tuple", "tuple(e₀, e₁, …)\nA tuple. t[0] is its first field."),
        ("int", "int\nThe type of integers, which have no bound."),
        ("Ptr", "Ptr(τ)\nThe type of pointers to cells that hold a τ."),
        ("Tuple", "Tuple(τ₀, τ₁, …)\nThe type of tuples."),
        ("Sum", "Sum(l -> τ₁ | r -> τ₂)\nThe type of the values l.v₁ and r.v₂."),
    )
    for word in words.split()
}


def _sums(environment: Environment) -> Iterator[Sum]:
    roots: list[Type] = [*environment.types.values(), *environment.globals.values()]
    roots += [function.result for function in environment.functions.values() if function.result]
    return (type_ for type_ in within(roots, set()) if isinstance(type_, Sum))


def completions(state: State, before: str, after: str, prefix: str) -> dict[str, str]:
    """The words that start with `prefix`, each with its kind. The cell's text surrounds it."""
    environment = state.environment
    known = dict.fromkeys(_KEYWORDS, "keyword")
    for line in f"{before} {after}".split("\n"):  # a stray character hides only its own line
        tokens = list(PARSER.scan(Source(line)))
        for index, (token, following) in enumerate(pairwise(tokens)):
            if token.type == "NAME":
                known.setdefault(token.text, _kind(tokens[index - 1].text, following.text))
    known |= {label: "label" for shape in _sums(environment) for label in shape.payloads}
    known |= dict.fromkeys(environment.types, "type")
    known |= dict.fromkeys(environment.functions, "function")
    known |= dict.fromkeys(environment.globals, "variable")
    found = sorted((word for word in known if word.startswith(prefix)), key=str.casefold)
    return {word: known[word] for word in found if word != "_"}


def describe(state: State, code: str, start: int, name: str) -> str:
    """What the `name` at offset `start` is, or the call around it if there is no name."""
    if name in _KEYWORDS:
        return _KEYWORDS[name]
    checker = _checked_so_far(state, code)
    environment = checker.environment if checker else state.environment
    for function in checker.functions if checker else []:
        environment = environment._replace(
            functions=environment.functions.set(function.name, function)
        )
    meanings = {
        "variable": _variable(state, checker, start, name),
        "type": name in environment.types and summary.type_line(environment, name),
        "function": name in environment.functions and summary.function_line(environment, name),
        "label": _label(environment, name),
    }
    likely = _kind("".join(code[:start].split()[-1:]), code[start + len(name) :].lstrip()[:1])
    if found := meanings[likely] or next(filter(None, meanings.values()), ""):
        return found
    tokens = list(PARSER.scan(Source(code[:start])))
    for bracket in reversed(open_brackets(tokens)):
        callee = tokens[tokens.index(bracket) - 1].text
        if bracket.text == "(" and callee in environment.functions:
            return summary.function_line(environment, callee)
    return ""


def _kind(previous: str, following: str) -> str:
    if previous in ("type", "Type"):
        return "type"
    return {"(": "function", ".": "label", "->": "label"}.get(following, "variable")


def _checked_so_far(state: State, code: str) -> CellChecker | None:
    checker = None

    def check() -> None:
        nonlocal checker
        checker = Job(state, finished(Source(code))).checker()
        checker.check()

    with suppress(WppError):  # all that it found before the error still holds
        Job(state, Source(""), _SECONDS).do(check)
    return checker


def _variable(state: State, checker: CellChecker | None, start: int, name: str) -> str:
    if checker is not None:
        around = [f for f in checker.functions if f.decl.span.start <= start <= f.decl.span.end]
        types = (around[0].facts if around else checker.facts).types
        declared = [n for n in types if n.text == name and n.span.start <= start]
        if declared:
            newest = max(declared, key=lambda n: n.span.start)
            return f"{name} : {checker.environment.printer.show(types[newest])}"
        if around:
            return ""
    return summary.variable_line(state, name) if name in state.memory else ""


def _label(environment: Environment, name: str) -> str:
    printer = environment.printer
    named = {n.definition: n.name for n in environment.types.values()}
    return "\n".join(
        f"{name} -> {printer.show(shape.payloads[name])}, "
        f"a label of {named.get(shape) or printer.sketch(shape, 80)}"
        for shape in [s for s in _sums(environment) if name in s.payloads][:5]
    )
