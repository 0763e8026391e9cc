"""The derived forms, each rewritten to what it stands for.

Tuples, lists, `#`, `if`, `case`, `andalso`, `orelse`, `while`, `;`, `fun` and `withtype` are
derived in the Definition too. They keep nodes and rules of their own, so that a trace or an error
shows what the user wrote.
"""

from wpp.common.parsing.nodes import Name, Node
from wpp.common.text.source import Span
from wpp.companions.eml.syntax import tree as m


def infixed(span: Span, left: Node, operator: Name, right: Node) -> m.Apply:
    """`a + b` is `op + (a, b)`."""
    return m.Apply(operator, m.Tuple((left, right), operands=True, span=span), span=span)


def it(span: Span, expression: Node) -> m.Topdec:
    """`exp` is `val it = exp`."""
    binding = m.Rule((Name("it", span=span),), expression, span=span)
    return m.Topdec((m.Val((binding,), span=span),), span=span)


def let(span: Span, declarations: tuple[Node, ...], *body: Node) -> m.Let:
    """`let dec in a; b end` is `let dec in (a; b) end`."""
    whole = m.Seq(body, span=body[0].span.through(body[-1].span)) if body[1:] else body[0]
    return m.Let(declarations, whole, span=span)


def pun(span: Span, variable: Name | m.Annotated, inner: Node | None = None) -> m.Field:
    """`{x : ty as pat}` is `{x = x : ty as pat}`."""
    label = variable.phrase if isinstance(variable, m.Annotated) else variable
    assert isinstance(label, Name)
    pattern = variable if inner is None else m.Layered(variable, inner, span=span)
    return m.Field(label, pattern, span=span)


def result(body: Node, type_: m.Ty | None) -> Node:
    """`fun f x : ty = exp` is `fun f x = exp : ty`."""
    return m.Annotated(body, type_, span=body.span) if type_ else body


def raises_pattern(span: Span, subject: Node, pattern: Node) -> m.Raises:
    """`exp raises pat` is `exp raises pat => true`, whatever the program calls `true`."""
    rule = m.Rule((pattern,), m.Constant("bool", "true", span=pattern.span), span=pattern.span)
    return m.Raises(subject, (rule,), span=span)


def decs_in_brackets(span: Span, *declarations: Node) -> m.Struct:
    """`F (dec)` is `F (struct dec end)`."""
    return m.Struct(declarations, span=span)


def specs_in_brackets(span: Span, *specifications: Node) -> m.Parameter:
    """`functor F (spec)` is `functor F (X : sig spec end)`, with `X` open."""
    return m.Parameter(None, m.Sig(specifications, span=span), span=span)
