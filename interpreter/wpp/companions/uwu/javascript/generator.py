"""From checked uwu to readable JavaScript.

In uwu everything is an expression, and in JavaScript it is not. So what needs a statement is
hoisted above the expression that holds it, together with all that must be evaluated before it.
"""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from wpp.common.parsing.nodes import Name, walk
from wpp.common.patterns.decisions import Leaf, Switch, Tree, leaves
from wpp.companions.unification import Applied, resolve
from wpp.companions.uwu.javascript.names import JsNames, declared_by
from wpp.companions.uwu.statics.cases import path_of
from wpp.companions.uwu.statics.inference import Inference
from wpp.companions.uwu.statics.types import BOOL, BOOL_ENUM, NUM, STR
from wpp.companions.uwu.syntax import tree as u

EQUAL = """\
const $equal = (a, b) => {
  for (const todo = [[a, b]]; todo.length; ) {
    const [x, y] = todo.pop();
    if (Array.isArray(x) && Array.isArray(y) ? x.length === y.length : x?.TAG && x.TAG === y?.TAG) {
      for (const key of Object.keys(x)) todo.push([x[key], y[key]]);
    } else if (x !== y) return false;
  }
  return true;
};"""

_EQUALITY, _ORDER, _SUM, _PRODUCT, _PREFIX, _ATOM = range(6)
_LEVELS = {"+": _SUM, "-": _SUM, "++": _SUM, "*": _PRODUCT, "/": _PRODUCT, "%": _PRODUCT}
_DEEPEST_INDENT = 40
_LONGEST_CHAIN = 2_000  # characters: Node.js recurses down a chain of calls
_ONLY_AN_EXPRESSION = re.compile(r"""\s*(function\s*\(|\{\s*(\w+|'[^']*'|"[^"]*")\s*:)""")

# What to do with a value: this comes before it in a statement. With none, it is dropped.
RETURN, DROP = "return ", ""


