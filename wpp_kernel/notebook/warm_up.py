"""Work that the first cell, picture and explorer would otherwise have to wait for."""

from collections.abc import Iterator
from importlib import import_module

from wpp import Session
from wpp.common.shapes.derivation import Claim, Derivation


def warm_up() -> Iterator[None]:
    """Pauses after each piece, so that a kernel can answer in between."""
    Session().run("0")
    yield
    drawing = import_module("wpp_kernel.diagrams.drawing")
    yield
    drawing.draw(Derivation(Claim("Γ ⊢ τ ⪯ τ"), finished=True)).svg()  # loads the fonts
    yield
    import_module("wpp_kernel.explorer.widget")
