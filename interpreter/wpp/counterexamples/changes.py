"""Changes to the premises on the rule sheet."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple, TypeVar

from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import count, did_you_mean, quote
from wpp.common.shapes.derivation import Claim, Derivation, Section
from wpp.common.text.source import NOWHERE
from wpp.rules import sheet

T = TypeVar("T")

VERBS = ("drop", "flip", "both")
_FORM = (
    "A change is `drop`, `flip` or `both`, a rule, and the number of a premise: `flip W-Call 2`."
)
_TYPE_VARIABLE = re.compile("[τσ]ᵢ?'?")
# These find the result type of a function, which the sheet leaves unwritten.
_RESULT_TYPE = {("W-Return", 2), ("W-Function", 2), ("W-FunDecl", 1)}


class Change(NamedTuple):
    verb: str
    rule: str
    number: int

    def __str__(self) -> str:
        return f"{self.verb} {self.rule} {self.number}"

    @property
    def premise(self) -> str:
        return sheet.premises(self.rule)[self.number - 1]

    def pairs(self, sub: T, sup: T) -> list[tuple[T, T]]:
        """What is asked in place of `sub ⪯ sup`."""
        return {"drop": [], "flip": [(sup, sub)], "both": [(sub, sup), (sup, sub)]}[self.verb]


SOUND = Change("both", "S-Ptr", 1)


def form(premise: str) -> str:
    """Its kind of judgement: `⪯`, `:`, `cwf` or `twf`; or `side`, for a side condition."""
    for mark, kind in (("⪯", "⪯"), ("twf", "twf"), ("wf", "cwf"), ("⊢", ":")):
        if mark in premise:
            return kind
    return "side"


class Rules:
    """The typing rules after some changes."""

    def __init__(self, asked: list[Change]) -> None:
        is_sound = asked and all(change.rule != SOUND.rule for change in asked)
        self.asked, self.changes = asked, [*asked, SOUND] if is_sound else asked
        self._changed: Mapping[tuple[str, str, int], Change] = {
            (c.rule, form(c.premise), _forms(c.rule)[: c.number].count(form(c.premise))): c
            for c in self.changes
        }

    def change(self, rule: str, kind: str, nth: int = 1) -> Change | None:
        """To the `nth` premise of that kind. The last may stand for several, with "each i"."""
        return self._changed.get((rule, kind, min(nth, _forms(rule).count(kind)))) if rule else None

    def drawn(self) -> list[Section]:
        rules = []
        for rule in dict.fromkeys(change.rule for change in self.asked):
            changed = {c.number: c for c in self.asked if c.rule == rule}
            premises = enumerate(sheet.premises(rule), 1)
            texts = [
                text for n, premise in premises for text in _rewritten(premise, changed.get(n))
            ]
            above = [Derivation(Claim(text), finished=True) for text in texts]
            rules.append(
                Derivation(Claim(sheet.conclusion(rule)), f"{rule}′", above, finished=True)
            )
        sound = "Pointers are invariant here, so that the report's own fault does not show."
        title = ", ".join(map(str, self.asked))
        return [Section(title, sound * (self.changes != self.asked), rules)]


@cache
def _forms(rule: str) -> list[str]:
    return [form(premise) for premise in sheet.premises(rule)]


def _rewritten(premise: str, change: Change | None) -> list[str]:
    if change is None or change.verb == "drop":
        return [premise] * (change is None)
    claim, bracket, each = premise.partition(" (each")
    return [f"{a} ⪯ {b}{bracket}{each}" for a, b in change.pairs(*claim.split(" ⪯ "))]


def every_change() -> Iterator[Change]:
    """Those that are refused too."""
    for rule in sheet.typing_rules():
        for number in range(1, len(sheet.premises(rule)) + 1):
            yield from (Change(verb, rule, number) for verb in VERBS)


def read(text: str) -> Rules:
    changes = [_change(words.split()) for words in text.split(",") if words.strip()]
    for index, change in enumerate(changes):
        if any(other[1:] == change[1:] for other in changes[:index]):
            raise _misuse(f"premise {change.number} of {change.rule} is changed twice")
        if reason := _refusal(change):
            raise _misuse(f"cannot {change}: {reason}", f"`%rules {change.rule}` draws the rule.")
    return Rules(changes)


def _change(words: list[str]) -> Change:
    if len(words) != 3 or words[0].lower() not in VERBS or not re.fullmatch("[0-9]{1,9}", words[2]):
        raise _misuse(f"{quote(' '.join(words))} is no change", _FORM)
    rules = {rule.lower(): rule for rule in sheet.typing_rules()}
    if (rule := rules.get(words[1].lower())) is None:
        hint = did_you_mean(words[1], rules.values()) or "`%rules typing` draws them all."
        raise _misuse(f"there is no typing rule {quote(words[1])}", hint)
    return Change(words[0].lower(), rule, int(words[2]))


def _refusal(change: Change) -> str:
    verb, rule, number = change
    premises = sheet.premises(rule)
    if not 0 < number <= len(premises):
        return f"{rule} has {count(len(premises), 'premise')}"
    if rule in sheet.run_rules():
        return "no source program uses that rule"
    if verb != "drop":
        return f"`{change.premise}` is not of the form τ ⪯ τ'" * (form(change.premise) != "⪯")
    if (rule, number) in _RESULT_TYPE:
        return "that leaves the function's result type undetermined"
    # A typing premise, or a look into F, finds the types to the right of its colon.
    if form(change.premise) not in (":", "side"):
        return ""
    others = " ".join([*premises[: number - 1], *premises[number:], sheet.conclusion(rule)])
    others = others.replace("ₙ", "ᵢ")  # τ₀, …, τₙ are the τᵢ
    found = _TYPE_VARIABLE.findall(change.premise.partition(" : ")[2].rpartition(" : ")[2])
    needed = [name for name in found if name in _TYPE_VARIABLE.findall(others)]
    return f"that leaves the type {needed[-1]} undetermined" if needed else ""


def _misuse(problem: str, hint: str = "") -> WppError:
    return error("usage", NOWHERE, problem, hint)
