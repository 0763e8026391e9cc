"""What the checker and the machine record is complete, and no single corruption of it is."""

import random
import re

import pytest

from support.answers import derive_cell, derived, notebook, recorded, reduce_cell, reduced, seeds
from wpp import Session, WppError
from wpp.cells.invocation import invoke
from wpp.exercises import USAGES, practice
from wpp.exercises.marking import mark
from wpp.generating.trees import cell_of
from wpp.rules import sheet
from wpp.syntax.printer import show


def outcome(session, cell):
    """Its value, or the line of the blame, counted from the first of the answer."""
    try:
        return session.mark(cell)
    except WppError as failure:
        assert failure.code == "wrong-answer", f"{failure}\n{cell}"
        return failure.diagnostics[-1].line - 2


def parent(lines, index):
    return next((i for i in range(index, -1, -1) if lines[i][0] < lines[index][0]), index)


def corruptions(lines, index, chooser):
    """Of one line, each with its kind."""
    depth, text, rule = lines[index]

    def instead(text, rule=rule):
        return [*lines[:index], (depth, text, rule), *lines[index + 1 :]]

    # A name may be unfolded on either side first, and a type without parts fits itself either way.
    others = set(sheet.typing_rules()) - {rule} - ({"S-Tuple"} if rule == "S-Refl" else set())
    yield "rule", instead(text, chooser.choice(sorted(others)))
    if " <: " in text:
        yield "type", instead(f"Sum(odd -> int) <: {text.split(' <: ')[1]}")
    elif not text.endswith("wf"):
        yield "type", instead(f"{text.rpartition(' : ')[0]} : Ptr(Sum(odd -> int))")
    if index and "|- " in text:
        yield "context", instead(text.split("|- ")[1])
    if index and not text.endswith("twf") and " <: " not in text:
        yield "context", instead(f"odd : int{', ' if '|- ' in text else ' |- '}{text}")
    if index and re.search(r"(?<![\w\[])\d+(?![^{]* ->)", text.rpartition("|- ")[2]):
        prefix, bar, rest = text.rpartition("|- ")
        yield (
            "phrase",
            instead(prefix + bar + re.sub(r"(?<![\w\[])\d+(?![^{]* ->)", "77", rest, count=1)),
        )
    if index and " <: " not in text:
        end = next((i for i in range(index + 1, len(lines)) if lines[i][0] <= depth), len(lines))
        yield "dropped", lines[:index] + lines[end:]


@pytest.mark.parametrize("seed", seeds(12, 60))
def test_derivations(seed):
    (session, generator), chooser = notebook(seed), random.Random(seed)
    command, expr = (
        generator.command(generator.globals, 2),
        generator.any_expr(generator.globals, 2),
    )
    for text in (f"{show(command)} cwf", f"{show(expr)} : ?"):
        derivation = recorded(session, text)
        lines = derived(derivation)
        assert outcome(session, derive_cell(lines)) == "complete"
        shuffled = derived(derivation, shuffle=chooser.shuffle)
        assert outcome(session, derive_cell(shuffled)) == "complete"
        for index in chooser.sample(range(len(lines)), min(3, len(lines))):
            for kind, wrong in corruptions(lines, index, chooser):
                cell, near = derive_cell(wrong), (index, parent(lines, index))
                assert outcome(session, cell) in (["open: 1"] if kind == "dropped" else near), (
                    kind,
                    index,
                    cell,
                )
                if kind != "dropped":
                    call = invoke(USAGES["%%derive"], "", cell.partition("\n")[2], 1)
                    message = mark(session._workspace, call).failure.diagnostics[-1].message
                    assert "Other wrong" not in message, (kind, index, cell)


@pytest.mark.parametrize("seed", seeds(6, 30))
def test_reductions(seed):
    (session, generator), chooser = notebook(seed), random.Random(seed)
    state = session._workspace.state
    phrase = show(cell_of([generator.statement(), generator.any_expr(generator.globals, 1)]))
    lines = reduced(state, phrase, 40)
    cut = len(reduced(state, phrase, 41)) > 40
    assert outcome(session, reduce_cell(phrase, lines)) == ("open: 1" if cut else "complete")
    for index in chooser.sample(range(len(lines)), min(2, len(lines))):
        term, rule, change = lines[index]
        other = chooser.choice(sorted(set(sheet.step_rules()) - {rule}))
        number = re.sub(r"(?<![\w@])\d+", "77", term, count=1)
        wrongs = [[(term, other, change)], [(term, rule, "odd = 1")], [lines[index]] * 2]
        wrongs += [[(number, rule, change)]] if number != term else []
        wrongs += [[]] if index < len(lines) - 1 and rule != "E-Neg" else []
        for wrong in wrongs:
            cell = reduce_cell(phrase, [*lines[:index], *wrong, *lines[index + 1 :]])
            # Repeated steps may read alike, and then the slip shows at the end of them.
            alike = sum(line[:2] == (term, rule) for line in lines[index:])
            assert outcome(session, cell) in range(index + 1, index + 2 + alike), cell


@pytest.mark.parametrize("level", [1, 2, 3])
@pytest.mark.parametrize("kind", practice.KINDS)
def test_practice_can_be_solved_in_an_empty_notebook(kind, level):
    exercises = [practice.exercise(kind, level, seed) for seed in range(6)]
    assert len(set(exercises)) > 3 and exercises[0] == practice.exercise(kind, level, 0)
    for text in exercises:
        assert max(map(len, text.split("\n"))) <= 84
        session, first = Session(), " ".join(text.removesuffix("|-> ?").split("\n")[1:])
        assert session.mark(text) == "open: 1"
        if kind == "reduce":
            cell = reduce_cell(first, lines := reduced(session._workspace.state, first))
        else:
            lines = derived(recorded(session, first))
            cell = text.replace("by ?", f"by {lines[0][2]}") + derive_cell(lines[1:])[8:]
        assert session.mark(cell) == "complete"
        assert len(lines) in {1: range(3, 6), 2: range(6, 12), 3: range(12, 21)}[level]
