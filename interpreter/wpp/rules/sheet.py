"""The rule sheets, read from the `rules.toml` of each language."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from wpp.common.errors.diagnostics import error
from wpp.common.errors.wording import did_you_mean, quote
from wpp.common.shapes.derivation import Claim, Derivation, Section
from wpp.common.text.source import NOWHERE
from wpp.languages import COMPANIONS, WPP, Language

_LANGUAGES = {WPP.name: WPP, **COMPANIONS}


@cache
def _sections(language: Language = WPP) -> list[dict[str, Any]]:
    here = Path(__file__).parent
    folder = here if language is WPP else here.parent.joinpath(*language.package.split("."))
    path = folder / "rules.toml"
    return tomllib.loads(path.read_text(encoding="utf-8"))["section"] if path.exists() else []


@cache
def sentences() -> dict[str, str]:
    """What each rule of W++ says."""
    return {name: says for section in _sections() for name, says, *_ in section["rules"]}


@cache
def _schemas() -> dict[str, list[str]]:
    return {name: rest for section in _sections() for name, _, *rest in section["rules"]}


def premises(rule: str) -> list[str]:
    return _schemas()[rule][:-1]


def conclusion(rule: str) -> str:
    return _schemas()[rule][-1]


def run_rules() -> list[str]:
    return [rule[0] for s in _sections() if s["title"] == "Runs" for rule in s["rules"]]


def typing_rules() -> list[str]:
    return [rule[0] for s in _sections() if s["topic"] == "typing" for rule in s["rules"]]


def step_rules() -> list[str]:
    return [rule[0] for s in _sections() if s["title"] == "Steps" for rule in s["rules"]]


def _topics(section: dict[str, Any]) -> list[str]:
    """Those of a companion have no `topic`, and come with their language."""
    title = section["title"].split()[0].strip(",").lower()
    return [section["topic"], title] if "topic" in section else []


def known_words() -> list[str]:
    """All that `sheet` can be asked for."""
    sections = [section for language in _LANGUAGES.values() for section in _sections(language)]
    rules = [rule[0] for section in sections for rule in section["rules"]]
    topics = [topic for section in sections for topic in _topics(section)]
    return list(dict.fromkeys([*rules, *topics, *COMPANIONS]))


def sheet(wanted: str = "") -> list[Section]:
    """All the rules of W++; or the rules, topics and languages that are named.

    A rule is looked for in the languages that are named with it, or else in all.
    """
    words = wanted.replace(",", " ").replace("W++", "wpp").replace("Żółw", "zolw").split()
    asked = {word.lower() for word in words} - _LANGUAGES.keys()
    languages = [each for name, each in _LANGUAGES.items() if name in map(str.lower, words)]
    named, sections, found = [], [], set(_LANGUAGES)
    for language in languages or (_LANGUAGES.values() if asked else [WPP]):
        prefix, rules, notes = "" if language is WPP else f"{language.title}: ", [], []
        for section in _sections(language):
            if not asked or asked & set(_topics(section)):
                schemas = [_schema(rule) for rule in section["rules"]]
                sections.append(Section(prefix + section["title"], section["note"], schemas))
            own = [rule for rule in section["rules"] if asked & _spellings(rule[0])]
            found.update(_topics(section), *(_spellings(rule[0]) for rule in own))
            rules += own
            notes += [section["note"]] if own and prefix else []
        if rules:
            title = prefix + ", ".join(rule[0] for rule in rules)
            note = " ".join([*(rule[1] for rule in rules), *notes])
            named.append(Section(title, note, [_schema(rule) for rule in rules]))
    for word in words:
        if word.lower() not in found:
            hint = did_you_mean(word, known_words()) or "`%rules` draws them all."
            where = f" in {languages[0].title}" if len(languages) == 1 else ""
            raise error("unknown-name", NOWHERE, f"there is no rule {quote(word)}{where}", hint)
    return named + sections


def _spellings(name: str) -> set[str]:
    """A run that fails in its condition has only got as far as `If`, of `IfTrue` and `IfFalse`."""
    return {name.lower(), re.sub("(True|False)$", "", name).lower()}


def _schema(rule: list[str]) -> Derivation:
    name, _, *premises, conclusion = rule
    above = [Derivation(Claim(premise), finished=True) for premise in premises]
    return Derivation(Claim(conclusion), name, above, finished=True)
