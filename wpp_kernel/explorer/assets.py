"""The one front end, in `web/`, that the widget and the saved page both run."""

from pathlib import Path

from wpp_kernel.diagrams import style


def read(name: str) -> str:
    return (Path(__file__).with_name("web") / name).read_text(encoding="utf-8")


def style_sheet() -> str:
    """With the pictures' colours, each as a pair that follows the page's theme."""
    pairs = {light: f"light-dark({light}, {dark})" for light, dark in style.DARK.items()}
    names = "PAPER", "INK", "MUTED", "RULE", "ACCENT", "TINT", "MARK", "RED", "RED_TINT"
    variables = "".join(f"--{name.lower()}: {pairs[getattr(style, name)]};" for name in names)
    repaint = "".join(
        f'.wpp-explorer [{paint}="{light}"] {{ {paint}: {pair} }}'
        for light, pair in pairs.items()
        for paint in ("fill", "stroke")
    )
    return (
        f".wpp-explorer {{ {variables} --code: {style.FONT} }}\n{repaint}\n{read('explorer.css')}"
    )


def script(entry: str) -> str:
    """One module: the shared parts, and then the `entry` that gives them a run to show."""
    return "\n".join(map(read, ("proofs.js", "panes.js", "explorer.js", entry)))
