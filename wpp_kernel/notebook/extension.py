"""`%load_ext wpp_kernel`: the magics, as guests in a Python kernel."""

import re
from collections.abc import Callable
from typing import Any
from weakref import WeakSet

from IPython.core.completer import CompletionContext, SimpleCompletion, context_matcher
from IPython.core.interactiveshell import InteractiveShell
from IPython.core.magic import no_var_expand

from wpp_kernel.notebook import editing
from wpp_kernel.notebook.cells import Notebook
from wpp_kernel.notebook.magics import MAGICS
from wpp_kernel.notebook.outputs import Text
from wpp_kernel.notebook.requests import forward_stop
from wpp_kernel.notebook.warm_up import warm_up

_guests = WeakSet[InteractiveShell]()


def register(shell: InteractiveShell) -> None:
    """`%reload_ext` comes here again, and keeps all that the cells have defined."""
    if shell in _guests:
        return
    _guests.add(shell)
    notebook = Notebook()
    forward_stop(getattr(shell, "kernel", None))
    for _ in warm_up():
        pass
    for name in MAGICS:
        kind = "cell" if name.startswith("%%") else "line"
        shell.register_magic_function(_adapt(notebook, name), kind, name.lstrip("%"))
    shell.Completer.custom_matchers.append(_matcher(notebook))


def _matcher(notebook: Notebook) -> Any:
    """Tab within our magics offers W++, and nothing of Python's."""

    def match(context: CompletionContext) -> Any:
        lines = context.full_text.split("\n")
        before = "\n".join([*lines[: context.cursor_line], context.text_until_cursor])
        names = re.findall(r"\A\s*(%%\w+)\s|^\s*(%\w+) .*\Z", before, re.MULTILINE)
        if not any(name in MAGICS for pair in names for name in pair):
            return {"completions": []}
        start, matches = editing.complete(notebook.workspace.state, context.full_text, len(before))
        found = [SimpleCompletion(word, type=kind) for word, kind in matches.items()]
        return {"completions": found, "matched_fragment": before[start:], "suppress": True}

    return context_matcher(identifier="wpp", priority=1)(match)


def _adapt(notebook: Notebook, name: str) -> Callable[..., Text | None]:
    def run(line: str, cell: str | None = None) -> Text | None:
        return notebook.magic(name, line, cell)

    run.__doc__ = f"{MAGICS[name].usage}\n\n{MAGICS[name].help}"
    no_var_expand(run)  # or IPython would read `{x}` in W++ as a Python variable
    return run
