"""`%practice`: a fresh exercise. Random ones are made until one is fit to be asked."""

import re
from collections.abc import Callable, Iterator
from itertools import count

from wpp.common.shapes.derivation import Derivation, Proof
from wpp.dynamics import machine
from wpp.exercises.reductions.slips import following
from wpp.generating.expressions import ExpressionGenerator, Scope
from wpp.generating.trees import cell_of
from wpp.statics import types as ty
from wpp.statics.environment import Context, Environment, Facts
from wpp.statics.expressions import ExpressionChecker
from wpp.statics.subtyping import Subtyping
from wpp.syntax import tree as t
from wpp.syntax.printer import show

# At each level: the number of bars or steps, and the longest line.
SIZES = {1: range(3, 6), 2: range(6, 12), 3: range(12, 21)}
_WIDTHS = {1: 45, 2: 80, 3: 120}
_LINE = 72
_LABELS = [("l", "r"), ("ok", "err"), ("a", "b")]
_PRINTER = Environment().printer
_PAIR = ty.Tuple((ty.INT, ty.INT))
_SCOPE: Scope = {"x": ty.INT, "y": ty.INT, "t": _PAIR, "p": ty.Ptr(ty.INT)}
_TAUGHT = {1: t.Var, 2: t.Index, 3: t.Deref}


def exercise(kind: str, level: int, seed: int) -> str:
    """The text of a cell."""
    generator = ExpressionGenerator(seed, labels="abc")
    return next(text for _ in count() if (text := KINDS[kind](generator, level)))


def _bars(derivation: Derivation | None) -> Iterator[Derivation]:
    if derivation is not None:
        yield derivation
        for premise in derivation.premises:
            yield from _bars(premise)


def _task(generator: ExpressionGenerator, level: int) -> tuple[Scope, t.Expr] | None:
    """An expression with what the level teaches and no more, and the variables that it reads."""
    choose, scope = generator.random.choice, dict(list(_SCOPE.items())[: 2 * level])
    expr = _arithmetic(generator, scope, choose([[1, 2], [2, 3], [0, 1]][level - 1]))
    if level == 2 and generator.chance(0.3):
        expr = t.Index(t.Tuple((_arithmetic(generator, scope, 0), expr)), t.Int(choose([0, 1])))
    if level == 3:
        payloads: list[ty.Type] = [ty.INT, ty.INT, _PAIR]
        sum_ = ty.Sum(tuple((label, choose(payloads)) for label in choose(_LABELS)))
        arms = []
        for (label, payload), name in zip(sum_.variants, "nm", strict=True):
            body = _arithmetic(generator, {name: payload}, 0, numbers=False)
            body = t.Plus(body, _arithmetic(generator, scope, 0)) if generator.chance(0.5) else body
            arms.append(t.Arm(t.LabelPattern(t.Name(label), t.VarPattern(name)), body))
        scope["s"] = ty.Ptr(sum_) if (pointed := generator.chance(0.5)) else sum_
        case = t.Case(t.Deref(t.Var("s")) if pointed else t.Var("s"), tuple(arms))
        expr = t.Mult(expr, case) if generator.chance(0.5) else t.Plus(case, expr)
    nodes = list(t.walk(expr))
    read = {node.name for node in nodes if isinstance(node, t.Var)}
    if not any(isinstance(node, _TAUGHT[level]) for node in nodes):
        return None
    return {x: scope[x] for x in scope if x in read}, expr


def _arithmetic(
    generator: ExpressionGenerator, scope: Scope, operators: int, *, numbers: bool = True
) -> t.Expr:
    if not operators:
        places = [place for place, type_ in generator.places(scope) if type_ is ty.INT]
        is_number = numbers and generator.chance(0.4)
        return _literal(generator, ty.INT) if is_number else generator.random.choice(places)
    on_the_left = generator.random.randrange(operators)
    left, right = (
        _arithmetic(generator, scope, n) for n in (on_the_left, operators - on_the_left - 1)
    )
    forms: list[t.Expr] = [t.Plus(left, right), t.Mult(left, right), t.Plus(left, t.Neg(right))]
    return generator.random.choices(forms, [3, 3, 1])[0]


