"""What a language can show: a derivation, a snapshot, a decision tree or a table."""

from collections.abc import Callable
from typing import NamedTuple

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.shapes.case_trees import Forest
from wpp.common.shapes.derivation import Derivation, Section
from wpp.common.shapes.snapshot import Snapshot
from wpp.common.shapes.table import Table
from wpp.common.text.source import NOWHERE

Shape = Derivation | list[Section] | Snapshot | Forest
Shown = Shape | Table | str
PICTURES = ("derivation", "heap", "cases")  # the other views are tables and text
# The options that change how a picture is drawn, as a usage line shows them.
OPTIONS = {"derivation": "[--all] [--depth N] [--slides]", "heap": "[--live] [--plain]"}


def picture_of_option(option: str) -> str | None:
    """The one kind of picture that takes the option, if there is one."""
    return next((view for view, usage in OPTIONS.items() if f"[{option}" in usage), None)


class View(NamedTuple):
    """A shape to draw, if there is one; and then an error to give, or a result to show."""

    shape: Shape | None
    failure: WppError | None = None
    result: str | None = None

    @staticmethod
    def of(shown: Shape | str | None, failure: WppError | None = None) -> "View":
        return View(None, failure, shown) if isinstance(shown, str) else View(shown, failure)

    def deliver(self, draw: Callable[[Shape], None], *, must_draw: bool) -> str | None:
        if self.shape is not None:
            draw(self.shape)
        if self.failure:
            raise self.failure
        if self.shape is None and must_draw:
            raise error("usage", NOWHERE, "there is no picture to save", self.result or "")
        return self.result
