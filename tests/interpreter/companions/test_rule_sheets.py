"""Each recorded step of a companion is checked again, by rules written here from its sheet."""

import operator
import re

import pytest

from support import cases
from wpp.common.parsing.nodes import Name, children, walk
from wpp.common.text.source import Source
from wpp.companions.eml.syntax import tree as m
from wpp.companions.eml.types import BOOL, EXN, INT, LIST, PRODUCT, REAL, STRING, UNIT, fields_of
from wpp.companions.unification import ARROW, Applied, Scheme, Variable, resolve, variables
from wpp.companions.uwu.statics import types as uwu_types
from wpp.companions.uwu.syntax import tree as u
from wpp.companions.zolw import syntax as z
from wpp.languages import COMPANIONS
from wpp.rules.sheet import sheet

OPERATORS = dict(
    zip("+-*/%", map(vars(operator).get, ("add", "sub", "mul", "floordiv", "mod")), strict=True)
)
# For the rules that no case happens to use.
MORE = {
    "bolek": [],
    "zolw": [
        "var o = new; o.x = isnull(null); while (o.x) { o.x = 0; skip }; if (o.x) skip else skip"
    ],
    "uwu": ["i = def k(x) do x end", "[-1, `2`]"],
    "eml": ["axiom exists x => if x then x implies x else let type t = int in x end"],
}


def nodes(derivation):
    todo = [derivation] if derivation else []
    while todo:
        yield (node := todo.pop())
        todo += node.premises


def proofs(language):
    usable = [p.values[0] for p in cases.load(language) if "error" not in p.values[0]]
    for source in [case["source"] for case in usable if "deep" not in case["name"]] + MORE[
        language
    ]:
        cell = COMPANIONS[language].cell(Source(source), views=["derivation"])
        failure = cell.attempt(only_check=language == "uwu")
        assert failure is None or failure.code == "limit", source
        if failure is None:
            yield cell.view("derivation")


def bolek(rule, own, above):
    scope, expr = dict(own.scope.table), own.expr
    scopes, parts = [dict(each.scope.table) for each in above], [each.expr for each in above]
    match rule:
        case "Const":
            return not above and own.value == expr.value
        case "Var":
            return not above and own.value == scope[expr.text]
        case "Op":
            value = OPERATORS[expr.operator](*(each.value for each in above))
            return (parts, scopes, own.value) == ([expr.left, expr.right], [scope, scope], value)
    inner = scope | {expr.name.text: above[0].value}
    return (parts, scopes, own.value) == ([expr.bound, expr.body], [scope, inner], above[1].value)


def zolw(rule, own, above):
    phrase, scope = own.phrase, dict(own.environment.table)
    parts, scopes = (
        [each.phrase for each in above],
        [dict(each.environment.table) for each in above],
    )
    values = [each.found[0] for each in above if hasattr(each, "found")]
    if rule in ("Block", "Program"):
        threaded = [scope, *(dict(each.after.table) for each in above)]
        leaves = threaded[-1] if rule == "Program" else scope
        return (parts, scopes, dict(own.after.table)) == (
            list(phrase.statements),
            threaded[:-1],
            leaves,
        )
    if rule == "Call":
        cells = above[-1].environment.newest
        evaluated = parts[:-1] == [phrase.callee, *phrase.arguments] and values[0].kind == "fun"
        return evaluated and cells[0] == "value" and len(cells) <= len(values)
    if any(each != scope for each in scopes):
        return False
    if hasattr(own, "found"):
        (value,) = own.found
        return (
            parts == [c for c in children(phrase) if not isinstance(c, z.Label)]
            and {
                "Const": lambda: value == getattr(phrase, "value", getattr(phrase, "text", None)),
                "Null": lambda: isinstance(phrase, z.Null) and value is None,
                "Name": lambda: scope[phrase.text].kind == "cell" or value == scope[phrase.text],
                "Op": lambda: value == OPERATORS[phrase.operator](*values),
                "IsNull": lambda: value == (values[0] is None),
                "New": lambda: isinstance(phrase, z.New) and value.kind == "obj",
                "Field": lambda: values[0].kind == "obj",
            }[rule]()
        )
    after = dict(own.after.table)
    if rule in ("Var", "Fun"):
        made = after[phrase.name.text]
        written = own.write == (made, "", *values) if rule == "Var" else made.kind == "fun"
        return written and made not in scope.values() and after == scope | {phrase.name.text: made}
    return (
        after == scope
        and {
            "Skip": lambda: isinstance(phrase, z.Skip) and not parts,
            "Print": lambda: parts == [phrase.operand],
            "Assign": lambda: (
                parts == [phrase.value] and own.write == (scope[phrase.target.text], "", *values)
            ),
            "SetField": lambda: own.write == (values[0], phrase.target.label.text, values[1]),
            "IfTrue": lambda: values != [0] and parts == [phrase.condition, phrase.then],
            "IfFalse": lambda: values == [0] and parts == [phrase.condition, phrase.otherwise],
            "WhileTrue": lambda: values != [0] and parts == [phrase.condition, phrase.body, phrase],
            "WhileFalse": lambda: values == [0] and parts == [phrase.condition],
        }[rule]()
    )


