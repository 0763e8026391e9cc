"""The rule sheet of W++, read from `rules.toml`."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from wpp.common.errors.diagnostics import error
from wpp.common.errors.wording import did_you_mean, quote
from wpp.common.shapes.derivation import Claim, Derivation, Section
from wpp.common.text.source import NOWHERE


@cache
def _sections() -> list[dict[str, Any]]:
    sheet = tomllib.loads(Path(__file__).with_name("rules.toml").read_text(encoding="utf-8"))
    return list(sheet["section"])


@cache
def sentences() -> dict[str, str]:
    """What each rule says."""
    return {name: says for section in _sections() for name, says, *_ in section["rules"]}


def step_rules() -> list[str]:
    return [rule[0] for s in _sections() if s["title"] == "Steps" for rule in s["rules"]]


def sheet(wanted: str = "") -> list[Section]:
    """All the rules; or those with these names, or of these topics or sections."""
    words, sections, named = wanted.replace(",", " ").split(), [], []
    asked, known = {word.lower() for word in words}, ["typing", "evaluation", *sentences()]
    for section in _sections():
        known.append(section["title"].split()[0].strip(",").lower())
        if not asked or asked & {section["topic"], known[-1]}:
            rules = [_schema(rule) for rule in section["rules"]]
            sections.append(Section(section["title"], section["note"], rules))
        named += [rule for rule in section["rules"] if rule[0].lower() in asked]
    for word in words:
        if word.lower() not in map(str.lower, known):
            hint = did_you_mean(word, known) or "`%rules` draws them all."
            raise error("unknown-name", NOWHERE, f"there is no rule {quote(word)}", hint)
    if named:
        title, note = ", ".join(rule[0] for rule in named), " ".join(rule[1] for rule in named)
        sections.insert(0, Section(title, note, [_schema(rule) for rule in named]))
    return sections


def _schema(rule: list[str]) -> Derivation:
    name, _, *premises, conclusion = rule
    above = [Derivation(Claim(premise), finished=True) for premise in premises]
    return Derivation(Claim(conclusion), name, above, finished=True)
