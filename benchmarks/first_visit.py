"""A first visit to the site, against one to JupyterLite with its stock Pyodide kernel."""

import hashlib
import json
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import EXAMPLES, Row, ratio

sys.path.append(str(EXAMPLES.with_name("tests")))
from support import site
from support.browser import chromium

KERNEL, PYODIDE = "jupyterlite-pyodide-kernel==0.8.7", "pyodide@314.0.6"
# What the stock kernel loads, which Pyodide's own distribution would supply.
PACKAGES = (
    "asttokens comm executing ipython ipython_pygments_lexers jedi matplotlib_inline micropip parso"
    " prompt_toolkit pure_eval pygments stack_data traitlets typing_extensions wcwidth"
)


def build_stock(folder: Path) -> Path:
    """It loads all its packages at once, from a lock file, which is its fastest way."""
    run = partial(subprocess.run, check=True, capture_output=True, cwd=folder)
    python, runtime = folder / "env/bin/python", folder / "lite/static/pyodide"
    run([sys.executable, "-m", "venv", "env"])
    run([python, "-m", "pip", "install", KERNEL, "jupyterlite-core==0.8.7", "jupyter-server"])
    run(["npm", "install", "--prefix", ".", PYODIDE])
    shutil.copytree(folder / "node_modules/pyodide", runtime)
    pure = ["--no-deps", "--only-binary=:all:", "--python-version=3.14", "--platform=any"]
    run([python, "-m", "pip", "download", *pure, "--dest", runtime, *PACKAGES.split()])
    for wheel in folder.glob("env/share/**/pypi/*.whl"):
        if not wheel.name.startswith("widgets"):
            shutil.copy(wheel, runtime)
    lock = json.loads((runtime / "pyodide-lock.json").read_text())
    lock["packages"] = {entry["name"]: entry for entry in map(locked, runtime.glob("*.whl"))}
    (runtime / "pyodide-lock.json").write_text(json.dumps(lock))
    kernel = {"disablePyPIFallback": True, "loadPyodideOptions": {"packages": [*lock["packages"]]}}
    plugins = {"@jupyterlite/pyodide-kernel-extension:kernel": kernel}
    settings = {"exposeAppInBrowser": True, "litePluginSettings": plugins}
    (folder / "lite/jupyter-lite.json").write_text(json.dumps({"jupyter-config-data": settings}))
    (folder / "lite/files").mkdir()
    (folder / "lite/files/a.ipynb").write_text(json.dumps(site.notebook("python", ["1 + 1"])))
    run([python, "-m", "jupyterlite_core", "build", "--apps=lab"], cwd=folder / "lite")
    return folder / "lite/_output"


def locked(wheel: Path) -> dict[str, object]:
    name, version = wheel.name.split("-")[:2]
    return {
        "name": name.lower().replace("_", "-"),
        "version": version,
        "file_name": wheel.name,
        "sha256": hashlib.sha256(wheel.read_bytes()).hexdigest(),
        "install_dir": "site",
        "package_type": "package",
        "imports": [],
        "depends": [],
    }


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as temporary, chromium(site.OFFLINE) as browser:
        folder = Path(temporary)
        site.build(site.ROOT / "notebooks", folder / "site").check_returncode()

        def first_result(host: site.Host, notebook: str) -> None:
            visit = site.Visit(browser, host)
            visit.open(notebook)
            if (reply := visit.run("1 + 1"))["text"] != "2":
                raise RuntimeError(reply)
            visit.page.context.close()

        host = partial(site.Host, knows_types=True)
        with host(folder / "site") as ours, host(build_stock(folder)) as stock:
            visits = (
                partial(first_result, ours, "00-tour.ipynb"),
                partial(first_result, stock, "a.ipynb"),
            )
            yield Row(
                "The site's first result, over the stock Pyodide kernel's", ratio(*visits, 5), 1.3
            )
            yield Row(
                "The site's first visit, compressed", ours.compressed_bytes() / 1e3, 15_000, " kB"
            )
