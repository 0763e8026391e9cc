"""Properties of generated programs."""

import itertools
import random
from collections import Counter

import pytest

from wpp import WppError
from wpp.cells.job import Job, State
from wpp.common.patterns import decisions
from wpp.common.text.source import NOWHERE, Source
from wpp.dynamics import machine, terms
from wpp.dynamics.values import is_tuple, matches
from wpp.generating.programs import Generator, program
from wpp.statics import types as ty
from wpp.statics.patterns import check_pattern, show_pattern
from wpp.syntax import tree as t
from wpp.syntax.parser import parse
from wpp.syntax.printer import show


def structure(node):
    if isinstance(node, t.Node):
        return type(node), [structure(getattr(node, name)) for name in node.__match_args__]
    return [structure(item) for item in node] if isinstance(node, tuple) else node


@pytest.mark.parametrize("seed", range(100))
def test_print_then_parse_is_the_identity(seed):
    tree = program(seed)
    assert structure(parse(Source(show(tree)), [])) == structure(tree)


def test_any_expression_prints_back_with_the_right_parentheses():
    def grow(depth):
        if depth == 0:
            return chooser.choice([t.Int(1), t.Var("x")])
        a, b = grow(depth - 1), grow(chooser.randrange(depth))
        forms = [t.Plus(a, b), t.Plus(b, a), t.Mult(a, b), t.Mult(b, a), t.Index(a, b), t.Neg(a)]
        return chooser.choice(
            [*forms, t.Deref(a), t.Inj("l", a), t.Case(a, (t.Arm(t.Wildcard(), b),))]
        )

    chooser = random.Random(0)
    for expr in (grow(4) for _ in range(500)):
        assert structure(parse(Source(show(expr)), []).first) == structure(expr)


@pytest.mark.parametrize("seed", range(30))
def test_every_span_holds_its_node_and_lies_within_its_parent(seed):
    for node in t.walk(parse(Source(show(program(seed))), [])):
        if isinstance(node, t.Expr):
            assert structure(parse(Source(node.span.text), []).first) == structure(node)
        for child in t.children(node):
            assert node.span.start <= child.span.start < child.span.end <= node.span.end


def has_type(value, type_, cell_types):
    """Written from the rules alone. A pointer's type must be equivalent to its cell's."""
    match ty.unfold(type_), value:
        case ty.Int(), int():
            return True
        case ty.Ptr(target), (None, address):
            return equivalent(target, cell_types[address], set())
        case ty.Sum(payloads=payloads), (str(label), payload):
            return label in payloads and has_type(payload, payloads[label], cell_types)
        case ty.Tuple(items), tuple() if is_tuple(value) and len(value) == len(items):
            return all(has_type(v, i, cell_types) for v, i in zip(value, items, strict=True))
    return False


def equivalent(a, b, assumed):
    if a is b or (a, b) in assumed:
        return True
    assumed.add((a, b))
    match ty.unfold(a), ty.unfold(b):
        case ty.Int(), ty.Int():
            pairs = []
        case ty.Ptr(x), ty.Ptr(y):
            pairs = [(x, y)]
        case ty.Tuple(xs), ty.Tuple(ys) if len(xs) == len(ys):
            pairs = zip(xs, ys, strict=True)
        case ty.Sum(payloads=xs), ty.Sum(payloads=ys) if xs.keys() == ys.keys():
            pairs = [(xs[label], ys[label]) for label in xs]
        case _:
            return False
    return all(equivalent(x, y, assumed) for x, y in pairs)


def run_checking_every_step(seed, covariant):
    """The rules that fired; or, if the program warns, None."""
    job = Job(State.empty(), Source(show(program(seed, covariant))))
    prepared = job.prepare()
    if any(warning.code == "covariant-pointer" for warning in job.warnings):
        return None
    cell_types, fired = {}, Counter()
    for step in itertools.islice(job.steps(job.start(prepared)), 2000):
        fired[step.rule] += 1
        frame, heap = step.after.frame, step.after.heap
        if step.rule == "C-New":
            name = terms.declaration(step.before.redex).name
            cell_types[heap.last] = ty.unfold(frame.facts.types[name]).target
        for name, value in frame.memory.items():
            assert has_type(value, frame.facts.types[frame.declarations()[name]], cell_types)
        for address, type_ in cell_types.items():
            assert has_type(heap.read(address), type_, cell_types)
    if step.after.redex is None:
        assert has_type(step.after.values[0], prepared.value_type, cell_types)
    return fired


