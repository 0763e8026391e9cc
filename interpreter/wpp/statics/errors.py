"""The wording of the checker's errors and warnings. The rules only say what went wrong."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple, cast

from wpp.common.errors.diagnostics import Diagnostic, WppError, diagnostic, error
from wpp.common.errors.wording import count, did_you_mean, miscount, quote, series
from wpp.common.text.source import NOWHERE, Span
from wpp.statics.environment import Context, Environment, Function
from wpp.statics.subtyping import NotSubtypeError, join
from wpp.statics.types import INT, Named, Ptr, Sum, Tuple, Type, TypePrinter, unfold, within
from wpp.syntax import tree as t
from wpp.syntax.foreign import FOREIGN_NAMES
from wpp.syntax.idioms import NO_NULL, POWER, see
from wpp.syntax.printer import sketch

_WIDTH = 160
_KEYWORDS = {word.lower(): word for word in ("skip", "tuple", "new", "while", "ifz", "case", "int")}


class Why(NamedTuple):
    """Why a type was expected. `variable` is set where an annotation on it could help."""

    text: str
    variable: t.Name | None = None
    behind_pointer: bool = False


def _type(printer: TypePrinter, type_: Type) -> str:
    return f"`{printer.sketch(type_, _WIDTH)}`"


def _code(node: t.Node) -> str:
    return f"`{sketch(node, 50)}`"


def _old_names(printer: TypePrinter, *types: Type) -> str:
    old = [n for n in within(types, set()) if isinstance(n, Named) and printer.is_old(n)]
    return "\n".join(
        f"{_type(printer, named)} is an older definition of `{named.name}`: "
        f"{_type(printer, named.definition)}. Run the cell that still uses it again."
        for named in old[:3]
    )


def _difference(printer: TypePrinter, failure: NotSubtypeError) -> str:
    sub, sup = _type(printer, failure.sub), _type(printer, failure.sup)
    steps = failure.path if len(failure.path) <= 4 else [*failure.path[:2], "…", failure.path[-1]]
    match failure.sub, failure.sup:
        case _ if failure.lacking:
            what = f"{sup} has no label `{failure.lacking}`"
        case Tuple(these), Tuple(those):
            what = f"{sub} has {count(len(these), 'field')}, and {sup} has {len(those)}"
        case _ if steps:
            what = f"{sub} is not {sup}"
        case _:
            return ""
    return f"In {' of '.join(steps)}, {what}." if steps else f"{what}."


def mismatch(
    context: Context, phrase: t.Node, found: Type, wanted: Type, why: Why, failure: NotSubtypeError
) -> WppError:
    printer = context.printer
    declared = why.variable.span if why.variable else NOWHERE
    return error(
        "type-mismatch",
        phrase.span,
        f"expected {_type(printer, wanted)}, but {_code(phrase)} has type {_type(printer, found)}",
        why.text,
        _difference(printer, failure),
        _label_hint(printer, found, wanted, why, failure) or _slip(context, phrase, found, wanted),
        _old_names(printer, found, wanted),
        related=None if declared is NOWHERE else (declared, "declared here"),
    )


def _label_hint(
    printer: TypePrinter, found: Type, wanted: Type, why: Why, failure: NotSubtypeError
) -> str:
    if failure.lacking is None or not isinstance(failure.sup, Sum):
        return ""
    if typo := did_you_mean(failure.lacking, failure.sup.payloads):
        return typo
    if why.variable is None or isinstance(wanted, Named) or not (bound := join([wanted, found])):
        return ""
    new = "new " if why.behind_pointer else ""
    return (
        "A sum has only the labels that its declaration shows. Give it an annotation with all: "
        f"`{printer.sketch(bound, _WIDTH)} {why.variable.text} := {new}…`."
    )


def _text_before(phrase: t.Node) -> str:
    return phrase.span.source.text[max(0, phrase.span.start - 200) : phrase.span.start]


def _slip(context: Context, phrase: t.Node, found: Type, wanted: Type) -> str:
    if re.search(r"\n\s*\*\s*$", _text_before(phrase)):
        return "The `*` that starts this line multiplies the line above. Is a `;` missing there?"
    match phrase, unfold(found), unfold(wanted):
        case t.Inj(label, t.Int() as index), _, _ if owner := context.lookup(label):
            subject = f"(*{label})" if isinstance(unfold(owner), Ptr) else label
            field = f"{subject}[{sketch(index, 9)}]"
            return f"A dot makes a sum. A field of a tuple is read with `{field}`."
        case _, Ptr(target), shape if unfold(target) is shape:
            return f"To read what a pointer points to, write `*{sketch(phrase, 50)}`."
        case _, shape, Ptr(target) if type(unfold(target)) is type(shape):
            return "A pointer comes from a declaration with `new`; `*p = …` writes through one."
        case _, Ptr(target), shape if shape is INT and isinstance(unfold(target), Sum):
            label = next(iter(cast(Sum, unfold(target)).payloads))
            return (
                "A pointer is no number, and is never null. Test the label that it points to: "
                f"`case *{sketch(phrase, 50)} {{{label}._ -> 0 | _ -> 1}}`.\n{see('Lists')}"
            )
        case t.Int(0), _, Ptr():
            return f"{NO_NULL}\n{see('Lists')}"
        case _, Sum(), shape if shape is INT:
            return "To get at the payload of a sum, use `case`."
    return ""


def covariant_pointer(
    printer: TypePrinter, phrase: t.Node, found: Type, wanted: Type, backwards: NotSubtypeError
) -> Diagnostic:
    return diagnostic(
        "warning",
        "covariant-pointer",
        phrase.span,
        f"{_type(printer, found)} fits {_type(printer, wanted)} "
        "only because pointers are covariant",
        f"That rule is unsound: the label `{backwards.lacking}` could now be stored in a cell that "
        f"others read as {_type(printer, backwards.sup)}, and the program would get stuck.",
        "Give the cell its full type where it is made: `Ptr(T) p := new …`.",
    )


def dot_for_index(
    inj: t.Inj, context: Context, environment: Environment, cell: t.Cell
) -> list[Diagnostic]:
    """For a label that is also a variable, which few programs have."""
    from wpp.statics.hints import dots

    return dots.dot_for_index(inj, context, environment, cell)


def wrong_shape(printer: TypePrinter, phrase: t.Node, found: Type, kind: str, why: str) -> WppError:
    headline = f"expected {kind}, but {_code(phrase)} has type {_type(printer, found)}"
    through = isinstance(unfold(found), Ptr) and kind == "a tuple"
    hint = f"To index what it points to, write `(*{sketch(phrase, 50)})[…]`." if through else ""
    if re.search(r"[\w)\]]\s*\*\*\s*$", _text_before(phrase)):
        hint = f"W++ has no powers: `a ** b` is `a * (*b)`. {POWER}"
    return error("type-mismatch", phrase.span, headline, why, hint)


def arms_disagree(printer: TypePrinter, case: t.Case, types: Sequence[Type]) -> WppError:
    low, high = 1, len(types) - 1
    while low < high:  # find an arm that has no bound with those before it
        middle = (low + high) // 2
        low, high = (middle + 1, high) if join(types[: middle + 1]) else (low, middle)
    before = join(types[:low]) or types[0]
    return error(
        "type-mismatch",
        case.arms[low].body.span,
        f"this arm has type {_type(printer, types[low])}, "
        f"but {'the first has' if low == 1 else 'those before it have'} {_type(printer, before)}",
        "The arms of a `case` need one type that all of them fit. Sums and tuples are merged to "
        "find it, but pointers are not, and no new recursive type is made.",
        _old_names(printer, before, types[low]),
        related=(case.arms[low - 1].body.span, "the arm before"),
    )


def bad_index(printer: TypePrinter, index: t.Expr, subject: Tuple) -> WppError:
    size = len(subject.items)
    few = {0: "It has no fields.", 1: "Its one field is number 0."}
    note = few.get(size, f"Its fields are numbered from 0 to {size - 1}.")
    if isinstance(index, t.Int):
        headline = f"{_type(printer, subject)} has no field {_code(index)}"
        return error("bad-index", index.span, headline, note)
    return error(
        "bad-index",
        index.span,
        f"an index must be a plain number, such as `0`, not {_code(index)}",
        "The fields of a tuple can differ in type, so the checker must know which is meant.",
        "To choose among fields of one type, write `case i {0 -> t[0] | _ -> t[1]}`.",
    )


def arity(printer: TypePrinter, call: t.Call, function: Function) -> WppError:
    headline = miscount(f"`{function.name}`", len(function.decl.params), len(call.arguments))
    return error("arity", call.span, headline, f"It is `{function.signature(printer)}`.")


def already_declared(kind: str, name: t.Name, first: Span) -> WppError:
    rule = "In W++ no variable may shadow another: choose another name." * (kind == "variable")
    headline = f"the {kind} {quote(name.text)} is already declared"
    return error("already-declared", name.span, headline, rule, related=(first, "first here"))


def cyclic_type(name: t.Name) -> WppError:
    return error(
        "cyclic-type",
        name.span,
        f"the type {quote(name.text)} is defined as nothing but itself",
        "A type may mention itself only inside `Sum`, `Tuple` or `Ptr`.",
    )


def _unknown(kind: str, name: str, span: Span, known: Collection[str], *reasons: str) -> WppError:
    keyword = _KEYWORDS.get(name.lower())
    # `list` for `List` is a slip of the hand, and no habit.
    same = [other for other in known if other.lower() == name.lower() != "int"]
    hints = (
        *reasons,
        did_you_mean(name, same),
        f"W++ has no `{name}`. {FOREIGN_NAMES[name]}" if name in FOREIGN_NAMES else "",
        f"Did you mean `{keyword}`? Capitals matter in keywords." if keyword else "",
    )
    hint = next(filter(None, hints), "") or did_you_mean(name, known)
    return error("unknown-name", span, f"there is no {kind} {quote(name)} here", hint)


def _declared_later(name: str, kind: type[t.TypeDecl | t.FunctionDecl], cell: t.Cell | None) -> str:
    later = [i for i in t.items(cell) if isinstance(i, kind) and i.name.text == name]
    what = "type" if kind is t.TypeDecl else "function"
    rule = f"A {what} can be used only in its own declaration and after it."
    return f"It is declared later, on line {later[0].span.line}. {rule}" if later else ""


def _is_label(name: str, environment: Environment) -> bool:
    types = within(list(environment.types.values()), set())
    return any(isinstance(type_, Sum) and name in type_.payloads for type_ in types)


def unknown_type(node: t.NamedType, environment: Environment, cell: t.Cell | None) -> WppError:
    from wpp.statics.hints.recursion import later_type

    if later := _declared_later(node.name, t.TypeDecl, cell):
        later = f"{later}\n{later_type(node, cell)}".rstrip()
    return _unknown("type", node.name, node.span, [*environment.types, "int"], later)


def unknown_function(name: t.Name, environment: Environment, cell: t.Cell | None) -> WppError:
    from wpp.statics.hints.recursion import later_function

    if later := _declared_later(name.text, t.FunctionDecl, cell):
        later = f"{later}\n{later_function(name, cell)}".rstrip()
    elif _is_label(name.text, environment):
        calls = (n for item in t.items(cell) for n in t.walk(item) if isinstance(n, t.Call))
        given = next((call.arguments for call in calls if call.function is name), ())
        meant = t.Inj(name.text, given[0] if len(given) == 1 else t.Tuple(given))
        later = f"`{name.text}` is a label, and a label takes a dot: `{sketch(meant, _WIDTH)}`."
    return _unknown("function", name.text, name.span, environment.functions, later)


def unknown_variable(
    var: t.Var,
    context: Context,
    environment: Environment,
    cell: t.Cell | None,
    *,
    in_function: bool,
) -> WppError:
    from wpp.statics.hints.dots import named_part

    name, known = var.name, [*context.from_earlier_cells, *context.own]
    top_level = [d for item in t.items(cell) for d in t.declared(item) if d.name.text == name]
    item = next((i for i in t.items(cell) if i.span.end > var.span.start), var)
    nodes = list(t.walk(item) if in_function else t.outside_functions(cell))
    ended = [
        node
        for node in nodes
        if isinstance(node, t.Vars) and node.decl.name.text == name
        if node.span.end <= var.span.start
    ]
    assigned = any(isinstance(node, t.Assign) and node.target is var for node in nodes)
    if ended:
        reason = f"The `{name}` declared on line {ended[-1].span.line} lives only in its own block."
    elif in_function and (top_level or name in environment.globals):
        reason = f"`{name}` is a global, and a function sees no globals. Pass it as an argument."
    elif top_level:
        reason = f"It exists only after its declaration, on line {top_level[0].span.line}."
    elif name not in ("len", "length", "size") and (part := named_part(var, context)):
        reason = part
    elif name in environment.functions:
        reason = f"`{name}` is a function, which is not a value. Call it with `x = {name}(…)`."
    elif assigned:
        reason = (
            f"{did_you_mean(name, known)} A new variable is declared first: `{name} := …` at the "
            f"top level of a cell, or `vars({name} := …) in {{ … }}` inside a command."
        ).lstrip()
    elif _is_label(name, environment):
        reason = f"`{name}` is a label, and a label needs a payload: `{name}.tuple()`."
    else:
        reason = ""
    return _unknown("variable", name, var.span, known, reason)


def unknown_cell(loc: t.Loc) -> WppError:
    headline = f"there is no heap cell `@{loc.address}`"
    return error("unknown-name", loc.span, headline, "`%heap` draws those that there are.")


def unknown_label(printer: TypePrinter, label: t.Name, type_: Type, shape: Sum) -> WppError:
    return error(
        "unknown-label",
        label.span,
        f"{_type(printer, type_)} has no label {quote(label.text)}",
        f"It has only {series([quote(known) for known in shape.payloads])}.",
        did_you_mean(label.text, shape.payloads)
        or "A sum has only the labels that its declaration shows: it may need an annotation.",
        _old_names(printer, type_),
    )


def pattern_mismatch(printer: TypePrinter, pattern: t.Pattern, type_: Type) -> WppError:
    hint = "A pattern cannot look behind a pointer. Read it first: `case *p {…}`."
    headline = f"the pattern {_code(pattern)} cannot match a value of type {_type(printer, type_)}"
    return error("type-mismatch", pattern.span, headline, hint * isinstance(unfold(type_), Ptr))


def bare_label(case: t.Case) -> str:
    """The commonest cause of an unreachable arm."""
    first = case.arms[0].pattern
    if not isinstance(first, t.VarPattern):
        return ""
    return (
        f"The pattern `{first.name}` is a variable, and matches anything. "
        f"A label is written with its payload: `{first.name}._`."
    )
