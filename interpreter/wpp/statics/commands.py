"""Γ ⊢ c cwf and τ twf, one `case` for each rule of the report's sections 2.2 and 2.3.1."""

from wpp.common.errors.diagnostics import Diagnostic
from wpp.common.shapes.derivation import SILENT, Recorder
from wpp.statics import errors
from wpp.statics.environment import Context, Environment, Function
from wpp.statics.errors import Why
from wpp.statics.expressions import ExpressionChecker
from wpp.statics.judgements import HasType, WellFormed
from wpp.statics.subtyping import fits
from wpp.statics.types import INT, Ptr, Sum, Tuple, Type, unfold
from wpp.syntax import tree as t

_CONDITION = Why("A condition is an integer: `ifz` and `while` test it for 0.")


class CommandChecker(ExpressionChecker):
    _result_of_function: tuple[Context, t.Expr]

    def command(self, context: Context, command: t.Command) -> Context:
        """Returns Γ with the variables that stay after the command."""
        self.proof.goal(WellFormed, "cwf", context, command)
        by, after = self.proof.by, context
        match command:
            case t.Skip():
                by("W-Skip")
            case t.Seq(first, rest):
                by("W-Seq")
                self.command(context, first)
                self.command(context, rest)
            case t.Vars(decl, body, stays):
                inner = self.command(self.declare(context, decl), body)
                after = inner if stays else context
            case t.If(condition, if_zero, otherwise):
                by("W-If")
                self.expect(context, condition, INT, _CONDITION)
                self.command(context, if_zero)
                self.command(context, otherwise)
            case t.While(condition, body):
                by("W-While")
                self.expect(context, condition, INT, _CONDITION)
                self.command(context, body)
            case t.Assign(target, value):
                by("W-Assign")
                wanted = self.type_of(context, target)
                why = self._why(context, target, f"It is assigned to `{target.name}`.")
                self.convert(context, value, self.value(context, value), wanted, why)
            case t.Store(pointer, value):
                by("W-Store")
                shape = self.shape_of(context, pointer, Ptr, "`*p = …` writes through a pointer.")
                why = self._why(context, pointer, f"It is stored through `{pointer.name}`.")
                self.expect(context, value, shape.target, why._replace(behind_pointer=True))
            case t.Return(body, result):
                by("W-Return")
                assert self.function is not None
                self._result_of_function = context, result
                self.command(context, body)
                self.function.result = self.type_of(context, result)
        self.proof.proved()
        return after

    def declare(self, context: Context, decl: t.Decl) -> Context:
        """The premises of a declaration, all but the one for its scope."""
        why = Why(f"That is the annotation on `{decl.name.text}`.")
        match decl:
            case t.Decl(None, _, new, _):
                self.proof.by("W-New" if new else "W-Var")
                found = self.first_value(context, decl)
                type_ = Ptr(found) if new else found
            case t.Decl(annotation, _, False, value) if annotation:
                self.proof.by("W-TypedVar")
                type_ = self.well_formed(annotation)
                self.convert(context, value, self.value(context, value), type_, why)
            case t.Decl(annotation, _, _, value) if annotation:
                self.proof.by("W-TypedNew")
                written = self.well_formed(annotation)
                found = self.first_value(context, decl)
                shape = unfold(written)
                if isinstance(shape, Ptr) and self.names_the_pointer(shape, found):
                    self.proof.by("W-PtrNew")
                    type_, target = written, shape.target
                else:
                    type_, target = Ptr(written), written
                self.convert(context, value, found, target, why)
        if decl.new and isinstance(shape := unfold(type_), Ptr):
            self.facts.cell_types[decl.name] = shape.target
        return self.bind(context, [(decl.name, type_)])

    def first_value(self, context: Context, decl: t.Decl) -> Type:
        self.facts.first_values[decl.name] = self.value(context, decl.value)
        return self.facts.first_values[decl.name]

    def value(self, context: Context, value: t.Expr | t.Call) -> Type:
        if not isinstance(value, t.Call):
            return self.type_of(context, value)
        self.proof.goal(HasType, context, value)
        self.proof.by("W-Call")
        function = self.environment.functions.get(value.function.text)
        if function is None:
            raise errors.unknown_function(value.function, self.environment, self.cell)
        self.facts.callees[value] = function
        if len(value.arguments) != len(function.decl.params):
            raise errors.arity(context.printer, value, function)
        for argument, param in zip(value.arguments, function.decl.params, strict=True):
            why = Why(f"It is passed to `{function.name}` as `{param.name.text}`.")
            self.expect(context, argument, function.facts.types[param.name], why)
        result = function.result or self._own_result(function)
        self.proof.proved(type=result)
        return result

    def aside(
        self,
        environment: Environment,
        proof: Recorder,
        warnings: list[Diagnostic],
        function: Function | None = None,
    ) -> "CommandChecker":
        """A checker with the same rules, for a function or a second look."""
        return CommandChecker(environment, proof, warnings, self.cell, function)

    def _own_result(self, function: Function) -> Type:
        """A recursive call needs the type of `return e` early. That cannot depend on the call."""
        ahead = self.aside(self.environment, SILENT, [], function)
        function.result = ahead.type_of(*self._result_of_function)
        return function.result

    def well_formed(self, written: t.TypeExpr) -> Type:
        """τ twf, and what τ means."""
        self.proof.goal(WellFormed, "twf", None, written)
        by = self.proof.by
        type_: Type
        match written:
            case t.IntType():
                by("W-Int")
                type_ = INT
            case t.NamedType(name):
                by("W-Name")
                if name not in self.environment.types:
                    raise errors.unknown_type(written, self.environment, self.cell)
                type_ = self.environment.types[name]
            case t.PtrType(target):
                by("W-Ptr")
                type_ = Ptr(self.well_formed(target))
            case t.TupleType(items):
                by("W-Tuple")
                type_ = Tuple(tuple([self.well_formed(item) for item in items]))
            case t.SumType(variants):
                by("W-Sum")
                labels: dict[str, t.Name] = {}
                for variant in variants:
                    self.once("label", variant.label, labels)
                type_ = Sum(tuple([(v.label.text, self.well_formed(v.payload)) for v in variants]))
        self.proof.proved()
        return type_

    def once(self, kind: str, name: t.Name, seen: dict[str, t.Name]) -> None:
        if (first := seen.setdefault(name.text, name)) is not name:
            self.proof.condition(f"{name.text} is a new {kind}")
            raise errors.already_declared(kind, name, first.span)

    def _why(self, context: Context, variable: t.Var, text: str) -> Why:
        if variable.name in context.own:
            return Why(text, context.own[variable.name][0])
        return Why(text, t.Name(variable.name))

    def names_the_pointer(self, annotation: Ptr, content: Type) -> bool:
        """In `T x := new e`, is T the type of x, not of the cell? If neither fits, the likelier."""
        if fits(content, annotation.target):
            return True
        if fits(content, annotation):
            return False
        return not isinstance(unfold(content), Ptr) or isinstance(unfold(annotation.target), Ptr)
