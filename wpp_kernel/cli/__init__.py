"""The `wpp` command."""

from wpp_kernel.cli.arguments import main

__all__ = ["main"]
