"""Pictures of derivations and of rule sheets."""

from collections.abc import Sequence
from math import ceil

from wpp.common.shapes.derivation import Derivation, Section
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.picture import Picture
from wpp_kernel.diagrams.proofs import tex
from wpp_kernel.diagrams.proofs.folding import FoldedProof
from wpp_kernel.diagrams.proofs.layout import Part, lay_out
from wpp_kernel.diagrams.proofs.page import Page

_NAME_COLUMNS = 6
_SHORT_LEGEND = 12


def draw_derivation(
    derivation: Derivation, columns: int = style.COLUMNS, *, every_step: bool = False
) -> Picture:
    proof, page = FoldedProof(derivation, every_step=every_step), Page(columns)
    parts = lay_out(proof.root, columns - _NAME_COLUMNS)
    for row in _rows(parts, columns, alone=True):
        page.trees(row)
        for reason in _failures(row):
            page.note(reason, style.RED)
        page.space()
    for definition in _packed(proof.legend, columns):
        page.note(definition)
    for note in proof.notes:
        page.note(note, style.MUTED)
    notes = [*_failures(parts), *proof.legend, *proof.notes]
    return Picture(page.canvas, page.text, lambda: tex.document([("", parts, notes)]))


def _packed(definitions: list[str], columns: int) -> list[str]:
    """In a long legend, short definitions share a line."""
    if len(definitions) <= _SHORT_LEGEND:
        return definitions
    lines, tab = definitions[:1], columns // 3
    for definition in definitions[1:]:
        start = ceil((len(lines[-1]) + 4) / tab) * tab
        if start + len(definition) <= columns and definition[0] == lines[-1][0]:
            lines[-1] = lines[-1].ljust(start) + definition
        else:
            lines.append(definition)
    return lines


def draw_rules(sections: Sequence[Section]) -> Picture:
    page, written = Page(), []
    for section in sections:
        proofs = [FoldedProof(rule) for rule in section.rules]
        parts = [lay_out(each.root, style.COLUMNS, split=False)[0] for each in proofs]
        page.note(section.title, style.ACCENT, 1.25 * style.SIZE)
        page.note(section.note, style.MUTED)
        for row in _rows(parts, style.COLUMNS):
            page.space()
            page.trees(row)
        page.space()
        page.space()
        written.append((section.title, parts, [section.note]))
    return Picture(page.canvas, page.text, lambda: tex.document(written))


def _rows(parts: list[Part], columns: int, *, alone: bool = False) -> list[list[Part]]:
    """Small trees share a row, but the main one may stand `alone`."""
    rows: list[list[Part]] = []
    used = columns
    for part in parts:
        width = part.root.width + (_NAME_COLUMNS if part.name else 0)
        if used + width > columns:
            rows.append([])
            used = 0
        rows[-1].append(part)
        used += width + 4 + columns * (alone and not part.name)
    return rows


def _failures(parts: list[Part]) -> list[str]:
    steps = [step.inference for part in parts for _, _, step in part.root.walk()]
    return [f"✗ {step.failure.replace('`', '')}" for step in steps if step.failure]
