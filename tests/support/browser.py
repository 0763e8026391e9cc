"""Real JupyterLab, started by `wpp lab`, in a real Chromium."""

import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat
import pytest
from playwright.sync_api import expect, sync_playwright

expect.set_options(timeout=60_000)


@contextmanager
def chromium():
    path = (
        os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    )
    if not path:
        message = "no browser: install Chromium, or set CHROMIUM to its path"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(message)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path)
        yield browser
        browser.close()


class Lab:
    def __init__(self, folder, command=(sys.executable, "-m", "wpp_kernel")):
        self.folder, log = folder / "wpp-lectures", folder / "lab.log"
        quiet = [
            "--no-browser",
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            "--LabApp.extension_manager=readonly",
            "--LabApp.expose_app_in_browser=True",
        ]
        with log.open("w") as output:
            self.process = subprocess.Popen([*command, "lab", *quiet], cwd=folder, stderr=output)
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
        workspace = re.sub(r"\W", "", name)
        page.goto(f"{self.address}/lab/workspaces/{workspace}/tree/{name}?token={self.token}&reset")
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
