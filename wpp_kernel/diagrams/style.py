"""The look of all pictures."""

# Fonts whose characters are 0.6 of their size wide. Layout counts characters, and asks no font.
FONT = "DejaVu Sans Mono,Menlo,Liberation Mono,Courier New,monospace"
SIZE = 10
SMALL = 7.5
ADVANCE = 0.603

PAPER = "#ffffff"
INK = "#1f2430"
MUTED = "#626b7d"
FADED = "#757b86"
RULE = "#c9ceda"
ACCENT = "#2f55a4"
TINT = "#e8eefb"
MARK = "#ffe9a3"
GREEN = "#1b7a5a"
RED = "#b3261e"
RED_TINT = "#fdeceb"
# Arrows from variables take these by turns, so that one can be followed in a bundle.
STRANDS = (GREEN, "#8a3fa8", "#a85c00", "#0e7490")

# The paper is opaque and changes together with the ink, so a viewer that misjudges its own
# theme still shows a picture that can be read.
DARK = {
    PAPER: "#111111",
    INK: "#e3e6ed",
    MUTED: "#a3abbb",
    FADED: "#8b919c",
    RULE: "#454b58",
    ACCENT: "#8db1f7",
    TINT: "#222c42",
    MARK: "#5a4710",
    RED: "#ff8f87",
    RED_TINT: "#401c1a",
    **dict(zip(STRANDS, ("#5fcfa5", "#d09cf0", "#f0b060", "#5cc8e0"), strict=True)),
}

NOTEBOOK = 630  # points across a notebook's output area, in a window 1280 px wide
COLUMNS = 100  # characters across it
# In points: a picture no larger than this has text of 12 px or more on a 1280 x 720 slide.
SLIDE = 1040, 580


def slide_scale(width: float, height: float) -> float:
    """Below 1, the picture is too large for a slide."""
    return min(SLIDE[0] / max(1, width), SLIDE[1] / max(1, height))
