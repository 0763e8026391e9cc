"""What each pane holds at one moment. The widget and the saved page both show exactly this."""

from collections.abc import Callable, Collection, Hashable
from functools import cached_property
from html import escape
from itertools import islice

from wpp.common.shapes.case_trees import Choice
from wpp.dynamics import narration, terms
from wpp.dynamics.configuration import Called, Configuration, Operand
from wpp.dynamics.values import Value, sketch_value
from wpp.exploring.choices import Decision
from wpp.exploring.exploration import Exploration, Moment
from wpp.safety.monitor import Misfit
from wpp.syntax.printer import sketch
from wpp_kernel.diagrams.decisions.drawing import draw_cases
from wpp_kernel.diagrams.picture import Picture
from wpp_kernel.diagrams.proofs.drawing import draw_derivation
from wpp_kernel.explorer.heap_pane import HeapPane
from wpp_kernel.explorer.packing import Packable
from wpp_kernel.explorer.proof_panes import Proofs, sigma
from wpp_kernel.explorer.source_pane import source_pane
from wpp_kernel.explorer.stack_pane import StackPane, linked

TABS = ("heap", "step", "types", "program", "cases")
_CONGRUENCE_RULES = 24
_REMEMBERED = 5_000


class Screens:
    """Loops and calls come to the same redex again and again, so each pane remembers."""

    def __init__(self, exploration: Exploration) -> None:
        self.exploration = exploration
        self._stack, self._heap = StackPane(exploration), HeapPane(exploration)
        self._proofs = Proofs(exploration.frames.mentions)
        self._known: dict[Hashable, tuple[object, Packable]] = {}

    @cached_property
    def first_tab(self) -> str:
        if self.exploration.cells.stretch(0).keys:
            return "heap"
        return "cases" if self.exploration.cases else "step"

    def __call__(self, moment: Moment, tabs: Collection[str]) -> Packable:
        """The panes that are always on the screen, and then those of these tabs."""
        step, decision = moment.step, moment.decision
        # The same redex, with the same values, rewritten to the same result.
        key = (_key(step.before), _key(step.after), step.rule) if step else None
        marked = decision.case.arms[decision.arm].span if decision else moment.span
        misfit = self.exploration.misfit(moment)
        panes: dict[str, Callable[[], Packable]] = {
            "heap": lambda: self._heap(moment),
            "step": lambda: self._once(key and ("step", key), moment, lambda: self._step(moment)),
            "types": lambda: self._types(moment, misfit),
            "program": lambda: self._program,
            "cases": lambda: self._cases(decision),
        }
        return (
            self._once(key and ("rule", key), moment, lambda: self._headline(moment, decision)),
            self._once(
                ("source", marked), None, lambda: source_pane(self.exploration.source, marked)
            ),
            self._stack(moment.scene),
            (linked(misfit.reason) if misfit else "") if self.exploration.typing else None,
            # The heap is always sent, so that a cell that changes can be shown beside any tab.
            tuple([panes[tab]() if tab in tabs or tab == "heap" else None for tab in TABS]),
        )

    def _once(self, key: Hashable, keep: object, make: Callable[[], Packable]) -> Packable:
        """`keep` holds the values whose identities are in the key."""
        if key is None:
            return make()
        if key not in self._known:
            if len(self._known) > _REMEMBERED:
                self._known.clear()
            self._known[key] = keep, make()
        return self._known[key][1]

    def _headline(self, moment: Moment, decision: Decision | None) -> Packable:
        """The rule, its instance, what it says, and the command that remains."""
        if moment.step and decision:
            arm = decision.case.arms[decision.arm]
            result = terms.sketch(terms.term(moment.step.result, moment.step.substitution), 36)
            bound = [f"{x} = {sketch_value(v, 44)}" for x, v in islice(decision.bound.items(), 8)]
            winner = f"arm {decision.arm + 1}: {sketch(arm.pattern, 48)} -> {sketch(arm.body, 24)}"
            return (
                moment.rule,
                linked(f"case {sketch_value(decision.subject, 64)} {{…}} ↦ {result}"),
                f'<code class="wpp-arm">{linked(winner)}</code>'
                + f" with <code>{linked(', '.join(bound))}</code>" * bool(bound),
                self._path(decision) if decision.path else self._command(moment),
            )
        instance, sentence = self.exploration.instance(moment), self.exploration.sentence(moment)
        return moment.rule, linked(instance), escape(sentence), self._command(moment)

    def _command(self, moment: Moment) -> str:
        before, redex, after = map(linked, terms.remaining(moment.configuration, 36, more=70))
        return before + (redex if moment.span is None else f"<mark>{redex}</mark>") + after

    def _path(self, decision: Decision) -> str:
        """The way through the decision tree, in a line."""
        pieces, choice = [], decision.forest().trees[0].root
        following: Choice | None = choice
        while following is not None and (choice := following).kind == "test":
            edge = next((edge for edge in choice.edges if edge.taken), None)
            label, following = (edge.label, edge.to) if edge else ("", None)
            pieces.append(
                f'<span class="wpp-test">{escape(choice.lines[0])} ?</span> {escape(label)} → '
            )
        return f'<span class="wpp-path">{"".join(pieces)}<mark>arm {decision.arm + 1}</mark></span>'

    def _step(self, moment: Moment) -> Packable:
        if moment.step is None:
            return None, "No rule fires here."
        proof, whole = narration.derivation(moment.step, _CONGRUENCE_RULES)
        note = (
            "" if whole else f"Only the innermost {_CONGRUENCE_RULES} congruence rules are shown."
        )
        return self._proofs(proof), note

    def _types(self, moment: Moment, misfit: Misfit | None) -> Packable:
        """Σ, the derivation of the running frame's command, and that of a value which fails."""
        typing, after = self.exploration.typing, moment.after
        if typing is None:
            return "", None, None
        printer = self.exploration.printer
        return (
            self._once(("Σ", after.heap.last), None, lambda: linked(sigma(after.heap, printer))),
            self._once(
                ("types", _key(after)), moment, lambda: self._proofs(*typing.evidence(after))
            ),
            misfit and self._proofs(typing.refutation(after, misfit)),
        )

    @cached_property
    def _program(self) -> str:
        return _picture(draw_derivation(self.exploration.source_derivation()))

    def _cases(self, decision: Decision | None) -> Packable:
        """At an `E-Case` step, that case with its path; at any other, those of the cell."""
        if decision and decision.path:
            key = "cases", decision.case, tuple(decision.path.found.values())
            return self._once(key, None, lambda: _picture(draw_cases(decision.forest())))
        if (forest := self.exploration.cases) is None:
            return "<p>This cell has no decision tree.</p>"
        return self._once("cases", None, lambda: _picture(draw_cases(forest)))


def _key(configuration: Configuration) -> Hashable:
    """The same for two configurations whose running frames have the same command to run."""
    redex, values, substitution, around, _, _ = configuration
    held = [*values, *substitution.values()]
    while around is not None and not isinstance(around, Called):
        if isinstance(around, Operand):
            held += [*around.values(), *around.substitution.values()]
        around = around.outer
    place: object = type(redex), type(getattr(redex, "node", None)), configuration.span
    return place, tuple(map(_identity, held))


def _identity(value: Value) -> Hashable:
    """To compare a structure could take for ever."""
    return value if isinstance(value, int) or not value or value[0] is None else (id(value),)


def _picture(picture: Picture) -> str:
    return picture.svg() or f"<pre>{escape(picture.text)}</pre>"
