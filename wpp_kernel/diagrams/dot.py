"""All that Graphviz does: it places the nodes of a graph, and renders a canvas as PNG or PDF.

It never measures text. Nodes come with their sizes, so no layout depends on the machine's fonts.
"""

import os
import shutil
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from math import inf
from typing import NamedTuple

from wpp.common.facility import Facility
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import Arrow, Box, Canvas, Point, Rect, Rule, Text
from wpp_kernel.diagrams.svg import plain

_one_at_a_time = threading.Lock()  # Graphviz is not thread-safe, and widgets run on threads


class Placed(NamedTuple):
    """The box of each node, and the curve of each edge by the numbers of its ends."""

    nodes: list[Rect]
    edges: dict[tuple[int, int], list[Point]]


def place(
    sizes: Sequence[Point], edges: Sequence[tuple[int, int]], **attributes: object
) -> Placed | None:
    """None where there is no Graphviz at all."""
    lines = [
        f"digraph {{ graph [{_attributes({'layout': 'dot'} | attributes)}]",
        'node [shape=box fixedsize=true label=""] edge [arrowhead=none]',
        *(f"{n} [width={w / 72:.3f} height={h / 72:.3f}]" for n, (w, h) in enumerate(sizes)),
        *(f"{tail} -> {head}" for tail, head in edges),
    ]
    return _placed("\n".join([*lines, "}"]), tuple(sizes))


@lru_cache(maxsize=64)
def _placed(source: str, sizes: Sequence[Point]) -> Placed | None:
    if (answer := GRAPHVIZ.provider(source, "plain")) is None:
        return None
    (_, _, _, height), *lines = (line.split() for line in answer.decode().splitlines())

    def point(x: str, y: str) -> Point:
        return 72 * float(x), 72 * (float(height) - float(y))

    nodes, edges = {}, {}
    for kind, *words in lines:
        if kind == "node":
            (x, y), (across, down) = point(*words[1:3]), sizes[int(words[0])]
            nodes[int(words[0])] = Rect(x - across / 2, y - down / 2, across, down)
        elif kind == "edge":
            numbers = words[3 : 3 + 2 * int(words[2])]
            edges[int(words[0]), int(words[1])] = list(map(point, numbers[::2], numbers[1::2]))
    return Placed([nodes[number] for number in range(len(sizes))], edges)


def source(canvas: Canvas, **attributes: object) -> str:
    """A graph in which every node and edge is pinned."""
    # On macOS, Graphviz takes a list of fonts for one name.
    font = "Menlo" if sys.platform == "darwin" else style.FONT
    whole = {"layout": "nop2", "outputorder": "nodesfirst", "bgcolor": style.PAPER, "pad": 0}
    if canvas.paper is not None:
        whole["margin"] = 0  # or a PDF gets half an inch more on each side
    paper = canvas.bounds()
    lines = [
        f"graph [{_attributes(whole | attributes)}]",
        f'node [shape=box fixedsize=true margin=0 label="" fontname="{font}"]',
        "edge [arrowsize=0.6]",
        f"paper [{_attributes(_pinned(paper))} style=invis]",
    ]
    for number, mark in enumerate(canvas.flattened()):
        name = f"n{number}" if isinstance(mark, Box | Text) else "paper -> paper"
        lines.append(f"{name} [{_attributes(_look(mark, canvas.paper))}]")
    return "digraph {\n" + "".join(f"\t{line}\n" for line in lines) + "}\n"


def _look(mark: Box | Text | Rule | Arrow, paper: Rect | None) -> dict[str, object]:
    match mark:
        case Text(rect, text, ink, size):
            # The one place where text is made safe for DOT. `\l` starts it at the left.
            safe = plain(text).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
            look = {"shape": "plaintext", "fontcolor": ink, "fontsize": size, "label": safe + r"\l"}
            width = min(rect.width * 1.02 + 2, paper.right - rect.left - 1 if paper else inf)
            return _pinned(rect._replace(width=width)) | look
        case Box(rect, fill, ink, radius, dashed, pen):
            round_ = radius > rect.height / 4  # Graphviz has only one radius, a large one
            styles = ["filled"] * bool(fill) + ["rounded"] * round_ + ["dashed"] * dashed
            look = {"style": ",".join(styles), "fillcolor": fill, "color": ink or "transparent"}
            return _pinned(rect) | look | {"penwidth": pen}
        case Rule(start, end, ink, dotted):
            line = " ".join(map(_point, [start, start, end, end]))
            return {"pos": line, "color": ink, "penwidth": 0.8, "style": "dotted" * dotted}
        case Arrow(curve, tip, ink, dashed, pen):
            line = " ".join([*([f"e,{_point(tip)}"] if tip else []), *map(_point, curve)])
            return {"pos": line, "color": ink, "penwidth": pen, "style": "dashed" * dashed}


def _pinned(rect: Rect) -> dict[str, object]:
    width, height = (f"{length / 72:.4f}" for length in rect[2:])
    return {"pos": _point((rect.x, rect.y)), "width": width, "height": height}


def _point(point: Point) -> str:
    return f"{point[0]:.1f},{-point[1]:.1f}"


def _attributes(attributes: dict[str, object]) -> str:
    return " ".join(f'{name}="{value}"' for name, value in attributes.items() if value != "")


def run_graphviz(graph: str, format_: str) -> bytes | None:
    """By the Graphviz inside pygraphviz, or else by a `dot` on the PATH."""
    try:
        import pygraphviz
    except ImportError:
        if (dot := shutil.which("dot")) is None:
            return None
        command = [dot, f"-T{format_}"]
        done = subprocess.run(command, input=graph.encode(), capture_output=True, check=False)
        return done.stdout or None
    with _one_at_a_time, _quiet():
        loaded = pygraphviz.AGraph(string=graph)
        # The graph names its own layout. Asked for one, pygraphviz would warn of large graphs.
        loaded.has_layout = True
        try:
            return bytes(loaded.draw(format=format_))
        finally:
            loaded.close()


@contextmanager
def _quiet() -> Iterator[None]:
    """Fontconfig warns on file descriptor 2, which a kernel would show under the cell."""
    with open(os.devnull, "wb") as nowhere:
        saved = os.dup(2)
        try:
            os.dup2(nowhere.fileno(), 2)
            yield
        finally:
            os.dup2(saved, 2)
            os.close(saved)


# From a graph and a format to the drawing, or to None if there is no Graphviz.
GRAPHVIZ = Facility[Callable[[str, str], bytes | None]](run_graphviz)
