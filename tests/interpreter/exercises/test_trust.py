"""What the checker and the machine print is complete, and what is complete is true.

The notebooks have globals, some with the names of the answer's own variables, and a heap in use.
"""

import random
import re

import pytest

from support.answers import derive_cell, derived, notebook, recorded, reduce_cell, reduced, seeds
from support.structures import KINDS, building
from wpp import Session, WppError
from wpp.common.text.source import Source
from wpp.exercises.derivations.judgements import Reader, alike
from wpp.generating.trees import cell_of
from wpp.rules import sheet
from wpp.statics.judgements import HasType
from wpp.syntax.printer import show

WIDER = "Sum(", "Sum(extra -> int | "


def is_complete(session, cell):
    try:
        return session.mark(cell) == "complete"
    except WppError:
        return False


def shadow(session, derivation):
    """Declares a global for each variable that the derivation binds, often with its type."""
    todo, types = [derivation], {}
    for node in todo:
        todo += node.premises
        if context := getattr(node.conclusion, "context", None):
            types |= {name: context.printer.show(type_) for name, (_, type_) in context.own.items()}
    for name, type_ in types.items():
        session.run(f"{name} := {'new 0' if type_ == 'Ptr(int)' else '0'}")
    return list(types)


def mutated_derivation(lines, names, chooser):
    """A change that is made in every line is the likeliest to pass."""
    texts, at = [text for _, text, _ in lines], chooser.randrange(len(lines))
    words = re.findall(r"[A-Za-z_]\w*|\d+", " ".join(texts))
    old, new = chooser.choice(words), chooser.choice([*words, *names, "tuple()", "Ptr(int)"])
    match chooser.randrange(6):
        case 0:
            texts = [re.sub(rf"\b{old}\b", new, text) for text in texts]
        case 1 if len(names) > 1:
            old, new = chooser.sample(names, 2)
            texts = [re.sub(rf"\b{old}\b", new, text.rpartition("|- ")[2]) for text in texts]
        case 2:
            texts = [text.rpartition("|- ")[2] for text in texts]
        case 3:
            texts = [text.replace(*WIDER) if n <= at else text for n, text in enumerate(texts)]
        case 4:
            texts[at] = re.sub(rf"\b{old}\b", new, texts[at], count=1)
        case _:
            end = next((n for n in range(at + 1, len(lines)) if lines[n][0] <= lines[at][0]), None)
            return lines[:at] + (lines[end:] if end else [])
    return [(depth, text, rule) for (depth, _, rule), text in zip(lines, texts, strict=True)]


def is_true(session, claim):
    """By the checker alone."""
    try:
        found = recorded(session, claim).conclusion
    except WppError:
        return False
    line = Reader(session._workspace.state.environment).tree(Source(claim))
    return not isinstance(found, HasType) or alike(found.type, line.types[0], unfolding=True)


@pytest.mark.parametrize("seed", seeds(10, 80))
def test_derivations(seed):
    (session, generator), chooser = notebook(seed), random.Random(seed)
    command = show(generator.command(generator.globals, 2))
    expr = show(generator.any_expr(generator.globals, 2))
    for claim in (
        f"{{ vars(one := 1, two := 2) in {{ {command} }} }} cwf",
        f"tuple({expr})[0] : ?",
    ):
        names = shadow(session, recorded(session, claim))
        lines = derived(recorded(session, claim))
        assert is_complete(session, derive_cell(lines))
        for _ in range(12):
            wrong = mutated_derivation(lines, names, chooser)
            if wrong and is_complete(session, derive_cell(wrong)):
                widens = any(rule == "T-Case" and WIDER[1] in text for _, text, rule in wrong)
                assert widens or is_true(session, wrong[0][1]), derive_cell(wrong)