def instance(type_, scheme, chosen=None):
    chosen, type_, body = {} if chosen is None else chosen, resolve(type_), resolve(scheme.body)
    if body in scheme.variables:
        return same(chosen.setdefault(body, type_), type_)
    if isinstance(body, Variable) or isinstance(type_, Variable):
        return type_ is body
    pairs = zip(type_.arguments, body.arguments, strict=False)
    alike = type_.head is body.head and len(type_.arguments) == len(body.arguments)
    return alike and all(instance(a, Scheme(scheme.variables, b), chosen) for a, b in pairs)


def same(first, *others):
    return all(instance(first, Scheme((), other)) for other in others)


def arrow(*types):
    return types[0] if len(types) == 1 else Applied(ARROW, (types[0], arrow(*types[1:])))


def uwu(rule, own, above):
    expr, type_, types = own.expr, own.type, [each.type for each in above]
    number, truth, unit = uwu_types.NUM, uwu_types.BOOL, uwu_types.UNIT
    within = set(walk(expr))
    if not all(each.expr in within for each in above):
        return False
    match rule, expr:
        case ("Number", u.Number()) | ("Neg", u.Negate()):
            return same(type_, number, *types)
        case "String", u.String():
            return same(type_, uwu_types.STR)
        case ("Unit", u.Unit()) | ("Enum", u.Enum()):
            return same(type_, unit)
        case "External", u.External():
            return not above
        case "Var", Name(name):
            return instance(type_, own.scope.table[name])
        case "Con", u.Construct(constructor):
            enum = resolve(type_).head
            variant = arrow(*enum.fields[constructor], Applied(enum, enum.parameters))
            return instance(arrow(*types, type_), Scheme(enum.parameters, variant))
        case "Array", u.Array():
            return resolve(type_).head is uwu_types.ARRAY and same(
                *resolve(type_).arguments, *types
            )
        case "Op", u.Binary(_, symbol, _):
            takes = {"++": uwu_types.STR, "|": types[0], "==": types[0], "!=": types[0]}.get(
                symbol, number
            )
            return same(takes, *types) and same(type_, truth if symbol[0] in "<>=!" else takes)
        case "App", u.Call():
            return same(types[0], arrow(types[1], type_))
        case "If", u.If():
            has_else = len(types) % 2
            branches = [*types[1::2], types[-1] if has_else else unit]
            return same(truth, *types[: -1 if has_else else None : 2]) and same(type_, *branches)
        case "Case", u.Case(subject, arms):
            return (
                above[0].expr is subject and len(types) == 1 + len(arms) and same(type_, *types[1:])
            )
        case "Let", u.Let(_, _, value):
            return above[0].expr is value and same(type_, *types)
        case "Def", u.Def(name, _, params):
            inner = above[0].scope.table
            taken = [
                inner[p.name.text].body if p.name.text != "_" else Variable(0, 0) for p in params
            ]
            blanks = tuple(each for each in taken if getattr(each, "number", 1) == 0)
            hidden = name.text in [param.name.text for param in params]
            recursive = hidden or same(type_, inner[name.text].body)
            return recursive and instance(type_, Scheme(blanks, arrow(*taken or [unit], types[0])))
        case "Gen", _:
            schemes = own.scope.table.values()
            free = {v for each in schemes for v in variables(each.body) if v not in each.variables}
            return (
                above[0].expr is expr
                and same(type_.body, *types)
                and free.isdisjoint(type_.variables)
            )
        case "Inst", _:
            return above[0].expr is expr and instance(type_, *types)
        case "Block", u.Block(_, lines):
            return [each.expr for each in above] == list(lines) and same(type_, [unit, *types][-1])
    return False


