"""The one thing that the machine needs of a cell that skips the checker: what each call calls."""

from wpp.common.bindings.frozen_map import FrozenMap
from wpp.statics.environment import Environment, Facts, Function
from wpp.syntax import tree as t


def link(cell: t.Cell | None, environment: Environment) -> Facts:
    top = Facts(checked=False)
    functions, own = environment.functions, []
    for item in t.items(cell):
        if isinstance(item, t.FunctionDecl):
            own.append(Function(item, environment, Facts(checked=False)))
            functions = functions.set(item.name.text, own[-1])
        else:
            _resolve(item, functions, top)
    # The rule for calls looks in F when the call is made, so here a function sees later ones too.
    for function in own:
        _resolve(function.decl, functions, function.facts)
    return top


def _resolve(root: t.Node, functions: FrozenMap[Function], facts: Facts) -> None:
    for node in t.walk(root):
        if isinstance(node, t.Call) and node.function.text in functions:
            facts.callees[node] = functions[node.function.text]
