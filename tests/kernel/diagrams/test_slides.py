"""Derivations that are folded or cut for slides, and tables that are saved."""

import re
import subprocess
from xml.etree import ElementTree

import pytest
from PIL import Image, ImageChops
from pypdf import PdfReader

from support.cases import ROOT, wpp
from support.geometry import faults, marks, picture_of, shape_of
from support.structures import building
from support.tools import need
from wpp.common.shapes.derivation import Claim, Derivation
from wpp.generating.programs import program
from wpp.syntax.printer import show
from wpp_kernel.diagrams.canvas import Text
from wpp_kernel.diagrams.drawing import draw
from wpp_kernel.diagrams.proofs.folding import FoldedProof

WIDE = "x := 1; tuple(" + ", ".join(f"tuple(x, {'1' * 40}{n})" for n in range(39)) + ")"
SOURCES = {
    **{path.name: path.read_text("utf-8") for path in (ROOT / "tests/gallery").glob("deriv*")},
    **{f"{seed}.wpp": show(program(seed)) for seed in range(4)},
    "where.bolek": "x * y + x where x = 3 + y where y = 4",
    "tree.wpp": building("tree-rotated", 0),
    "wide.wpp": WIDE,
}
NAME = re.compile(r"(?<!\w)[^\WD][₀-₉]+|Γ(?!\w)")


@pytest.mark.parametrize("name", sorted(SOURCES))
def test_slides_fit_are_large_enough_define_their_names_and_leave_out_no_step(name):
    derivation = shape_of("derivation", SOURCES[name], name)
    slides = draw(derivation, {"--all": ""}).slides()
    for slide in slides:
        paper, texts = slide.canvas.bounds(), marks(slide, Text)
        assert paper == (0, 0, 960, 540)
        assert min(text.size for text in texts) * 1280 / 960 >= 14
        assert all(r.left >= 0 and r.right <= 960 and 0 <= r.top < 526 for r, *_ in texts)
        assert faults(slide) == {}
        for used in set(NAME.findall(slide.text)):
            assert re.search(rf"(?m)(^|  ){used} = ", slide.text), used
    whole = "\n".join(slide.text for slide in slides)
    assert "Not shown" not in whole
    assert all(f"{part} =" in whole for part in re.findall("D[₀-₉]+", whole))
    proof = FoldedProof(derivation, every_step=True, most=2_000)
    assert [step.text for step in proof.root.walk() if step.text not in whole] == []


def test_a_definition_on_a_slide_means_what_it_means_in_the_whole_picture():
    derivation = shape_of("derivation", SOURCES["derivation-avl.wpp"])
    meanings = dict(line.split(" = ", 1) for line in FoldedProof(derivation).legend)

    def expanded(text):
        return NAME.sub(lambda name: expanded(meanings[name[0]]), " ".join(text.split()))

    slides = draw(derivation).slides()
    assert len(slides) > 1
    for slide in slides:
        legend = slide.text.replace("\n    ", " ").rpartition("\n\n")[2]
        definitions = re.findall(r"(?m)(?:^|  )([ce][₀-₉]+) = (.*?)(?=  |$)", legend)
        assert definitions
        assert all(expanded(name) == expanded(meaning) for name, meaning in definitions)


def test_slides_are_the_pages_of_one_pdf_or_numbered_files(tmp_path):
    source = ROOT / "tests/gallery/derivation-avl.wpp"
    status, out, _ = wpp("draw", "derivation", source, "--slides", "-o", tmp_path / "a.pdf")
    pages = PdfReader(tmp_path / "a.pdf").pages
    assert (status, out) == (0, f"Saved {len(pages)} slides as {tmp_path / 'a.pdf'}\n")
    assert {tuple(page.mediabox) for page in pages} == {(0, 0, 960, 540)}
    assert f"Slide 2 of {len(pages)}" in pages[1].extract_text()
    for ending in ("svg", "png", "dot", "tex"):
        wpp("draw", "derivation", source, "--slides", "-o", tmp_path / f"a.{ending}")
        names = sorted(path.name for path in tmp_path.glob(f"*.{ending}"))
        assert names == [f"a-{number}.{ending}" for number in range(1, len(pages) + 1)]
    assert Image.open(tmp_path / "a-1.png").size == (2560, 1440)
    assert wpp("draw", "heap", source, "--slides", "-o", tmp_path / "b.pdf")[0] == 2


def test_a_long_line_ends_inside_the_png(tmp_path):
    (tmp_path / "a.bolek").write_text(
        "(a * b + c * (a - b) where a = b * b + 10 where b = c + 7 * (c - 1) where c = 100 / 7 % 5)"
        " + (x * x * x where x = 1 + 2 + 3 + 4)"
    )
    wpp("draw", "derivation", tmp_path / "a.bolek", "--slides", "-o", tmp_path / "a.png")
    ink = ImageChops.invert(Image.open(tmp_path / "a-1.png").convert("RGB"))
    assert ink.getbbox()[2] < ink.width - 10


@pytest.mark.parametrize("depth", range(4))
def test_depth_folds_exactly_what_is_higher(depth):
    text = picture_of("derivation", "- - - - -1", options={"--depth": str(depth)}).text
    assert len(re.findall("⊢", text)) == depth + 1
    assert text.count("┄ ") == 1
    assert f"Folded at depth {depth}." in text


