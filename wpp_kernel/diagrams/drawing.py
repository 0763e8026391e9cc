"""From any neutral shape to its picture."""

from collections.abc import Mapping

from wpp.common.shapes.case_trees import Forest
from wpp.common.shapes.derivation import Derivation
from wpp.common.shapes.snapshot import Snapshot
from wpp.common.shapes.table import Table
from wpp.common.shapes.view import Shape
from wpp_kernel.diagrams.decisions.drawing import draw_cases
from wpp_kernel.diagrams.heaps.drawing import draw_heap
from wpp_kernel.diagrams.picture import Picture
from wpp_kernel.diagrams.proofs.drawing import draw_derivation, draw_rules
from wpp_kernel.diagrams.tables import draw_table


def draw(shape: Shape | Table, options: Mapping[str, str] = {}) -> Picture:
    """The options are those of the magics, each with its value if it has one."""
    match shape:
        case Derivation():
            depth = int(options["--depth"]) if "--depth" in options else None
            return draw_derivation(shape, every_step="--all" in options, depth=depth)
        case Snapshot():
            shape = shape.live() if "--live" in options else shape
            return draw_heap(shape.plain() if "--plain" in options else shape)
        case Forest():
            return draw_cases(shape)
        case Table():
            return draw_table(shape)
    return draw_rules(shape)
