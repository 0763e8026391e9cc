"""W++, a small typed imperative language for teaching programming-language theory.

>>> Session().run("p := new 5; *p + 1").value
'6'

The names in `__all__` are the public API. Everything else is internal and may change.
"""

from wpp.cells.result import Result
from wpp.common.errors.diagnostics import Diagnostic, WppError
from wpp.session import Session

__version__ = "0.1.0"
__all__ = ["Diagnostic", "Result", "Session", "WppError"]
