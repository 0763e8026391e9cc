"""Compiles the choice that a `case` makes: by its decision tree, or by trying arms in order."""

import ast
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from wpp.common.patterns.decisions import Leaf, Match, Part, Switch, Tree, leaves
from wpp.compiler.python import Builder
from wpp.syntax import tree as t

# Emits the statements of one outcome, and gives its value.
Outcome = Callable[[], ast.expr]

_MOST_IN_A_CHAIN = 8
_DEEPEST_TREE = 40


def part_of(py: Builder, subject: ast.expr, part: Part) -> ast.expr:
    if part.parent is None or part.of is None:
        return subject
    return py.item(part_of(py, subject, part.parent), part.index if part.of.tag is None else 1)


def by_tree(
    py: Builder, case: t.Case, match: Match, subject: ast.expr, arms: Sequence[Outcome]
) -> ast.expr:
    ends = list(leaves(match.tree))
    if max(depth for _, depth in ends) > _DEEPEST_TREE:
        return _by_machine(py, case, subject, arms)
    uses = Counter(arm for arm, _ in ends)
    if all(n == 1 or isinstance(case.arms[arm].body, t.Int | t.Var) for arm, n in uses.items()):
        return _follow(py, match.tree, subject, arms)
    # Copying an arm to several leaves would be exponential in nested cases: find its number first.
    numbers = [partial(py.constant, number) for number in range(len(arms))]
    return _numbered(py, py.named(_follow(py, match.tree, subject, numbers)), arms)


def _follow(py: Builder, tree: Tree, subject: ast.expr, arms: Sequence[Outcome]) -> ast.expr:
    if isinstance(tree, Leaf):
        return arms[tree.arm]()
    assert isinstance(tree, Switch)
    tested = part_of(py, subject, tree.part)
    if tree.family is not None:
        tested = py.item(tested, 0)
    below = [*tree.branches.values(), *([tree.otherwise] if tree.otherwise else [])]
    outcomes: list[Outcome] = [partial(_follow, py, subtree, subject, arms) for subtree in below]
    tags = [constructor.tag for constructor in tree.branches]
    if len(below) <= _MOST_IN_A_CHAIN:
        return _chain(py, [py.compare(tested, ast.Eq, py.constant(tag)) for tag in tags], outcomes)
    table = py.table({tag: number for number, tag in enumerate(tags)})
    return _numbered(
        py, py.named(py.method(table, "get", tested, py.constant(len(tags)))), outcomes
    )


def in_order(py: Builder, case: t.Case, subject: ast.expr, arms: Sequence[Outcome]) -> ast.expr:
    """For a subject that may not have its type, so that the tree's shortcuts do not hold."""
    if len(arms) > _MOST_IN_A_CHAIN:
        return _by_machine(py, case, subject, arms)

    def no_arm() -> ast.expr:
        py.emit(ast.Raise, py.call("stuck", py.site(case), subject))
        return subject

    tests = [py.all(list(_tests(py, arm.pattern, subject))) for arm in case.arms]
    return _chain(py, tests, [*arms, no_arm])


def _tests(py: Builder, pattern: t.Pattern, value: ast.expr) -> Iterator[ast.expr]:
    match pattern:
        case t.IntPattern(number):
            yield py.compare(value, ast.Eq, py.constant(number))
        case t.LabelPattern(label, payload):
            yield py.compare(py.call("type", value), ast.Is, py.name("tuple"))
            yield value  # `tuple()` has no first element
            yield py.compare(py.item(value, 0), ast.Eq, py.constant(label.text))
            yield from _tests(py, payload, py.item(value, 1))
        case t.TuplePattern(items):
            yield py.call("is_tuple", value)
            yield py.compare(py.call("len", value), ast.Eq, py.constant(len(items)))
            for index, item in enumerate(items):
                yield from _tests(py, item, py.item(value, index))


def _by_machine(py: Builder, case: t.Case, subject: ast.expr, arms: Sequence[Outcome]) -> ast.expr:
    return _numbered(py, py.named(py.call("first_arm", py.site(case), subject)), arms)


def _chain(py: Builder, tests: Sequence[ast.expr], outcomes: Sequence[Outcome]) -> ast.expr:
    """The last outcome needs no test."""
    if len(outcomes) == 1:
        return outcomes[0]()
    return _either(py, tests[0], outcomes[0], partial(_chain, py, tests[1:], outcomes[1:]))


def _numbered(
    py: Builder, number: ast.expr, outcomes: Sequence[Outcome], first: int = 0
) -> ast.expr:
    """Finds the outcome with that number by halving."""
    if len(outcomes) == 1:
        return outcomes[0]()
    half = len(outcomes) // 2
    return _either(
        py,
        py.compare(number, ast.Lt, py.constant(first + half)),
        partial(_numbered, py, number, outcomes[:half], first),
        partial(_numbered, py, number, outcomes[half:], first + half),
    )


def _either(py: Builder, test: ast.expr, yes: Outcome, no: Outcome) -> ast.expr:
    with py.inner_block() as if_yes:
        yes_value = yes()
    with py.inner_block() as if_no:
        no_value = no()
    if not if_yes and not if_no:
        return py.make(ast.IfExp, test, yes_value, no_value)
    result = py.temporary()
    for block, value in ((if_yes, yes_value), (if_no, no_value)):
        block.append(py.assignment(result, value))
    py.emit(ast.If, test, if_yes, if_no)
    return py.name(result)