def test_programs_without_the_warning_never_get_stuck_and_keep_their_types():
    runs = [run_checking_every_step(seed, covariant=False) for seed in range(200)]
    fired = sum(filter(None, runs), Counter())
    assert sum(map(bool, runs)) > 180
    assert len(fired) == 18
    assert min(fired.values()) > 50


def test_programs_that_use_covariance_are_warned_about_and_some_get_stuck():
    stuck = 0
    for seed in range(40):
        assert run_checking_every_step(seed, covariant=True) is None
        job = Job(State.empty(), Source(show(program(seed, covariant=True))))
        try:
            job.do(lambda job=job: job.run(job.prepare()))
        except WppError as failure:
            stuck += failure.code == "stuck"
    assert stuck > 5


def values_of(type_, depth):
    """Enough values to tell apart any patterns of this depth."""
    shape = ty.unfold(type_)
    if isinstance(shape, ty.Ptr) or depth == 0:
        return [(None, 1)]
    if isinstance(shape, ty.Int):
        return [-1, 0, 1, 2, 3]
    if isinstance(shape, ty.Sum):
        return [(label, v) for label, inner in shape.variants for v in values_of(inner, depth - 1)]
    return list(itertools.product(*(values_of(item, depth - 1) for item in shape.items)))


def part_of(value, part):
    if part.parent is None:
        return value
    return part_of(value, part.parent)[1 if part.of.tag is not None else part.index]


def follow(tree, value):
    tested = []
    while isinstance(tree, decisions.Switch):
        assert tree.part not in tested
        tested.append(tree.part)
        found = part_of(value, tree.part)
        key = (found, 0) if isinstance(found, int) else (found[0], 1)
        tree = tree.branches.get(key, tree.otherwise)
    return tree.arm if isinstance(tree, decisions.Leaf) else None


@pytest.mark.parametrize("seed", range(150))
def test_the_decision_tree_agrees_with_trying_the_arms_in_order(seed):
    generator = Generator(seed)
    generator.add(generator.type_decl())
    type_ = ty.Tuple((generator.sum(2, None), generator.type(1)))
    patterns = [generator.pattern(type_, 3, {}) for _ in range(generator.random.randint(1, 7))]
    printer = generator.environment.printer
    match = decisions.compile_match(
        [check_pattern(printer, p, type_, []) for p in patterns], NOWHERE
    )
    arms = tuple(t.Arm(pattern, t.Int(0)) for pattern in patterns)
    missing = [parse(Source(f"case 0 {{{show_pattern(p)} -> 0}}"), []) for p in match.missing()]
    missing = [cell.first.arms[0].pattern for cell in missing]
    taken = set()
    for value in values_of(type_, 3):
        arm, bound = machine.first_match(arms, value) or (None, {})
        taken.add(arm)
        assert follow(match.tree, value) == arm
        if arm is not None:
            assert bound == {x: part_of(value, part) for x, part in match.bindings[arm].items()}
            assert not any(matches(pattern, value, {}) for pattern in missing)
    assert bool(missing) == (None in taken)
    assert list(match.unreachable) == [arm for arm in range(len(arms)) if arm not in taken]


def test_the_tree_tests_first_what_most_arms_test():
    source = """case tuple(1, 2, 3) {
        tuple(0, 0, _) -> 0 | tuple(_, 1, 1) -> 1 | tuple(_, _, 2) -> 2 | tuple(_, _, 3) -> 3
        | _ -> 4}"""
    (match,) = Job(State.empty(), Source(source)).prepare().facts.matches.values()
    # More arms test field 2, but the first arm does not.
    assert match.tree.part.index == 1
