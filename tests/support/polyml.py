"""Poly/ML as a judge of the Standard ML in Extended ML."""

import re
import subprocess
from typing import NamedTuple

# Our `:` in a structure or functor binding hides types, which SML '97 writes `:>`.
ASCRIPTION = re.compile(r"(\b(?:structure|and) \w+|\)) :(?= (sig\b|[A-Z]+ =))")
PRELUDE = "PolyML.Compiler.lineLength := 10000; open SML90;"
LEAVE = "(TextIO.flushOut TextIO.stdOut; OS.Process.terminate OS.Process.success) : unit;\n"


class Verdict(NamedTuple):
    accepts: bool
    redundant: bool
    types: list[str]


def in_sml_97(source):
    """A `sig` after the colon is an ascription only if `=` follows its `end`."""

    def opaque(found):
        depth = 0
        for word in re.finditer(r"\b(sig|end)\b", rest := source[found.end() :]):
            depth += 1 if word[1] == "sig" else -1
            if found[2] == "sig" and depth == 0:
                return found[0] + ">" * rest[word.end() :].lstrip().startswith("=")
        return f"{found[0]}>"

    return ASCRIPTION.sub(opaque, source)


def judge(source, names, folder):
    """Also the type of each of these names."""
    (folder / "case.sml").write_text(in_sml_97(source))
    asks = "".join(f"val asked = fn () => op {name};\n" for name in names)
    said = subprocess.run(
        ["poly"],
        input=f'{PRELUDE}\n(use "case.sml"; print "ACCEPTED\\n");\n{asks}{LEAVE}',
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=60,
        check=True,
    ).stdout
    types = re.findall(r"val asked = fn: unit -> (.*)", said)
    return Verdict("ACCEPTED" in said, "is redundant" in said, [plain(each) for each in types])


def plain(type_):
    """SML '97 has no imperative variables, and Poly/ML spaces and letters types in its own way."""
    letters = {}
    type_ = re.sub(r"'_?(\w+)", lambda v: f"'{letters.setdefault(v[1], len(letters))}", type_)
    return type_.replace(" ", "")
