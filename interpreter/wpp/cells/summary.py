"""States and outcomes as lines of text, for people."""

from collections.abc import Iterator
from itertools import islice

from wpp.cells.job import Outcome, State
from wpp.common import limits
from wpp.common.errors.wording import some
from wpp.common.text.printing import cut
from wpp.dynamics.values import Value, show_value, surely_equal
from wpp.statics.environment import Environment
from wpp.syntax import tree as t


def type_line(environment: Environment, name: str) -> str:
    return f"type {name} = {environment.printer.show(environment.types[name].definition)}"


def function_line(environment: Environment, name: str) -> str:
    return cut(environment.functions[name].signature(environment.printer), limits.SCREEN_CHARACTERS)


def variable_line(state: State, name: str, *, typed: bool = True) -> str:
    type_ = state.environment.globals.get(name) if typed else None
    annotation = "" if type_ is None else f" : {state.environment.printer.show(type_)}"
    return (
        name + annotation + (f" = {show_value(state.memory[name])}" if name in state.memory else "")
    )


def cell_line(address: int, value: Value) -> str:
    return f"@{address} = {show_value(value)}"


def listing(state: State) -> list[str]:
    """All that is defined."""
    environment = state.environment
    return [
        *(type_line(environment, name) for name in environment.types),
        *(function_line(environment, name) for name in environment.functions),
        *(variable_line(state, name) for name in environment.globals),
    ]


def final_types(outcome: Outcome) -> Iterator[str]:
    """Of a cell that was only checked."""
    yield from listing(outcome.after)
    if (type_ := outcome.program.value_type) is not None:
        yield f"the value : {outcome.after.environment.printer.show(type_)}"


def final_state(outcome: Outcome) -> Iterator[str]:
    """The whole memory and heap, and then the value."""
    after = outcome.after
    for name in after.memory:
        yield variable_line(after, name, typed=outcome.program.facts.checked)
    for address, value in islice(enumerate(after.heap.cells()), 1, None):
        yield cell_line(address, value)
    if outcome.value is not None:
        yield show_value(outcome.value)


def changed_variables(outcome: Outcome) -> list[str]:
    """The globals that the cell declared, and those that it gave another value."""
    cell = outcome.program.cell
    names = dict.fromkeys(decl.name.text for item in t.items(cell) for decl in t.declared(item))
    old, new = outcome.before.memory, outcome.after.memory
    for node in (node for node in t.outside_functions(cell) if isinstance(node, t.Assign)):
        if (name := node.target.name) in old and not surely_equal(old[name], new[name]):
            names[name] = None
    return list(names)


def changed_cells(outcome: Outcome) -> tuple[list[int], range]:
    """The old addresses that hold another value, and the new ones. Only for the latest outcome."""
    before, after = outcome.before.heap, outcome.after.heap
    changed = [a for a, old in before.overwritten.items() if not surely_equal(old, after.live[a])]
    return sorted(changed), range(before.size, after.size)


def changes(outcome: Outcome) -> list[str]:
    """What the cell declared or changed."""
    after, typed = outcome.after, outcome.program.facts.checked
    items = list(t.items(outcome.program.cell)) if typed else []
    types = [item.name.text for item in items if isinstance(item, t.TypeDecl)]
    functions = [item.name.text for item in items if isinstance(item, t.FunctionDecl)]
    names = changed_variables(outcome)
    old, new = changed_cells(outcome)
    cells = (cell_line(a, after.heap.live[a]) for group in (old, new) for a in group)
    return [
        *some((type_line(after.environment, n) for n in types), len(types), "type"),
        *some((function_line(after.environment, n) for n in functions), len(functions), "function"),
        *some((variable_line(after, n, typed=typed) for n in names), len(names), "variable"),
        *some(cells, len(old) + len(new), "heap cell", limits.LISTED_CELLS),
    ]
