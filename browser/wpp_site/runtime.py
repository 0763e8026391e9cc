"""What a kernel's worker loads: Pyodide, Graphviz, QuickJS, the libraries and W++ itself."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from wpp_kernel import pages

BROWSER = Path(__file__).parent.parent
CHECKOUT = BROWSER.parent
# Of Pyodide 0.27. From 0.29, it dies when it frees a chain of objects some thousands deep.
_PYTHON = "3.12"
_PINS = (
    "requirements.txt",
    "package.json",
    "package-lock.json",
    "wpp_site/in_pyodide.py",
    "wpp_site/runtime.py",
)
_COUNTED = ("pyodide.asm.wasm", "python_stdlib.zip", "libraries.zip", "wpp.zip", "quickjs.wasm")
_OWN = ("interpreter/wpp", "wpp_kernel", "browser/wpp_browser")
# IPython colours Python only, and the other lexers would add 2 MB.
_LEXERS = ("__init__.py", "_mapping.py", "diff.py", "python.py", "special.py")


class Runtime(NamedTuple):
    """The `folder` is named by its content, so that no browser mixes two builds in its cache."""

    folder: Path
    sizes: dict[str, int]
    infos: object


def run(*command: str | Path, cwd: Path | None = None) -> None:
    """Shows what it says only if it fails."""
    program = shutil.which(command[0]) or sys.exit(f"Building the site needs `{command[0]}`.")
    done = subprocess.run([program, *command[1:]], cwd=cwd, capture_output=True, check=False)
    if done.returncode:
        sys.exit((done.stdout + done.stderr).decode(errors="replace"))


def _digest(paths: list[Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(paths))).hexdigest()[:12]


def _in_pyodide(stage: Path, function: str) -> None:
    run("node", BROWSER / "wpp_site/in_pyodide.mjs", stage, function)


def download(stage: Path) -> None:
    """Fetches what is pinned, unless it is there already."""
    stamp = stage / f"pinned-{_digest([BROWSER / name for name in _PINS])}"
    if stamp.exists():
        return
    print("Fetching Pyodide and the libraries, once…", flush=True)
    shutil.rmtree(stage, ignore_errors=True)
    stage.mkdir(parents=True)
    for name in ("package.json", "package-lock.json"):
        shutil.copy(BROWSER / name, stage)
    run("npm", "ci", "--no-audit", "--no-fund", "--ignore-scripts", cwd=stage)
    libraries = stage / "libraries"
    which = [
        "--python-version",
        _PYTHON,
        "--platform",
        "manylinux2014_x86_64",
        "--only-binary=:all:",
    ]
    how = ["--quiet", "--no-deps", "--no-compile", f"--requirement={BROWSER / 'requirements.txt'}"]
    run(sys.executable, "-m", "pip", "install", "--target", libraries, *which, *how)
    shutil.move(libraries / "share/jupyter/labextensions", stage)
    for path in list(libraries.rglob("*")):
        if path.is_file() and not _is_needed(path.relative_to(libraries)):
            path.unlink()
    _in_pyodide(stage, "pack_libraries")
    stamp.touch()


def _is_needed(path: Path) -> bool:
    if path.parts[:2] == ("pygments", "lexers"):
        return path.name in _LEXERS
    if path.parts[0] == "wcwidth" and path.name.startswith("_known_"):
        return False  # half a megabyte about terminals
    for_a_server = {"bin", "etc", "share", "labextension", "nbextension"} & set(path.parts)
    return not (for_a_server or path.suffix in (".so", ".c", ".h", ".pyi") or path.name == "RECORD")


def bundle(stage: Path, entry: Path, target: Path, format_: str) -> None:
    os.environ["NODE_PATH"] = str(stage / "node_modules")
    options = ["--bundle", f"--format={format_}", f"--outfile={target}", "--log-level=warning"]
    run("npx", "--no-install", "esbuild", entry, *options, "--minify", cwd=stage)


def copy_manual(target: Path) -> None:
    """A page that the folder has already is left as it is."""
    target.mkdir(exist_ok=True)
    for page in pages.by_name().values():
        if not (target / page.name).exists():
            shutil.copyfile(page, target / page.name)


def build(stage: Path, site: Path) -> Runtime:
    shutil.rmtree(stage / "own", ignore_errors=True)
    for package in map(CHECKOUT.joinpath, _OWN):
        unused = shutil.ignore_patterns("__pycache__", "cli", "export")
        shutil.copytree(package, stage / "own" / package.name, ignore=unused)
    copy_manual(stage / "own/wpp_kernel/manual")
    _in_pyodide(stage, "pack_own")

    folder, npm = site / "kernel", stage / "node_modules"
    bundle(stage, BROWSER / "worker/main.js", folder / "worker.js", "esm")
    # Not every file host knows that `.mjs` is JavaScript.
    shutil.copy(npm / "pyodide/pyodide.mjs", folder / "pyodide.js")
    quickjs = npm / "@jitl/quickjs-ng-wasmfile-release-sync/dist/emscripten-module.wasm"
    shutil.copy(quickjs, folder / "quickjs.wasm")
    shutil.copy(CHECKOUT / "wpp_kernel/editor/logo-svg.svg", folder)
    for name in ("pyodide.asm.js", "pyodide.asm.wasm"):
        shutil.copy(npm / "pyodide" / name, folder)
    for name in ("python_stdlib.zip", "libraries.zip", "wpp.zip"):
        shutil.copy(stage / name, folder)
    lock = json.loads((npm / "pyodide/pyodide-lock.json").read_text("utf-8"))
    (folder / "pyodide-lock.json").write_text(json.dumps(lock | {"packages": {}}))
    sizes = {name: (folder / name).stat().st_size for name in _COUNTED}
    infos = json.loads((stage / "infos.json").read_text())
    return Runtime(folder.rename(site / f"kernel-{_digest(list(folder.iterdir()))}"), sizes, infos)
