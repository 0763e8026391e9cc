"""The look of all pictures, and the one place where text is made safe for DOT."""

import re

import graphviz

from wpp.common.errors.layout import printable

# Fonts whose characters are 0.6 of their size wide, which the layout of proofs relies on.
FONT = "DejaVu Sans Mono,Menlo,Liberation Mono,Courier New,monospace"
SIZE = 10
SMALL = 7.5
ADVANCE = 0.603

# The paper is opaque, so that a picture reads in a dark theme too.
PAPER = "#ffffff"
INK = "#1f2430"
MUTED = "#626b7d"
FADED = "#757b86"
RULE = "#c9ceda"
ACCENT = "#2f55a4"
TINT = "#e8eefb"
MARK = "#ffe9a3"
RED = "#b3261e"
RED_TINT = "#fdeceb"

# Arrows that pass beside the frames take these by turns, so that one can be followed in a bundle.
STRANDS = (ACCENT, "#1b7a5a", "#8a3fa8", "#a85c00")

COLUMNS = 112  # characters across a notebook's output area


# Without marks around it, a Hebrew or Arabic name would turn the code beside it round.
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]+")


def new_graph(**attributes: str) -> graphviz.Digraph:
    font = {"fontname": FONT, "fontsize": str(SIZE), "fontcolor": INK}
    return graphviz.Digraph(
        graph_attr={"bgcolor": PAPER, "pad": "0.15", **font, **attributes},
        node_attr={"color": INK, "penwidth": "0.8", **font},
        edge_attr={"color": INK, "penwidth": "0.9", "arrowsize": "0.65", **font},
    )


def plain_label(*lines: str, end: str = r"\n") -> str:
    r"""`end` aligns each line: `\n` centres it, and `\l` puts it on the left."""
    safe = (printable(line).replace("\\", "\\\\").replace("&", "&amp;") for line in lines)
    safe = (_RIGHT_TO_LEFT.sub("\u200e\\g<0>\u200e", line) for line in safe)
    label: str = graphviz.nohtml("".join(line + end for line in safe))
    return label
