"""What an `E-Case` step decides: the arm that wins, and the way to it through the decision tree."""

from typing import NamedTuple

from wpp.common.patterns.decisions import Constructor, Match, Missing, Part, Switch
from wpp.common.shapes.case_trees import Forest, Path, case_trees
from wpp.dynamics.configuration import Configuration
from wpp.dynamics.machine import first_match
from wpp.dynamics.values import Value, is_tuple
from wpp.statics.cases import CheckedCase
from wpp.syntax import tree as t


class Decision(NamedTuple):
    """There is no `path` in an unchecked run, or where the value is not of its type."""

    case: t.Case
    subject: Value
    arm: int
    bound: dict[str, Value]
    path: Path | None
    checked: CheckedCase

    @staticmethod
    def of(configuration: Configuration) -> "Decision | None":
        case, matches = configuration.redex, configuration.frame.facts.matches
        if not isinstance(case, t.Case):
            return None
        subject = configuration.values[0]
        if (chosen := first_match(case.arms, subject)) is None:
            return None
        path = _path(matches[case], subject) if case in matches else None
        return Decision(case, subject, *chosen, path, CheckedCase(case, matches))

    def forest(self) -> Forest:
        return case_trees([self.checked], self.path)


def _path(match: Match, subject: Value) -> Path | None:
    def value_at(part: Part) -> Value | None:
        if part.parent is None or part.of is None:
            return subject
        whole = value_at(part.parent)
        if not isinstance(whole, tuple):
            return None
        if part.of.tag is None and not (is_tuple(whole) and len(whole) == part.of.arity):
            return None
        inner: Value = whole[part.index if part.of.tag is None else 1]
        return inner

    found, tree = {}, match.tree
    while isinstance(tree, Switch):
        match value_at(tree.part):
            case int(number) if tree.family is None:
                found[tree.part] = Constructor(number, 0)
            case (str(label), _) if tree.family and (label, 1) in tree.family:
                found[tree.part] = Constructor(label, 1)
            case _:
                return None  # a covariant pointer let in a value that the tree does not foresee
        tree = tree.branches.get(found[tree.part]) or tree.otherwise or Missing()
    return Path(match, found)
