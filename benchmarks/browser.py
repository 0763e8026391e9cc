"""The explorer as its user meets it: in JupyterLab, and as a saved page."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Page

from measure import EXAMPLES, Row, ratio

sys.path.append(str(EXAMPLES.with_name("tests")))
from support.browser import Lab, chromium

TREE = EXAMPLES.with_name("tests") / "gallery/heap-tree.wpp"
# A task that is queued during an animation frame runs once that frame has been painted.
CLICK = """async () => {
  const status = document.querySelector(".wpp-status"), before = status.textContent;
  const start = performance.now();
  await new Promise((done) => {
    const watcher = new MutationObserver(() => status.textContent !== before && done(watcher));
    watcher.observe(status, { childList: true });
    document.querySelector('[data-do="Forward"]').click();
  }).then((watcher) => watcher.disconnect());
  await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  return performance.now() - start;
}"""


def click_to_frame(page: Page, tab: str) -> float:
    """The median over steps 360 to 460, when most of the tree is built, in milliseconds."""
    page.locator(".wpp-explorer").scroll_into_view_if_needed()
    page.locator(f'[data-tab="{tab}"]').click()
    page.get_by_label("Run until").fill("step 360")
    page.get_by_label("Run until").press("Enter")
    page.get_by_text("Step 360 of").wait_for()
    return median(page.evaluate(CLICK) for _ in range(100))


def rows() -> Iterator[Row]:
    wpp = str(Path(sys.executable).with_name("wpp"))
    run = partial(subprocess.run, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    with TemporaryDirectory() as folder, chromium() as browser:
        saved = Path(folder, "page.html")
        for file in (EXAMPLES / "search_tree.wpp", TREE):
            explore = partial(run, [wpp, "explore", file, "-o", saved])
            trace = partial(run, [wpp, "trace", "--json", file])
            cost = ratio(explore, trace, 5)
            yield Row(f"`wpp explore {file.name}`, over `wpp trace --json`", cost, 10)
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.goto(saved.as_uri())
        yield Row("Click to painted frame: a saved page", click_to_frame(page, "heap"), 50, " ms")
        lab = Lab(Path(folder))
        try:
            lab.write("tree.ipynb", "wpp", [f"%%explore\n{TREE.read_text()}"])
            lab.open(page, "tree.ipynb")
            lab.command(page, "notebook:run-all-cells")
            for tab in ("heap", "types"):
                time = click_to_frame(page, tab)
                yield Row(f"Click to painted frame: JupyterLab, the {tab} tab", time, 50, " ms")
        finally:
            lab.close()