def test_a_wider_shape_never_widens_a_conclusion():
    session = Session()
    session.run("t := tuple(l.1); p := new l.1")
    narrow, wide = "Sum(l -> int)", "Sum(l -> int | r -> int)"
    for phrase, name, rule, shape in (("t[0]", "t", "Index", "Tuple"), ("*p", "p", "Deref", "Ptr")):
        widening = derived(recorded(session, f"{shape}({narrow}) <: {shape}({wide})"), 1)
        above = [(1, f"{name} : {shape}({narrow})", "T-Var"), *widening]
        assert is_complete(session, derive_cell([(0, f"{phrase} : {narrow}", f"T-{rule}"), *above]))
        assert not is_complete(
            session, derive_cell([(0, f"{phrase} : {wide}", f"T-{rule}"), *above])
        )


def runs(seed):
    """A generated phrase, and a call that calls others and makes cells."""
    session, generator = notebook(seed)
    yield session, show(cell_of([generator.statement(), generator.any_expr(generator.globals, 1)]))
    kind, session = sorted(KINDS)[seed % len(KINDS)], Session()
    session.run(building(kind, seed, 1) + "; other := new 5; c := 0; rest := 0")
    yield session, KINDS[kind][1].format(1)


def renamed(lines, first):
    """With other names for the addresses from `first` on."""

    def rename(text):
        return re.sub(
            r"@(\d+)", lambda a: a[0] if int(a[1]) < first else f"@{900 - int(a[1])}", text
        )

    return [(rename(term), rule, rename(change)) for term, rule, change in lines]


def mutated_reduction(lines, chooser):
    at, lines = chooser.randrange(len(lines)), [list(line) for line in lines]
    part = chooser.choice([0, 0, 2])
    tokens = r"@?\w+|:=|[-+*=]"
    old, new = (chooser.choice(re.findall(tokens, f"{lines[at][part]} 1")) for _ in range(2))
    match chooser.randrange(6):
        case 0:
            del lines[at]
        case 1:
            lines.insert(at, lines[at])
        case 2:
            lines[at][1] = chooser.choice(sheet.step_rules())
        case 3:
            lines[at:] = [["stuck", *chooser.choice([["", ""], lines[at][1:]])]]
        case 4:
            lines[at][part] = lines[at][part].replace(old, new, 1)
        case _:
            lines[at:] = [[text.replace(old, new) for text in line] for line in lines[at:]]
    return lines


def as_read(lines, phrase):
    """Without layout, the names of addresses, or the steps that change no text."""
    numbers, before, found = {}, re.sub(r"[(){}\s]", "", phrase), []
    for line in lines:
        term, rule, change = (re.sub(r"[⟦⟧(){}\s]", "", text) for text in line)
        if not (rule == "E-Neg" and term == before):
            found.append(f"{term} {rule} {change}")
        before = term
    return [
        re.sub(r"@\d+", lambda a: f"@{numbers.setdefault(a[0], len(numbers))}", s) for s in found
    ]


@pytest.mark.parametrize("seed", seeds(4, 39))
def test_reductions(seed):
    chooser = random.Random(seed)
    for session, phrase in runs(seed):
        state = session._workspace.state
        if len(lines := reduced(state, phrase, 150)) == 150:
            continue
        assert is_complete(session, reduce_cell(phrase, lines))
        assert is_complete(session, reduce_cell(phrase, renamed(lines, state.heap.size)))
        for _ in range(6 if lines else 0):
            wrong = mutated_reduction(lines, chooser)
            if is_complete(session, reduce_cell(phrase, wrong)):
                assert as_read(wrong, phrase) == as_read(lines, phrase), reduce_cell(phrase, wrong)


def test_the_runs_have_calls_inside_calls_and_fresh_cells():
    found = [
        line
        for seed in range(4)
        for s, p in runs(seed)
        for line in reduced(s._workspace.state, p, 149)
    ]
    assert any(len(re.findall(r"\[\w+: ", term)) > 1 for term, _, _ in found)
    assert any(rule == "C-New" for _, rule, _ in found)
