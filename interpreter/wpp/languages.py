"""Every language. A row here gives it a cell magic, a file ending and its views."""

from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from wpp.common.cell import Cell


class Language(NamedTuple):
    """The module `cell` of its `package` has its `CELL`, and is imported only when it is used."""

    name: str
    title: str
    package: str
    views: tuple[str, ...]

    @property
    def cell(self) -> type[Cell[Any]]:
        kind: type[Cell[Any]] = import_module(f"wpp.{self.package}.cell").CELL
        return kind


WPP = Language("wpp", "W++", "cells", ("derivation", "heap", "cases"))
COMPANIONS = {
    language.name: language
    for language in (
        Language("bolek", "Bolek", "companions.bolek", ("derivation",)),
        Language("zolw", "Żółw", "companions.zolw", ("derivation", "heap")),
        Language("uwu", "uwu", "companions.uwu", ("steps", "derivation", "cases", "js")),
        Language("eml", "Extended ML", "companions.eml", ("steps", "derivation")),
    )
}


def language_of(file: str) -> Language:
    """The companion that the file's ending names. Any other ending means W++."""
    return COMPANIONS.get(Path(file).suffix.lower()[1:], WPP)
