"""The declarations of the Core, axioms, and what a declaration must not leave open."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from wpp.common.errors.diagnostics import error
from wpp.common.errors.wording import quote
from wpp.common.parsing.nodes import Name, Node
from wpp.companions.eml.core import errors
from wpp.companions.eml.core.expressions import Expressions, unguarded
from wpp.companions.eml.core.patterns import Bound, once
from wpp.companions.eml.objects import Basis, Environment, TypeStructure, Value, within
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.syntax.restrictions import without_types
from wpp.companions.eml.trace import Component
from wpp.companions.eml.types import BOOL, EXN, UNIT, TyVar, give_equality, now, obstacle, tyvars
from wpp.companions.unification import Applied, Scheme, Type, arrow, resolve

_RULES: dict[type[Node], str] = {
    m.Types: "Type",
    m.Datatypes: "Datatype",
    m.Exceptions: "Exception",
    m.Directive: "Fixity",
}
_ABSTYPE = "An `abstype` has its constructors, and equality, only between `with` and `end`."


class Core(Expressions):
    def declarations(self, basis: Basis, decs: Sequence[Node]) -> Environment:
        whole = Environment()
        for dec in decs:
            whole.add(added := self.declaration(basis, dec))
            basis = basis.plus(added)
        return whole

    def declaration(self, basis: Basis, dec: Node) -> Environment:
        rule, closes = _RULES.get(type(dec), type(dec).__name__), isinstance(dec, m.Val | m.Fun)
        with self.tracing(rule, basis, dec, closes=closes) as found:
            found.environment = self._declaration(basis, dec, found)
        return found.environment

    def _declaration(self, basis: Basis, dec: Node, found: Component) -> Environment:
        match dec:
            case m.Val() | m.Fun():
                return self._values(basis, dec, found)
            case m.Types():
                return self._types(basis, dec)
            case m.Datatypes():
                made, arguments = self.datatypes(basis, dec)
                give_equality(arguments)
                return made
            case m.Abstype():
                return self._abstype(basis, dec)
            case m.Exceptions():
                return self.exceptions(basis, dec)
            case m.Local(hidden, shown):
                return self.declarations(basis.plus(self.declarations(basis, hidden)), shown)
            case m.Open(names):
                return self.opened(basis, names)
        return Environment()  # a fixity directive, which the parser has obeyed

    def _values(self, basis: Basis, dec: m.Val | m.Fun, found: Component) -> Environment:
        bound: Bound = []
        with self.guarding(basis, dec) as inner:
            if isinstance(dec, m.Fun):
                self._functions(inner, dec.functions, bound)
            expansive = self._bindings(inner, dec, bound) if isinstance(dec, m.Val) else []
        types = once(bound)
        unsettled = [v for v in tyvars(*types.values()) if v.among or v.fields is not None]
        kept = self.unifier.keep([*unsettled, *(v for v in tyvars(*expansive) if v.imperative)])
        for variable in kept:
            if variable.wrote:
                with self.proof.requiring(f"{variable.wrote} can be generalised"):
                    for record in unsettled:
                        if variable in tyvars(record):
                            raise errors.open_record(dec, record)
                    raise errors.not_general(dec, variable.wrote, "but this may make a reference")
        found.kept = self.kept = within(found.kept, *kept)
        return Environment(values={x: Value(self.unifier.generalise(t)) for x, t in types.items()})

    def _bindings(self, basis: Basis, val: m.Val, bound: Bound) -> list[Type]:
        """Gives the types of the variables that expansive expressions are bound to."""
        expansive = []
        for binding in val.bindings:
            first = len(bound)
            self.expect(basis, binding.body, self.pattern(basis, binding.patterns[0], bound))
            if _is_expansive(binding.body):
                expansive += [type_ for _, type_ in bound[first:]]
        if val.recursive:
            self.proof.by("ValRec")
            first = len(bound)
            types = [self.pattern(basis, binding.patterns[0], bound) for binding in val.recursive]
            inner = basis.with_variables(once(bound[first:]))
            for binding, type_ in zip(val.recursive, types, strict=True):
                self.expect(inner, binding.body, type_)
        return expansive

    def _functions(self, basis: Basis, functions: Sequence[m.Function], bound: Bound) -> None:
        """A group is monomorphic inside itself."""
        shapes = []
        for function in functions:
            arguments = [self.unifier.fresh() for _ in function.clauses[0].patterns]
            type_: Type = (result := self.unifier.fresh())
            for argument in reversed(arguments):
                type_ = arrow(argument, type_)
            bound.append((function.name, type_))
            shapes.append((arguments, result))
        inner = basis.with_variables(once(bound))
        for function, shape in zip(functions, shapes, strict=True):
            self.match(inner, function.clauses, *shape)

    def _types(self, basis: Basis, dec: m.Types) -> Environment:
        made = self.types(basis, dec.bindings, equality=dec.equality)
        for binding in dec.bindings if dec.equality else ():
            if part := obstacle(made.types[binding.name.text].function.body):
                raise errors.no_eqtype(binding, part)
        return made

    def _abstype(self, basis: Basis, dec: m.Abstype) -> Environment:
        inside, arguments = self.datatypes(basis, dec.datatypes)
        give_equality(arguments)
        made = Environment({t: TypeStructure(each.function) for t, each in inside.types.items()})
        made.add(self.declarations(basis.plus(inside), dec.declarations))
        for name in arguments:
            name.equality, name.constructors, name.hidden = False, frozenset(), _ABSTYPE
        return made

    def exceptions(self, basis: Basis, dec: m.Exceptions) -> Environment:
        made = Environment()
        for binding in dec.bindings:
            type_: Type = EXN
            number = now()
            if isinstance(other := binding.meaning, Name):
                if (value := self.value(basis, other)).status != "exception":
                    raise error("unknown-name", other.span, f"{quote(other.text)} is no exception")
                type_, number = value.scheme.body, value.exception
            elif other is not None:
                type_ = arrow(self.meaning(basis, other, basis.explicit), EXN)
                for variable in tyvars(type_):
                    if not variable.imperative:
                        raise errors.not_imperative(other, variable)
            made.values[binding.name.text] = Value(Scheme((), type_), "exception", number)
        return made

    def axiom(self, basis: Basis, statement: Node) -> None:
        """The premise of a closing node that the caller has begun."""
        outer, was_in_axiom, self.in_axiom = self.kept, self.in_axiom, True
        for variable in unguarded([statement]):
            raise errors.unguarded_in_axiom(variable)
        with self.settling():
            self.unifier.level += 1
            type_ = resolve(self.expression(basis, statement))
            self.unifier.level -= 1
            if isinstance(type_, TyVar) and not type_.among and type_.fields is None:
                with self.proof.requiring("its principal type is bool"):
                    raise errors.any_type(statement)
            self.unify(statement, type_, BOOL)
        self.kept, self.in_axiom = outer, was_in_axiom

    def when_settled(self, check_axioms: Callable[[], None]) -> None:
        """An axiom must not decide the type of a declaration, so it waits while any is open."""
        if self.in_axiom or not self._unsettled():
            check_axioms()
        else:
            self.waiting.append(check_axioms)

    def _unsettled(self) -> set[TyVar]:
        """The variables that declarations have neither generalised nor settled."""
        types, rest = [], self.kept
        while rest:
            type_, rest = rest
            types.append(type_)
        return set(tyvars(*types))

    @contextmanager
    def settling(self) -> Iterator[None]:
        """Around a declaration of a structure: each operator and record in it then has its type."""
        operators, records = len(self.unifier.overloaded), len(self.open_records)
        yield
        for variable in self.unifier.overloaded[operators:]:
            if isinstance(left := resolve(variable), TyVar):
                left.link = Applied(left.among[0])
        for variable, phrase, place in self.open_records[records:]:
            if isinstance(left := resolve(variable), TyVar):
                with self.proof.reopened(place):
                    raise errors.open_record(phrase, left)
        del self.unifier.overloaded[operators:], self.open_records[records:]

    def require_closed(self, declared: Sequence[tuple[Node, Environment]]) -> None:
        """No imperative variable is left free at the top level. Those out of sight become unit."""
        if free := self._unsettled():
            self._require_out_of_sight(free, declared)
        while self.waiting:
            self.waiting.pop(0)()
        for variable in self._unsettled():
            variable.link = UNIT
        self.kept = None

    def _require_out_of_sight(
        self, free: set[TyVar], declared: Sequence[tuple[Node, Environment]]
    ) -> None:
        values, structures = dict[str, tuple[Node, Value]](), dict[str, tuple[Node, Environment]]()
        for dec, made in declared:
            values |= {name: (dec, value) for name, value in made.values.items()}
            structures |= {name: (dec, inner) for name, inner in made.structures.items()}
            structures |= {f"{name} (…)": (dec, f.result) for name, f in made.functors.items()}
        for name, (dec, structure) in structures.items():
            for path, inner in structure.nested(f"{name}."):
                values |= {path + x: (dec, value) for x, value in inner.values.items()}
        for name, (dec, value) in values.items():
            if not free.isdisjoint(tyvars(value.scheme.body)):
                last = [*self.proof.bookmark(), self.proof.latest()]
                with self.proof.reopened(last), self.proof.requiring("no type variable is free"):
                    raise errors.left_free(dec, name, value.scheme.body, bool(self.waiting))


def _is_expansive(exp: Node) -> bool:
    """Might it make a reference or an exception? `[]` is `nil`, and `#a` is a `fn`."""
    exp = without_types(exp)
    is_nil = isinstance(exp, m.List) and not exp.items
    return not (is_nil or isinstance(exp, Name | m.Fn | m.Selector | m.Hole))
