"""The invariant of traces, on every accepted case and on generated Core programs."""

import random
from itertools import count

import pytest

from support import cases
from wpp.common.parsing.nodes import Name
from wpp.common.text.source import Source
from wpp.companions.eml.cell import Eml
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.types import BOOL, PRODUCT
from wpp.companions.unification import ARROW, Applied, Variable


def parts(type_):
    """Without following links: a finished trace has none."""
    yield type_
    for argument in getattr(type_, "arguments", ()):
        yield from parts(argument)


def free(type_, bound=()):
    return {part for part in parts(type_) if isinstance(part, Variable) and part not in bound}


def instance(type_, of, bound, chosen):
    if of in bound:
        return same(chosen.setdefault(of, type_), type_)
    if isinstance(of, Variable) or isinstance(type_, Variable):
        return type_ is of
    pairs = zip(type_.arguments, of.arguments, strict=False)
    alike = type_.head is of.head and len(type_.arguments) == len(of.arguments)
    return alike and all(instance(a, b, bound, chosen) for a, b in pairs)


def same(a, b):
    return instance(a, b, (), {})


def context_of(component):
    for link in (component.basis.context, component.kept):
        rest = link
        while rest:
            type_, rest = rest
            yield type_


def structure_names(component):
    yield from component.realisation.structures.values() if component.realisation else ()
    for _, environment in component.environment.nested() if component.environment else ():
        yield environment.name


def held(component):
    """Each type in the component, with the variables that a scheme binds in it."""
    schemes = [
        component.scheme,
        *(component.realisation.types.values() if component.realisation else ()),
    ]
    for _, environment in component.environment.nested() if component.environment else ():
        schemes += [value.scheme for value in environment.values.values()]
        schemes += [structure.function for structure in environment.types.values()]
    found = [(scheme.body, scheme.variables) for scheme in schemes if scheme]
    return found + [(component.type, ())] * bool(component.type)


def verify(node, realised, closing=()):
    component, below = node.conclusion, [premise.conclusion for premise in node.premises]
    closing = (*closing, component) if component.closes else closing
    assert component.type or component.environment
    contexts = [(type_, None) for type_ in context_of(component)] if component.closes else []
    for type_, bound in held(component) + contexts:
        for part in parts(type_):  # 1. the substitution and the realisation change nothing
            assert (
                part.link is None if isinstance(part, Variable) else part.head not in realised.types
            )
        for variable in free(type_, bound) if bound is not None else ():  # 2.
            (binder,) = [each for each in closing if variable in each.binds]
            assert not any(variable in free(outer) for outer in context_of(binder))
    assert realised.structures.keys().isdisjoint(structure_names(component))
    match component.phrase:  # 3. it checks without unification
        case _ if node.rule == "Axiom":
            assert same(component.type, BOOL) and same(below[0].type, BOOL)
        case m.Apply():
            assert same(below[0].type, Applied(ARROW, (below[1].type, component.type)))
        case m.Tuple():
            assert same(component.type, Applied(PRODUCT, tuple(part.type for part in below)))
        case Name() if component.type:
            assert instance(component.type, component.scheme.body, component.scheme.variables, {})
    for premise in node.premises:
        verify(premise, realised, closing)


def trace_of(source):
    cell = Eml(Source(source))
    return None if cell.attempt() else (cell.view("derivation"), cell.elaborator.shared)


@pytest.mark.parametrize("case", [p for p in cases.load("eml") if "error" not in p.values[0]])
def test_accepted_cases(case):
    verify(*trace_of(case["source"]))


def test_the_example():
    verify(*trace_of((cases.ROOT / "examples/collections.eml").read_text()))


def test_structure_names_are_realised_throughout_a_signature():
    trace, _ = trace_of("signature S = sig structure A : sig end and B : sig end sharing A = B end")
    ((sig,),) = [principal.premises for principal in trace.premises]
    assert trace.premises[0].conclusion.statement().text.endswith("⇒ m2 {A, B}  [binds m1, m2]")
    both = [each.conclusion.statement().text for each in sig.premises[0].premises]
    assert both == ["sig end ⇒ m1 {}"] * 2


