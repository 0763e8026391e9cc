"""Work that the first cell, picture and explorer would otherwise have to wait for."""

from collections.abc import Iterator
from importlib import import_module

from wpp import Session


def warm_up() -> Iterator[None]:
    """Pauses after each piece, so that a kernel can answer in between."""
    Session().run("0")
    yield
    import_module("wpp_kernel.diagrams.drawing")
    yield
    import_module("wpp_kernel.diagrams.dot").place([(1, 1)], [])  # loads Graphviz
    yield
    import_module("wpp_kernel.explorer.widget")