def test_depth_marks_a_failure_that_it_folds(wpp_only):
    reply = wpp_only.run("%typeof --depth 1 1 + (2 * -tuple())")
    assert reply.error == "type-mismatch"
    assert "✗ In the folded part: expected int" in reply.text


@pytest.mark.parametrize(
    "cell",
    [
        "%typeof {} 1 + 2 * 3",
        "%%typeof {}\nx := 1 + 2",
        "%%derive {}\n-1 : int by T-Neg\n  1 : int by T-Int",
        "%%bolek --derivation {}\n1 + 2 * 3",
        "%%zolw --derivation {}\nprint 1 + 2",
        "%%uwu --derivation {}\n1 + 2 * 3",
        "%%eml --derivation {}\nval x = 1 + 2",
    ],
)
def test_every_derivation_takes_depth_and_slides(cell, wpp_only):
    assert "Folded at depth 0" in wpp_only.ok(cell.format("--depth 0")).text
    reply = wpp_only.ok(cell.format("--slides --save deck.pdf"))
    assert f"Saved 1 slide as {wpp_only.folder / 'deck.pdf'}" in reply.text
    for options in ("--slides", "--depth deep", "--depth -1"):
        assert wpp_only.run(cell.format(options)).error == "usage"


TABLES = {
    "%%trace --types {}\np := new 1; *p = *p + 2": "C-Store",
    "%trace {} 1 + 2": "E-Plus",
    "%%reduce {}\n1 + 2\n|-> 3 by E-Plus": "right",
    "%%uwu --steps {}\ndef id(x) do x end\nid(1)": "generalise",
    "%%eml --steps {}\nsignature S = sig type t val x : t axiom true end": "realisation",
}


@pytest.mark.parametrize("cell", TABLES)
def test_a_table_of_steps_is_saved(cell, wpp_only):
    for ending in ("svg", "png", "pdf", "dot", "tex"):
        reply = wpp_only.ok(cell.format(f"--save steps.{ending}"))
        assert f"Saved the table as {wpp_only.folder / f'steps.{ending}'}" in reply.text
    assert TABLES[cell] in "".join(
        ElementTree.parse(wpp_only.folder / "steps.svg").getroot().itertext()
    )
    assert TABLES[cell].replace("-", "-{}") in (wpp_only.folder / "steps.tex").read_text()


def test_a_trace_that_gets_stuck_is_saved_too(wpp_only):
    assert wpp_only.run("%trace --unchecked --save stuck.svg 1 + 2 + tuple()").error == "stuck"
    assert "No rule fits" in (wpp_only.folder / "stuck.svg").read_text()


def test_a_plain_heap_has_no_marks_of_the_last_run(wpp_only):
    wpp_only.ok("p := new 1")
    assert "•" in wpp_only.ok("%heap").data("image/svg+xml")[0]
    reply = wpp_only.ok("%heap --plain")
    assert "•" not in reply.data("image/svg+xml")[0]
    assert reply.text == "globals\n  p : Ptr(int) = @1\nheap\n  @1 = 1"


def test_with_all_a_zolw_derivation_threads_the_cells_and_the_objects():
    source = "var o = new; o.next = o; var n = 1; n = 2"
    text = picture_of("derivation", source, "a.zolw", ["--all"]).text
    for line in (
        "Γ, η, Θ ⊢ new → obj(1), η, Θ₁",
        "Γ₁, η₁, Θ₁ ⊢ o.next = o ⇒ Γ₁, η₁, Θ₂",
        "η₃ = {cell(1) ↦ obj(1), cell(2) ↦ 2}",
        "Θ₂ = {obj(1) ↦ {next = obj(1)}}",
    ):
        assert line in text
    many = "; ".join(f"var v{n} = {n}" for n in range(9))
    assert "η₉ = η₈[cell(9) := 8]" in picture_of("derivation", many, "a.zolw", ["--all"]).text


def pages_of(tex, folder):
    (folder / "a.tex").write_bytes(tex)
    command = [need("pdflatex"), "-halt-on-error", "a.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    assert done.returncode == 0 and b"Overfull" not in done.stdout, done.stdout[-600:]
    return len(PdfReader(folder / "a.pdf").pages)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["derivation-avl.wpp", "derivation-factorial.zolw", "wide.wpp"])
def test_pdflatex_sets_each_slide_on_one_page(name, tmp_path):
    for slide in picture_of("derivation", SOURCES[name], name, ["--all"]).slides():
        assert pages_of(slide.file("a.tex"), tmp_path) == 1


@pytest.mark.slow
def test_pdflatex_sets_the_tables(wpp_only, tmp_path):
    for cell in (*TABLES, "%%trace {}\nn := 30; while n do n = n - 1"):
        wpp_only.ok(cell.format("--save steps.tex"))
        assert pages_of((wpp_only.folder / "steps.tex").read_bytes(), tmp_path) >= 1


def test_what_is_too_long_for_a_slide_is_named_and_then_cut():
    words = "word " * 2_000
    (slide,) = draw(Derivation(Claim(words[:200]), "R", finished=True)).slides()
    assert "J₁ = word word" in slide.text and "…" not in slide.text
    premises = [Derivation(Claim(f"{n} {words}"), finished=True) for n in range(9)]
    for slide in draw(Derivation(Claim("all"), "R", premises, finished=True)).slides():
        assert all(rect.right <= 960 and rect.bottom <= 540 for rect, *_ in marks(slide, Text))
        assert min(text.size for text in marks(slide, Text)) * 1280 / 960 >= 14
