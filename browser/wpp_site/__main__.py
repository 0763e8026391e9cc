"""python -m wpp_site NOTEBOOKS SITE"""

import json
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from wpp_kernel.cli.install import EXTENSION, without_outputs
from wpp_site import runtime
from wpp_site.runtime import BROWSER, CHECKOUT

_STAGE = CHECKOUT / "build/site-parts"


def _copy_notebooks(source: Path, target: Path) -> str:
    """Gives the first of them, or nothing."""
    hidden = shutil.ignore_patterns(".*", "__pycache__")
    shutil.copytree(source, target, ignore=hidden, copy_function=shutil.copyfile)
    notebooks = sorted(target.rglob("*.ipynb"), key=lambda path: (len(path.parts), path))
    for path in notebooks:
        try:
            path.write_text(without_outputs(path), encoding="utf-8")
        except (ValueError, KeyError, TypeError):
            sys.exit(f"{source / path.relative_to(target)} is not a notebook.")
    return notebooks[0].relative_to(target).as_posix() if notebooks else ""


def _extensions(folder: Path) -> list[Path]:
    editor, kernels = folder / "wpp-kernel", folder / "wpp-browser"
    editor.mkdir()
    for name in EXTENSION:
        shutil.copy(CHECKOUT / "wpp_kernel/editor" / name, editor)
    runtime.bundle(_STAGE, BROWSER / "page/extension.js", kernels / "extension.js", "iife")
    shutil.copy(BROWSER / "page/package.json", kernels)
    widgets = ("anywidget", "@jupyter-widgets/jupyterlab-manager")
    return [editor, kernels, *(_STAGE / "labextensions" / name for name in widgets)]


def _add_icon(page: Path, icon: str) -> None:
    """With none named, a browser asks for one at the top of the host, which is outside the site."""
    text = page.read_text("utf-8").replace("<head>", f'<head><link rel="icon" href="{icon}">', 1)
    page.write_text(text, encoding="utf-8")


def build(notebooks: Path, site: Path) -> None:
    if not notebooks.is_dir():
        sys.exit(f"There is no folder {notebooks}.")
    with TemporaryDirectory() as temporary:
        lite, made = Path(temporary, "lite"), Path(temporary, "site")
        first = _copy_notebooks(notebooks, lite / "files")
        runtime.copy_manual(lite / "files/docs")
        runtime.download(_STAGE)
        kernel = runtime.build(_STAGE, Path(temporary))
        settings = {
            "appName": "W++",
            "defaultKernelName": "wpp",
            # Our kernels need no service worker, whose heartbeat goes to the top of the host.
            "disabledExtensions": ["@jupyterlite/application-extension:service-worker-manager"],
            "exposeAppInBrowser": True,
            "showLoadingIndicator": True,
            "wppSite": {
                "runtime": kernel.folder.name,
                "sizes": kernel.sizes,
                "infos": kernel.infos,
                "first": first,
            },
            "settingsOverrides": {
                "@jupyterlab/docmanager-extension:plugin": {
                    "defaultViewers": {"markdown": "Markdown Preview"}
                }
            },
        }
        config = {"jupyter-lite-schema-version": 0, "jupyter-config-data": settings}
        (lite / "jupyter-lite.json").write_text(json.dumps(config))
        options = {
            "apps": ["lab"],
            "no_sourcemaps": True,
            "no_unused_shared_packages": True,
            "ignore_sys_prefix": True,
            "output_dir": str(made),
            "federated_extensions": [str(each) for each in _extensions(Path(temporary))],
        }
        (lite / "jupyter_lite_config.json").write_text(json.dumps({"LiteBuildConfig": options}))
        runtime.run(sys.executable, "-m", "jupyterlite_core", "build", cwd=lite)
        shutil.move(kernel.folder, made)
        _add_icon(made / "index.html", f"{kernel.folder.name}/logo-svg.svg")
        _add_icon(made / "lab/index.html", f"../{kernel.folder.name}/logo-svg.svg")
        shutil.rmtree(site, ignore_errors=True)
        shutil.move(made, site)
    print(f"The site is in {site}. To try it: python -m http.server --bind 127.0.0.1 -d {site}")


if __name__ == "__main__":
    build(*map(Path, sys.argv[1:]))
