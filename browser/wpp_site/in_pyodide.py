"""Run by the site's own Pyodide, under node: only that Python can write its bytecode and tables.

Compiling and building parse tables would otherwise be most of each visit's start.
"""

import json
import marshal
import os
import sys
import warnings
from collections.abc import Iterable
from importlib.util import MAGIC_NUMBER
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

# Bytecode with no source to check it against.
_HEADER = MAGIC_NUMBER + b"\1" + bytes(11)
_USE_DOCSTRINGS = ("wpp", "IPython", "ipywidgets", "lark", "traitlets")


def pack(files: Iterable[tuple[str, bytes]], target: Path) -> None:
    with ZipFile(target, "w") as archive, warnings.catch_warnings(action="ignore"):
        for name, data in sorted(files):
            entry = ZipInfo(name + "c" * name.endswith(".py"))  # with no date, so builds are equal
            archive.writestr(entry, _compiled(name, data), ZIP_DEFLATED, 9)


def _compiled(name: str, data: bytes) -> bytes:
    if not name.endswith(".py"):
        return data
    level = 0 if name.startswith(_USE_DOCSTRINGS) else 2
    return _HEADER + marshal.dumps(compile(data, name, "exec", dont_inherit=True, optimize=level))


def _within(folder: Path) -> Iterable[tuple[str, bytes]]:
    files = (path for path in folder.rglob("*") if path.is_file())
    return ((path.relative_to(folder).as_posix(), path.read_bytes()) for path in files)


def pack_libraries(stage: Path) -> None:
    with ZipFile(stage / "node_modules/pyodide/python_stdlib.zip") as source:
        standard = [(name, source.read(name)) for name in source.namelist()]
    pack(standard, stage / "python_stdlib.zip")
    pack(_within(stage / "libraries"), stage / "libraries.zip")


def pack_own(stage: Path) -> None:
    sys.dont_write_bytecode = True
    sys.path[:0] = [str(stage / "own"), str(stage / "libraries.zip")]
    os.environ["HOME"] = "/wpp"
    Path("/wpp").mkdir()
    from wpp_browser.messages import kernel_infos  # first, since it stands in for `rpds`

    # isort: split
    from wpp.common.text.source import Source
    from wpp.exercises.phrases import PHRASES
    from wpp.languages import COMPANIONS, WPP

    for language in (WPP, *COMPANIONS.values()):
        language.cell(Source("")).check()
    PHRASES.tokens(Source(""))
    (stage / "infos.json").write_text(json.dumps(kernel_infos()))
    pack([*_within(stage / "own"), *_within(Path("/wpp"))], stage / "wpp.zip")
