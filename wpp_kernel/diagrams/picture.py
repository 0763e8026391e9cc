"""A picture, and how it becomes SVG, PNG, PDF, DOT or TeX."""

import os
import re
import shutil
import subprocess
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import graphviz

from wpp.common.errors.diagnostics import error
from wpp.common.errors.wording import series
from wpp.common.text.source import NOWHERE
from wpp_kernel.diagrams import style

ENDINGS = (".svg", ".png", ".pdf", ".dot")
_PNG_DPI = 192
_PNG_POINTS = 12_000  # Cairo draws at most 32,767 pixels a side

_one_at_a_time = threading.Lock()  # Graphviz is not thread-safe, and widgets run on threads


@dataclass
class Picture:
    graph: graphviz.Digraph
    text: str
    tex: Callable[[], str] | None = None
    focus: float | None = None  # how far down, from 0 to 1, what matters most ends

    def svg(self) -> str | None:
        """None where there is no Graphviz at all."""
        data = run_graphviz(self.graph, "svg")
        if data is None:
            return None
        # Graphviz adds its version, and tooltips and groups that hold nothing but generated ids.
        svg = re.sub(r"(?s)<!--.*?-->\n?|<title>.*?</title>\n?", "", data.decode())
        svg = re.sub(r'(?s)<g id="(?:node|edge|clust)\d+"[^>]*>\n(.*?)</g>\n', r"\1", svg)
        font = f' font-family="{style.FONT}"'
        svg = svg.replace(font, "").replace('<g id="graph0" class="graph"', f"<g{font}")
        return svg[svg.index("<svg") :]

    def bundle(self) -> dict[str, str]:
        svg = self.svg()
        return {"text/plain": self.text} | ({} if svg is None else {"image/svg+xml": svg})

    def file(self, name: str) -> bytes:
        """What to write to a file of this name."""
        ending = check_ending(name, tex=self.tex is not None)
        data: bytes | None
        if ending == ".tex" and self.tex:
            data = self.tex().encode()
        elif ending == ".dot":
            data = self.graph.source.encode()
        elif ending == ".svg":
            data = svg.encode() if (svg := self.svg()) else None
        else:
            graph = self.graph.copy()
            if ending == ".png":
                graph.graph_attr.update(dpi=str(_PNG_DPI), size=str(_PNG_POINTS / 72))
            data = run_graphviz(graph, ending[1:])
            if data and ending == ".pdf":  # with its date, no two runs would give the same file
                data = re.sub(rb"/(Creation|Mod)Date \(D:[^)]*\)", lambda m: b" " * len(m[0]), data)
        if data is None:
            hint = "Install it with `pip install pygraphviz`, or save as `.dot`."
            raise error("file", NOWHERE, f"cannot draw {name!r}: Graphviz is missing", hint)
        return data


def check_ending(name: str, *, tex: bool) -> str:
    ending, known = Path(name).suffix.lower(), [*ENDINGS, *[".tex"] * tex]
    if ending not in known:
        endings = series([f"`{each}`" for each in known], "or")
        raise error("usage", NOWHERE, f"cannot save {name!r}: this picture is saved as {endings}")
    return ending


def run_graphviz(graph: graphviz.Digraph, format_: str) -> bytes | None:
    """By the Graphviz inside pygraphviz, or else by a `dot` on the PATH."""
    try:
        import pygraphviz
    except ImportError:
        if (dot := shutil.which("dot")) is None:
            return None
        source = graph.source.encode()
        done = subprocess.run([dot, f"-T{format_}"], input=source, capture_output=True, check=False)
        return done.stdout or None
    with _one_at_a_time, _quiet():
        loaded = pygraphviz.AGraph(string=graph.source)
        try:
            return bytes(loaded.draw(format=format_, prog=graph.graph_attr.get("layout", "dot")))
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
