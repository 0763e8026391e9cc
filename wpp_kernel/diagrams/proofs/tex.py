"""Derivations as a LaTeX document for the `bussproofs` package."""

import re
import unicodedata
from collections.abc import Generator, Iterator, Sequence
from itertools import groupby

from wpp_kernel.diagrams.proofs.layout import Part, Placed

_PAGE = r"""\documentclass{article}
\usepackage[a4paper,landscape,margin=12mm]{geometry}"""
_SLIDE = r"""\documentclass[12pt]{article}
\usepackage[paperwidth=960bp,paperheight=540bp,margin=10bp]{geometry}"""
_PREAMBLE = r"""\usepackage[T1]{fontenc}
\usepackage{amssymb,bussproofs,color,graphicx}
\pagestyle{empty}
\setlength{\parindent}{0pt}
% A proof that is wider than the page is shrunk to fit.
\newsavebox{\proofbox}
\newenvironment{fitted}{\begin{lrbox}{\proofbox}}{\end{lrbox}\begin{center}%
  \ifdim\wd\proofbox>\linewidth\resizebox{\linewidth}{!}{\usebox{\proofbox}}%
  \else\usebox{\proofbox}\fi\end{center}}
\begin{document}
\small\frenchspacing"""

_INFERENCES = ("Unary", "Binary", "Trinary", "Quaternary", "Quinary")
_MATH = {
    "⊢": r"\vdash",
    "⪯": r"\preceq",
    "↦": r"\mapsto",
    "→": r"\rightarrow",
    "←": r"\leftarrow",
    "⇒": r"\Rightarrow",
    "≻": r"\succ",
    "∅": r"\emptyset",
    "≠": r"\neq",
    "≤": r"\leq",
    "≥": r"\geq",
    "×": r"\times",
    "÷": r"\div",
    "·": r"\cdot",
    "□": r"\square",
    "′": r"{}^{\prime}",
    "…": r"\ldots",
    "⋮": r"\vdots",
    "†": r"\dagger",
    "✓": r"\checkmark",
    "✗": r"\times",
    "⟨": r"\langle",
    "⟩": r"\rangle",
    "⟦": r"[\![",
    "⟧": r"]\!]",
    "∀": r"\forall",
    "⊕": r"\oplus",
    "λ": r"\lambda",
    "Λ": r"\Lambda",
}
_GREEK = "αβγδεζηθικμνξπρστυφχψωΓΔΘΞΠΣΦΨΩ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉₊ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ"
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺ⁱⁿ"
_QUOTES = "‘’“”„"
_NOT_IN_T1 = "ĦħĸĿŀŉŦŧſ"


def escape(text: str) -> str:
    """The one place where text is made safe for TeX. What pdflatex cannot set shows its code."""
    pieces = map(_piece, re.findall(f"(?s)[{_SUBSCRIPTS}]+|[{_SUPERSCRIPTS}]+|.", text))
    return rf"\texttt{{{''.join(pieces).replace('$$', '')}}}"


def _piece(run: str) -> str:
    if run[0] in _SUBSCRIPTS:
        return f"$_{{{unicodedata.normalize('NFKC', run)}}}$"
    if run[0] in _SUPERSCRIPTS:
        return f"${{}}^{{{unicodedata.normalize('NFKC', run)}}}$"
    return _character(run)


def _character(c: str) -> str:
    if c in _MATH:
        return f"${_MATH[c]}{{}}$"
    if c in _GREEK:
        name = unicodedata.name(c).split()[-1]
        return f"$\\{name.capitalize() if c.isupper() else name.lower()}{{}}$"
    if c in "\\{}$&#^_%~":
        return rf"\symbol{{{ord(c)}}}"
    if c in "-<>`',!?" + _QUOTES:
        return f"{c}{{}}"  # or two of them would join
    if " " <= c <= "~" or ("À" <= c <= "ž" and c.isalpha() and c not in _NOT_IN_T1):
        return c
    return f"[U+{ord(c):04X}]"


def document(sections: Sequence[tuple[str, list[Part], list[str]]]) -> str:
    """Each section has a title, derivations and notes."""
    lines = []
    for title, parts, notes in sections:
        if title:
            lines.append(rf"\section*{{{escape(title)}}}")
        for part in parts:
            lines += [r"\begin{fitted}", *_named(part), r"\end{fitted}"]
        lines += map(paragraph, notes)
    return whole(lines)


def slide(rows: Sequence[Sequence[Part]], notes: Sequence[str]) -> str:
    """One 16:9 page. TeX sets a tree more loosely than the picture, so it may have to shrink it."""
    lines = [r"\begin{lrbox}{\slidebox}\begin{minipage}[b]{\linewidth}"]
    for row in rows:
        trees = (line for part in row for line in (*_named(part), r"\quad"))
        lines += [r"\begin{fitted}", *trees, r"\end{fitted}"]
    lines += [*map(paragraph, notes), r"\end{minipage}\end{lrbox}"]
    fit = r"\ifdim\ht\slidebox>.98\textheight\resizebox{!}{.98\textheight}{\usebox{\slidebox}}"
    return whole([r"\newsavebox{\slidebox}", *lines, rf"{fit}\else\usebox{{\slidebox}}\fi"], _SLIDE)


def whole(body: Sequence[str], paper: str = _PAGE) -> str:
    return "\n".join([paper, _PREAMBLE, *body, r"\end{document}", ""])


def paragraph(text: str) -> str:
    return rf"{{\raggedright {escape(text)}\par}}"


def _named(part: Part) -> Iterator[str]:
    if part.name:
        yield escape(f"{part.name} =")
    yield from _proof(part.root)
    yield r"\DisplayProof"


def _proof(step: Placed) -> Iterator[str]:
    text, label = escape(step.text), escape(step.label)
    if step.fails:
        text, label = (rf"\textcolor{{red}}{{{each}}}" for each in (text, label))
    if step.bar is None:
        yield rf"\AxiomC{{{text}}}"
        return
    rows = [[p for _, _, p in row] for _, row in groupby(step.premises, key=lambda p: p[1])]
    if len(rows) > 1:
        boxes = (r"\quad".join(map(_inline, row)) for row in rows)
        yield r"\AxiomC{\vrule~\shortstack{" + "\\\\[1ex]\n".join(boxes) + r"}~\vrule}"
        open_proofs = 1
    else:
        open_proofs = yield from _side_by_side(rows[0] if rows else [])
    if step.inference.left_out:
        yield r"\dottedLine"
    yield rf"\RightLabel{{\scriptsize{label}}}"
    yield rf"\{_INFERENCES[open_proofs - 1]}InfC{{{text}}}"


def _side_by_side(premises: list[Placed]) -> Generator[str, None, int]:
    """bussproofs takes five premises at most, so more are gathered under unseen inferences."""
    if not premises:
        yield r"\AxiomC{}"
    open_proofs = 0
    for premise in premises:
        if open_proofs == len(_INFERENCES):
            yield from (r"\noLine", r"\QuinaryInfC{}")
            open_proofs = 1
        yield from _proof(premise)
        open_proofs += 1
    return max(1, open_proofs)


def _inline(step: Placed) -> str:
    """A premise with none of its own, set by hand: one bussproofs tree cannot hold another."""
    text, label = escape(step.text), escape(step.label)
    if step.inference.failure:
        text = rf"\textcolor{{red}}{{{text}}}"
    if step.bar is None:
        return text
    name = rf"\raisebox{{1.8ex}}{{\scriptsize{label}}}"
    return rf"$\overline{{\strut\mbox{{{text}}}}}$\,{name}"
