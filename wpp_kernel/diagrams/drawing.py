"""From any neutral shape to its picture."""

from collections.abc import Collection

from wpp.common.shapes.case_trees import Forest
from wpp.common.shapes.derivation import Derivation
from wpp.common.shapes.snapshot import Snapshot
from wpp.common.shapes.view import Shape
from wpp_kernel.diagrams.decisions.drawing import draw_cases
from wpp_kernel.diagrams.heaps.drawing import draw_heap
from wpp_kernel.diagrams.picture import Picture
from wpp_kernel.diagrams.proofs.drawing import draw_derivation, draw_rules


def draw(shape: Shape, options: Collection[str] = ()) -> Picture:
    """`--all` draws routine side proofs too, and `--live` hides garbage."""
    match shape:
        case Derivation():
            return draw_derivation(shape, every_step="--all" in options)
        case Snapshot():
            return draw_heap(shape.live() if "--live" in options else shape)
        case Forest():
            return draw_cases(shape)
    return draw_rules(shape)
