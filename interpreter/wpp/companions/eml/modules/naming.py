"""The paths by which type names and structure names print, and what a hidden type says."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

from wpp.companions.eml.modules.sharing import same_function
from wpp.companions.eml.objects import AnyName, Basis, Environment, Signature
from wpp.companions.eml.realisation import Realisation
from wpp.companions.eml.types import PRODUCT, UNIT, Name, name_of
from wpp.companions.unification import Scheme, TypeName, numbered_apart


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


def as_seen_from(
    basis: Basis, environments: Iterable[Environment], bound: Collection[AnyName] = ()
) -> dict[TypeName, str]:
    """How to write the type names of these environments, now that some may be shadowed.

    The names that a signature or a functor has `bound` shadow all others. Earlier cells share the
    names, so none is changed.
    """
    names = {name for each in environments for name in each.names() if isinstance(name, Name)}
    own = {name for name in bound if isinstance(name, Name)}
    taken = {name.name for name in own}
    spellings: dict[TypeName, str] = {}
    for name in sorted(names, key=lambda name: name.born):
        spellings[name] = name.name
        if name not in own and (name.name in taken or _is_shadowed(basis, name)):
            *path, last = name.name.split(".")
            spellings[name] = ".".join([*path, "?", last])
    spellings |= numbered_apart(spellings)
    if "unit" in taken or not same_function(basis.types["unit"].function, Scheme((), UNIT)):
        spellings[PRODUCT] = "{}"
    return spellings


def _is_shadowed(basis: Basis, name: Name) -> bool:
    """Does its path lead to another type by now?"""
    *path, last = name.name.split(".")
    place: Basis | Environment = basis
    for step in path:
        if step not in place.structures:
            return False
        place = place.structures[step]
    return last in place.types and name_of(place.types[last].function) is not name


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
