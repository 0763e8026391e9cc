"""`%safety` and `%%safety` in a notebook."""

from wpp.cells.invocation import Invocation
from wpp.common import limits
from wpp.common.errors.wording import count
from wpp.common.guard.task import Task
from wpp.common.text.source import Source
from wpp.counterexamples import changes
from wpp.counterexamples.search import search
from wpp.counterexamples.trials import trial
from wpp_kernel.notebook import outputs
from wpp_kernel.notebook.outputs import Text
from wpp_kernel.notebook.trace_table import table


def safety(call: Invocation) -> Text | None:
    rules = changes.read(call.words)
    seed, seconds = call.number("--seed", 0), call.positive("--seconds", limits.SEARCH_SECONDS)
    most = seconds * limits.PROGRAMS_A_SECOND
    if rules.asked:
        outputs.show_picture(rules.drawn(), call.options)
    elif "--save" in call.options:
        raise call.misuse("with no change, there is no rule to draw")
    if call.is_cell:
        return Text(_show_trial(rules, call.source))
    with outputs.signs_of_life() as alive:
        program, tried = Task(call.source, alive=alive).do(lambda: search(rules, seed, most))
    whose = "These rules" if rules.asked else "The published rules"
    if program is None:
        none = f"{whose} let none of {count(tried, 'program')} get stuck."
        outputs.show_lines([none, "That is evidence, and no proof."])
        return None
    outputs.show_lines([f"{whose} accept the program at the end, and it gets stuck."])
    _show_trial(rules, Source(program))
    return Text(program)


def _show_trial(rules: changes.Rules, source: Source) -> str:
    with outputs.signs_of_life() as alive:
        verdict, report, rows = Task(source, alive=alive).do(lambda: trial(rules, source))
    outputs.show(table(rows, "\n".join(filter(None, report))))
    return verdict