class Js(NamedTuple):
    """An expression. One that is `stable` has no effect, and is the same whenever it is read."""

    text: str
    level: int = _ATOM
    stable: bool = False

    def at(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


_UNDEFINED = Js("undefined", stable=True)


class Generator:
    def __init__(self, facts: Inference, externals: Sequence[str]) -> None:
        self.facts, self.names = facts, JsNames(externals)
        self.needs_equal = False
        self.lines: list[tuple[int, str]] = []
        self.depth = 0

    def text(self) -> str:
        return "".join(
            f"{'  ' * min(depth, _DEEPEST_INDENT)}{line}\n" for depth, line in self.lines
        )

    def emit(self, line: str) -> None:
        self.lines.append((self.depth, line))

    @contextmanager
    def braces(self, opening: str, closing: str = "}") -> Iterator[None]:
        if opening.startswith("else"):
            opening = f"{self.lines.pop()[1]} {opening}"
        self.emit(f"{opening} {{".lstrip())
        outer, self.depth = self.depth, self.depth + 1
        with self.names.scope():
            yield
        self.close_to(outer + 1)
        self.depth = outer
        self.emit(closing)

    def close_to(self, depth: int) -> None:
        """Closes the blocks that `statement` opened for externals."""
        while self.depth > depth:
            self.depth -= 1
            self.emit("}")

    def block(self, block: u.Block, use: str) -> None:
        for line in block.lines[:-1]:
            self.statement(line)
        if block.lines:
            self.deliver(block.lines[-1], use)

    def statement(self, line: u.Expr) -> None:
        """A line that is not the last of its block."""
        if not isinstance(line, u.External) or _ONLY_AN_EXPRESSION.match(line.code):
            self.deliver(line, DROP)
            return
        self.names.hide(declared_by(line.code))
        if aliases := self.names.aliases(line.code):  # what it declares must outlast it
            self.emit("{")
            self.depth += 1
            self.emit(f"const {', '.join(f'{name} = {js}' for name, js in aliases.items())};")
        self.emit(f"{_closed(line.code.rstrip().removesuffix(';'))};")

    def deliver(self, expr: u.Expr, use: str) -> None:
        match expr:
            case u.Block():
                with self.braces(""):
                    self.block(expr, use)
            case u.If():
                self._if(expr, use)
            case u.Case():
                self._case(expr, use)
            case _:
                value = self.expr(expr)
                if use != DROP:
                    self.emit(f"{use}{value.text};")
                elif not value.stable:  # at the start of a statement, `{` would open a block
                    self.emit(f"({value.text});" if value.text[0] == "{" else f"{value.text};")

    def expr(self, expr: u.Expr) -> Js:
        match expr:
            case u.Number(digits):
                whole, point, fraction = digits.partition(".")
                return Js((whole.lstrip("0") or "0") + point + fraction, stable=True)
            case u.String(text):
                return Js(json.dumps(text, ensure_ascii=False), stable=True)
            case u.Unit() | u.Enum():
                return _UNDEFINED
            case Name(name):
                return Js(self.names.current[name], stable=True)
            case u.External(code):
                inner, aliases = f"({_closed(code)})", self.names.aliases(code)
                return Js(
                    f"(({', '.join(aliases)}) => {inner})({', '.join(aliases.values())})"
                    if aliases
                    else inner
                )
            case u.Construct(constructor, ()):
                return Js(self._tag(constructor, self.facts.enums[expr] is BOOL_ENUM), stable=True)
            case u.Construct(constructor, fields):
                values = ", ".join(
                    f"_{i}: {value.text}" for i, value in enumerate(self._in_order(fields))
                )
                return Js(f"{{ TAG: {self._tag(constructor, False)}, {values} }}")
            case u.Array(items):
                return Js(f"[{', '.join([value.text for value in self._in_order(items)])}]")
            case u.Negate(operand):
                return Js(f"-{self.expr(operand).at(_ATOM)}", _PREFIX)
            case u.Binary(left, _, right):
                value = self._binary(expr, *self._in_order([left, right]))
                return self._kept(value) if len(value.text) > _LONGEST_CHAIN else value
            case u.Call(callee, argument):
                function, value = self._in_order([callee, argument])
                return Js(
                    f"{function.at(_ATOM)}({'' if isinstance(argument, u.Unit) else value.text})"
                )
            case u.Let(name, _, bound):
                value = self.expr(bound)
                self.emit(f"const {(js := self.names.declare(name.text))} = {value.text};")
                return Js(js, stable=True)
            case u.Def():
                return self._function(expr)
        self.emit(f"let {(result := self.names.temporary())};")
        self.deliver(expr, f"{result} = ")
        return Js(result, stable=True)

    def _in_order(self, exprs: Sequence[u.Expr]) -> list[Js]:
        """When an operand hoists statements, the operands before it are hoisted above them."""
        values: list[Js] = []
        settled = 0
        for expr in exprs:
            start = len(self.lines)
            value = self.expr(expr)
            if hoisted := self.lines[start:]:
                del self.lines[start:]
                values[settled:] = [self._kept(earlier) for earlier in values[settled:]]
                self.lines += hoisted
                settled = len(values)
            values.append(value)
        return values

    def _kept(self, value: Js) -> Js:
        if value.stable:
            return value
        self.emit(f"const {(name := self.names.temporary())} = {value.text};")
        return Js(name, stable=True)

    def _binary(self, expr: u.Binary, a: Js, b: Js) -> Js:
        operator = expr.operator
        if operator == "|":
            return Js(f"{a.at(_ATOM)}.concat({b.text})")
        if operator == "//":
            return Js(f"Math.floor({a.at(_PRODUCT)} / {b.at(_PREFIX)})")
        level = _LEVELS.get(operator, _ORDER)
        if operator in ("==", "!="):
            type_ = resolve(self.facts.compared[expr])
            if not (isinstance(type_, Applied) and type_.head in (NUM.head, STR.head, BOOL.head)):
                self.needs_equal = True
                return Js(f"{'!' * (operator == '!=')}$equal({a.text}, {b.text})", _PREFIX)
            operator, level = f"{operator}=", _EQUALITY
        return Js(f"{a.at(level)} {operator.replace('++', '+')} {b.at(level + 1)}", level)

    def _function(self, function: u.Def) -> Js:
        name = self.names.declare(function.name.text)
        with self.names.scope():
            params = [self.names.declare(p.name.text, parameter=True) for p in function.params]
            with self.braces(
                f"const {name} = " + " ".join(f"({p}) =>" for p in params or [""]), "};"
            ):
                self.block(function.body, RETURN)
        return Js(name, stable=True)

    def _if(self, expr: u.If, use: str) -> None:
        with self.braces(f"if ({self.expr(expr.condition).text})"):
            self.block(expr.then, use)
        while isinstance(following := expr.otherwise, u.If) and _is_simple(following.condition):
            expr = following
            with self.braces(f"else if ({self.expr(expr.condition).text})"):
                self.block(expr.then, use)
        if isinstance(following, u.If):
            with self.braces("else"):
                self._if(following, use)
        elif following is not None:
            with self.braces("else"):
                self.block(following, use)

    def _case(self, case: u.Case, use: str) -> None:
        match = self.facts.matches[case]
        subject = self._kept(self.expr(case.subject)).text

        def arm(index: int) -> None:
            for name, part in match.bindings[index].items():
                self.emit(f"const {self.names.declare(name)} = {subject}{path_of(part)};")
            self.block(case.arms[index].body, use)

        if isinstance(match.tree, Leaf):
            with self.braces(""):
                arm(match.tree.arm)
        elif max((uses := Counter(index for index, _ in leaves(match.tree))).values()) == 1:
            self._decide(match.tree, subject, arm)
        else:  # an arm is written once, however many leaves lead to it
            self.emit(f"let {(chosen := self.names.temporary())};")
            self._decide(match.tree, subject, lambda index: self.emit(f"{chosen} = {index + 1};"))
            self._chain([(f"{chosen} === {i + 1}", partial(arm, i)) for i in sorted(uses)])

    def _decide(self, tree: Tree, subject: str, leaf: Callable[[int], None]) -> None:
        if isinstance(tree, Leaf):
            leaf(tree.arm)
            return
        assert isinstance(tree, Switch)
        tested, boolean = subject + path_of(tree.part), tree.family is BOOL_ENUM.family
        ways = [
            (f"{tested}{'.TAG' * bool(arity)} === {self._tag(str(tag), boolean)}", below)
            for (tag, arity), below in tree.branches.items()
        ]
        ways += [("", tree.otherwise)] if tree.otherwise else []
        self._chain([(test, partial(self._decide, below, subject, leaf)) for test, below in ways])

    def _chain(self, ways: Sequence[tuple[str, Callable[[], None]]]) -> None:
        """The last way needs no test."""
        for index, (test, way) in enumerate(ways):
            opening = "else " * (index > 0) + f"if ({test})" * (index < len(ways) - 1)
            with self.braces(opening.strip()):
                way()

    @staticmethod
    def _tag(constructor: str, boolean: bool) -> str:
        return constructor.lower() if boolean else json.dumps(constructor, ensure_ascii=False)


def _is_simple(expr: u.Expr) -> bool:
    """Will it hoist nothing?"""
    return (
        not any(isinstance(n, u.Let | u.Def | u.Block | u.Case | u.If) for n in walk(expr))
        and len(expr.span.text) < _LONGEST_CHAIN // 20
    )


def _closed(code: str) -> str:
    """So that a comment at its end cannot swallow what follows."""
    return f"{code}\n" if "//" in code.rpartition("\n")[2] else code
