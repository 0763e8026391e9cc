"""The front ends of W++. `%load_ext wpp_kernel` is the only public part of this package."""

# Both are loaded before any program starts. Any other module might be found in the user's folder.
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from IPython.core.interactiveshell import InteractiveShell

__all__ = ["load_ipython_extension"]

# `python -m` puts the current folder first on the path, where a `random.py` would end the kernel.
_ours = ("wpp_kernel", "wpp_kernel.kernel")
if sys.argv[:1] == ["-m"] and sys.orig_argv[-len(sys.argv)] in _ours and not sys.flags.safe_path:
    del sys.path[0]


def load_ipython_extension(shell: "InteractiveShell") -> None:
    """Adds the W++ magics to a Python kernel."""
    path = sys.path[:]
    sys.path[:] = [folder for folder in path if folder not in ("", os.getcwd())]
    try:
        from wpp_kernel.notebook.extension import register  # the command line must not pay for it

        register(shell)
    finally:
        sys.path[:] = path