def _literal(generator: ExpressionGenerator, type_: ty.Type) -> t.Expr:
    """With no 0 or 1, which would make a wrong step look right."""
    match type_:
        case ty.Tuple(items):
            return t.Tuple(tuple(_literal(generator, item) for item in items))
        case ty.Sum(variants):
            label, payload = generator.random.choice(variants)
            return t.Inj(label, _literal(generator, payload))
    return t.Int(generator.random.randint(2, 9))


def _derive(generator: ExpressionGenerator, level: int) -> str | None:
    if (task := _task(generator, level)) is None:
        return None
    (scope, expr), proof = task, Proof()
    type_ = ExpressionChecker(Environment(), proof, [], None).type_of(
        Context(_PRINTER, scope), expr
    )
    if len(list(_bars(proof.derivation))) not in SIZES[level]:
        return None
    prefix = ", ".join(f"{x} : {_PRINTER.show(each)}" for x, each in scope.items())
    sides = f"{prefix} |-", f"{show(expr)} : {_PRINTER.show(type_)}"
    return _goal(*sides) if len(" ".join(sides)) <= _WIDTHS[level] + 30 else None


def _goal(left: str, right: str) -> str:
    """A long judgement takes several lines, each of which ends where a reader knows to go on."""
    if len(f"{left} {right}") <= _LINE:
        return f"%%derive\n{left} {right}  by ?"
    lines = []
    for side in (left, right):
        lines.append("")
        for piece in re.split(r"(?<=[,|+*]) ", side):
            if lines[-1] and len(f"{lines[-1]} {piece}") > _LINE:
                lines.append(f"    {piece}")
            else:
                lines[-1] = f"{lines[-1]} {piece}" if lines[-1] else piece
    return "\n".join(["%%derive", *lines]) + "  by ?"


def _subtype(generator: ExpressionGenerator, level: int) -> str | None:
    sup = generator.type(min(level + 1, 3))
    sub, proof = _narrowed(generator, sup), Proof()
    Subtyping(_PRINTER, proof).prove(sub, sup)
    bars = list(_bars(proof.derivation))
    needed = [{"S-Sum"}, {"S-Sum", "S-Tuple"}, {"S-Sum", "S-Tuple", "S-Ptr"}][level - 1]
    sides = f"{_PRINTER.show(sub)} <:", _PRINTER.show(sup)
    if len(bars) not in SIZES[level] or not needed <= {bar.rule for bar in bars}:
        return None
    return _goal(*sides) if len(" ".join(sides)) <= _WIDTHS[level] + 30 * level else None


def _narrowed(generator: ExpressionGenerator, type_: ty.Type) -> ty.Type:
    match type_:
        case ty.Ptr(target):
            return ty.Ptr(_narrowed(generator, target))
        case ty.Tuple(items):
            return ty.Tuple(tuple(_narrowed(generator, item) for item in items))
        case ty.Sum(variants):
            kept = generator.random.sample(variants, max(1, len(variants) - generator.chance(0.5)))
            return ty.Sum(tuple((label, _narrowed(generator, inner)) for label, inner in kept))
    return type_


def _reduce(generator: ExpressionGenerator, level: int) -> str | None:
    if (task := _task(generator, level)) is None:
        return None
    (scope, expr), items = task, list[t.Item]()
    for name, type_ in scope.items():
        target = type_.target if isinstance(type_, ty.Ptr) else type_
        value = _literal(generator, target)
        items.append(t.Decl(None, t.Name(name), target is not type_, value))
    cell = cell_of([*items, expr])
    start = machine.start_empty(cell, Facts(checked=False))
    if len(list(following(start))) not in SIZES[level] or len(show(cell)) > _WIDTHS[level]:
        return None
    phrase = show(cell) if len(show(cell)) <= _LINE else show(cell).replace("; ", ";\n")
    return f"%%reduce\n{phrase}\n|-> ?"


KINDS: dict[str, Callable[[ExpressionGenerator, int], str | None]] = {
    "derive": _derive,
    "subtype": _subtype,
    "reduce": _reduce,
}
