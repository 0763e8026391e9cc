"""`wpp explore`: every moment of a run, drawn beforehand, in one page that works offline."""

import json
from html import escape
from pathlib import Path
from string import Template

from wpp.cells.job import Job
from wpp.common import limits
from wpp.common.errors.layout import printable
from wpp.exploring.exploration import Exploration
from wpp_kernel.explorer import assets
from wpp_kernel.explorer.packing import Packer
from wpp_kernel.explorer.screens import TABS, Screens


def page(job: Job, *, unchecked: bool) -> str:
    exploration = Exploration(job, unchecked=unchecked, limit=limits.SAVED_STEPS)
    navigator, recording = exploration.navigator, exploration.recording
    lines = [position for position, starts in navigator.line_starts(0) if starts]
    screens, packer, previous = Screens(exploration), Packer(), None
    moments = []
    for moment in exploration.moments():
        events = navigator.events(previous, moment.step) if moment.step else []
        depth, previous = moment.configuration.frame.depth, moment.step
        moments.append([packer.add(screens(moment, TABS)), packer.add(tuple(events)), depth])
    more = not (recording.finished or recording.failure)
    run = {"table": packer.table, "moments": moments, "lines": lines, "more": more}
    return Template(assets.read("page.html")).substitute(
        title=escape(printable(Path(job.source.name).name)),
        style=assets.style_sheet(),
        # Inside a script element, only `</` and `<!` mean anything to HTML.
        run=json.dumps(run | {"tab": screens.first_tab}, ensure_ascii=False, separators=(",", ":"))
        .replace("</", "<\\/")
        .replace("<!", "\\u003c!"),
        script=assets.script("page.js"),
    )
