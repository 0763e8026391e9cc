"""Γ ⊢ p pwf and f fwf: whole cells and functions, as in the report's sections 2.3.2 and 2.3.3."""

from dataclasses import replace

from wpp.common.errors.diagnostics import Diagnostic, WppError
from wpp.common.shapes.derivation import SILENT, Recorder
from wpp.statics import errors
from wpp.statics.commands import CommandChecker
from wpp.statics.environment import Context, Environment, Function
from wpp.statics.judgements import WellFormed
from wpp.statics.redefinition import same_function
from wpp.statics.types import Named, Type
from wpp.syntax import tree as t


class CellChecker(CommandChecker):
    """Checks one cell. Afterwards `environment` holds what the next cell sees.

    After an error, the attributes hold what was found up to it.
    """

    def __init__(
        self,
        environment: Environment,
        cell: t.Cell | None,
        warnings: list[Diagnostic],
        proof: Recorder = SILENT,
    ) -> None:
        super().__init__(environment, proof, warnings, cell)
        self.value_type: Type | None = None
        self.functions: list[Function] = []
        self._type_names: dict[str, t.Name] = {}
        self._function_names: dict[str, t.Name] = {}

    @property
    def outer_context(self) -> Context:
        return Context(self.environment.printer, self.environment.globals)

    def check(self) -> None:
        self.facts.environments.append((0, self.environment))
        self._program(self.outer_context, self.cell)

    def _program(self, context: Context, cell: t.Cell | None) -> None:
        self.proof.goal(WellFormed, "pwf", context, cell)
        if cell is None:
            self.proof.by("W-Empty")
        else:
            context = self._item(context, cell.first)
            if isinstance(cell.first, t.TypeDecl | t.FunctionDecl):
                self.facts.environments.append((cell.first.span.end, self.environment))
            for decl in t.declared(cell.first):
                known = self.environment.globals.set(decl.name.text, self.facts.types[decl.name])
                self.environment = self.environment._replace(globals=known)
            if cell.rest is not None:
                self._program(context, cell.rest)
        self.proof.proved()

    def _item(self, context: Context, item: t.Item) -> Context:
        if isinstance(item, t.TypeDecl):
            self.proof.by("W-TypeDecl")
            self._declare_type(item)
            return replace(context, printer=self.environment.printer)
        if isinstance(item, t.FunctionDecl):
            self.proof.by("W-FunDecl")
            self._declare_function(item)
            return context
        if isinstance(item, t.Decl):
            return self.declare(context, item)
        if isinstance(item, t.Expr | t.Call):
            self.proof.by("W-Value")
            self.value_type = self.value(context, item)
            return context
        self.proof.by("W-Command")
        return self.command(context, item)

    def _declare_type(self, decl: t.TypeDecl) -> None:
        name, outer = decl.name.text, self.environment
        self.once("type", decl.name, self._type_names)
        if isinstance(decl.definition, t.NamedType) and decl.definition.name == name:
            self.proof.condition(f"{name} is more than its own name")
            raise errors.cyclic_type(decl.name)
        old = outer.types.get(name)
        if old is not None and self.well_formed(decl.definition) is old.definition:
            return  # the same thing said again, as when a cell is run twice
        named = Named(name, old.version + 1 if old else 1)
        self.environment = outer._replace(types=outer.types.set(name, named))
        quietly = self.aside(self.environment, SILENT, [])
        try:
            named.definition = (quietly if old else self).well_formed(decl.definition)
        except WppError:
            self.environment = outer
            raise

    def _declare_function(self, decl: t.FunctionDecl) -> None:
        self.once("function", decl.name, self._function_names)
        outer = self.environment
        function = Function(decl, outer)
        self.functions.append(function)
        self.check_function(function)
        if old := outer.functions.get(function.name):
            function.version = old.version + (not same_function(old, function))
        self.environment = outer._replace(functions=outer.functions.set(function.name, function))

    def check_function(self, function: Function) -> None:
        """It sees its parameters, its `vars`, itself and earlier functions, and no globals."""
        outer, decl = function.environment, function.decl
        inner = outer._replace(functions=outer.functions.set(function.name, function))
        checker = self.aside(inner, self.proof, self.warnings, function)
        checker.proof.goal(WellFormed, "fwf", None, decl)
        checker.proof.by("W-Function")
        params = [(param.name, checker.well_formed(param.annotation)) for param in decl.params]
        checker.command(checker.bind(Context(outer.printer, {}), params), decl.body)
        checker.proof.proved()
