"""From Extended ML text to its tree."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.errors.diagnostics import error
from wpp.common.parsing.nodes import Name, Node
from wpp.common.parsing.parser import Parser, Token, list_node, node
from wpp.common.text.source import Source, Span
from wpp.companions.eml.syntax import derived
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.syntax.errors import EmlMistake, mark_unsupported
from wpp.companions.eml.syntax.fixity import Bracketed, Clause, Clauses, Grouping, Prefixed, Row
from wpp.companions.eml.syntax.lexis import read_number, read_string, without_comments
from wpp.companions.eml.syntax.restrictions import constructors_in, restrict


def _type_binding(span: Span, *parts: Any) -> m.TypeBinding:
    parameters = parts[0] if isinstance(parts[0], tuple) else ()
    name, *rest = parts[bool(parameters) :]
    definition = next((part for part in rest if isinstance(part, m.Ty | m.Hole)), None)
    constructors = tuple(part for part in rest if isinstance(part, m.Binding))
    return m.TypeBinding(parameters, name, definition, constructors, span=span)


def _datatypes(span: Span, *parts: Any) -> m.Datatypes:
    withtype = parts[-1] if isinstance(parts[-1], tuple) else ()
    return m.Datatypes(parts[:-1] if withtype else parts, withtype, span=span)


def _val(span: Span, *parts: Node) -> m.Val:
    rec = next((index for index, part in enumerate(parts) if isinstance(part, Name)), len(parts))
    bindings = tuple(part for part in parts if isinstance(part, m.Rule))
    return m.Val(bindings[:rec], bindings[rec:], span=span)


def _clause(span: Span, *parts: Node) -> Clause:
    result = parts[-2] if isinstance(parts[-2], m.Ty) else None
    return Clause(parts[: -2 if result else -1], result, parts[-1], span=span)


def _module(span: Span, name: Name, parameter: m.Parameter | None, *parts: Node) -> m.ModuleBinding:
    signature = parts[0] if len(parts) == 2 else None
    return m.ModuleBinding(name, parameter, signature, parts[-1], span=span)


def _directive(span: Span, word: Name, *parts: Node) -> m.Directive:
    digit = parts[0].span.text if isinstance(parts[0], m.Constant) else ""
    if digit and (len(digit) > 1 or word.text == "nonfix"):
        headline = "a precedence is one digit, after `infix` or `infixr`"
        raise error("syntax", parts[0].span, headline)
    names = tuple(part for part in parts if isinstance(part, Name))
    return m.Directive(word.text, int(digit or 0), names, span=span)


def _label(span: Span, written: Node) -> Name:
    if isinstance(written, m.Constant) and not re.fullmatch("[1-9][0-9]*", span.text):
        raise error("syntax", span, "a label is a name, or a whole number from 1")
    return Name(span.text, span=span)


def _tuple(span: Span, *items: Node) -> Node:
    return Bracketed(items[0], span=span) if len(items) == 1 else m.Tuple(items, span=span)


_WORDS = "iff implies orelse andalso comparator predicate quantifier fixity_word rec star equals"
_SERIES = "match tyvars withtype let_decs with_decs hidden_decs shown_decs hidden_specs shown_specs"
_BUILD: dict[str, Callable[..., object]] = {
    **dict.fromkeys(_WORDS.split(), lambda span: Name(span.text, span=span)),
    **dict.fromkeys(_SERIES.split(), lambda _, *parts: parts),
    **dict.fromkeys(("group", "constant"), lambda _, inner: inner),
    "start": list_node(m.Program),
    "topdec": list_node(m.Topdec),
    "it": derived.it,
    # Modules
    **dict.fromkeys(("sigbind", "conbind", "valdesc", "strdesc"), node(m.Binding)),
    **dict.fromkeys(("structure_dec", "functor_dec"), list_node(m.Modules)),
    "signature_dec": list_node(m.Signatures),
    "funbind": lambda span, name, x, sig, *rest: _module(span, name, m.Parameter(x, sig), *rest),
    "funbind_of_specs": _module,
    "specs_in_brackets": derived.specs_in_brackets,
    "strbind": lambda span, name, *rest: _module(span, name, None, *rest),
    "struct": list_node(m.Struct),
    "functor_application": node(m.FunctorApplication),
    "decs_in_brackets": derived.decs_in_brackets,
    "structure_let": node(m.StructureLet),
    "sig": list_node(m.Sig),
    "val_spec": list_node(m.ValSpec),
    "structure_spec": list_node(m.StructureSpec),
    "include_spec": list_node(m.Include),
    "sharing_spec": list_node(m.Sharing),
    "type_equation": lambda span, *names: m.Equation(names, of_types=True, span=span),
    "structure_equation": lambda span, *names: m.Equation(names, of_types=False, span=span),
    # Declarations
    **dict.fromkeys(("typdesc", "typbind", "datbind"), _type_binding),
    **dict.fromkeys(("rule", "valbind"), lambda span, p, body: m.Rule((p,), body, span=span)),
    **dict.fromkeys(("datatype_dec", "abstract_types"), _datatypes),
    "val_dec": _val,
    "fun_dec": list_node(m.Fun),
    "clauses": list_node(Clauses),
    "clause": _clause,
    "type_dec": list_node(m.Types),
    "eqtype_dec": lambda span, *bindings: m.Types(bindings, equality=True, span=span),
    "abstype": node(m.Abstype),
    "exception_dec": list_node(m.Exceptions),
    "local": node(m.Local),
    "open_dec": list_node(m.Open),
    "directive": _directive,
    "axiom_dec": list_node(m.Axioms),
    # Expressions and patterns
    "handle": node(m.Handle),
    "logic": node(m.Logic),
    "comparison": node(m.Comparison),
    "behaviour": node(m.Behaviour),
    "raises": node(m.Raises),
    "raises_pattern": derived.raises_pattern,
    "annotated": node(m.Annotated),
    "branch": node(m.If),
    "loop": node(m.While),
    "case": node(m.Case),
    "fn": node(m.Fn),
    "raise": node(m.Raise),
    "quantified": node(m.Quantified),
    "row": list_node(Row),
    "pattern_row": lambda span, *items: Row(items, is_pattern=True, span=span),
    "prefixed": node(Prefixed),
    "selector": node(m.Selector),
    "label": _label,
    "field": node(m.Field),
    "pun": derived.pun,
    "record": list_node(m.Record),
    "open_record": lambda span, *fields: m.Record(fields, is_open=True, span=span),
    "tuple": _tuple,
    "sequence": list_node(m.Seq),
    "list": list_node(m.List),
    "let": derived.let,
    "hole": node(m.Hole),
    "wildcard": node(m.Wildcard),
    "layered": node(m.Layered),
    # Types
    "arrow": lambda span, *sides: m.AppliedType(sides, Name("->"), span=span),
    "product": lambda span, *items: m.AppliedType(items, Name("*"), span=span),
    "applied_ty": lambda span, *parts: m.AppliedType(parts[:-1], parts[-1], span=span),
    "record_ty": list_node(m.RecordType),
}


def _identifier(token: Token) -> Name:
    return Name(token.text, span=token.span)


PARSER = Parser(
    Path(__file__).with_name("grammar.lark"),
    _BUILD,
    read={
        **dict.fromkeys(("NAME", "SYMBOL", "LONG_NAME"), _identifier),
        "TYPE_VARIABLE": lambda token: m.TypeVariable(token.text, span=token.span),
        "NUMBER": read_number,
        "STRING": read_string,
    },
    nesting={"branch", "loop", "case", "fn", "quantified", "let", "local", "abstype"}
    | {"struct", "structure_let", "sig"},
    prepare=lambda source: without_comments(source.whole),
)


class Vocabulary(NamedTuple):
    """What earlier cells tell the parser: the fixities, and the names that may be constructors."""

    fixities: FrozenMap[m.Directive]
    constructors: FrozenMap[None]


class Parsed(NamedTuple):
    """`directives` are those that still hold at its end."""

    program: m.Program
    vocabulary: Vocabulary
    directives: list[m.Directive]


def parse(source: Source, known: Vocabulary) -> Parsed:
    tokens = mark_unsupported(PARSER.tokens(source))
    grouping = Grouping(known.fixities)
    program = grouping.grouped(PARSER.parse(tokens, EmlMistake) or m.Program((), span=source.start))
    constructors = known.constructors.updated(dict.fromkeys(constructors_in(program)))
    restrict(program, constructors)
    return Parsed(program, Vocabulary(grouping.fixities, constructors), grouping.given)
