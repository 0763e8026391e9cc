"""The paths by which type names and structure names print, and what a hidden type says."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from wpp.companions.eml.objects import AnyName, Environment, Signature
from wpp.companions.eml.realisation import Realisation
from wpp.companions.eml.types import Name, name_of
from wpp.companions.unification import Scheme


@contextmanager
def inside(structure: str, names: list[AnyName]) -> Iterator[None]:
    """The type names that the block adds to `names` get the path of this structure."""
    first = len(names)
    yield
    for made in names[first:]:
        if isinstance(made, Name):
            made.name = f"{structure}.{made.name}"


def by_paths(environment: Environment, path: str, new: Iterable[AnyName]) -> set[Name]:
    """Calls each new name by a path that leads to it. Gives the type names to which none does.

    A type that `local`, shadowing or a functor has put out of sight may be left with a false path.
    """
    waiting, taken = set(new), set()
    paths: dict[Name, list[str]] = {name: [] for name in waiting if isinstance(name, Name)}
    for place, inner in environment.nested(path):
        if inner.name is not None and inner.name in waiting:
            inner.name.name = place[:-1]
            waiting.remove(inner.name)
        for written, (function, _) in inner.types.items():
            taken.add(place + written)
            if (name := name_of(function)) and name in paths:
                paths[name].append(place + written)
    for name, own in paths.items():
        if own and name.name not in own:
            name.name = own[0]
        elif not own and name.name in taken:
            name.name = f"{path}?.{name.name.removeprefix(path)}"
    return {name for name, own in paths.items() if not own}


def mark_hidden(signature: Signature, realisation: Realisation, body: Iterable[AnyName]) -> None:
    """After an ascription. `body` are the names that the structure made for itself."""
    own = set(body)
    for name in signature.flexible:
        if isinstance(name, Name):
            advice = _how_to_show(name, realisation.types.get(name), own)
            if advice or not name.constructors:
                name.hidden = f"A signature hides every type that it does not share.{advice}"


def _how_to_show(name: Name, function: Scheme | None, own: set[AnyName]) -> str:
    actual = name_of(function) if function else None
    if function is None or actual in own:
        return ""
    if actual is None or actual.name == name.name:
        share = f"add `sharing type {name.name} = …` to it"
        return f"\nTo show this one, give its type a name before the signature, and {share}."
    return f"\nTo show this one, add `sharing type {name.name} = {actual.name}` to the signature."
