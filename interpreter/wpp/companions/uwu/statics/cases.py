"""The cases of an uwu program, described for `shapes.case_trees`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from wpp.common.parsing.nodes import Node
from wpp.common.patterns.decisions import Anything, Match, Part, Pattern
from wpp.common.shapes.case_trees import outermost
from wpp.common.text.printing import render, separated
from wpp.companions.uwu.syntax import tree as u
from wpp.companions.uwu.syntax.parser import PARSER

_WIDTH = 60  # of the name of a part
_ARM = 400


def show_pattern(pattern: Pattern) -> str:
    def parts(part: Pattern) -> Sequence[object]:
        if isinstance(part, Anything):
            return [part.name or "_"]
        name = str(part.constructor.tag)
        return [f"{name}(", *separated(", ", part.fields), ")"] if part.fields else [name]

    return render(pattern, parts, 200)


@dataclass(frozen=True)
class CheckedCase:
    case: u.Case
    matches: Mapping[u.Case, Match]

    @property
    def match(self) -> Match:
        return self.matches[self.case]

    def title(self) -> str:
        return f"line {self.case.span.line}: case {PARSER.excerpt(self.case.subject.span, _ARM)}"

    def notation(self) -> str:
        inside = any(
            isinstance(a.pattern, u.Construct) and a.pattern.fields for a in self.case.arms
        )
        return "v._0 is the first field of v." * inside

    def name(self, part: Part) -> str:
        """As the JavaScript reads it. A field of `Pair(a, b)` is just `a` or `b`."""
        subject, path = self.case.subject, path_of(part)
        top = part
        while top.parent is not None and top.parent.parent is not None:
            top = top.parent
        if isinstance(subject, u.Construct) and top.of and top.of.tag == subject.constructor:
            subject, path = subject.fields[top.index], path.removeprefix(path_of(top))
        return PARSER.excerpt(subject.span, _WIDTH) + path[-_WIDTH:]

    def pattern(self, pattern: Pattern) -> str:
        return show_pattern(pattern)

    def arm(self, index: int) -> tuple[str, str]:
        arm = self.case.arms[index]
        lines = arm.body.lines
        body = PARSER.excerpt(lines[0].span.through(lines[-1].span), _ARM) if lines else "unit"
        return PARSER.excerpt(arm.pattern.span, _ARM), body

    def nested(self, index: int) -> Sequence["CheckedCase"]:
        return checked_cases(self.case.arms[index].body, self.matches)


def path_of(part: Part) -> str:
    return "" if part.parent is None else f"{path_of(part.parent)}._{part.index}"


def checked_cases(root: Node, matches: Mapping[u.Case, Match]) -> list[CheckedCase]:
    return [CheckedCase(case, matches) for case in outermost([root], matches)]
