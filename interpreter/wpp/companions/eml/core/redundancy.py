"""The clauses of a match that can never be reached. A decision tree finds them."""

from collections.abc import Callable, Iterable, Sequence

from wpp.common.errors.diagnostics import Diagnostic, WppError
from wpp.common.parsing.nodes import Name, Node
from wpp.common.patterns.coverage import unreachable_arms
from wpp.common.patterns.decisions import Anything, Constructed, Constructor, Pattern, compile_match
from wpp.companions.eml.core.patterns import made_by
from wpp.companions.eml.objects import Value
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.syntax.parser import PARSER
from wpp.companions.eml.types import EXN, positions
from wpp.companions.eml.types import Name as TypeName

_RECORD, _NIL, _CONS = Constructor(None, 0), Constructor("nil", 0), Constructor("::", 0)


def unreachable(
    rules: Sequence[m.Rule], constructor: Callable[[Name], Value | None]
) -> list[Diagnostic]:
    columns: dict[str, int] = {}  # of each label: a record may name only some of its own
    families: dict[frozenset[str], list[Constructor]] = {}

    def row(fields: Iterable[tuple[str, Pattern]]) -> Pattern:
        placed = {columns.setdefault(label, len(columns)): each for label, each in fields}
        width = max(placed, default=-1) + 1
        return Constructed(_RECORD, tuple([placed.get(i, Anything()) for i in range(width)]))

    def in_turn(items: Sequence[Pattern]) -> Pattern:
        return row(zip(positions(len(items)), items, strict=True))

    def applied(name: Name, *argument: Pattern) -> Pattern:
        if (value := constructor(name)) is None:
            return Anything()
        if (head := made_by(value).head) is EXN.head:
            return Constructed(Constructor(value.exception, 0), argument)
        assert isinstance(head, TypeName)
        if head.constructors not in families:
            families[head.constructors] = [Constructor(each, 0) for each in head.constructors]
        own = Constructor(name.text.rpartition(".")[2], 0)
        return Constructed(own, argument, families[head.constructors])

    def simple(pat: Node) -> Pattern:
        match pat:
            case Name():
                return applied(pat)
            case m.Apply(Name() as name, argument):
                return applied(name, simple(argument))
            case m.Constant(_, value):
                return Constructed(Constructor(value, 0))
            case m.Tuple(items):
                return in_turn([simple(item) for item in items])
            case m.Record(fields):
                return row([(field.label.text, simple(field.phrase)) for field in fields])
            case m.List(items):
                rest: Pattern = Constructed(_NIL, (), (_NIL, _CONS))
                for item in reversed(items):
                    rest = Constructed(_CONS, (in_turn([simple(item), rest]),), (_NIL, _CONS))
                return rest
            case m.Annotated(inner) | m.Layered(_, inner):
                return simple(inner)
        return Anything()

    arms = [in_turn([simple(pattern) for pattern in rule.patterns]) for rule in rules]
    try:
        match = compile_match(arms, rules[0].span)
    except WppError:
        return []  # the tree is too large, which is no fault of the program
    if not match.unreachable:
        return []
    spans = [rule.patterns[0].span.through(rule.patterns[-1].span) for rule in rules]
    places = [PARSER.with_brackets(span) for span in spans]
    hint = "A name that is no constructor, such as a misspelt one, is a variable and matches all."
    suspect = any(
        isinstance(p, Name) and p.text[0].isupper() and not constructor(p)
        for rule in rules
        for p in rule.patterns
    )
    return unreachable_arms(match, places, hint if suspect else "")
