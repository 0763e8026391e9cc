"""Runs the lectures. As a script it saves their outputs: `make notebooks [ARGS=FILE…]`."""

import re
import sys
from itertools import pairwise
from pathlib import Path

import nbformat
from nbclient import NotebookClient

LECTURES = sorted((Path(__file__).parents[2] / "notebooks").glob("*.ipynb"))
_WIDGET = "application/vnd.jupyter.widget-view+json"


def executed(notebook, folder):
    client = NotebookClient(
        notebook, record_timing=False, store_widget_state=False, coalesce_streams=True, timeout=120
    )
    client.execute(cwd=folder)
    return lasting(notebook)


def lasting(notebook):
    """Less what differs from run to run, or is dead without a kernel."""
    notebook.metadata.language_info.pop("version", None)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if _lasts(output.get("data"))]
    return notebook


def _lasts(data):
    return data is None or (_WIDGET not in data and data.get("text/plain") != "")


def texts(cell):
    return [
        output.get("text") or output.get("traceback") or output.data["text/plain"]
        for output in cell.get("outputs", [])
    ]


def solutions(notebook):
    """The code in each folded solution, with its language; after the first, the exercise's test."""
    for before, cell in pairwise(notebook.cells):
        tests = [("test", before.source)] * ("check" in before.metadata.get("tags", []))
        for folded in re.findall(r"(?s)<details>.*?</details>", cell.source):
            blocks = re.findall(r"(?ms)^```(wpp|python)\n(.*?)^```", folded)
            if blocks and (magic := re.match("%%(derive|reduce)", blocks[0][1])):
                # It must solve the exercise that the student is given.
                goal = re.sub("  by .*", "", before.source.split("\n")[1])
                tests = [("test", f"%expect --{magic[1]}d {goal}")]
            yield from [*blocks[:1], *tests, *blocks[1:]]


if __name__ == "__main__":
    import tempfile

    for path in sys.argv[1:] or LECTURES:
        with tempfile.TemporaryDirectory() as scratch:
            nbformat.write(executed(nbformat.read(path, as_version=4), scratch), path)
        print(f"Refreshed {path}")
