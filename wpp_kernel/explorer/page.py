"""`wpp explore`: every moment of a run, drawn beforehand, in one page that works offline."""

import json
from html import escape
from pathlib import Path
from string import Template

from wpp.cells.job import Job
from wpp.common import limits
from wpp.common.errors.layout import printable
from wpp.exploring.exploration import Exploration
from wpp_kernel.explorer.panes import BUTTONS, STYLE, TABS, UNTIL, Panes

_PANES = ("status", "rule", "source", "command", *TABS)


def page(job: Job, *, unchecked: bool) -> str:
    exploration = Exploration(job, unchecked=unchecked, limit=limits.SAVED_STEPS)
    length = sum(1 for _ in exploration.recording.steps())
    panes, previous = Panes(exploration), None
    # Moments differ little, so each distinct line of HTML, and each distinct pane, is stored once.
    lines: dict[str, int] = {}
    contents: dict[str, int] = {}
    moments = []
    for position in range(length + 1):
        moment = exploration.moment(position)
        shown = [
            contents.setdefault(getattr(panes, name)(moment), len(contents)) for name in _PANES
        ]
        events = exploration.navigator.events(previous, moment.step) if moment.step else []
        moments.append(
            {"panes": shown, "events": events, "depth": moment.configuration.frame.depth}
        )
        previous = moment.step
    packed = [
        [lines.setdefault(line, len(lines)) for line in html.split("\n")] for html in contents
    ]
    run = {"names": _PANES, "lines": list(lines), "contents": packed, "moments": moments}
    first = exploration.moment(0)
    return Template(_read("page.html")).substitute(
        {name: getattr(panes, name)(first) for name in ("rule", "source", "command", "memory")},
        title=escape(printable(Path(job.source.name).name)),
        style=STYLE,
        buttons="".join(
            f'<button id="{label}" title="{tip}">{label}</button>' for label, tip in BUTTONS.items()
        ),
        tabs="".join(
            f'<button role="tab" data-pane="{name}">{escape(title)}</button>'
            for name, title in TABS.items()
        ),
        until=UNTIL,
        # Inside a script element, only `</` and `<!` mean anything to HTML.
        run=json.dumps(run, ensure_ascii=False, separators=(",", ":"))
        .replace("</", "<\\/")
        .replace("<!", "\\u003c!"),
        script=_read("page.js"),
    )


def _read(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")
