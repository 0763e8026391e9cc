"""All that the drawing code knows of any language: derivations, snapshots and decision trees."""

from typing import NamedTuple

from wpp.common.case_trees import Forest
from wpp.common.derivation import Derivation, Section
from wpp.common.diagnostics import WppError
from wpp.common.snapshot import Snapshot

Shape = Derivation | list[Section] | Snapshot | Forest


class View(NamedTuple):
    """A shape to draw, if there is one; and then an error to give, or a result to show."""

    shape: Shape | None
    failure: WppError | None = None
    result: str | None = None
