"""Recorded derivations are checked again, node by node, by rules written here from the report."""

import itertools
import re

import pytest

from wpp.cells.job import Job, State
from wpp.common.shapes.derivation import Proof
from wpp.common.text.source import Source
from wpp.dynamics import narration
from wpp.generating.programs import program
from wpp.rules import sheet
from wpp.statics import types as ty
from wpp.statics.judgements import HasType, Subtype
from wpp.syntax import tree as t
from wpp.syntax.printer import show

SOURCES = [
    *(show(program(seed, covariant=seed % 4 == 0)) for seed in range(60)),
    "",
    "type A = Sum(z -> int | s -> A); type B = Sum(z -> int | s -> B); A a := z.1; B b := a",
]


def variables(context):
    return {name: type_ for name, (_, type_) in context.own.items()}


def meaning(written, types):
    match written:
        case t.IntType():
            return ty.INT
        case t.NamedType(name):
            return types[name]
        case t.PtrType(target):
            return ty.Ptr(meaning(target, types))
        case t.TupleType(items):
            return ty.Tuple(tuple(meaning(item, types) for item in items))
    return ty.Sum(tuple((v.label.text, meaning(v.payload, types)) for v in written.variants))


def binds(pattern, type_):
    shape = ty.unfold(type_)
    match pattern:
        case t.VarPattern(name):
            return {name: type_}
        case t.LabelPattern(label, inner):
            return binds(inner, shape.payloads[label.text])
        case t.TuplePattern(items):
            pairs = zip(items, shape.items, strict=True)
            return {x: of for item, field in pairs for x, of in binds(item, field).items()}
    return {}


class Step:
    """One node. Each method takes the next premise, and asserts what the rule needs of it."""

    def __init__(self, node, environment, below):
        self.node, self.environment, self.below = node, environment, below
        self.premises = list(node.premises)
        context = getattr(node.conclusion, "context", None)
        self.scope = variables(context) if context else {}

    def take(self):
        return self.premises.pop(0).conclusion

    def typed(self, expr, more=None):
        premise = self.take()
        assert (premise.expr, variables(premise.context)) == (expr, self.extended(more))
        return premise.type

    def formed(self, form, phrase, more=None):
        premise = self.take()
        assert (premise.form, premise.phrase) == (form, phrase)
        if premise.context:
            assert variables(premise.context) == self.extended(more)

    def extended(self, more):
        assert self.scope.keys().isdisjoint(more or {})
        return self.scope | (more or {})

    def below_or_same(self, sub, sup):
        if sub is not sup:
            self.subtype(sub, sup)

    def subtype(self, sub, sup):
        premise = self.take()
        assert (premise.sub, premise.sup) == (sub, sup)

    def fits(self, expr, wanted):
        self.below_or_same(self.typed(expr), wanted)

    def unfolded(self, expr):
        found = self.typed(expr)
        self.below_or_same(found, ty.unfold(found))
        return ty.unfold(found)

    def verify(self):
        conclusion, rule = self.node.conclusion, self.node.rule
        if isinstance(conclusion, HasType):
            assert conclusion.type is self.expression(rule, conclusion.expr, conclusion.type)
        elif isinstance(conclusion, Subtype):
            self.subtyping(rule, conclusion.sub, conclusion.sup)
        else:
            self.well_formed(rule, conclusion.form, conclusion.phrase)
        assert self.node.finished
        assert not self.premises

    def expression(self, rule, expr, claimed):
        match rule, expr:
            case "T-Var", t.Var(x):
                return self.scope[x]
            case (
                ("T-Int", t.Int())
                | ("T-Plus", t.Plus())
                | ("T-Mult", t.Mult())
                | ("T-Neg", t.Neg())
            ):
                for operand in t.children(expr):
                    self.fits(operand, ty.INT)
                return ty.INT
            case "T-Deref", t.Deref(pointer):
                return self.unfolded(pointer).target
            case "T-Tuple", t.Tuple(items):
                return ty.Tuple(tuple(map(self.typed, items)))
            case "T-Index", t.Index(subject, t.Int(index)):
                return self.unfolded(subject).items[index]
            case "T-Inj", t.Inj(label, payload):
                return ty.Sum(((label, self.typed(payload)),))
            case "T-Case", t.Case(subject, arms):
                type_ = self.typed(subject)
                for found in [self.typed(arm.body, binds(arm.pattern, type_)) for arm in arms]:
                    self.below_or_same(found, claimed)
                return claimed
            case "W-Call", t.Call(name, arguments):
                function = self.environment.functions[name.text]
                for argument, param in zip(arguments, function.decl.params, strict=True):
                    self.fits(argument, meaning(param.annotation, self.environment.types))
                return function.result
        pytest.fail(f"{rule} does not fit {show(expr)}")

    def subtyping(self, rule, sub, sup):
        match rule, sub, sup:
            case "S-Refl", _, _:
                assert sub is sup
            case "S-Assume", _, _:
                assert self.node.assumes in self.below
                assert self.node.assumes.conclusion == self.node.conclusion
            case "S-NameL", ty.Named(), _:
                self.subtype(sub.definition, sup)
            case "S-NameR", _, ty.Named():
                self.subtype(sub, sup.definition)
            case "S-Ptr", ty.Ptr(a), ty.Ptr(b):
                self.subtype(a, b)
            case "S-Tuple", ty.Tuple(these), ty.Tuple(those):
                for a, b in zip(these, those, strict=True):
                    self.subtype(a, b)
            case "S-Sum", ty.Sum(variants), ty.Sum():
                for label, payload in variants:
                    self.subtype(payload, sup.payloads[label])
            case _:
                pytest.fail(f"{rule} does not fit")

    def declaration(self, rule, decl):
        assert decl.new == rule.endswith("New")
        if rule in ("W-Var", "W-New"):
            assert decl.annotation is None
            found = self.typed(decl.value)
            return {decl.name.text: ty.Ptr(found) if decl.new else found}
        self.formed("twf", decl.annotation)
        written = meaning(decl.annotation, self.environment.types)
        self.fits(decl.value, ty.unfold(written).target if rule == "W-PtrNew" else written)
        return {decl.name.text: ty.Ptr(written) if rule == "W-TypedNew" else written}

    def well_formed(self, rule, form, phrase):
        match rule, form, phrase:
            case (
                ("W-Skip", "cwf", t.Skip())
                | ("W-Int", "twf", t.IntType())
                | ("W-Empty", "pwf", None)
            ):
                pass
            case "W-Name", "twf", t.NamedType(name):
                assert name in self.environment.types
            case (
                ("W-Seq", "cwf", t.Seq())
                | ("W-Ptr", "twf", t.PtrType())
                | ("W-Tuple", "twf", t.TupleType())
            ):
                for child in t.children(phrase):
                    self.formed(form, child)
            case "W-Sum", "twf", t.SumType(variants):
                for variant in variants:
                    self.formed("twf", variant.payload)
            case ("W-If", "cwf", t.If()) | ("W-While", "cwf", t.While()):
                self.fits(phrase.condition, ty.INT)
                for branch in t.children(phrase)[1:]:
                    self.formed("cwf", branch)
            case "W-Assign", "cwf", t.Assign(target, value):
                self.fits(value, self.typed(target))
            case "W-Store", "cwf", t.Store(pointer, value):
                self.fits(value, self.unfolded(pointer).target)
            case _, "cwf", t.Vars(decl, body):
                self.formed("cwf", body, self.declaration(rule, decl))
            case "W-Return", "cwf", t.Return(body, result):
                self.formed("cwf", body)
                function = next(n for n in self.below if n.rule == "W-Function").conclusion.phrase
                assert self.typed(result) is self.environment.functions[function.name.text].result
            case "W-Function", "fwf", t.FunctionDecl(_, params, body):
                for param in params:
                    self.formed("twf", param.annotation)
                types = self.environment.types
                self.formed(
                    "cwf", body, {p.name.text: meaning(p.annotation, types) for p in params}
                )
            case _, "pwf", t.Cell(item, rest):
                more = self.item(rule, item)
                if rest:
                    self.formed("pwf", rest, more)
            case _:
                pytest.fail(f"{rule} does not fit {show(phrase)}")

    def item(self, rule, item):
        match rule, item:
            case "W-TypeDecl", t.TypeDecl(_, definition):
                return self.formed("twf", definition)
            case "W-FunDecl", t.FunctionDecl():
                return self.formed("fwf", item)
            case "W-Value", _:
                self.typed(item)
                return None
            case "W-Command", _:
                self.formed("cwf", item)
                return {
                    d.name.text: self.environment.globals[d.name.text] for d in t.declared(item)
                }
        return self.declaration(rule, item)


