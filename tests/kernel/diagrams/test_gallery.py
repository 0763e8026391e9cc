"""Programs of the kind that a course draws. Each picture must read on a 1280 x 720 slide.

A file's name starts with the kind of picture, and `# crossings: N` allows N crossings of arrows.
"""

import re

import pytest

from support.browser import Lab, chromium
from support.cases import ROOT
from support.geometry import faults, marks, picture_of
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import Text

GALLERY = sorted((ROOT / "tests/gallery").iterdir())


def drawn(path):
    return picture_of(path.name.split("-")[0], path.read_text("utf-8"), path.name)


@pytest.mark.parametrize("path", GALLERY, ids=lambda path: path.name)
def test_it_fits_a_slide(path):
    picture, is_proof = drawn(path), path.name.startswith("derivation")
    found, bounds = faults(picture), picture.canvas.bounds()
    allowed = re.search(r"# crossings: (\d+)", path.read_text("utf-8"))
    assert found.pop("crossings", 0) <= int(allowed[1] if allowed else 0)
    assert found == {}
    scale = 1280 / bounds.width if is_proof else min(1280 / bounds.width, 720 / bounds.height)
    assert style.SIZE * scale >= 12
    cuts = [text.text for text in marks(picture, Text) if "…" in text.text]
    assert len(cuts) <= is_proof  # for the unused part of its context


@pytest.mark.slow
def test_a_browser_sets_each_text_where_the_layout_put_it():
    with chromium() as browser:
        page = browser.new_page()
        for path in GALLERY:
            picture = drawn(path)
            page.set_content(picture.svg())
            boxes = page.evaluate(
                "[...document.querySelectorAll('text')].map(t => t.getBBox())"
                ".map(box => [box.x, box.width])"
            )
            for text, (left, width) in zip(marks(picture, Text), boxes, strict=True):
                assert abs(left - text.rect.left) < 2 and width < text.rect.width * 1.02 + 2, text


@pytest.mark.slow
def test_in_jupyterlab_a_picture_fits_the_width_and_follows_the_theme(tmp_path):
    corner = """async (shot) => {
      const image = await createImageBitmap(new Blob([new Uint8Array(shot)]));
      const pen = new OffscreenCanvas(9, 9).getContext("2d");
      pen.drawImage(image, 0, 0);
      return pen.getImageData(4, 4, 1, 1).data[0];
    }"""
    wide = (ROOT / "tests/gallery/cases-simplifier.wpp").read_text()
    lab = Lab(tmp_path)
    try:
        with chromium() as browser:
            page = browser.new_page(viewport={"width": 1280, "height": 720})
            lab.write("a.ipynb", "wpp", [f"%%cases --save saved.svg\n{wide}"])
            lab.open(page, "a.ipynb")
            lab.command(page, "notebook:run-all-cells")
            image, output = page.locator(".jp-RenderedSVG img"), page.locator(".jp-RenderedSVG")
            assert page.evaluate(corner, list(image.screenshot())) == 255
            assert output.evaluate("e => e.scrollWidth <= e.clientWidth")
            lab.command(page, "apputils:change-theme", {"theme": "JupyterLab Dark"})
            page.wait_for_selector("body[data-jp-theme-light=false]", state="attached")
            page.wait_for_selector("#jupyterlab-splash", state="detached")
            assert page.evaluate(corner, list(image.screenshot())) < 40
            assert "prefers-color-scheme" not in (lab.folder / "saved.svg").read_text()
    finally:
        lab.close()


# Of each piece of text in a report: its contrast with all the backgrounds behind it.
CONTRASTS = """(all) => all.flatMap((one) => [one, ...one.querySelectorAll("span")]).map((e) => {
  const pen = new OffscreenCanvas(1, 1).getContext("2d"), behind = [];
  for (let at = e; at; at = at.parentElement) behind.unshift(getComputedStyle(at).backgroundColor);
  function luminance(colours) {
    for (pen.fillStyle of colours) pen.fillRect(0, 0, 1, 1);
    const [r, g, b] = [...pen.getImageData(0, 0, 1, 1).data].map((v) => v / 255)
      .map((v) => (v <= 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4));
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  }
  const [paper, ink] = [luminance(behind), luminance([getComputedStyle(e).color])];
  return Math.max(paper / ink, ink / paper);
})"""


@pytest.mark.slow
def test_errors_warnings_and_notes_can_be_read_in_both_themes(tmp_path):
    cells = ["type T = int; T x := 1", "type T = Tuple(); if 1 then skip else skip"]
    lab = Lab(tmp_path)
    try:
        with chromium() as browser:
            page = browser.new_page(viewport={"width": 1280, "height": 2000})
            lab.write("a.ipynb", "wpp", [*cells, "vars(y := 1) in vars(y := 2) in skip"])
            lab.open(page, "a.ipynb")
            lab.command(page, "notebook:run-all-cells")
            for word in ("note[", "warning[", "error["):
                page.get_by_text(word).wait_for()
            reports = page.locator('[data-mime-type="application/vnd.jupyter.stderr"] pre')
            assert min(reports.evaluate_all(CONTRASTS)) >= 4.5
            lab.command(page, "apputils:change-theme", {"theme": "JupyterLab Dark"})
            page.wait_for_selector("body[data-jp-theme-light=false]", state="attached")
            page.wait_for_selector("#jupyterlab-splash", state="detached")
            assert min(reports.evaluate_all(CONTRASTS)) >= 4.5
    finally:
        lab.close()
