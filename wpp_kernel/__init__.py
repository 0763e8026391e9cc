"""The front ends of W++. `%load_ext wpp_kernel` is the only public part of this package."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from IPython.core.interactiveshell import InteractiveShell

__all__ = ["load_ipython_extension"]


def load_ipython_extension(shell: "InteractiveShell") -> None:
    """Adds the W++ magics to a Python kernel."""
    from wpp_kernel.notebook.extension import register  # the command line must not pay for IPython

    register(shell)