def nodes(derivation, below=()):
    yield derivation, below
    for premise in derivation.premises:
        yield from nodes(premise, (*below, derivation))


def record(source):
    proof = Proof()
    checker = Job(State.empty(), Source(source)).checker(proof)
    checker.check()
    return proof.derivation, checker.environment


@pytest.mark.parametrize("number", range(len(SOURCES)))
def test_every_node_is_an_instance_of_its_rule(number):
    derivation, environment = record(SOURCES[number])
    for node, below in nodes(derivation):
        Step(node, environment, below).verify()


def test_a_forged_derivation_is_caught():
    derivation, environment = record("x := l.1; x")
    derivation.premises[0].conclusion.type = ty.INT
    with pytest.raises(AssertionError):
        Step(derivation, environment, ()).verify()


def test_an_assumption_is_always_a_goal_below_it():
    derivation, environment = record(
        "type A = Sum(z -> int | s -> Ptr(A)); type B = Sum(z -> int | s -> Ptr(B));"
        "A a := z.1; Ptr(A) p := new a; Tuple(B, Ptr(B)) both := tuple(a, p)"
    )
    closing = [(node, below) for node, below in nodes(derivation) if node.rule == "S-Assume"]
    assert len(closing) == 2
    for node, below in closing:
        Step(node, environment, below).verify()


def test_the_rule_sheet_has_exactly_the_rules_in_use_with_their_premises():
    used = {}
    for source in SOURCES:
        job = Job(State.empty(), Source(source))
        derivations = [record(source)[0]]
        prepared = job.prepare()
        if not any(warning.code == "covariant-pointer" for warning in job.warnings):
            steps = itertools.islice(job.steps(job.start(prepared)), 300)
            derivations += [narration.derivation(step, 50)[0] for step in steps]
        for node, _ in itertools.chain.from_iterable(map(nodes, derivations)):
            used.setdefault(node.rule, set()).add(len(node.premises))
    printed = {rule.rule: rule for section in sheet.sheet() for rule in section.rules}
    assert printed.keys() - used.keys() == {"T-Loc", "T-Sub", "W-Block"}  # those of runs
    for name, rule in ((name, printed[name]) for name in used):
        texts = [premise.conclusion.statement().text for premise in rule.premises]
        judgements = [text for text in texts if re.search("[⊢⪯↦]|[tf]wf", text)]
        if not any("each i" in text for text in judgements):
            # Apart from these, a derivation has only premises that unfold a name.
            assert len(judgements) in used[name], name
