"""A canvas as SVG. This is the one place where text is made safe for it."""

import re
from collections.abc import Iterable
from html import escape

from wpp.common.errors.layout import printable
from wpp_kernel.diagrams import style
from wpp_kernel.diagrams.canvas import Arrow, Box, Canvas, Group, Mark, Point, Rule, Text, arrowhead

_BASELINE = 0.35  # of the font's size, below the middle of a line
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]+")


def plain(text: str) -> str:
    """Without marks around it, a Hebrew or Arabic name would turn the code beside it round."""
    return _RIGHT_TO_LEFT.sub("\u200e\\g<0>\u200e", printable(text))


def dark_rules(within: str, drawn: str = "") -> str:
    """CSS that repaints the pictures `within` a selector: all colours, or those `drawn`."""
    return "".join(
        f'{within} [{paint}="{light}"]{{{paint}:{dark}}}'
        for light, dark in style.DARK.items()
        for paint in ("fill", "stroke")
        if not drawn or f'{paint}="{light}"' in drawn
    )


def svg(canvas: Canvas, *, themed: bool = False) -> str:
    """A `themed` picture follows the theme and the width of the notebook that shows it.

    Any other stays light, and has a size of its own.
    """
    paper = canvas.bounds()
    body = "\n".join(map(element, [Box(paper, style.PAPER), *canvas.marks]))
    theme, size = "", f'width="{paper.width:g}pt" height="{paper.height:g}pt"'
    if themed:
        if paper.width > style.NOTEBOOK:  # JupyterLab shrinks no picture that has a size
            size = 'width="100%"'
        rules = dark_rules(".wpp-themed", body)
        theme = f"<style>@media (prefers-color-scheme: dark){{{rules}}}</style>\n"
    return (
        f"<svg {size} "
        f'viewBox="{" ".join(map(_number, paper))}" xmlns="http://www.w3.org/2000/svg" '
        + 'class="wpp-themed" ' * themed
        + f'font-family="{style.FONT}">\n{theme}{body}\n</svg>\n'
    )


def element(mark: Mark) -> str:
    match mark:
        case Text(rect, text, ink, size):
            # A symbol may come from another font, of another width.
            fitted = "" if text.isascii() else f' textLength="{_number(rect.width)}"'
            fitted += ' xml:space="preserve"' * ("  " in text)
            place = f'x="{_number(rect.left)}" y="{_number(rect.y + _BASELINE * size)}"'
            words = escape(plain(text), quote=False)
            return f'<text {place} font-size="{size:g}" fill="{ink}"{fitted}>{words}</text>'
        case Box(rect, fill, ink, radius, dashed, pen):
            place = 'x="{}" y="{}" width="{}" height="{}"'.format(*map(_number, rect))
            corners = f' rx="{radius:g}"' if radius else ""
            outline = _stroke(ink, pen, "3 2" * dashed) if ink else ""
            return f'<rect {place}{corners} fill="{fill or "none"}"{outline}/>'
        case Rule(start, end, ink, dotted):
            place = 'x1="{}" y1="{}" x2="{}" y2="{}"'.format(*map(_number, (*start, *end)))
            return f"<line {place}{_stroke(ink, 0.8, '1 2' * dotted)}/>"
        case Arrow(curve, tip, ink, dashed, pen):
            path = f"M{_points(curve[:1])}C{_points(curve[1:])}"
            line = f'<path d="{path}" fill="none"{_stroke(ink, pen, "4 3" * dashed)}/>'
            if tip is None:
                return line
            return f'{line}<polygon points="{_points(arrowhead(curve[-1], tip))}" fill="{ink}"/>'
        case Group(labels, marks):
            data = "".join(f' data-{name}="{escape(value)}"' for name, value in labels.items())
            return f"<g{data}>{''.join(map(element, marks))}</g>"


def _stroke(ink: str, pen: float, dashes: str) -> str:
    return f' stroke="{ink}" stroke-width="{pen:g}"' + (dashes and f' stroke-dasharray="{dashes}"')


def _number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def _points(points: Iterable[Point]) -> str:
    return " ".join(f"{_number(x)},{_number(y)}" for x, y in points)
