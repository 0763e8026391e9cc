"""The paths by which type names and structure names print, and what a hidden type says."""

from collections.abc import Collection, Iterable, Iterator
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


def name_structures(environment: Environment, path: str, new: Iterable[AnyName]) -> None:
    """Each new structure name is called by the first path that leads to it."""
    waiting = set(new)
    for place, inner in environment.nested(path):
        if inner.name is not None and inner.name in waiting:
            inner.name.name = place[:-1]
            waiting.remove(inner.name)


def name_types(environment: Environment, flexible: Collection[Name]) -> set[Name]:
    """A name that `local` or shadowing has hidden takes the path of a type that shares with it.

    Gives those that no path leads to.
    """
    paths: dict[Name, list[str]] = {}
    for path, inner in environment.nested():
        for written, (function, _) in inner.types.items():
            if (name := name_of(function)) and name in flexible:
                paths.setdefault(name, []).append(path + written)
    for name, own in paths.items():
        name.name = name.name if name.name in own else own[0]
    return {name for name in flexible if name not in paths}


def mark_hidden(signature: Signature, realisation: Realisation, body: Iterable[AnyName]) -> None:
    """After an ascription. `body` are the names that the structure made for itself."""
    own = set(body)
    for name in signature.flexible:
        if isinstance(name, Name) and not name.constructors:
            advice = _how_to_show(name, realisation.types.get(name), own)
            name.hidden = f"A signature hides every type that it does not share.{advice}"


def _how_to_show(name: Name, function: Scheme | None, own: set[AnyName]) -> str:
    if function is None:
        return ""
    if (actual := name_of(function)) is None:
        share = f"add `sharing type {name.name} = …` to it"
        return f"\nTo show this one, give its type a name before the signature, and {share}."
    if actual in own:
        return ""
    return f"\nTo show this one, add `sharing type {name.name} = {actual.name}` to the signature."
