"""`nbconvert --to handout`: a PDF, printed by a browser, which has every picture and symbol."""

import os
import re
import shutil
import subprocess
import sys
from copy import deepcopy
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from nbconvert.exporters.html import HTMLExporter
from traitlets import Bool, default
from traitlets.config import Application

_COMMANDS = ("chromium", "chromium-browser", "google-chrome", "microsoft-edge", "chrome", "msedge")
_PLACES = (
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    r"C:\Program Files (x86)\Microsoft\Edge\Application\msedge.exe",
)
_PATIENCE_SECONDS = 180
_SCRIPT = re.compile(r"<script\b[^>]*>.*?</script>", re.DOTALL)
# A tag in code is only text.
_CODE_OR_FOLD = re.compile(
    r"^[ \t]*(?P<fence>```+|~~~+)[^`\n]*\n(?s:.*?)^[ \t]*(?P=fence)|`[^`\n]+`"
    r"|(?P<fold><(?P<closes>/)?details\b[^>]*>)",
    re.IGNORECASE | re.MULTILINE,
)
_LOCAL_LINK = re.compile(r'<a href="(?!#|\w+:)[^"]*"')  # it would lead into a temporary folder


def find_browser() -> str | None:
    return os.environ.get("CHROMIUM") or next(
        filter(None, map(shutil.which, (*_COMMANDS, *_PLACES))), None
    )


class HandoutError(Exception):
    """The handout could not be printed."""


class HandoutExporter(HTMLExporter):
    export_from_notebook = "Handout"
    solutions = Bool(False, help="Print what is folded away, too.").tag(config=True)

    @default("template_extension")
    def _template_extension_default(self) -> str:
        return ".html.j2"

    @default("file_extension")
    def _file_extension_default(self) -> str:
        return ".pdf"

    def from_notebook_node(self, nb: Any, resources: Any = None, **options: Any) -> Any:
        # nbconvert chooses its template by this type, and a server sends the result as it.
        self.output_mimetype = "text/html"
        page, resources = self._page(nb if self.solutions else _unsolved(nb), resources, options)
        self.output_mimetype, resources["output_extension"] = "application/pdf", ".pdf"
        try:
            return _printed(page), resources
        except HandoutError as problem:
            # That command would print a traceback. Any other host, such as a server, must go on.
            if Application.initialized() and Application.instance().name == "jupyter-nbconvert":
                sys.exit(str(problem))
            raise

    def _page(self, nb: Any, resources: Any, options: dict[str, Any]) -> tuple[str, Any]:
        self.embed_images = True
        page, resources = super().from_notebook_node(nb, resources, **options)
        # Scripts are fetched from elsewhere. Of them, paper needs only the one for formulas.
        has_formulas = any("$" in cell.source for cell in nb.cells if cell.cell_type == "markdown")
        page = _SCRIPT.sub(
            lambda s: s[0] if has_formulas and "mathjax" in s[0].lower() else "", page
        )
        page = _LOCAL_LINK.sub("<a", page)
        style = Path(__file__).with_name("handout.css").read_text(encoding="utf-8")
        if not self.solutions:  # an output may fold something away too
            style += "details { display: none !important }"
        page = page.replace("<details", "<details open")
        return page.replace("</head>", f"<style>{style}</style></head>", 1), resources


def _unsolved(nb: Any) -> Any:
    """Without what is folded away. Once it is rendered, a blank line may have ended the fold."""
    nb = deepcopy(nb)
    for cell in (cell for cell in nb.cells if cell.cell_type != "code"):
        kept, start, depth = [], 0, 0
        for tag in (found for found in _CODE_OR_FOLD.finditer(cell.source) if found["fold"]):
            if depth == 0:
                kept.append(cell.source[start : tag.start()])
            start, depth = tag.end(), max(0, depth - 1) if tag["closes"] else depth + 1
        cell.source = "".join(kept) + (cell.source[start:] if depth == 0 else "")
    return nb


def _printed(page: str) -> bytes:
    if (browser := find_browser()) is None:
        raise HandoutError(
            "A handout needs Chrome, Edge or Chromium. Install one, or set CHROMIUM to its path."
        )
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        source, target = Path(folder, "handout.html"), Path(folder, "handout.pdf")
        source.write_text(page, encoding="utf-8")
        flags = [
            "--headless",
            "--disable-background-networking",
            "--no-pdf-header-footer",
            "--virtual-time-budget=10000",  # for formulas to be set
            f"--user-data-dir={Path(folder, 'profile')}",
            f"--print-to-pdf={target}",
        ]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            flags.append("--no-sandbox")  # as root, Chromium starts in no other way
        try:
            command = [browser, *flags, source.as_uri()]
            subprocess.run(command, capture_output=True, timeout=_PATIENCE_SECONDS, check=True)
            return target.read_bytes()
        except (OSError, subprocess.SubprocessError) as problem:
            raise HandoutError(f"{browser} did not print the handout: {problem}") from None
