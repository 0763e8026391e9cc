"""`wpp install` and `wpp lab`."""

import json
import os
import re
import shutil
import sys
from collections.abc import Iterable
from importlib import metadata, util
from pathlib import Path
from tempfile import TemporaryDirectory

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_core.paths import jupyter_path

from wpp.common.errors.diagnostics import error
from wpp.common.text.source import NOWHERE
from wpp_kernel.files import file_error

LECTURES = "wpp-lectures"
_PACKAGE = Path(__file__).parent.parent
_CHECKOUT = _PACKAGE.parent
_LOGOS = ("logo-32x32.png", "logo-64x64.png", "logo-svg.svg")
EXTENSION = ("extension.js", "languages.json", "package.json")


def _kernel_json() -> Path:
    for file in metadata.files("wpp-kernel") or []:
        if file.match("share/wpp-kernel/kernel.json"):
            return Path(str(file.locate()))
    return _CHECKOUT / "kernel.json"  # an editable install has no data files


def _copy(names: Iterable[str], target: Path) -> None:
    target.mkdir(parents=True, exist_ok=True)
    for name in names:
        shutil.copyfile(_PACKAGE / "editor" / name, target / name)


def install(prefix: str | None) -> str:
    """Registers the kernel and its editor under `prefix`, or for this user. Returns where."""
    spec = json.loads(_kernel_json().read_text(encoding="utf-8"))
    spec["argv"][0] = sys.executable
    with TemporaryDirectory() as temporary:
        folder = Path(temporary, "wpp")  # its permissions are copied, and the parent's are private
        folder.mkdir()
        (folder / "kernel.json").write_text(json.dumps(spec, indent=2) + "\n", encoding="utf-8")
        _copy(_LOGOS, folder)
        try:
            manager = KernelSpecManager()
            place = manager.install_kernel_spec(str(folder), user=prefix is None, prefix=prefix)
            _copy(EXTENSION, Path(place).parent.with_name("labextensions") / "wpp-kernel")
            return place
        except OSError as problem:
            raise file_error("register the kernel in", prefix or "~", problem) from None


def copy_lectures(target: Path) -> list[str]:
    """Copies those that `target` lacks, and returns the names of all."""
    packaged = _PACKAGE / "lectures"
    lectures = sorted((packaged if packaged.is_dir() else _CHECKOUT / "notebooks").glob("*.ipynb"))
    try:
        target.mkdir(exist_ok=True)
        for lecture in lectures:
            if not os.path.lexists(target / lecture.name):
                (target / lecture.name).write_text(without_outputs(lecture), encoding="utf-8")
    except OSError as problem:
        raise file_error("copy the lectures to", str(target), problem) from None
    return [lecture.name for lecture in lectures]


def without_outputs(lecture: Path) -> str:
    """They would give away what the student is asked to predict."""
    notebook = json.loads(lecture.read_text(encoding="utf-8"))
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            cell.update(outputs=[], execution_count=None)
    return json.dumps(notebook, ensure_ascii=False, indent=1) + "\n"


def lab(arguments: list[str]) -> None:
    if util.find_spec("jupyterlab") is None:
        hint = "Install it beside W++: `python -m pip install jupyterlab`."
        raise error("usage", NOWHERE, "`wpp lab` needs JupyterLab", hint)
    has_editor = any(map(os.path.isdir, jupyter_path("labextensions", "wpp-kernel")))
    if not has_editor or "wpp" not in KernelSpecManager().find_kernel_specs():
        install(sys.prefix if os.access(sys.prefix, os.W_OK) else None)
    folder = Path(LECTURES).absolute()
    tour = copy_lectures(folder)[0]
    os.chdir(folder)

    from jupyterlab.labapp import LabApp

    # Jupyter's own defaults are loopback and a token. What the user passes wins over these.
    defaults = {"default_url": f"--LabApp.default_url=/lab/tree/{tour}"}
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        defaults["allow.root"] = "--allow-root"
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER", "WSL_DISTRO_NAME")
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        defaults["browser"] = "--no-browser"
    given = " ".join(arguments)
    ours = [flag for topic, flag in defaults.items() if not re.search(topic, given)]
    LabApp.launch_instance([*ours, *arguments])
