"""A derivation cut into 16:9 slides. Each has the definitions of the names that it uses."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from wpp.common.errors.layout import columns
from wpp.common.errors.wording import count
from wpp.common.text.naming import numbered
from wpp.common.text.printing import cut
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import COLUMN, LINE, Box, Canvas, Point, Rect, Rule, Text
from wpp_kernel.diagrams.picture import Picture
from wpp_kernel.diagrams.proofs import tex
from wpp_kernel.diagrams.proofs.folding import FoldedProof
from wpp_kernel.diagrams.proofs.layout import Part, lay_out
from wpp_kernel.diagrams.proofs.page import NAME_COLUMNS, Page, failures, rows

_PAPER = Rect(0, 0, 960, 540)  # in points, which is 1280 x 720 pixels
_MARGIN = 12
_LEAST_SCALE = 1.06  # text is then just over 14 px
# Graphviz sets a character in whole pixels. At other scales it rounds up, and long lines overflow.
_SCALES = (_LEAST_SCALE, *(pixels * 0.75 / COLUMN for pixels in range(9, 14)))
_ROOM = (_PAPER.width - 2 * _MARGIN) / _LEAST_SCALE, (_PAPER.height - 2 * _MARGIN) / _LEAST_SCALE
_COLUMNS = int(_ROOM[0] / COLUMN) - 1
_TREE_COLUMNS = _COLUMNS - NAME_COLUMNS - 2
_LEVELS = 20, 14, 10, 7, 4  # a part is made lower until its definitions fit below it
_FOOTER_LINES = 2
_WORD = re.compile(r"\w+")


class _Slide(NamedTuple):
    parts: list[Part]
    legend: list[str]
    notes: Sequence[str]

    def page(self) -> Page:
        page = Page(_COLUMNS, small=style.SIZE)
        page.parts(self.parts)
        page.legend(self.legend, short=0)
        for note in self.notes:
            page.note(note, style.MUTED)
        return page

    @property
    def fits(self) -> bool:
        return self.page().height + _FOOTER_LINES * LINE <= _ROOM[1]


def cut_into_slides(proof: FoldedProof) -> list[Picture]:
    meanings = dict(definition.split(" = ", 1) for definition in proof.legend)
    _name_long_judgements(proof, meanings)

    def slide(parts: list[Part]) -> _Slide:
        return _Slide(parts, _legend(parts, meanings), [] if parts[0].name else proof.notes)

    for levels in _LEVELS:
        parts = lay_out(proof.root, _TREE_COLUMNS, levels=levels)
        if all(slide([part]).fits for part in parts):
            break
    slides = [slide(parts[:1])]
    for part in parts[1:]:
        if (fuller := slide([*slides[-1].parts, part])).fits:
            slides[-1] = fuller
        else:
            slides.append(slide([part]))
    return _pictures([_shortened(each) for each in slides])


def _name_long_judgements(proof: FoldedProof, meanings: dict[str, str]) -> None:
    """A definition can wrap, and a line of a tree cannot."""
    long = (
        step
        for step in proof.root.walk()
        if columns(f"{step.text} {step.rule} {step.mark} {step.left_out} ✗") > _TREE_COLUMNS
    )
    for number, step in enumerate(long, 1):
        name = numbered("J", number)
        meanings[name], step.text = step.text, name


def _legend(parts: Sequence[Part], meanings: dict[str, str]) -> list[str]:
    """A name that only one other definition uses is written out there, which saves a line."""

    def names(text: str) -> list[str]:
        return [word for word in _WORD.findall(text) if word in meanings]

    shown = {name for part in parts for *_, step in part.root.walk() for name in names(step.text)}
    uses, todo = Counter[str](), list(shown)
    while todo:
        for name in names(meanings[todo.pop()]):
            uses[name] += 1
            if uses[name] == 1 and name not in shown:
                todo.append(name)
    kept = shown | {name for name in uses if uses[name] > 1 or meanings[name][0] in "∅…"}

    def written(word: re.Match[str]) -> str:
        is_inside = word[0] in uses and word[0] not in kept
        return _WORD.sub(written, meanings[word[0]]) if is_inside else word[0]

    return [f"{name} = {_WORD.sub(written, meanings[name])}" for name in meanings if name in kept]


def _shortened(slide: _Slide) -> _Slide:
    """The last resort is to cut the longest definitions, and then to leave some out."""
    whole, longest = slide.legend, max(map(len, slide.legend), default=0)
    while not slide.fits and longest > _COLUMNS // 3:
        longest = longest * 9 // 10
        slide = slide._replace(legend=[cut(definition, longest) for definition in whole])
    notes = slide.notes
    while not slide.fits and slide.legend:
        legend = slide.legend[:-1]
        left_out = f"Not shown: {count(len(whole) - len(legend), 'definition')}."
        slide = slide._replace(legend=legend, notes=[*notes, left_out])
    return slide


def _pictures(slides: Sequence[_Slide]) -> list[Picture]:
    """All have text of one size, which is as large as the fullest of them allows."""
    places = {part.name: n for n, slide in enumerate(slides, 1) for part in slide.parts}
    if len(slides) > 1:
        footed = [(slide, _footer(slide, n, places)) for n, slide in enumerate(slides, 1)]
        slides = [slide._replace(notes=[*slide.notes, footer]) for slide, footer in footed]
    pages = [slide.page() for slide in slides]
    inked = [page.canvas.bounds(margin=0) for page in pages]
    across = (_PAPER.width - 2 * _MARGIN) / max(rect.width for rect in inked)
    down = (_PAPER.height - 2 * _MARGIN) / max(rect.height for rect in inked)
    most = min(across, down)
    scale = max((scale for scale in _SCALES if scale <= most), default=most)
    return [
        Picture(_centred(page.canvas, rect, scale), page.text, partial(_tex, slide))
        for slide, page, rect in zip(slides, pages, inked, strict=True)
    ]


def _footer(slide: _Slide, number: int, places: dict[str, int]) -> str:
    elsewhere: dict[int, dict[str, None]] = {}
    for *_, step in (step for part in slide.parts for step in part.root.walk()):
        if step.refers and places[step.text] != number:
            elsewhere.setdefault(places[step.text], {})[step.text] = None
    ways = (f" {', '.join(names)}: slide {place}." for place, names in sorted(elsewhere.items()))
    footer = f"Slide {number} of {max(places.values())}.{''.join(ways)}"
    return cut(footer, _FOOTER_LINES * (_COLUMNS - 12))


def _tex(slide: _Slide) -> str:
    notes = [*failures(slide.parts), ";  ".join(slide.legend), *slide.notes]
    return tex.slide(rows(slide.parts, _COLUMNS, alone=True), notes)


def _centred(drawn: Canvas, inked: Rect, scale: float) -> Canvas:
    def point(x: float, y: float) -> Point:
        return _PAPER.x + (x - inked.x) * scale, _PAPER.y + (y - inked.y) * scale

    def rect(old: Rect) -> Rect:
        return Rect(*point(old.left, old.top), old.width * scale, old.height * scale)

    canvas = Canvas(_PAPER)
    for mark in drawn.marks:
        match mark:
            case Text():
                canvas.add(mark._replace(rect=rect(mark.rect), size=round(mark.size * scale, 2)))
            case Box():
                canvas.add(mark._replace(rect=rect(mark.rect)))
            case Rule():
                canvas.add(mark._replace(start=point(*mark.start), end=point(*mark.end)))
    return canvas
