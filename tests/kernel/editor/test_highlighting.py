"""Colours and comments: in Pygments, JupyterLab and Notebook 7."""

import re

import pytest
from playwright.sync_api import expect
from pygments.lexers import get_lexer_by_name
from pygments.token import Comment, Keyword, Name, String

from support.browser import Lab, chromium
from support.cases import ROOT
from wpp.languages import COMPANIONS, WPP
from wpp_kernel.editor.lexer import LANGUAGES
from wpp_kernel.notebook.magics import MAGICS

# Each cell: its text, a keyword in it, a word that is one only elsewhere, and its last line
# after Ctrl+/.
CELLS = [
    ("%%wpp\nvars(def := 1) in ifz def then skip else skip", "ifz", "def", "# {}"),
    ("%%explore --unchecked\nvars(x' := where) in skip", "vars", "where", "# {}"),
    ("%%bolek\nskip where skip = 1", "where", "skip", "# {}"),
    ('%%zolw --heap\nvar vars = "#"; print vars', "print", "vars", "# {}"),
    ("%%uwu\ndef skip(x) do 'a' end", "end", "skip", "# {}"),
    ("%%eml\n(* a (* b *) c *)\nval skip = 1", "val", "skip", "(* {} *)"),
]
PLAIN = "y := 2; // c\n%typeof --short y\nifz y then def = 1 else skip", "ifz", "def", "# {}"


@pytest.mark.parametrize("language", [WPP, *COMPANIONS.values()], ids=lambda each: each.name)
def test_the_keywords_are_those_of_the_grammar(language):
    folder = "syntax" if language is WPP else f"companions/{language.name}"
    (grammar,) = (ROOT / "interpreter/wpp" / folder).rglob("*.lark")
    words, row = (
        set(re.findall(r'"([A-Za-z]+)"', grammar.read_text("utf-8"))),
        LANGUAGES[language.name],
    )
    assert set(row["keywords"].split()) == words - set(row["types"].split())
    assert row["title"] == language.title


def test_the_extension_knows_every_cell_magic():
    listed = re.search(
        "CELL_MAGICS = (.*)", (ROOT / "wpp_kernel/editor/extension.js").read_text("utf-8")
    )
    known = {*re.findall(r"\w+", listed[1]), *LANGUAGES}
    assert known == {name[2:] for name in MAGICS if name.startswith("%%")}


@pytest.mark.parametrize(("text", "keyword", "name", "_"), [*CELLS, PLAIN])
def test_pygments(text, keyword, name, _):
    kinds = {word: kind for kind, word in get_lexer_by_name("wpp").get_tokens(text)}
    assert kinds[keyword] is Keyword and kinds[name] in Name
    assert kinds.get('"#"', String) is String and kinds.get(" c ", Comment) in Comment


def colour(editor, word):
    spans = editor.locator(".cm-line, .cm-line span").get_by_text(word, exact=True)
    return spans.first.evaluate("e => getComputedStyle(e).color") if spans.count() else None


def check(page, editor, text, keyword, name, commented):
    expect(editor.get_by_text(keyword, exact=True)).to_have_css("color", "rgb(0, 128, 0)")
    assert colour(editor, name) != colour(editor, keyword)
    magic = re.search(r"(?m)^%+\w+( --\w+)?", text)[0]
    expect(editor.get_by_text(magic, exact=True)).to_have_css("font-style", "normal")
    line = editor.locator(".cm-line").last
    line.click()
    for expected in (commented, "{}"):
        page.keyboard.press("Control+/")
        expect(line).to_have_text(expected.format(text.split("\n")[-1]))


@pytest.mark.slow
@pytest.mark.parametrize("app", ["lab", "notebook"])
def test_in_the_editor(app, tmp_path):
    lab = Lab(tmp_path, app)
    try:
        with chromium() as browser:
            page = browser.new_page(viewport={"width": 1280, "height": 1600})
            for kernel, cells in (("wpp", [*CELLS, PLAIN]), ("python3", CELLS)):
                lab.write(f"{kernel}.ipynb", kernel, [*(cell[0] for cell in cells), ""])
                lab.open(page, f"{kernel}.ipynb")
                editors = page.locator(".jp-Cell .cm-content")
                for number, cell in enumerate(cells):
                    check(page, editors.nth(number), *cell)
            editors.last.fill("def f(): ifz")
            expect(editors.last.get_by_text("def", exact=True)).to_have_css("font-weight", "700")
            editors.last.fill(CELLS[0][0])
            check(page, editors.last, *CELLS[0])

            (lab.folder / "a.wpp").write_text(PLAIN[0])
            page.on("dialog", lambda dialog: dialog.accept())
            lab.open(page, "a.wpp")
            check(page, page.locator(".jp-FileEditor .cm-content"), *PLAIN)
            logo = page.request.get(f"{lab.address}/kernelspecs/wpp/logo-svg.svg")
            assert logo.ok
    finally:
        lab.close()
