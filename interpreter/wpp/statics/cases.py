"""The cases of a checked program, described for `shapes.case_trees`."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from wpp.common.patterns.decisions import Match, Part, Pattern
from wpp.common.shapes.case_trees import outermost
from wpp.common.text.printing import cut
from wpp.statics.patterns import show_pattern
from wpp.syntax import tree as t
from wpp.syntax.printer import ATOM, sketch, tightness

_WIDTH = 60  # of the name of a part
_ARM = 400


@dataclass(frozen=True)
class CheckedCase:
    case: t.Case
    matches: Mapping[t.Case, Match]

    @property
    def match(self) -> Match:
        return self.matches[self.case]

    def title(self) -> str:
        return f"line {self.case.span.line}: case {sketch(self.case.subject, _ARM)}"

    def notation(self) -> str:
        labels = (node for node in t.walk(self.case) if isinstance(node, t.LabelPattern))
        inside = any(not isinstance(label.payload, t.Wildcard) for label in labels)
        return "v.l is the payload of v under the label l." * inside

    def name(self, part: Part) -> str:
        """`s.l` is the payload of `s` under `l`. A field of `tuple(a, b)` is just `a` or `b`."""
        steps = []
        while part.parent is not None and part.of is not None:
            steps.append((part.of.tag, part.index))
            part = part.parent
        expr = self.case.subject
        while steps and isinstance(expr, t.Tuple):
            expr = expr.items[steps.pop()[1]]
        path = "".join(f"[{i}]" if tag is None else f".{tag}" for tag, i in reversed(steps))
        whole = sketch(expr, _WIDTH)
        if len(path) > _WIDTH:
            path = "…" + path[-_WIDTH:]
        return f"({whole}){path}" if path and tightness(expr) < ATOM else whole + path

    def pattern(self, pattern: Pattern) -> str:
        return cut(show_pattern(pattern), 2 * _WIDTH)

    def arm(self, index: int) -> tuple[str, str]:
        arm = self.case.arms[index]
        return sketch(arm.pattern, _ARM), sketch(arm.body, _ARM)

    def nested(self, index: int) -> Sequence["CheckedCase"]:
        return outermost_cases([self.case.arms[index].body], self.matches)


def outermost_cases(roots: Iterable[t.Node], matches: Mapping[t.Case, Match]) -> list[CheckedCase]:
    return [CheckedCase(case, matches) for case in outermost(roots, matches)]
