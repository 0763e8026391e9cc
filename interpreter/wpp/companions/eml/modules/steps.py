"""The two passes over each signature, as a table, for `--steps`."""

from collections.abc import Iterator, Sequence
from itertools import islice

from wpp.common import limits
from wpp.common.errors.wording import some
from wpp.common.shapes.table import Table
from wpp.companions.eml.listing import Listing
from wpp.companions.eml.modules.signatures import Passes, Specified
from wpp.companions.eml.objects import Environment
from wpp.companions.eml.printing import show
from wpp.companions.eml.syntax.parser import PARSER
from wpp.companions.eml.syntax.tree import Sig
from wpp.companions.eml.types import function_of

_HEADINGS = "Pass", "Line", "Looks at", "Sees, of this signature", "Finds"
_LISTED = 20


def two_passes(signatures: Sequence[Passes]) -> Table | str:
    every = (row for each in signatures if isinstance(each.phrase, Sig) for row in _rows(each))
    rows = list(islice(every, limits.TRACE_STEPS))
    ending = "… The table is cut at its limit." if next(every, None) else ""
    return Table(_HEADINGS, rows, ending) if rows else "There is no `sig … end` here."


def _rows(passes: Passes) -> Iterator[Sequence[str]]:
    flexible, span = passes.types, passes.phrase.span
    yield [f"The signature on line {span.line}"]
    realised = [
        f"{name.name} ↦ {show(flexible.realisation.scheme(function_of(name)).body, 60)}"
        for name in flexible.realised
    ] + passes.structures.equations
    names = [name.name + " (admits equality)" * name.equality for name in flexible.names]
    finds = [
        f"realisation: {', '.join(some(realised, len(realised), 'name')) or 'the identity'}",
        f"still flexible: {', '.join(some(names, len(names), 'name')) or 'none'}",
    ]
    yield "1", str(span.line), "all but the axioms", "", "\n".join(finds)
    if passes.checked is None:
        return
    for number, (statement, _, latest, _) in enumerate(passes.axioms[: passes.checked + 1]):
        verdict = "it is bool" if number < passes.checked else "it fails"
        axiom = f"axiom {PARSER.excerpt(statement.span, 120)}"
        yield "2", str(statement.span.line), axiom, _basis(passes, latest), verdict


def _basis(passes: Passes, specified: Specified) -> str:
    """What is specified before an axiom, with the final realisation applied."""
    visible, earlier, flexible = Environment(), [], passes.types
    while specified is not None:
        earlier.append(specified[0])
        specified = specified[1]
    for added in reversed(earlier):
        visible.add(added)
    visible = flexible.realisation.environment(visible, axioms=False)
    basis = list(Listing(100, flexible.names).components(visible, "", sharing=False))
    return "\n".join(some(basis, len(basis), "line", _LISTED)) or "nothing yet"
