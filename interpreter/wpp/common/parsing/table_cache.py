"""Keeps lark's tables in the user's cache folder: building them is half the cost of starting.

Lark's own default unpickles from the shared temporary folder, where anyone can write.
"""

import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import lark


def load_lark(*grammars: Path, **options: Any) -> lark.Lark:
    text, folder = "".join(each.read_text(encoding="utf-8") for each in grammars), _private_folder()
    if folder is None:
        return lark.Lark(text, **options)
    key = hashlib.sha256(f"{text}{lark.__version__}{sys.version_info[:2]}".encode()).hexdigest()
    path = folder / f"{key[:32]}.tables"
    if os.access(path, os.R_OK):
        return lark.Lark(text, cache=str(path), **options)
    draft = path.with_suffix(f".{os.getpid()}")  # so that no other process reads half a file
    parser = lark.Lark(text, cache=str(draft), **options)
    with suppress(OSError):
        draft.replace(path)
    return parser


def _private_folder() -> Path | None:
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "wpp-kernel")
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        status = folder.stat()
    except (OSError, RuntimeError):
        return None
    shared = hasattr(os, "getuid") and (status.st_uid != os.getuid() or status.st_mode & 0o022)
    return None if shared else folder
