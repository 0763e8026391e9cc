"""The static site, served as a plain file host would serve it, in a real Chromium."""

import gzip
import os
import subprocess
import sys
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import nbformat

from support.browser import chromium

ROOT = Path(__file__).parents[2]
PREFIX = "/some/where/"
NOTEBOOK = "jupyterapp.shell.currentWidget"
# No name or address but the site's own leads anywhere.
OFFLINE = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
# Runs code in the open notebook's kernel, as a cell would.
RUN = f"""async (code) => {{
  const future = {NOTEBOOK}.sessionContext.session.kernel.requestExecute({{code}});
  const outputs = (window.outputs = []);
  future.onIOPub = ({{header, content}}) => outputs.push({{type: header.msg_type, ...content}});
  return {{...(await future.done).content, outputs}};
}}"""


def build(notebooks, site):
    command = [sys.executable, "-m", "wpp_site", notebooks, site]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "browser")}
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def notebook(kernel, cells):
    spec = {"kernelspec": {"name": kernel, "display_name": kernel}}
    return nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)], metadata=spec)


class Host(ThreadingHTTPServer):
    """It sends no special header. It lists what it `served`."""

    def __init__(self, folder, *, knows_types=False):
        handler = _Handler if knows_types else _IgnorantHandler
        super().__init__(("127.0.0.1", 0), partial(handler, directory=folder))
        self.address = f"http://127.0.0.1:{self.server_port}{PREFIX}"
        self.served, self.missing, self.withheld = [], [], set()
        # By name: files of which only half is sent; and events that their second halves wait for.
        self.cut, self.held = set(), {}
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def server_close(self):
        self.shutdown()
        super().server_close()

    def handle_error(self, request, client_address):
        """A browser may hang up at any time."""

    def compressed_bytes(self):
        return sum(len(gzip.compress(path.read_bytes(), 6)) for path in set(self.served))


class _Handler(SimpleHTTPRequestHandler):
    def translate_path(self, path):
        found = Path(super().translate_path(path.replace(PREFIX, "/", 1)))
        file = found / "index.html" if found.is_dir() else found
        if not path.startswith(PREFIX) or not file.is_file() or file.name in self.server.withheld:
            self.server.missing.append(path)
            return ""
        self.server.served.append(file)
        return str(found)

    def copyfile(self, source, outputfile):
        name, data = Path(source.name).name, source.read()
        outputfile.write(data[: len(data) // 2])
        if name in self.server.held:
            self.server.held[name].wait(120)
        if name not in self.server.cut:
            outputfile.write(data[len(data) // 2 :])

    def log_message(self, *_):
        pass


class _IgnorantHandler(_Handler):
    extensions_map = dict.fromkeys((".wasm", ".mjs"), "application/octet-stream")


class Visit:
    """One browser with nothing stored. `strays` are its requests to anywhere else."""

    def __init__(self, browser, host, context=None):
        self.host, self.strays, self.errors = host, [], []
        context = context or browser.new_context(viewport={"width": 1280, "height": 720})
        context.set_default_timeout(120_000)
        context.on("request", self._note)
        self.page = context.new_page()
        self.page.on("pageerror", lambda error: self.errors.append(error.message))

    def another_tab(self):
        return Visit(None, self.host, self.page.context)

    def _note(self, request):
        if not request.url.startswith((self.host.address, "blob:", "data:")):
            self.strays.append(request.url)

    def open(self, name=None):
        self.page.bring_to_front()
        self.page.goto(self.host.address + (f"lab/index.html?path={name}" if name else ""))
        self.wait_for_kernel()

    def create(self, kernel, cells):
        """It takes the place of the tour."""
        self.open()
        model = {"type": "notebook", "format": "json", "content": notebook(kernel, cells)}
        self.page.evaluate("(m) => jupyterapp.serviceManager.contents.save('a.ipynb', m)", model)
        self.page.evaluate(f"{NOTEBOOK}.sessionContext.shutdown()")
        self.page.evaluate(f"{NOTEBOOK}.dispose()")
        self.command("docmanager:open", {"path": "a.ipynb"})
        self.wait_for_kernel()

    def run_all(self):
        self.command("notebook:run-all-cells")
        self.run("")  # it is answered after them
        return nbformat.from_dict(self.notebook())

    def wait_for_kernel(self):
        self.page.wait_for_function(
            f"window.jupyterapp && {NOTEBOOK}?.sessionContext?.session?.kernel"
        )

    def command(self, name, arguments=None):
        begin = (
            "([n, a]) => { done = 0; jupyterapp.commands.execute(n, a).finally(() => done = 1) }"
        )
        self.page.evaluate(begin, [name, arguments or {}])
        self.page.wait_for_function("done")  # which, unlike `evaluate`, has a time limit

    def start(self, code):
        self.page.evaluate(
            f"(code) => {{ window.reply = null; ({RUN})(code).then((r) => reply = r) }}", code
        )

    def finish(self):
        """The reply, with the `text` of all its outputs."""
        reply = self.page.wait_for_function("reply").json_value()
        texts = [
            each.get("text") or each.get("data", {}).get("text/plain") for each in reply["outputs"]
        ]
        return reply | {"text": "\n".join(filter(None, texts))}

    def run(self, code):
        self.start(code)
        return self.finish()

    def notebook(self):
        return self.page.evaluate(f"{NOTEBOOK}.context.model.toJSON()")


@contextmanager
def visiting(folder):
    with Host(folder) as host, chromium(OFFLINE) as browser:
        yield Visit(browser, host)


def cell(visit, index):
    return visit.page.locator(".jp-Notebook .jp-Cell").nth(index)


def contents(visit, method, *arguments):
    call = "([method, given]) => jupyterapp.serviceManager.contents[method](...given)"
    return visit.page.evaluate(call, [method, arguments])


def text_file(content):
    return {"type": "file", "format": "text", "content": content}
