"""What the grammar lets through and the Definition forbids. All of these are `syntax` errors."""

from collections.abc import Container, Iterable, Iterator
from typing import Literal

from wpp.common.errors.diagnostics import error
from wpp.common.parsing.nodes import Name, Node, children, walk
from wpp.common.parsing.parser import distinct
from wpp.companions.eml.syntax import tree as m

Place = Literal["core", "structure", "signature"]


def constructors_in(program: Node) -> Iterator[str]:
    for node in walk(program):
        if isinstance(node, m.TypeBinding):
            yield from (constructor.name.text for constructor in node.constructors)
        elif isinstance(node, m.Exceptions):
            yield from (binding.name.text for binding in node.bindings)


def restrict(program: m.Program, constructors: Container[str]) -> None:
    """`constructors` are the names that may be one. Elaboration finds a repeat of those."""
    todo: list[tuple[Node, Place, str]] = [(program, "structure", "")]
    while todo:
        node, place, logic = todo.pop()
        if isinstance(node, Name | m.Constant):
            continue
        for names in _distinct_groups(node, constructors):
            distinct(names)
        _check(node, place, logic)
        todo += reversed(list(_parts(node, place, logic)))


def _parts(node: Node, place: Place, logic: str) -> Iterator[tuple[Node, Place, str]]:
    """Each with its place, and the construct of logic that it is inside, if any."""
    parts = children(node)
    match node:
        case m.Axioms(statements):
            for statement in statements:
                if place == "signature" and isinstance(statement, m.Let):
                    yield from ((dec, "structure", "an axiom") for dec in statement.declarations)
                    yield statement.body, "core", "an axiom"
                else:
                    yield statement, "core", "an axiom"
            return
        case m.Quantified(word) | m.Comparison(_, word) | m.Behaviour(_, word):
            logic = logic or f"`{word.text}`"
        case m.Raises():
            yield parts.pop(0), place, logic or "`raises`"
        case m.ModuleBinding(body=m.Hole()):
            parts.pop()
        case m.Let() | m.Abstype():
            place = "core"
        case m.Sig():
            place = "signature"
    yield from ((part, place, logic) for part in parts)


def _check(node: Node, place: Place, logic: str) -> None:
    match node:
        case m.Hole() if logic:
            hint = "`?` stands for code that is still to be written, and logic must be complete."
            raise error("syntax", node.span, f"`?` may not occur inside {logic}", hint)
        case m.Modules() | m.Axioms() if place == "core":
            what = "an axiom" if isinstance(node, m.Axioms) else "a structure"
            hint = "It belongs at the top level, or in a `struct`."
            raise error("syntax", node.span, f"{what} cannot be declared here", hint)
        case m.Layered(variable):
            name = variable.phrase if isinstance(variable, m.Annotated) else variable
            if not isinstance(name, Name) or "." in name.text:
                raise error("syntax", variable.span, "only a variable can stand left of `as`")
        case m.Val(_, recursive):
            for binding in recursive:
                if not isinstance(without_types(binding.body), m.Fn):
                    raise error("syntax", binding.body.span, "`val rec` can bind only a `fn`")
        case m.Function(Name("=")):
            raise error("syntax", node.name.span, "`=` cannot be declared again")


def without_types(phrase: Node) -> Node:
    while isinstance(phrase, m.Annotated):
        phrase = phrase.phrase
    return phrase


def _distinct_groups(node: Node, constructors: Container[str]) -> Iterator[Iterable[Name]]:
    match node:
        case m.Rule():
            yield _variables([node], constructors)
        case m.Val(plain, recursive):
            yield _variables([*plain, *recursive], constructors)
        case m.Record(fields) | m.RecordType(fields):
            yield (field.label for field in fields)
        case m.TypeBinding(parameters):
            yield (Name(each.text, span=each.span) for each in parameters)
        case m.Datatypes(datatypes, withtype):
            yield (each.name for each in (*datatypes, *withtype))
            yield (constructor.name for each in datatypes for constructor in each.constructors)
        case m.Fun(functions):
            yield (function.name for function in functions)
        case _ if hasattr(node, "bindings"):
            yield (binding.name for binding in node.bindings)


def _variables(rules: list[m.Rule], constructors: Container[str]) -> Iterator[Name]:
    todo = [pattern for rule in rules for pattern in rule.patterns][::-1]
    while todo:
        match part := todo.pop():
            case Name("="):
                raise error("syntax", part.span, "`=` cannot be declared again")
            case Name(text):
                if "." not in text and text not in constructors:
                    yield part
            case m.Field(_, inner) | m.Annotated(inner) | m.Apply(_, inner):
                todo.append(inner)
            case _:
                todo += reversed(children(part))
