"""Generated well-typed uwu programs give values of their inferred types."""

import ast
import random
import re
from itertools import count

from wpp.common.text.source import Source
from wpp.companions.uwu.cell import Uwu

PRELUDE = """enum Pair<A, B> { Pair(A, B) }
def first(p) do case p of Pair(a, _) do a end end end
def twice(f, x) do f(f(x)) end"""


class Generator:
    """A type is a name, or a tuple of a name and its arguments."""

    def __init__(self, seed):
        self.random, self.numbers = random.Random(seed), count()

    def type(self, depth=2):
        kind = self.random.choice(["Num", "Str", "Bool"] + ["Array", "Option", "Pair"] * depth)
        arity = {"Array": 1, "Option": 1, "Pair": 2}.get(kind, 0)
        return (kind, *(self.type(depth - 1) for _ in range(arity))) if arity else kind

    def expr(self, scope, type_, depth):
        def sub(wanted, **more):
            return self.expr(scope | more, wanted, depth - 1)

        x, other = f"x{self.random.randrange(4)}", self.type(1)  # few names, so that they shadow
        f = f"f{next(self.numbers)}"
        forms = [
            lambda: f"if {sub('Bool')} then {sub(type_)} else {sub(type_)} end",
            lambda: f"do\n{x} = {sub(other)}\n{sub(type_, **{x: other})}\nend",
            lambda: f"(def {f}({x}) do {sub(type_, **{x: other})} end)({sub(other)})",
            lambda: f"twice(def {f}({x}) do {sub(type_, **{x: type_})} end, {sub(type_)})",
            lambda: f"first(Pair(id({sub(type_)}), id({sub(other)})))",
            lambda: (
                f"case {sub(('Pair', ('Option', other), 'Bool'))} of\n"
                f"Pair(Some({x}), True) do {sub(type_, **{x: other})} end\n"
                f"_ do {sub(type_)} end\nend"
            ),
        ]
        if depth > 0 and self.random.random() < 0.6:
            return self.random.choice(forms)()
        if (near := [n for n, t in scope.items() if t == type_]) and self.random.random() < 0.7:
            return self.random.choice(near)
        match type_:
            case "Num":
                return (
                    f"({sub('Num')} {self.random.choice('+-*')} {sub('Num')})" if depth > 0 else "2"
                )
            case "Str":
                return f"({sub('Str')} ++ {sub('Str')})" if depth > 0 else "'None'"
            case "Bool":
                return (
                    f"({sub(other)} == {sub(other)})"
                    if depth > 0
                    else self.random.choice(["True", "False"])
                )
            case ("Array", item):
                return f"([{sub(item)}] | [] | [{sub(item)}])"
            case ("Option", item):
                return self.random.choice([f"Some({sub(item)})", "None"])
        return f"Pair({sub(type_[1])}, {sub(type_[2])})"


def read(text):
    """A printed type or value, as a Python syntax tree."""
    return (
        ast.parse(re.sub(r"\bNone\b(?!')", "Nothing", text).replace("<", "(").replace(">", ")"))
        .body[0]
        .value
    )


def has_type(value, type_):
    name = getattr(type_, "func", type_).id
    match name, value:
        case "Num", ast.Constant(int() | float()) | ast.UnaryOp():
            return not isinstance(getattr(value, "value", 0), bool)
        case (
            ("Str", ast.Constant(str()))
            | ("Bool", ast.Constant(bool()))
            | ("Option", ast.Name("Nothing"))
        ):
            return True
        case "Array", ast.List(items):
            return all(has_type(item, type_.args[0]) for item in items)
        case ("Option", ast.Call(ast.Name("Some"), fields)) | (
            "Pair",
            ast.Call(ast.Name("Pair"), fields),
        ):
            return all(has_type(*pair) for pair in zip(fields, type_.args, strict=True))
    return False  # no value at all has the type `a`


def generalises(inferred, planned):
    name = getattr(inferred, "func", inferred).id
    if name.islower() or isinstance(planned, str):
        return name.islower() or name == planned
    return name == planned[0] and all(map(generalises, inferred.args, planned[1:]))


def test_generated_programs_give_values_of_their_inferred_types():
    prelude = Uwu(Source(PRELUDE))
    assert prelude.attempt() is None
    for seed in range(250):
        generator = Generator(seed)
        planned = generator.type()
        source = f"result = {generator.expr({}, planned, 3)}"
        cell = Uwu(Source(source), prelude.state)
        assert cell.attempt() is None, source
        assert generalises(read(cell.types["result"]), planned), source
        assert has_type(read(cell.value), read(cell.types["result"])), source


def test_the_oracle_can_say_no():
    assert not has_type(read("Some('None')"), read("Option<Option<Num>>"))
    assert not has_type(read("[True]"), read("Array<Num>"))
