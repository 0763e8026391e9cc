"""What still uses a type or a function after a cell has defined that name differently."""

from collections.abc import Iterator

from wpp.common.errors.diagnostics import Diagnostic, diagnostic
from wpp.common.errors.wording import series
from wpp.statics.environment import Environment, Function
from wpp.statics.types import Named, Type, components, within
from wpp.syntax import tree as t
from wpp.syntax.printer import show


def same_function(old: Function, new: Function) -> bool:
    """The same text, in which every name means the same."""

    def meanings(function: Function) -> tuple[set[Type], list[int]]:
        callees = function.facts.callees.values()
        types = set(function.facts.types.values())
        return types, [callee.version for callee in callees if callee is not function]

    return show(old.decl) == show(new.decl) and meanings(old) == meanings(new)


def notes(before: Environment, after: Environment, cell: t.Cell | None) -> Iterator[Diagnostic]:
    for item in t.items(cell):
        if not isinstance(item, t.TypeDecl | t.FunctionDecl):
            continue
        name, users, kept = item.name.text, [], ""
        if isinstance(item, t.TypeDecl):
            old = before.types.get(name)
            if old is not None and old is not after.types[name]:
                users = _users_of_type(name, after)
                kept = f"An old definition prints with its number: `{name}/{old.version}`."
        elif (
            name in before.functions
            and before.functions[name].version != after.functions[name].version
        ):
            users = _users_of_function(after.functions[name], after)
        if users:
            verb = "uses" if len(users) == 1 else "use"
            headline = (
                f"`{name}` is redefined, but {series(users, most=30)} still {verb} the old one"
            )
            again = "Run a declaration again to make it use the new one."
            yield diagnostic("note", "redefined", item.name.span, headline, again, kept)


def _users_of_type(name: str, environment: Environment) -> list[str]:
    uses: dict[str, list[Type]] = {
        **{f"the type `{n}`": [named] for n, named in environment.types.items()},
        **{
            f"the function `{n}`": list(f.facts.types.values())
            for n, f in environment.functions.items()
        },
        **{f"the variable `{n}`": [type_] for n, type_ in environment.globals.items()},
    }
    # Types share parts, so walk them all once, and then back from the old definitions.
    containers: dict[Type, list[Type]] = {}
    todo: list[Type] = []
    for type_ in within([root for roots in uses.values() for root in roots], set()):
        if isinstance(type_, Named) and type_.name == name and environment.printer.is_old(type_):
            todo.append(type_)
        for component in components(type_):
            containers.setdefault(component, []).append(type_)
    stale: set[Type] = set()
    while todo:
        if (type_ := todo.pop()) not in stale:
            stale.add(type_)
            todo += containers.get(type_, [])
    return [user for user, roots in uses.items() if not stale.isdisjoint(roots)]


def _users_of_function(new: Function, environment: Environment) -> list[str]:
    stale: dict[Function, bool] = {}

    def reaches_old(function: Function) -> bool:
        if function not in stale:
            stale[function] = function.name == new.name and function.version != new.version
            stale[function] |= any([reaches_old(f) for f in function.facts.callees.values()])  # noqa: C419
        return stale[function]

    return [
        f"the function `{n}`"
        for n, f in environment.functions.items()
        if f is not new and reaches_old(f)
    ]
