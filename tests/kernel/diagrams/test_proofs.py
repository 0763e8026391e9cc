"""Names lose nothing, routine proofs fold, and what wraps or is tall still reads as one proof."""

import re
import subprocess

import pytest

from support.cases import ROOT, wpp
from support.geometry import faults, picture_of, shape_of
from support.tools import need
from wpp.common.shapes.derivation import SAME_CONTEXT, Claim, Derivation
from wpp.generating.programs import program
from wpp.rules.sheet import sheet
from wpp.syntax.printer import show
from wpp_kernel.diagrams.drawing import draw
from wpp_kernel.diagrams.proofs.folding import FoldedProof

SOURCES = {f"{seed}.wpp": show(program(seed)) for seed in range(12)} | {
    path.name: path.read_text("utf-8") for path in sorted((ROOT / "tests/gallery").iterdir())
}


@pytest.mark.parametrize("name", SOURCES)
def test_with_its_names_written_out_each_line_is_the_whole_judgement(name):
    derivation = shape_of("derivation", SOURCES[name], name)
    proof = FoldedProof(derivation)
    meanings = dict(line.split(" = ", 1) for line in proof.legend if not line.startswith("Γ"))

    def expanded(text):
        return re.sub(
            r"\w[₀-₉]+", lambda m: expanded(meanings[m[0]]) if m[0] in meanings else m[0], text
        )

    for step in proof.root.walk():
        context, _, text = step.text.rpartition(" ⊢ ")
        if "…" not in (whole := expanded(text)) and len(whole) < 2000:
            assert whole == step.statement.text.replace(SAME_CONTEXT, context)
        else:
            assert len(SOURCES[name]) > 1500 or "more premises" in whole
    assert faults(draw(derivation)) == {}


def test_the_field_that_is_read_is_shown():
    text = picture_of("derivation", SOURCES["derivation-index.wpp"]).text
    for line in (
        "m : Tuple(τ₁, τ₁, τ₁)",
        "m[1] : Tuple(int, int, int)",
        "τ₁ = Tuple(int, int, int)",
    ):
        assert line in text


def test_a_name_that_the_program_has_is_not_given():
    text = picture_of("derivation", f"e₁ := 1; y := e₁ + ({' + '.join(['e₁'] * 20)})").text
    assert re.search("(?m)(^|  )e₂ = ", text)
    assert not re.search("(?m)(^|  )e₁ = ", text)


def test_routine_side_proofs_fold_unless_all_are_asked_for(tmp_path):
    source = "Sum(l -> int | r -> int) s := l.1"
    plain, whole = (picture_of("derivation", source, options=o).text for o in ((), ["--all"]))
    assert "Sum(l -> int) ⪯ Sum(l -> int | r -> int)" in plain
    assert not re.search("S-Sum|W-Sum", plain)
    assert {"S-Sum", "W-Sum", "S-Refl"} <= set(whole.split())
    assert (
        "S-Ptr"
        in picture_of("derivation", "p := new l.1; Ptr(Sum(l -> int | r -> int)) q := p").text
    )
    (tmp_path / "a.wpp").write_text(source)
    assert wpp("draw", "derivation", "--all", tmp_path / "a.wpp", "-o", tmp_path / "a.svg")[0] == 0
    assert "S-Sum" in (tmp_path / "a.svg").read_text()
    assert wpp("draw", "heap", "--all", tmp_path / "a.wpp", "-o", tmp_path / "a.svg")[0] == 2


def test_premises_that_wrap_stand_in_a_tray_on_their_bar():
    lines = picture_of("derivation", f"tuple({', '.join(['1'] * 12)})").text.splitlines()
    bar = next(number for number, line in enumerate(lines) if line.endswith("┘ T-Tuple"))
    assert all(line[0] == line[-1] == "│" for line in lines[:bar])
    assert sum(line.count("Γ ⊢ 1 : int") for line in lines[:bar]) == 12


def every_symbol_of_the_languages():
    files = [p for p in (ROOT / "interpreter/wpp").rglob("*") if p.suffix in (".py", ".toml")]
    symbols = sorted({c for path in files for c in path.read_text("utf-8") if not c.isascii()})
    return draw(Derivation(Claim(f"{''.join(symbols)} xₖ⁴ₙ′′"), "R", finished=True))


def test_tex_has_a_form_for_every_symbol_of_the_languages():
    tex = every_symbol_of_the_languages().tex()
    assert r"\vdash" in tex and "U+" not in tex


TEX = {
    "symbols": every_symbol_of_the_languages,
    "tall": lambda: picture_of("derivation", "-" * 100 + "1"),
    "wrapped": lambda: picture_of("derivation", f"żółw_ж := tuple({', '.join(['1'] * 24)})"),
    **{
        name: lambda n=name: picture_of("derivation", SOURCES[n], n)
        for name in SOURCES
        if "deriv" in name
    },
    **{name: lambda n=name: draw(sheet(n)) for name in ("wpp", "bolek", "zolw", "uwu", "eml")},
}


@pytest.mark.slow
@pytest.mark.parametrize("name", TEX)
def test_pdflatex_sets_it_within_the_page(name, tmp_path):
    need("pdflatex")
    (tmp_path / "a.tex").write_bytes(tex := TEX[name]().file("a.tex"))
    command = ["pdflatex", "-halt-on-error", "-draftmode", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0
    assert b"Overfull" not in done.stdout
    assert re.findall(rb"U\+\w+", tex) == [b"U+0436"] * tex.count(b"U+0436")
