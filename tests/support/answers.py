"""What the checker and the machine record, written out as a student would write it."""

from itertools import islice

import pytest

from wpp import Session
from wpp.cells.job import Job
from wpp.common.shapes.derivation import Proof
from wpp.common.text.source import Source
from wpp.dynamics import narration, terms
from wpp.exercises.derivations.judgements import Reader
from wpp.generating.programs import Generator
from wpp.generating.trees import cell_of
from wpp.statics.commands import CommandChecker
from wpp.statics.environment import Context
from wpp.statics.judgements import HasType, Subtype
from wpp.statics.subtyping import Subtyping
from wpp.syntax.printer import show


def claim(judgement, below):
    """With the variables that its context adds to the one `below`."""
    if isinstance(judgement, Subtype):
        return f"{judgement.printer.show(judgement.sub)} <: {judgement.printer.show(judgement.sup)}"
    context, prefix = judgement.context, ""
    if context is not None and (added := [x for x in context.own if x not in below]):
        prefix = (
            ", ".join(f"{x} : {context.printer.show(context.lookup(x))}" for x in added) + " |- "
        )
    if isinstance(judgement, HasType):
        return f"{prefix}{show(judgement.expr)} : {context.printer.show(judgement.type)}"
    return f"{prefix}{show(judgement.phrase)} {judgement.form}"


def derived(node, depth=0, below=(), shuffle=lambda premises: None):
    """Each line: its depth, its judgement and its rule."""
    context, premises = getattr(node.conclusion, "context", None), list(node.premises)
    shuffle(premises)
    lines = [(depth, claim(node.conclusion, below), node.rule)]
    for premise in premises:
        lines += derived(premise, depth + 1, context.own if context else below, shuffle)
    return lines


def derive_cell(lines):
    return "\n".join(["%%derive", *(f"{'  ' * d}{text}  by {rule}" for d, text, rule in lines)])


def reduced(state, phrase, most=None):
    """Each step: the term after it, as a trace prints it, its rule and its change."""
    job, lines = Job(state, Source(phrase)), []
    for step in islice(job.steps(job.start(job.prepare(unchecked=True))), most):
        lines.append(
            (str(terms.remaining(step.after, 10**5)), step.rule, narration.change(step, 10**5))
        )
    return lines


def reduce_cell(phrase, lines):
    steps = (
        f"|-> {term}  by {rule}{f' with {change}' * bool(change)}" for term, rule, change in lines
    )
    return "\n".join(["%%reduce", phrase, *steps])


def seeds(quick, total):
    return [pytest.param(n, marks=[pytest.mark.slow] * (n >= quick)) for n in range(total)]


def notebook(seed):
    """A session that has run a generated program, and a generator of phrases for it."""
    generator, session = Generator(seed, covariant=False), Session()
    session.run(show(cell_of(generator.program())))
    return session, generator


def recorded(session, text):
    environment, proof = session._workspace.state.environment, Proof()
    line = Reader(environment).tree(Source(text))
    context = line.context(Context(environment.printer, environment.globals))
    checker = CommandChecker(environment, proof, [], None)
    if line.kind == "⪯":
        Subtyping(environment.printer, proof).prove(*line.types)
    else:
        (checker.command if line.kind == "cwf" else checker.value)(context, line.phrase)
    return proof.derivation
