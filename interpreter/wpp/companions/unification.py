"""Types with variables, unification and let-polymorphism, for the languages that infer types.

The substitution is kept in the variables themselves, as in Milner's Algorithm J. Each variable has
the `level` of the outermost binding whose context mentions it, so generalising reads no context.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from string import ascii_lowercase

from wpp.common import limits
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.text.source import NOWHERE, Span

_SMALL = 1_000  # the parts of a type that a person might write


@dataclass(eq=False)
class TypeName:
    """Two declarations of one spelling make two names."""

    name: str
    arity: int = 0


@dataclass(eq=False)
class Variable:
    """One that the user `wrote` is rigid: it equals only itself."""

    number: int
    level: int
    wrote: str = ""
    link: Type | None = None


@dataclass(frozen=True, eq=False)
class Applied:
    head: TypeName
    arguments: tuple[Type, ...] = ()


Type = Variable | Applied


@dataclass(frozen=True, eq=False)
class Scheme:
    variables: tuple[Variable, ...]
    body: Type


ARROW = TypeName("->", 2)


def arrow(argument: Type, result: Type) -> Applied:
    return Applied(ARROW, (argument, result))


def resolve(type_: Type) -> Type:
    """With the substitution applied at the top."""
    found = type_
    while isinstance(found, Variable) and found.link is not None:
        found = found.link
    while isinstance(type_, Variable) and type_.link is not None:
        type_.link, type_ = found, type_.link
    return found


def subterms(*roots: Type) -> Iterator[Type]:
    """From left to right, each once: types share parts."""
    seen, todo = set(), list(roots[::-1])
    while todo:
        if (type_ := resolve(todo.pop())) not in seen:
            seen.add(type_)
            yield type_
            if isinstance(type_, Applied):
                todo += type_.arguments[::-1]


def variables(*roots: Type) -> list[Variable]:
    return [type_ for type_ in subterms(*roots) if isinstance(type_, Variable)]


def size(types: Iterable[Type]) -> int:
    """The number of parts that these types hold directly."""
    return sum([len(type_.arguments) for type_ in types if isinstance(type_, Applied)])


def substitute(
    type_: Type,
    done: dict[Type, Type],
    heads: Callable[[TypeName, tuple[Type, ...]], Type | None] | None = None,
) -> Type:
    """A copy with no links in it. `done` starts as the substitution, and `heads` may add to it."""
    type_ = resolve(type_)
    if type_ not in done and isinstance(type_, Applied):
        arguments = tuple([substitute(argument, done, heads) for argument in type_.arguments])
        replaced = heads(type_.head, arguments) if heads else None
        done[type_] = replaced or (
            type_ if arguments == type_.arguments else Applied(type_.head, arguments)
        )
    return done.get(type_, type_)


def apply(function: Scheme, arguments: tuple[Type, ...]) -> Type:
    return substitute(function.body, dict(zip(function.variables, arguments, strict=True)))


class ClashError(Exception):
    """The smallest parts that differ."""

    def __init__(self, one: Type, other: Type, *, occurs: bool = False) -> None:
        self.one, self.other, self.occurs = one, other, occurs


class Unifier:
    """`span` is the phrase being inferred, for the error if types grow past their limit."""

    def __init__(self) -> None:
        self.level = 0
        self.span: Span = NOWHERE
        self._numbers = count(1)
        self._parts = self._parts_of_large = 0

    def fresh(self) -> Variable:
        return Variable(next(self._numbers), self.level)

    def copy(self, variable: Variable) -> Variable:
        """A fresh variable for one that a scheme binds."""
        return self.fresh()

    def instantiate(self, scheme: Scheme) -> Type:
        if not scheme.variables:
            return scheme.body
        return self.apply(scheme, tuple([self.copy(each) for each in scheme.variables]))

    def apply(self, function: Scheme, arguments: tuple[Type, ...]) -> Type:
        """Counts the parts that it makes against the limit."""
        done: dict[Type, Type] = dict(zip(function.variables, arguments, strict=True))
        type_ = substitute(function.body, done)
        self.count(size(done))
        return type_

    def count(self, parts: int, earlier: int = 0) -> None:
        """Holds a copy of a type to the limits. `earlier` parts of it have been counted already.

        A long program makes many small types. Large ones come of doubling, and are stopped sooner.
        """
        self._parts += parts
        self._parts_of_large += max(0, earlier + parts - max(earlier, _SMALL))
        if self._parts_of_large > limits.LARGE_TYPE_NODES:
            raise self._too_many(f"{limits.LARGE_TYPE_NODES:,} parts in large types")
        if self._parts > limits.TYPE_NODES:
            raise self._too_many(f"{limits.TYPE_NODES:,} parts")

    def _too_many(self, limit: str) -> WppError:
        return error("limit", self.span, f"the types here grow past their limit, {limit}")

    def generalise(self, type_: Type) -> Scheme:
        """Call it after leaving the level at which the type was inferred."""
        return Scheme(tuple([v for v in variables(type_) if v.level > self.level]), type_)

    def unify(self, a: Type, b: Type) -> list[Variable]:
        """Makes the two equal, and gives the variables that it settled. If it cannot, it raises."""
        settled, seen, todo = [], set(), [(a, b)]
        while todo:
            a, b = map(resolve, todo.pop())
            if a is b or (a, b) in seen:
                continue
            seen.add((a, b))
            if _is_free(b) and not (_is_free(a) and a.number > b.number):  # type: ignore[union-attr]
                a, b = b, a
            if isinstance(a, Variable) and not a.wrote:
                todo += self.bind(a, b)
                settled.append(a)
            elif isinstance(a, Applied) and isinstance(b, Applied) and _same_head(a, b):
                todo += zip(a.arguments[::-1], b.arguments[::-1], strict=True)
            else:
                raise ClashError(a, b)
        return settled

    def bind(self, variable: Variable, type_: Type) -> list[tuple[Type, Type]]:
        """Gives any further pairs that must then be equal."""
        inside = variables(type_)
        if variable in inside:
            raise ClashError(variable, type_, occurs=True)
        for each in inside:
            each.level = min(each.level, variable.level)
        variable.link = type_
        return []


def _is_free(type_: Type) -> bool:
    return isinstance(type_, Variable) and not type_.wrote


def _same_head(a: Applied, b: Applied) -> bool:
    return a.head is b.head and len(a.arguments) == len(b.arguments)


class Letters:
    """Names variables a, b, c, … in the order in which they are first printed."""

    def __init__(self, given: Mapping[Variable, str] = {}) -> None:
        self._given = dict(given)
        taken = set(given.values())
        laps = (f"{letter}{lap or ''}" for lap in count() for letter in ascii_lowercase)
        self._unused = (name for name in laps if name not in taken)

    def __call__(self, variable: Variable) -> str:
        if variable not in self._given:
            self._given[variable] = next(self._unused)
        return self._given[variable]


def distinct_names(*roots: Type) -> Mapping[TypeName, str]:
    """Different names of one spelling get numbers, so that they never print alike in a message."""
    heads = (part.head for part in subterms(*roots) if isinstance(part, Applied))
    return numbered_apart({head: head.name for head in heads})


def numbered_apart(spellings: Mapping[TypeName, str]) -> dict[TypeName, str]:
    """Those that share their spelling with another, each with a number after it."""
    alike: dict[str, list[TypeName]] = {}
    for head, spelling in spellings.items():
        alike.setdefault(spelling, []).append(head)
    return {
        head: f"{spelling}/{number}"
        for spelling, heads in alike.items()
        if len(heads) > 1
        for number, head in enumerate(heads, 1)
    }
