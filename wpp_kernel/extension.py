"""`%load_ext wpp_kernel`: the magics, as guests in a Python kernel."""

from collections.abc import Callable

from IPython.core.interactiveshell import InteractiveShell
from IPython.core.magic import no_var_expand

from wpp_kernel.magics import MAGICS
from wpp_kernel.notebook import Notebook
from wpp_kernel.outputs import Text
from wpp_kernel.warm_up import warm_up


def register(shell: InteractiveShell) -> None:
    notebook = Notebook()
    for _ in warm_up():
        pass
    for name in MAGICS:
        kind = "cell" if name.startswith("%%") else "line"
        shell.register_magic_function(_adapt(notebook, name), kind, name.lstrip("%"))


def _adapt(notebook: Notebook, name: str) -> Callable[..., Text | None]:
    def run(line: str, cell: str | None = None) -> Text | None:
        return notebook.magic(name, line, cell)

    run.__doc__ = f"{MAGICS[name].usage}\n\n{MAGICS[name].help}"
    no_var_expand(run)  # or IPython would read `{x}` in W++ as a Python variable
    return run
