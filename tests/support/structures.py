"""Seeded programs that build and rebuild lists, trees and rings, each in a way of its own."""

import random

LESS = """function less(int a, int b) = vars() in {
  while a * b do { a = a - 1; b = b - 1 }
} return case b {0 -> 0 | _ -> 1};
"""
LIST = """type L = Sum(nil -> Tuple() | cons -> Tuple(int, Ptr(L)));
function full(Ptr(L) p) = vars() in skip return case *p {nil._ -> 0 | _ -> 1};
function key(Ptr(L) p) = vars() in skip return case *p {cons.c -> c[0] | _ -> 0};
function next(Ptr(L) p) = vars() in skip return case *p {cons.c -> c[1] | _ -> p};
function link(Ptr(L) p, Ptr(L) to) = vars() in
  *p = case *p {cons.c -> cons.tuple(c[0], to) | _ -> *p} return p;
function push(Ptr(L) p, int k) = vars(Ptr(L) c := new cons.tuple(k, p)) in skip return c;
"""
TREE = """type T = Sum(leaf -> Tuple() | node -> Tuple(Ptr(T), int, Ptr(T)));
function side(Ptr(T) t, int k) = vars(left := 0) in
  left = less(k, case *t {node.n -> n[1] | _ -> 0}) return left;
"""
FULL, KEY = "case *t {leaf._ -> 0 | _ -> 1}", "case *t {node.n -> n[1] | _ -> 0}"
LEFT, RIGHT = "case *t {node.n -> n[0] | _ -> t}", "case *t {node.n -> n[2] | _ -> t}"
LEAVES = "Ptr(T) a := new leaf.tuple(), Ptr(T) b := new leaf.tuple()"
IN_PLACE = f"vars({LEAVES}) in *t = node.tuple(a, k, b)"
REPLACED = f"vars({LEAVES}, Ptr(T) c := new node.tuple(a, k, b)) in t = c"
SHARED = "vars(Ptr(T) c := new node.tuple(t, k, t)) in t = c"
RELINKED = f"*t = node.tuple(l, {KEY}, r)"
COPIED = f"vars(Ptr(T) c := new node.tuple(l, {KEY}, r)) in t = c"

ROTATE = f"""function rotate(Ptr(T) t) = vars(up := {RIGHT}) in
  ifz case *up {{leaf._ -> 0 | _ -> 1}} then up = t else {{
    *t = node.tuple({LEFT}, {KEY}, case *up {{node.n -> n[0] | _ -> up}});
    *up = case *up {{node.n -> node.tuple(t, n[1], n[2]) | _ -> *up}}
  }} return up;
"""
MIRROR = f"""function mirror(Ptr(T) t) = vars(l := {LEFT}, r := {RIGHT}) in
  ifz {FULL} then skip else {{ l = mirror(l); r = mirror(r); *t = node.tuple(r, {KEY}, l) }}
return t;
"""
APPEND = """function add(Ptr(L) p, int k) = vars(more := 0, rest := p) in {
  more = full(p);
  ifz more then vars(Ptr(L) end := new nil.tuple()) in %s
  else { rest = next(p); rest = add(rest, k); p = link(p, rest) }
} return p;
"""
PLACE = """function place(Ptr(L) p, Ptr(L) c) = vars(on := 0, a := 0, b := 0, rest := p) in {
  on = full(p); a = key(p); b = key(c); a = less(a, b);
  ifz on * a then p = link(c, p)
  else { rest = next(p); rest = place(rest, c); p = link(p, rest) }
} return p;
function add(Ptr(L) p, int k) = vars(c := p) in { c = push(p, k); p = place(p, c) } return p;
"""
SORT = """function sort(Ptr(L) p) = vars(more := 0, rest := p) in {
  more = full(p);
  ifz more then skip else { rest = next(p); rest = sort(rest); p = place(rest, p) }
} return p;
"""
AFTER = """function add(Ptr(L) p, int k) = vars(c := p) in
  { c = next(p); c = push(c, k); p = link(p, c) } return c;
"""
DROP = """function drop(Ptr(L) p) = vars(c := p) in
  { c = next(p); c = next(c); p = link(p, c) } return p;
"""
DOUBLE = """type D = Sum(nil -> Tuple() | node -> Tuple(Ptr(D), int, Ptr(D)));
function add(Ptr(D) p, int k) =
  vars(q := case *p {node.n -> n[2] | _ -> p}, Ptr(D) c := new node.tuple(p, k, q)) in {
    *q = case *q {node.n -> node.tuple(c, n[1], n[2]) | _ -> *q};
    *p = case *p {node.n -> node.tuple(n[0], n[1], c) | _ -> *p}
  } return p;
Ptr(D) null := new nil.tuple();
Ptr(D) root := new node.tuple(null, 0, null);
"""
EMPTY = "Ptr(L) root := new nil.tuple();\n"
RING = f"{EMPTY}*root = cons.tuple(0, root);\n"


def _tree(at_a_leaf, above):
    return f"""{LESS}{TREE}function add(Ptr(T) t, int k) = vars(left := 0, l := t, r := t) in
  ifz {FULL} then {at_a_leaf}
  else {{
    l = {LEFT}; r = {RIGHT}; left = side(t, k);
    ifz left then r = add(r, k) else l = add(l, k);
    {above}
  }} return t;
Ptr(T) root := new leaf.tuple();
"""


ADD, PUSH = "root = add(root, {})", "root = push(root, {})"
# Each has its declarations, the command that adds a key, and one that follows the last.
GROWING = {
    "tree": (_tree(IN_PLACE, "skip"), ADD, "skip"),
    "tree-of-new-nodes": (_tree(REPLACED, RELINKED), ADD, "skip"),
    "tree-with-one-nil": (_tree(SHARED, RELINKED), ADD, "skip"),
    "list": (LIST + EMPTY, PUSH, "skip"),
    "list-appended": (LIST + APPEND % "*p = cons.tuple(k, end)" + EMPTY, ADD, "skip"),
    "list-with-new-ends": (LIST + APPEND % "p = push(end, k)" + EMPTY, ADD, "skip"),
    "list-in-order": (LESS + LIST + PLACE + DROP + EMPTY, ADD, "root = drop(root)"),
    "list-doubly-linked": (DOUBLE, ADD, "skip"),
    "ring": (LIST + AFTER + DROP + RING, ADD, "root = drop(root)"),
}
REBUILT = {
    "tree-rotated": (_tree(IN_PLACE, "skip") + ROTATE, ADD, "root = rotate(root)"),
    "tree-mirrored": (_tree(IN_PLACE, "skip") + MIRROR, ADD, "root = mirror(root)"),
    "tree-copied": (_tree(REPLACED, COPIED), ADD, "skip"),
    "list-sorted": (LESS + LIST + PLACE + SORT + EMPTY, PUSH, "root = sort(root)"),
}
KINDS = GROWING | REBUILT


def building(kind, seed, size=6):
    """The global `root` holds the structure."""
    declarations, command, ending = KINDS[kind]
    keys = random.Random(seed).sample(range(1, size + 1), size)
    return declarations + ";\n".join([*map(command.format, keys), ending])
