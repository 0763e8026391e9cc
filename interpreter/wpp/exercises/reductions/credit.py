"""Which of an unfinished answer's right steps stand for steps of the true run."""

from collections import Counter
from collections.abc import Hashable

from wpp.dynamics.configuration import Operand, Then
from wpp.dynamics.machine import Step
from wpp.syntax import tree as t

_SMALL_SLIP = 4  # so many parts may be new in a term of any size


def role(step: Step) -> Hashable:
    """Its rule, and the form that it stands in. A wrong number leaves both as they were."""
    redex, around = step.before.redex, step.before.surroundings
    if isinstance(redex, Then):
        rest = redex.node.rest
        return step.rule, type(next(t.commands(rest))).__name__ if rest else ""
    rule = "ifz" if isinstance(redex, t.If) else step.rule
    if not isinstance(around, Operand):
        return rule
    return rule, type(around.node).__name__, around.index


def forms(term: t.Node) -> Counter[type]:
    """How many parts of each form it has, however its sequences are grouped."""
    return Counter(type(node) for node in t.walk(term) if not isinstance(node, t.Cell | t.Seq))


def is_unrelated(term: t.Node, expected: Counter[type]) -> bool:
    """Is most of it made of parts that the expected terms do not have?"""
    own = forms(term)
    return (own - expected).total() > max(_SMALL_SLIP, own.total() // 2)
