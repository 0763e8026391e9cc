"""`nbconvert --to handout`: a PDF, printed by a browser, which has every picture and symbol."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from nbconvert.exporters.html import HTMLExporter
from traitlets import Bool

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
_LOCAL_LINK = re.compile(r'<a href="(?!#|\w+:)[^"]*"')  # it would lead into a temporary folder


def find_browser() -> str | None:
    return os.environ.get("CHROMIUM") or next(
        filter(None, map(shutil.which, (*_COMMANDS, *_PLACES))), None
    )


class HandoutExporter(HTMLExporter):
    export_from_notebook = "Handout"
    solutions = Bool(False, help="Print what is folded away, too.").tag(config=True)

    def from_notebook_node(self, nb: Any, resources: Any = None, **options: Any) -> Any:
        self.embed_images = True
        page, resources = super().from_notebook_node(nb, resources, **options)
        # Scripts are fetched from elsewhere. Of them, paper needs only the one for formulas.
        has_formulas = any("$" in cell.source for cell in nb.cells if cell.cell_type == "markdown")
        page = _SCRIPT.sub(lambda s: s[0] * (has_formulas and "mathjax" in s[0].lower()), page)
        page = _LOCAL_LINK.sub("<a", page)
        style = Path(__file__).with_name("handout.css").read_text(encoding="utf-8")
        style += "details { display: none !important }" * (not self.solutions)
        page = page.replace("<details", "<details open").replace(
            "</head>", f"<style>{style}</style></head>", 1
        )
        resources["output_extension"] = ".pdf"
        return _printed(page), resources


def _printed(page: str) -> bytes:
    if (browser := find_browser()) is None:
        sys.exit(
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
            sys.exit(f"{browser} did not print the handout: {problem}")
