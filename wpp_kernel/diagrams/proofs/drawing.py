"""Pictures of derivations and of rule sheets."""

from collections.abc import Sequence
from functools import partial

from wpp.common import limits
from wpp.common.shapes.derivation import Derivation, Section
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.picture import Picture
from wpp_kernel.diagrams.proofs import tex
from wpp_kernel.diagrams.proofs.folding import FoldedProof
from wpp_kernel.diagrams.proofs.layout import lay_out
from wpp_kernel.diagrams.proofs.page import NAME_COLUMNS, Page, failures, rows
from wpp_kernel.diagrams.proofs.slides import cut_into_slides


def draw_derivation(
    derivation: Derivation, *, every_step: bool = False, depth: int | None = None
) -> Picture:
    folded = partial(FoldedProof, derivation, every_step=every_step, depth=depth)
    proof, page = folded(), Page()
    parts = lay_out(proof.root, style.COLUMNS - NAME_COLUMNS)
    page.parts(parts)
    page.legend(proof.legend)
    for note in proof.notes:
        page.note(note, style.MUTED)
    notes = [*failures(parts), *proof.legend, *proof.notes]
    return Picture(
        page.canvas,
        page.text,
        lambda: tex.document([("", parts, notes)]),
        lambda: cut_into_slides(folded(most=limits.SLIDES_NODES)),
    )


def draw_rules(sections: Sequence[Section]) -> Picture:
    page, written = Page(), []
    for section in sections:
        proofs = [FoldedProof(rule) for rule in section.rules]
        parts = [lay_out(each.root, style.COLUMNS, split=False)[0] for each in proofs]
        page.note(section.title, style.ACCENT, 1.25 * style.SIZE)
        page.note(section.note, style.MUTED)
        for row in rows(parts, style.COLUMNS):
            page.space()
            page.trees(row)
        page.space()
        page.space()
        written.append((section.title, parts, [section.note]))
    return Picture(page.canvas, page.text, lambda: tex.document(written))