def bound(component):
    among, start, stop = component.variables or ([], 0, 0)
    return {each.phrase.text: each.type for each in among[start:stop]}


def clauses(above, width, outer):
    """The types of the patterns and the body of each, if each body sees what its patterns bind."""
    for start in range(0, len(above), width + 1):
        *patterns, body = above[start : start + width + 1]
        for name, type_ in (item for pattern in patterns for item in bound(pattern).items()):
            assert same(body.basis.values.table[name].scheme.body, type_)
        assert all(
            pattern.variables and pattern.basis.values is (outer or pattern.basis.values)
            for pattern in patterns
        )
        yield [each.type for each in (*patterns, body)]


def eml(rule, own, above):
    phrase, type_, types = own.phrase, own.type, [each.type for each in above]
    values, text = own.basis.values, own.phrase.span.text
    if rule.startswith("Pat") != bool(own.variables):
        return False
    if own.variables and rule != "PatVar":
        assert bound(own) == {x: each for premise in above for x, each in bound(premise).items()}
    match rule.removeprefix("Pat"), phrase:
        case "Const", m.Constant("bool"):
            return same(type_, BOOL)
        case "Const", m.Constant():
            return same(
                type_, STRING if text[0] == '"' else INT if text.strip("~").isdigit() else REAL
            )
        case "Var", Name(name):
            is_constructor = name in values.table and values.table[name].status != "variable"
            return bound(own) == {name: type_} and not is_constructor
        case "Id" | "Con", Name(name):
            return ("." in name or name in values.table) and instance(type_, own.scheme)
        case ("Hole", m.Hole()) | ("Wild", m.Wildcard()):
            return not above
        case "App", m.Apply():
            return same(types[0], arrow(types[1], type_))
        case "Tuple", m.Tuple():
            return same(type_, Applied(PRODUCT, tuple(types)))
        case "Record", m.Record(fields, is_open):
            has = fields_of(type_)
            fits = all(same(has[f.label.text], each) for f, each in zip(fields, types, strict=True))
            return fits and (is_open or len(has) == len(fields))
        case "Select", m.Selector(label):
            return same(fields_of(type_.arguments[0])[label.text], type_.arguments[1])
        case "While", m.While():
            return same(types[0], BOOL) and same(type_, UNIT)
        case "Seq", m.Seq():
            return same(type_, types[-1])
        case "Raise", m.Raise():
            return same(EXN, *types)
        case "Handle", m.Handle():
            found = [arrow(*each) for each in clauses(above[1:], 1, values)]
            return same(type_, types[0]) and same(arrow(EXN, type_), *found)
        case "Raises", m.Raises():
            found = [arrow(*each) for each in clauses(above[1:], 1, values)]
            return same(arrow(EXN, BOOL), arrow(EXN, type_), *found)
        case "Compare", m.Comparison():
            return same(type_, BOOL) and same(*types)
        case "Terminates" | "Proper", m.Behaviour():
            return same(type_, BOOL)
        case "ValRec", m.Val(plain, recursive):
            start, middle = 2 * len(plain), 2 * len(plain) + len(recursive)
            names = {x: t for pattern in above[start:middle] for x, t in bound(pattern).items()}
            seen = [
                same(body.basis.values.table[x].scheme.body, names[x])
                for body in above[middle:]
                for x in names
            ]
            return all(seen) and all(map(same, types[start:middle], types[middle:]))
        case "Ascribe", m.ModuleBinding():
            return own.environment.name is above[0].environment.name
        case "List", m.List():
            return type_.head is LIST and same(*type_.arguments, *types)
        case ("Typed", m.Annotated()) | ("As", m.Layered()):
            return same(type_, *types)
        case "Andalso" | "Orelse" | "Implies" | "Iff", m.Logic():
            return same(BOOL, type_, *types)
        case "If", m.If():
            return same(BOOL, types[0]) and same(type_, *types[1:])
        case "Fn", m.Fn():
            return same(type_, *(arrow(*each) for each in clauses(above, 1, values)))
        case "Case", m.Case():
            return same(
                arrow(types[0], type_), *(arrow(*each) for each in clauses(above[1:], 1, values))
            )
        case "Forall" | "Exists", m.Quantified():
            found = [arrow(*each) for each in clauses(above, 1, values)]
            return same(type_, BOOL) and same(arrow(types[0], BOOL), *found)
        case "Let", m.Let():
            seen = {x for each in above[:-1] if not each.is_axiom for x in each.environment.values}
            return same(type_, types[-1]) and seen <= set(above[-1].basis.values.table)
        case "Val", m.Val():
            names = {x: each for pattern in above[::2] for x, each in bound(pattern).items()}
            made = own.environment.values
            generalised = all(same(made[x].scheme.body, names[x]) for x in made)
            return (
                made.keys() == names.keys()
                and generalised
                and all(map(same, types[::2], types[1::2]))
            )
        case "Fun", m.Fun(functions):
            for function in functions:
                width = len(function.clauses[0].patterns)
                mine, above = above[: (count := (width + 1) * len(function.clauses))], above[count:]
                whole = own.environment.values[function.name.text].scheme.body
                assert same(whole, *(arrow(*each) for each in clauses(mine, width, None)))
            return not above
        case "Axiom", _:
            says = own.statement().text
            return same(BOOL, *types) and says.startswith("axiom ") and " ⇒ {}" in says
    return type_ is None and own.environment is not None  # a type declaration, or the Modules


