"""From any neutral shape to its picture."""

from wpp.common.shapes.case_trees import Forest
from wpp.common.shapes.derivation import Derivation
from wpp.common.shapes.snapshot import Snapshot
from wpp.common.shapes.view import Shape
from wpp_kernel.diagrams.cases import draw_cases
from wpp_kernel.diagrams.derivations import draw_derivation, draw_rules
from wpp_kernel.diagrams.heap import draw_heap
from wpp_kernel.diagrams.picture import Picture


def draw(shape: Shape) -> Picture:
    match shape:
        case Derivation():
            return draw_derivation(shape)
        case Snapshot():
            return draw_heap(shape)
        case Forest():
            return draw_cases(shape)
    return draw_rules(shape)
