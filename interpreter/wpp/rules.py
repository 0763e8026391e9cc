"""The rule sheet of W++, read from `rules.toml`."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from wpp.common.derivation import Claim, Derivation, Section
from wpp.common.diagnostics import error
from wpp.common.source import NOWHERE
from wpp.common.wording import did_you_mean, quote


@cache
def _sections() -> list[dict[str, Any]]:
    sheet = tomllib.loads(Path(__file__).with_name("rules.toml").read_text(encoding="utf-8"))
    return list(sheet["section"])


@cache
def sentences() -> dict[str, str]:
    """What each rule says."""
    return {name: says for section in _sections() for name, says, *_ in section["rules"]}


def sheet(wanted: str = "") -> list[Section]:
    """All the rules; or one, by name; or those of a topic or a section."""
    sections, topics = [], ["typing", "evaluation"]
    for section in _sections():
        topics.append(section["title"].split()[0].strip(",").lower())
        if wanted.lower() in ("", section["topic"], topics[-1]):
            rules = [_schema(rule) for rule in section["rules"]]
            sections.append(Section(section["title"], section["note"], rules))
        for rule in section["rules"]:
            if rule[0].lower() == wanted.lower():
                return [Section(rule[0], rule[1], [_schema(rule)])]
    if not sections:
        hint = did_you_mean(wanted, [*sentences(), *topics]) or "`%rules` draws them all."
        raise error("unknown-name", NOWHERE, f"there is no rule {quote(wanted)}", hint)
    return sections


def _schema(rule: list[str]) -> Derivation:
    name, _, *premises, conclusion = rule
    above = [Derivation(Claim(premise), finished=True) for premise in premises]
    return Derivation(Claim(conclusion), name, above, finished=True)
