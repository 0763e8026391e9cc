"""`nbconvert --to wpp`, or `--to script`: a file that `wpp run` takes to the notebook's state."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nbconvert.exporters.exporter import Exporter

from wpp import WppError
from wpp.cells import scripts
from wpp.cells.invocation import Piece, file_name, pieces
from wpp.common.text.source import Source, clean, unix_lines
from wpp.languages import WPP
from wpp_kernel.files import read_source
from wpp_kernel.notebook import editing


class ScriptExporter(Exporter):
    """What leaves no W++ state becomes comments: prose, pictures, and cells that fail."""

    export_from_notebook = "W++ script"
    output_mimetype = "text/x-wpp"

    def from_notebook_node(self, nb: Any, resources: Any = None, **options: Any) -> Any:
        notebook, resources = super().from_notebook_node(nb, resources, **options)
        folder, is_guest = resources["metadata"].get("path") or "", _is_python(notebook)
        blocks = [block for cell in notebook.cells for block in _blocks(cell, folder, is_guest)]
        ending = resources["output_extension"] = f".{WPP.name}"
        if "unique_key" in resources:  # nbconvert adds the ending to it, even if it has one
            resources["unique_key"] = resources["unique_key"].removesuffix(ending)
        return "\n\n".join([scripts.HEADING, *filter(None, blocks)]) + "\n", resources


def _is_python(notebook: Any) -> bool:
    """A notebook that came from text may say little or nothing about its kernel."""
    kernel, language = (notebook.metadata.get(key, {}) for key in ("kernelspec", "language_info"))
    if named := kernel.get("language") or language.get("name") or kernel.get("name"):
        return str(named).lower() not in (WPP.name, WPP.title.lower())
    return any(re.search(r"(?m)^%load_ext +wpp_kernel", cell.source) for cell in notebook.cells)


def _blocks(cell: Any, folder: str, is_guest: bool) -> Iterator[str]:
    """As a guest in a Python kernel, W++ has only the magics of its own name."""
    text = unix_lines(cell.source)
    if cell.cell_type != "code" or editing.asked(text) is not None:
        yield _comment(text)
    elif _fails(cell):
        yield _comment(f"This cell fails, and so changes nothing:\n{text}")
    else:
        parts = [p for p in pieces(text) if not is_guest or p.magic in ("%wpp", "%%wpp")]
        yield from [_block(piece, folder) for piece in parts] or [_comment(text)]


def _fails(cell: Any) -> bool:
    if cell.get("outputs"):
        return any(output.output_type == "error" for output in cell.outputs)
    return "raises-exception" in cell.metadata.get("tags", [])


def _block(piece: Piece, folder: str) -> str:
    magic, rest, text, _ = piece
    verb = magic[1:] if magic != "%wpp" else "".join(clean(rest).split()[:1])
    if not magic or (magic == "%%wpp" and "--unchecked" not in clean(rest).partition("#")[0]):
        return _cell(text or "")
    if verb == "reset":
        return scripts.RESET
    if verb == "run":
        name = file_name(rest.partition("run")[2] if magic == "%wpp" else rest, folder)
        try:
            source = read_source(str(Path(folder, Path(name).expanduser())))
        except WppError:  # left as it is, so that `wpp run` stops here too
            return _cell(magic + rest)
        return f"{_comment(magic + rest)}\n{_file(source)}"
    return _comment(f"{magic}{rest}\n{text or ''}")


def _file(source: Source) -> str:
    return "\n\n".join(
        f"{scripts.RESET}\n" * part.resets + _cell(part.source.text)
        for part in scripts.parts(source)
    )


def _cell(code: str) -> str:
    """A comment of the user's must not start another cell."""
    text = clean(code).encode("utf-8", "replace").decode().strip("\n")
    return f"{scripts.BREAK}\n{scripts.BREAKS.sub('#', text)}"


def _comment(text: str) -> str:
    lines = "\n".join(f"# {line}".rstrip() for line in clean(text).strip().splitlines())
    return scripts.BREAKS.sub("#", lines)
