"""What a phrase takes from the notebook: its free variables, its functions and its types."""

from collections.abc import Callable, Iterator, Mapping

from wpp.common.bindings.frozen_map import FrozenMap
from wpp.exercises.derivations.judgements import alike
from wpp.statics.environment import Environment
from wpp.statics.types import Type
from wpp.syntax import tree as t

# The types of each variable, function and type name. What does not exist has none.
Signature = Mapping[tuple[str, str], tuple[Type, ...] | None]


def free_variables(phrase: t.Node) -> Iterator[tuple[str, bool]]:
    """Each use of a variable that the phrase does not declare, and whether it reads the value."""
    todo: list[tuple[t.Node | None, FrozenMap[bool]]] = [(phrase, FrozenMap())]
    while todo:
        node, bound = todo.pop()
        match node:
            case t.Var(name) if name not in bound:
                yield name, True
            case t.Assign(target, value):
                if target.name not in bound:
                    yield target.name, False
                todo.append((value, bound))
            case t.Cell(first, rest):
                names = dict.fromkeys((decl.name.text for decl in t.declared(first)), True)
                todo += (first, bound), (rest, bound.updated(names))
            case t.Vars(decl, body):
                todo += (decl, bound), (body, bound.set(decl.name.text, True))
            case t.Arm(pattern, body):
                names = {p.name: True for p in t.walk(pattern) if isinstance(p, t.VarPattern)}
                todo.append((body, bound.updated(names)))
            case t.Node():
                todo += ((child, bound) for child in t.children(node))


def signature(
    phrase: t.Node | None, environment: Environment, type_of: Callable[[str], Type | None]
) -> Signature:
    found: dict[tuple[str, str], tuple[Type, ...] | None] = {}
    if phrase is None:
        return found
    for name, _ in free_variables(phrase):
        type_ = type_of(name)
        found["variable", name] = None if type_ is None else (type_,)
    for node in t.walk(phrase):
        if isinstance(node, t.NamedType):
            named = environment.types.get(node.name)
            found["type", node.name] = None if named is None else (named,)
        elif isinstance(node, t.Call):
            found["function", node.function.text] = _function(environment, node.function.text)
    return found


def _function(environment: Environment, name: str) -> tuple[Type, ...] | None:
    function = environment.functions.get(name)
    if function is None or function.result is None:
        return None
    return *(function.facts.types[param.name] for param in function.decl.params), function.result


def first_difference(then: Signature, now: Signature) -> str | None:
    """The name of something that is not as it was, if there is one."""
    for key in {**then, **now}:
        old, new = then.get(key) or (), now.get(key) or ()
        if len(old) != len(new):
            return key[1]
        if not all(alike(a, b, unfolding=True) for a, b in zip(old, new, strict=True)):
            return key[1]
    return None