CHECKS = {"bolek": bolek, "zolw": zolw, "uwu": uwu, "eml": eml}


@pytest.mark.parametrize("language", COMPANIONS)
def test_every_bar_is_an_instance_of_a_rule_on_the_sheet_and_every_rule_is_used(language):
    used = {}
    for node in (node for proof in proofs(language) for node in nodes(proof)):
        above = [premise.conclusion for premise in node.premises]
        assert CHECKS[language](node.rule, node.conclusion, above), node.conclusion.statement().text
        used.setdefault(node.rule, set()).add(len(above))
    printed = {rule.rule: rule for section in sheet(language) for rule in section.rules}
    assert printed.keys() == used.keys()
    for name, rule in printed.items():
        texts = [premise.conclusion.statement().text for premise in rule.premises]
        judgements = [text for text in texts if "⊢" in text]
        assert any("each i" in text for text in judgements) or len(judgements) in used[name], name


def test_a_binding_that_is_used_goes_through_its_scheme():
    (proof,) = [
        p for p in proofs("uwu") if p and p.conclusion.statement().text.startswith("i = def k")
    ]
    steps = list(nodes(proof))
    assert [step.rule for step in steps] == ["Let", "Inst", "Gen", "Def", "Var"]
    assert not uwu("Def", steps[1].conclusion, [steps[4].conclusion])


def test_a_rule_is_looked_up_by_its_name_or_its_language():
    def titles(words):
        return [section.title for section in sheet(words)]

    assert titles("where") == ["Bolek: Where"]
    assert titles("Var") == ["Bolek: Var", "Żółw: Var", "uwu: Var"]
    assert titles("zolw If") == ["Żółw: IfTrue, IfFalse"]
    assert not any(re.match(r"\w+: ", title) for title in titles(""))
