"""Marking is linear in the answer, and slips cost little more than right lines."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from measure import Row, ratio
from wpp import Session, WppError


def wide_bar(size: int) -> str:
    fields = range(size)
    goal = f"tuple({', '.join(map(str, fields))}) : Tuple({', '.join('int' for _ in fields)})"
    premises = (f"  {n} : int by T-Int" for n in reversed(fields))
    return "\n".join([f"%%derive\n{goal} by T-Tuple", *premises])


def like_arms(size: int) -> str:
    """Their premises differ only in their contexts."""
    arms = " | ".join(f"tuple({n}, v{n}) -> 0" for n in range(size))
    premises = (f"  v{n} : int |- 0 : int by T-Int" for n in reversed(range(size)))
    return "\n".join([f"%%derive\ncase t {{{arms} | _ -> 0}} : int by T-Case", *premises])


def nested_vars(depth: int, *, contexts: bool) -> str:
    lines, prefix = ["%%derive"], ""
    for level in range(depth):
        command = "".join(f"vars(v{n} := 1) in " for n in range(level, depth))
        lines += [
            f"{' ' * level}{prefix}{command}skip cwf by W-Var",
            f" {' ' * level}1 : int by T-Int",
        ]
        prefix = f"v{level} : int |- " if contexts else ""
    return "\n".join([*lines, f"{' ' * depth}{prefix}skip cwf by W-Skip"])


def loop(rounds: int, *, value: int = 1) -> str:
    """With any other `value`, every fourth step is wrong."""
    again = "while x do skip"
    test = f"then skip else {{ skip; {again} }}"
    steps = (
        f"|-> ifz x {test} by C-While\n|-> ifz {value} {test} by E-Var\n"
        f"|-> skip; {again} by C-IfNonzero\n|-> {again} by C-Seq\n"
    )
    return f"%%reduce\n{again}\n{steps * rounds}"


def mark(cell: str, times: int = 1) -> None:
    for _ in range(times):
        session = Session()
        session.run("x := 1; t := tuple(1, 2)")
        with suppress(WppError):
            session.mark(cell)


def rows() -> Iterator[Row]:
    sizes: list[tuple[str, Callable[[int], str], int]] = [
        ("premises of one bar", wide_bar, 300),
        ("arms with one body", like_arms, 100),
        ("steps", loop, 50),
    ]
    for what, cell, size in sizes:
        cost = 10 * ratio(partial(mark, cell(10 * size)), partial(mark, cell(size), 10), 5)
        yield Row(f"Marking ten times the {what}", cost, 12)
    forgotten, written = (partial(mark, nested_vars(40, contexts=c)) for c in (False, True))
    yield Row(
        "Marking 40 nested `vars` with no contexts, over with them", ratio(forgotten, written), 1.5
    )
    wrong, right = partial(mark, loop(100, value=7)), partial(mark, loop(100))
    yield Row("Marking 400 steps with 100 slips, over with none", ratio(wrong, right), 2)
