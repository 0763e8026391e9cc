"""What inference works in: the names in scope, the meaning of hints, and unification."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.bindings.scope import Scope
from wpp.common.errors.diagnostics import Diagnostic, WppError, error
from wpp.common.errors.wording import did_you_mean, miscount, quote
from wpp.common.parsing.nodes import Name, Node, walk
from wpp.common.patterns import decisions
from wpp.common.shapes.derivation import Recorder
from wpp.common.text.source import Span
from wpp.companions.unification import (
    Applied,
    ClashError,
    Letters,
    Scheme,
    Type,
    Unifier,
    Variable,
    apply,
    distinct_names,
    variables,
)
from wpp.companions.uwu.statics.types import Enum, Names, scheme_line, show, type_phrase
from wpp.companions.uwu.syntax import tree as u
from wpp.companions.uwu.syntax.parser import PARSER


class Context:
    """`scope` and `names` grow as bindings are met, since a binding is an expression."""

    def __init__(
        self,
        values: FrozenMap[Scheme],
        names: Names,
        unifier: Unifier,
        proof: Recorder,
        warnings: list[Diagnostic],
    ) -> None:
        self.letters = Letters()
        self.scope = Scope[Scheme](
            lambda x, scheme: [f"{x} : ", *scheme_line(scheme, self.letters)], values
        )
        self.names, self.unifier, self.proof, self.warnings = names, unifier, proof, warnings
        self.matches: dict[u.Case, decisions.Match] = {}
        self.enums: dict[u.Construct, Enum] = {}
        self.unused: set[Node] = set()  # lines whose value nothing takes
        self.earlier, self.imported = values, dict[str, None]()
        self.compared: dict[u.Binary, Type] = {}

    def constructor(self, use: u.Construct) -> tuple[Type, list[Type]]:
        """Its enum, and its fields, at fresh variables."""
        name = use.constructor
        if name not in self.names.constructors:
            raise unknown("constructor", name, use.span, self.names.constructors)
        enum = self.enums[use] = self.names.constructors[name]
        if len(use.fields) != len(fields := enum.fields[name]):
            headline = miscount(quote(name), len(fields), len(use.fields), "field")
            raise error("arity", use.span, headline)
        arguments = (*[self.fresh(use) for _ in range(enum.arity)], *enum.captured)
        return Applied(enum, arguments), [
            apply(Scheme(enum.parameters, f), arguments) for f in fields
        ]

    def declare_enum(self, declaration: u.Enum) -> None:
        enum = Enum(declaration.name.text, len(declaration.variables))
        self.names = self.names._replace(types=self.names.types.set(enum.name, enum))
        with self.inner_scope():
            own = self.name_variables(declaration.variables)
            hints = (node.name for node in walk(declaration) if isinstance(node, u.Hint))
            mentioned = [self.names.types.get(name) for name in hints]
            outer = [
                v
                for m in mentioned
                for v in ((m,) if isinstance(m, Variable) else getattr(m, "captured", ()))
            ]
            enum.captured = tuple(v for v in variables(*outer) if v not in own)
            hidden = tuple(Variable(0, 0) for _ in enum.captured)
            enum.parameters = own + hidden
            for variant in declaration.variants:
                fields = [Scheme(enum.captured, self.meaning(field)) for field in variant.fields]
                enum.add(variant.name.text, *[apply(field, hidden) for field in fields])
        constructors = self.names.constructors.updated(dict.fromkeys(enum.fields, enum))
        self.names = self.names._replace(constructors=constructors)

    def meaning(self, hint: u.Hint) -> Type:
        if hint.name not in self.names.types:
            raise unknown("type", hint.name, hint.span, self.names.types)
        head = self.names.types[hint.name]
        if len(hint.arguments) != (arity := 0 if isinstance(head, Variable) else head.arity):
            headline = miscount(quote(hint.name), arity, len(hint.arguments), "type argument")
            raise error("arity", hint.span, headline)
        if isinstance(head, Variable):
            return head
        arguments = [self.meaning(argument) for argument in hint.arguments]
        return Applied(head, (*arguments, *getattr(head, "captured", ())))

    def name_variables(self, names: tuple[Name, ...]) -> tuple[Variable, ...]:
        fresh = {name.text: self.fresh(name) for name in names}
        self.names = self.names._replace(types=self.names.types.updated(fresh))
        return tuple(fresh.values())

    def extend(self, monomorphic: dict[str, Type]) -> None:
        self.scope = self.scope.extend(
            {x: Scheme((), t) for x, t in monomorphic.items() if x != "_"}
        )

    @contextmanager
    def inner_scope(self) -> Iterator[None]:
        outer = self.scope, self.names
        yield
        self.scope, self.names = outer

    def fresh(self, phrase: Node) -> Variable:
        self.unifier.span = phrase.span
        return self.unifier.fresh()

    def unify(self, phrase: Node, found: Type, wanted: Type, why: str) -> None:
        while isinstance(phrase, u.Block) and phrase.lines:
            phrase = phrase.lines[-1]
        self.unifier.span = phrase.span
        try:
            self.unifier.unify(found, wanted)
        except ClashError as clash:
            letters, names = Letters(), distinct_names(found, wanted)
            want, have = show(wanted, 160, letters, names), show(found, 160, letters, names)
            if want == have:  # an enum declared in a generic function may differ from call to call
                want, have = (show(t, 160, letters, names, captured=True) for t in (wanted, found))
            self.proof.condition(
                type_phrase(found, self.letters), " = ", type_phrase(wanted, self.letters)
            )
            one, other = (
                show(part, 160, letters, names) for part in (clash.one, clash.other or clash.one)
            )
            if clash.occurs:
                headline = f"this needs an infinite type: `{one}` would have to be `{other}`"
                raise error("infinite-type", phrase.span, headline, why) from None
            text = PARSER.excerpt(phrase.span, 50)
            subject = quote(text) if text else "an empty branch"
            headline = f"expected `{want}`, but {subject} has type `{have}`"
            inner = f"`{one}` is not `{other}`." * ({one, other} != {want, have})
            raise error("type-mismatch", phrase.span, headline, why, inner) from None


def unknown(kind: str, name: str, span: Span, known: Iterable[str]) -> WppError:
    from wpp.companions.uwu.syntax.habits import NAMES

    hint = NAMES.get(name) or did_you_mean(name, known)
    return error("unknown-name", span, f"there is no {kind} {quote(name)} here", hint)
