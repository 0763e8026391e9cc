"""Redraws the README's pictures and the logo: `make pictures`. It needs Chromium."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import sync_playwright

from wpp.cells import views
from wpp.cells.job import Job, State
from wpp.cells.workspace import Workspace
from wpp.common.text.source import Source
from wpp_kernel.diagrams.drawing import draw
from wpp_kernel.explorer.page import page
from wpp_kernel.export.handout import find_browser

ROOT = Path(__file__).parent.parent
IMAGES = ROOT / "docs/images"
PROGRAM = re.findall(r"(?s)```wpp\n(.*?)```", (ROOT / "README.md").read_text())[0]


def pictures() -> None:
    workspace = Workspace()
    workspace.run(Source(PROGRAM))
    (IMAGES / "heap.svg").write_bytes(draw(views.heap(workspace.state)).file("heap.svg"))
    workspace.run(
        Source(
            "type Option = Sum(none -> Tuple() | some -> int); Option a := some.1; b := a;"
            "type E = Sum(num -> int | var -> int | neg -> E | add -> Tuple(E, E));"
            "E e := num.1; p := new 2"
        )
    )
    for name, view, text in (
        ("derivation", views.derivation, "case a {some.n -> n + *p | none._ -> 0}"),
        (
            "cases",
            views.cases,
            "case e {add.tuple(num.0, x) -> x | add.tuple(x, num.0) -> x | neg.neg.x -> x"
            " | _ -> e}",
        ),
    ):
        shape = view(Job(workspace.state, Source(text))).shape
        assert shape is not None
        (IMAGES / f"{name}.svg").write_bytes(draw(shape).file(f"{name}.svg"))


def screenshots() -> None:
    source = Source(PROGRAM, "tree.wpp")
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        saved = Path(folder, "page.html")
        saved.write_text(page(Job(State.empty(), source), unchecked=False), encoding="utf-8")
        browser = playwright.chromium.launch(executable_path=find_browser())
        tab = browser.new_page(viewport={"width": 1280, "height": 720})
        tab.goto(saved.as_uri())
        tab.get_by_label("Run until").fill("C-Store")
        for _ in range(5):
            tab.get_by_role("button", name="Go").click()
        tab.screenshot(path=IMAGES / "explorer.png")
        tab.goto((ROOT / "wpp_kernel/editor/logo-svg.svg").as_uri())
        for size in (32, 64):
            tab.set_viewport_size({"width": size, "height": size})
            logo = ROOT / f"wpp_kernel/editor/logo-{size}x{size}.png"
            tab.screenshot(path=logo, omit_background=True)


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    pictures()
    screenshots()
