"""The companion languages. This table gives each its magic, its file ending and its views."""

from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from wpp.companions.cell import Cell


class Language(NamedTuple):
    """`wpp.companions.NAME.cell` has its `Cell`, and is imported only when it is used."""

    name: str
    title: str
    views: tuple[str, ...]

    @property
    def cell(self) -> "type[Cell[Any]]":
        kind: type[Cell[Any]] = import_module(f"{__name__}.{self.name}.cell").CELL
        return kind


LANGUAGES = {
    language.name: language
    for language in (
        Language("bolek", "Bolek", ("derivation",)),
        Language("zolw", "Żółw", ("derivation", "heap")),
        Language("uwu", "uwu", ("steps", "derivation", "cases", "js")),
        Language("eml", "Extended ML", ("steps", "derivation")),
    )
}
