"""Real JupyterLab, started by `wpp lab`, in a real Chromium."""

import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

from support.tools import lacking
from wpp_kernel.export.handout import find_browser

expect.set_options(timeout=60_000)


def need_browser():
    return find_browser() or lacking("no browser: install Chromium, or set CHROMIUM to its path")


@contextmanager
def chromium(*flags):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=need_browser(), args=flags)
        yield browser
        browser.close()


class Lab:
    """`wpp lab`, or Notebook 7 in the same folder."""

    def __init__(self, folder, app="lab"):
        self.app, self.folder, log = app, folder / "wpp-lectures", folder / "lab.log"
        flags = [
            "--no-browser",
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            "--LabApp.extension_manager=readonly",
            "--LabApp.expose_app_in_browser=True",
        ]
        command = ["wpp_kernel", "lab"]
        if app == "notebook":
            self.folder.mkdir()
            command = ["notebook", "--allow-root", "--expose-app-in-browser", self.folder]
        own = os.environ | {
            "JUPYTERLAB_SETTINGS_DIR": str(folder / "settings")
        }  # such as the theme
        with log.open("w") as output:
            self.process = subprocess.Popen(
                [sys.executable, "-m", *command, *flags], cwd=folder, stderr=output, env=own
            )
        deadline = time.monotonic() + 120
        address = r"(http://127\.0\.0\.1:\d+)/\S*token=(\w+)"
        while not (found := re.search(address, log.read_text())):
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.close()
                pytest.fail(log.read_text())
            time.sleep(0.1)
        self.printed, self.address, self.token = found[0], found[1], found[2]

    def write(self, name, kernel, cells):
        spec = {"kernelspec": {"name": kernel, "display_name": kernel}}
        cells = [nbformat.v4.new_code_cell(code) for code in cells]
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=spec), self.folder / name)

    def open(self, page, name):
        is_notebook, workspace = name.endswith(".ipynb"), re.sub(r"\W", "", name)
        view = "notebooks" if is_notebook else "edit"
        place = f"lab/workspaces/{workspace}/tree" if self.app == "lab" else view
        page.goto(f"{self.address}/{place}/{name}?token={self.token}&reset")
        if is_notebook:
            self.wait_for_kernel(page)

    def wait_for_kernel(self, page):
        kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
        page.wait_for_function(f"{kernel}?.status == 'idle'", timeout=90_000)

    def command(self, page, name, arguments=None):
        page.evaluate(
            "async ([n, a]) => { await jupyterapp.commands.execute(n, a) }", [name, arguments or {}]
        )

    def close(self):
        self.process.terminate()
        self.process.wait(30)