def expression(chooser, names, scope, depth):
    def sub(*more):
        return expression(chooser, names, [*scope, *more, *more], depth - 1)

    if depth == 0:
        return (
            "("
            + chooser.choice(
                [
                    *scope[-8:],
                    *scope[-3:],
                    "any ()",
                    "any ()",
                    "1",
                    "nil",
                    "rev",
                    "hd",
                    "ref",
                    "!",
                    "~",
                ]
            )
            + ")"
        )
    x, f = f"x{next(names)}", f"f{next(names)}"
    forms = [
        lambda: f"(fn {x} => {sub(x)})",
        lambda: f"({chooser.choice([*scope, 'any ()'])} {sub()})",
        lambda: f"({sub()}, {sub()})",
        lambda: f"({sub()} {chooser.choice(['::', '=', '=='])} {sub()})",
        lambda: f"let val {x} = {sub()} in {sub(x)} end",
        lambda: f"let fun {f} {x} = {sub(x, f)} in {sub(f)} end",
        lambda: f"(forall {x} => {sub(x)} == {sub(x)})",
        lambda: f"(case {sub()} of {x} :: _ => {sub(x)} | _ => {sub()})",
        lambda: f"(fn {x} : '_a => {sub(x)})",
        lambda: f"let val {x} = ref {sub()} val {f} = {sub(x)} in ({sub(x, f)}; {sub(x, f)}) end",
        lambda: f"let local val {x} = ref [] in fun {f} y = {sub(x, 'y')} end in {sub(f)} end",
        lambda: f"let val rec {f} = fn {x} => {sub(x, f)} in {sub(f)} end",
        lambda: f"let fun {f} {x} = #a {x} in {f} {{a = {sub()}, b = {sub()}}} end",
        lambda: f"({sub()} handle {x} => {sub(x)})",
        lambda: f"({sub()} raises {x} => {sub(x)} proper)",
    ]
    return chooser.choice(forms)()


@pytest.mark.slow
def test_generated_core_programs():
    chooser, names = random.Random(0), count()
    frames = "fun top y = {}", "local val y = ref [] in val _ = let val top = {} in 0 end end"
    sources = [frame.format(expression(chooser, names, ["y"], 3)) for frame in frames * 500]
    traces = [trace_of(f"fun any () = ? {source}") for source in sources]
    assert sum(map(bool, traces)) > 200
    for trace in filter(None, traces):
        verify(*trace)


def test_a_later_use_refines_an_earlier_one_and_the_fun_binds_its_variable():
    trace, realised = trace_of("fun probe test = (test, test true)")
    first, applied = trace.premises[1].premises
    assert same(first.conclusion.type, applied.premises[0].conclusion.type)
    assert trace.conclusion.binds == (applied.conclusion.type,)
    trace.conclusion.binds = ()
    with pytest.raises(ValueError, match="unpack"):
        verify(trace, realised)


@pytest.mark.parametrize(
    ("source", "pair"),
    [
        ("val x = 1 * 2", "(1, 2)"),
        ("val x = (1) * (2)", "(1, 2)"),
        ("val x = (1 + 2) * (3 + 4)", "(1 + 2, 3 + 4)"),
        ("val x = fn (a) :: (b) => 0", "(a, b)"),
        ("val x = ((1), (2))", "((1), (2))"),
    ],
)
def test_operands_are_shown_as_the_pair_that_they_are(source, pair):
    todo, shown = [trace_of(source)[0]], []
    while todo:
        proof = todo.pop()
        todo += proof.premises
        if isinstance(getattr(proof.conclusion, "phrase", None), m.Tuple):
            shown.append(proof.conclusion.statement().text.partition(" : ")[0])
    assert pair in shown
