"""A picture, and how it becomes SVG, PNG, PDF, DOT or TeX."""

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path

from wpp.common.errors.diagnostics import error
from wpp.common.errors.wording import series
from wpp.common.text.source import NOWHERE
from wpp_kernel.diagrams import dot
from wpp_kernel.diagrams.canvas import Canvas
from wpp_kernel.diagrams.svg import svg

ENDINGS = (".svg", ".png", ".pdf", ".dot")
_PNG_DPI = 192
_PNG_POINTS = 12_000  # Cairo draws at most 32,767 pixels a side


@dataclass
class Picture:
    """There is no `canvas` if its layout needs Graphviz, and there is none."""

    canvas: Canvas | None
    text: str
    tex: Callable[[], str] | None = None
    slides: "Callable[[], list[Picture]] | None" = None

    def svg(self, *, themed: bool = False) -> str | None:
        return svg(self.canvas, themed=themed) if self.canvas else None

    def bundle(self) -> dict[str, str]:
        drawn = self.svg(themed=True)
        return {"text/plain": self.text} | ({} if drawn is None else {"image/svg+xml": drawn})

    def file(self, name: str) -> bytes:
        """What to write to a file of this name."""
        ending = check_ending(name, tex=self.tex is not None)
        if ending == ".tex" and self.tex:
            return self.tex().encode()
        if self.canvas is None or (data := _encoded(self.canvas, ending)) is None:
            hint = "Install it with `pip install pygraphviz`, or put its `dot` on the PATH."
            raise error("file", NOWHERE, f"cannot draw {name!r}: Graphviz is missing", hint)
        return data


def slide_files(slides: Sequence[Picture], name: str) -> dict[str, bytes]:
    """The pages of one PDF, or in any other format a numbered file for each."""
    stem, ending = os.path.splitext(name)
    if ending.lower() != ".pdf":
        digits = len(str(len(slides)))
        names = (f"{stem}-{number:0{digits}}{ending}" for number in range(1, len(slides) + 1))
        return {each: slide.file(name) for each, slide in zip(names, slides, strict=True)}
    pages, joined = [slide.file(name) for slide in slides], BytesIO()

    from pypdf import PdfWriter  # only slides pay for it, and a browser makes no pages to join

    writer = PdfWriter()
    for page in pages:
        writer.append(BytesIO(page))
    writer.write(joined)
    return {name: joined.getvalue()}


def _encoded(canvas: Canvas, ending: str) -> bytes | None:
    if ending == ".svg":
        return svg(canvas).encode()
    if ending == ".dot":
        return dot.source(canvas).encode()
    if ending == ".png":
        return dot.GRAPHVIZ.provider(dot.source(canvas, dpi=_PNG_DPI, size=_PNG_POINTS / 72), "png")
    data = dot.GRAPHVIZ.provider(dot.source(canvas), "pdf")
    # With its date, no two runs would give the same file.
    return data and re.sub(rb"/(Creation|Mod)Date \(D:[^)]*\)", lambda m: b" " * len(m[0]), data)


def check_ending(name: str, *, tex: bool) -> str:
    ending, known = Path(name).suffix.lower(), [*ENDINGS, *[".tex"] * tex]
    if ending not in known:
        endings = series([f"`{each}`" for each in known], "or")
        raise error("usage", NOWHERE, f"cannot save {name!r}: this picture is saved as {endings}")
    return ending
