"""Pictures of derivations and of rule sheets."""

from collections.abc import Sequence

from wpp.common.shapes.derivation import Derivation, Section
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.picture import Picture
from wpp_kernel.diagrams.proofs import tex
from wpp_kernel.diagrams.proofs.folding import FoldedProof
from wpp_kernel.diagrams.proofs.layout import Part, lay_out
from wpp_kernel.diagrams.proofs.page import Page

_NAME_COLUMNS = 6


def draw_derivation(derivation: Derivation, columns: int = style.COLUMNS) -> Picture:
    proof, page = FoldedProof(derivation), Page()
    parts = lay_out(proof.root, proof.text, columns - _NAME_COLUMNS)
    for row in _rows(parts, columns):
        page.trees(row)
        for reason in _failures(row):
            page.note(reason, style.RED)
        page.space()
    for note in proof.notes:
        page.note(note)
    notes = [*_failures(parts), *proof.notes]
    return Picture(page.canvas.graph, page.text, lambda: tex.document([("", parts, notes)]))


def draw_rules(sections: Sequence[Section]) -> Picture:
    page, written = Page(), []
    for section in sections:
        proofs = [FoldedProof(rule) for rule in section.rules]
        parts = [lay_out(each.root, each.text, style.COLUMNS)[0] for each in proofs]
        page.note(section.title, style.ACCENT, 1.25 * style.SIZE)
        page.note(section.note, style.MUTED)
        for row in _rows(parts, style.COLUMNS):
            page.space()
            page.trees(row)
        page.space()
        page.space()
        written.append((section.title, parts, [section.note]))
    return Picture(page.canvas.graph, page.text, lambda: tex.document(written))


def _rows(parts: list[Part], columns: int) -> list[list[Part]]:
    """Small trees share a row."""
    rows: list[list[Part]] = []
    used = columns
    for part in parts:
        width = part.root.width + (_NAME_COLUMNS if part.name else 0)
        if used + width > columns:
            rows.append([])
            used = 0
        rows[-1].append(part)
        used += width + 4
    return rows


def _failures(parts: list[Part]) -> list[str]:
    steps = [step.inference for part in parts for _, _, step in part.root.walk()]
    return [f"✗ {step.failure.replace('`', '')}" for step in steps if step.failure]
