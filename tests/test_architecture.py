"""Imports follow the table of layers in the manual."""

import ast
import re
import sys

from support.cases import ROOT

ROWS = re.findall(
    r"(?m)^\| `(wpp[\w.]*)` \|(.*)\|$", (ROOT / "docs/architecture.md").read_text("utf-8")
)
MAY_IMPORT = {layer: {layer, *re.findall("`(.*?)`", allowed)} for layer, allowed in ROWS}
MODULES = {
    ".".join(path.relative_to(root).with_suffix("").parts): path
    for root, package in ((ROOT / "interpreter", "wpp"), (ROOT, "wpp_kernel"))
    for path in (root / package).rglob("*.py")
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


EDGES = {(module, imported) for module, path in MODULES.items() for imported in imports(path)}


def layer(name):
    return max(
        (each for each in MAY_IMPORT if f"{name}.".startswith(f"{each}.")), key=len, default=None
    )


def test_each_layer_imports_only_what_its_row_names():
    used = {(layer(a), layer(b)) for a, b in EDGES if layer(b)}
    assert used | {(each, each) for each in MAY_IMPORT} == {
        (each, other) for each, others in MAY_IMPORT.items() for other in others
    }


def test_no_companion_imports_another():
    def language(name):
        found = re.match(r"wpp\.companions\.(bolek|zolw|uwu|eml)\.", name)
        return found and found[1]

    assert [(a, b) for a, b in EDGES if language(b) and language(a) != language(b)] == []


def test_the_languages_import_no_front_end_library():
    libraries = {
        b.split(".")[0] for a, b in EDGES if a.startswith("wpp.")
    } - sys.stdlib_module_names
    assert libraries == {"wpp", "lark", "psutil", "quickjs", "rpds"}


def test_a_folder_has_at_most_a_dozen_files():
    folders = {path.parent for path in MODULES.values()}
    sizes = {folder: sum(entry.is_file() for entry in folder.iterdir()) for folder in folders}
    assert {folder: size for folder, size in sizes.items() if size > 12} == {}


def test_the_tree_in_the_manual_names_every_folder():
    tree = re.search(r"(?s)```text\n(.*?)```", (ROOT / "docs/architecture.md").read_text("utf-8"))
    packages = [name.split(".") for name in MODULES if name.endswith("__init__")]
    assert {parts[-2] for parts in packages if len(parts) <= 4} <= set(
        re.findall(r"(\w+)/", tree[1])
    )
