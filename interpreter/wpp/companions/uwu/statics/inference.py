"""Algorithm J for uwu: one `case` for each kind of expression."""

from wpp.common.parsing.nodes import Name
from wpp.common.patterns import decisions
from wpp.common.patterns.coverage import require_coverage, unreachable_arms
from wpp.companions.unification import (
    ARROW,
    Applied,
    Scheme,
    Type,
    arrow,
    resolve,
)
from wpp.companions.uwu.statics.cases import show_pattern
from wpp.companions.uwu.statics.context import Context, unknown
from wpp.companions.uwu.statics.judgements import HasType
from wpp.companions.uwu.statics.types import ARRAY, BOOL, NUM, STR, UNIT
from wpp.companions.uwu.syntax import tree as u


class Inference(Context):
    def program(self, program: u.Block) -> Type:
        self.unused.update(program.lines)
        if len(program.lines) == 1:
            return self.infer(program.lines[0])
        self.proof.goal(HasType, self.scope, program, self.letters)
        self.proof.by("Block")
        type_ = self._lines(program)
        self.proof.proved(type=type_)
        return type_

    def infer(self, expr: u.Expr) -> Type:
        before = self.scope
        self.proof.goal(HasType, before, expr, self.letters)
        self.unifier.span = expr.span
        self.proof.by(_RULES.get(type(expr)) or type(expr).__name__)
        type_ = self._infer(expr)
        self.proof.proved(type=type_)
        if isinstance(expr, u.Let | u.Def):
            scheme = self._bind(expr.name, type_)
            if expr not in self.unused and scheme.variables:  # its value is a use like any other
                type_ = self.unifier.instantiate(scheme)
                self.proof.hence("Gen", HasType, before, expr, self.letters, scheme)
                self.proof.hence("Inst", HasType, before, expr, self.letters, type_)
        return type_

    def _infer(self, expr: u.Expr) -> Type:
        match expr:
            case u.Number():
                return NUM
            case u.String():
                return STR
            case u.Unit():
                return UNIT
            case u.External():
                return self.unifier.fresh()
            case Name(name):
                if name not in self.scope.table:
                    raise unknown("name", name, expr.span, self.scope.table)
                if self.scope.table[name] is self.earlier.get(name):
                    self.imported[name] = None
                return self.unifier.instantiate(self.scope.table[name])
            case u.Construct(constructor, fields):
                result, wanted = self.constructor(expr)
                for field, type_ in zip(fields, wanted, strict=True):
                    self.expect(field, type_, f"It is a field of `{constructor}`.")
                return result
            case u.Array(items):
                element = self.unifier.fresh()
                for item in items:
                    self.expect(item, element, "The elements of an array share one type.")
                return Applied(ARRAY, (element,))
            case u.Negate(operand):
                self.expect(operand, NUM, "`-` works on numbers.")
                return NUM
            case u.Binary():
                return self._binary(expr)
            case u.Call(callee, argument):
                function = resolve(self.infer(callee))
                if not (isinstance(function, Applied) and function.head is ARROW):
                    found, function = function, arrow(self.fresh(expr), self.fresh(expr))
                    self.unify(callee, found, function, "Only a function can be called.")
                self.expect(argument, function.arguments[0], "It is the argument of this call.")
                return function.arguments[1]
            case u.Block():
                with self.inner_scope():
                    return self._lines(expr)
            case u.Let(name, hint, value):
                self.unifier.level += 1
                hinted = hint and self.meaning(hint)
                type_ = self.infer(value)
                if hinted:
                    self.unify(value, type_, hinted, f"That is the hint on `{name.text}`.")
                return type_
            case u.Def():
                self.unifier.level += 1
                with self.inner_scope():
                    return self._function(expr)
            case u.If():
                last = expr
                while isinstance(last.otherwise, u.If):
                    last = last.otherwise
                return self._branches(expr, None if last.otherwise else UNIT, bool(last.otherwise))
            case u.Case():
                return self._case(expr)
            case u.Enum():
                self.declare_enum(expr)
                return UNIT

    def _lines(self, block: u.Block) -> Type:
        hinted = block.hint and self.meaning(block.hint)
        self.unused.update(block.lines[:-1])
        type_ = [UNIT, *[self.infer(line) for line in block.lines]][-1]
        if hinted:
            self.unify(block, type_, hinted, "That is the hint on this block.")
        return type_

    def _block(self, block: u.Block) -> Type:
        """A derivation need not say that a block of one line has the type of that line."""
        if len(block.lines) != 1:
            return self.infer(block)
        with self.inner_scope():
            return self._lines(block)

    def _binary(self, expr: u.Binary) -> Type:
        operator = expr.operator
        wanted: Type
        if operator in ("==", "!="):
            wanted = self.compared[expr] = self.infer(expr.left)
            self.expect(expr.right, wanted, f"`{operator}` compares two values of one type.")
            return BOOL
        if operator == "|":
            wanted, why = (
                Applied(ARRAY, (self.unifier.fresh(),)),
                "`|` joins two arrays of one type.",
            )
        elif operator == "++":
            wanted, why = STR, "`++` joins two strings."
        else:
            wanted, why = (
                NUM,
                f"`{operator}` works on numbers."
                + " Strings are joined by `++`." * (operator == "+"),
            )
        self.expect(expr.left, wanted, why)
        self.expect(expr.right, wanted, why)
        return BOOL if operator in ("<", ">", "<=", ">=") else wanted

    def _function(self, function: u.Def) -> Type:
        self.name_variables(function.variables)
        params = [self.meaning(p.hint) if p.hint else self.fresh(p) for p in function.params]
        type_ = result = self.meaning(function.hint) if function.hint else self.fresh(function)
        for param in reversed(params or [UNIT]):
            type_ = arrow(param, type_)
        names = [function.name.text, *(param.name.text for param in function.params)]
        self.extend(dict(zip(names, [type_, *params], strict=True)))
        self.unify(
            function.body, self._block(function.body), result, f"It is the result of `{names[0]}`."
        )
        return type_

    def _bind(self, name: Name, type_: Type) -> Scheme:
        self.unifier.level -= 1
        self.unifier.span = name.span
        scheme = self.unifier.generalise(type_)
        if name.text != "_":
            self.scope = self.scope.extend({name.text: scheme})
        return scheme

    def _branches(self, expr: u.If, wanted: Type | None, has_else: bool) -> Type:
        why = (
            "The branches of an `if` share one type."
            if has_else
            else "An `if` with no `else` has type `Unit`."
        )
        self.expect(expr.condition, BOOL, "A condition is a `Bool`.")
        found = self._block(expr.then)
        if wanted is not None:
            self.unify(expr.then, found, wanted, why)
        if isinstance(expr.otherwise, u.If):
            with self.inner_scope():
                self._branches(expr.otherwise, found, has_else)
        elif expr.otherwise is not None:
            self.unify(expr.otherwise, self._block(expr.otherwise), found, why)
        return found

    def _case(self, case: u.Case) -> Type:
        subject, result, patterns = self.infer(case.subject), self.fresh(case), []
        for arm in case.arms:
            with self.inner_scope():
                bound: dict[str, Type] = {}
                patterns.append(self._pattern(arm.pattern, subject, bound))
                self.extend(bound)
                self.unify(
                    arm.body, self._block(arm.body), result, "The arms of a `case` share one type."
                )
        match = self.matches[case] = decisions.compile_match(patterns, case.span)
        self.warnings += unreachable_arms(match, [arm.pattern.span for arm in case.arms])
        with self.proof.requiring("the patterns cover the subject"):
            require_coverage(match, case.span, show_pattern)
        return result

    def _pattern(self, pattern: u.Expr, subject: Type, bound: dict[str, Type]) -> decisions.Pattern:
        if isinstance(pattern, Name):
            bound[pattern.text] = subject
            return decisions.Anything(None if pattern.text == "_" else pattern.text)
        assert isinstance(pattern, u.Construct)
        result, wanted = self.constructor(pattern)
        self.unify(pattern, result, subject, "That is the type of what this pattern must match.")
        fields = [
            self._pattern(p, type_, bound) for p, type_ in zip(pattern.fields, wanted, strict=True)
        ]
        constructor = decisions.Constructor(pattern.constructor, len(fields))
        return decisions.Constructed(constructor, tuple(fields), self.enums[pattern].family)

    def expect(self, expr: u.Expr, wanted: Type, why: str) -> None:
        self.unify(expr, self.infer(expr), wanted, why)


_RULES = {Name: "Var", u.Construct: "Con", u.Binary: "Op", u.Negate: "Neg", u.Call: "App"}
