"""What a cell of Extended ML prints, and projects of several files."""

import json

import pytest

from support import cases
from wpp.common.text.source import Source
from wpp.companions.eml.cell import Eml


def listing(*sources):
    state = None
    for source in sources:
        cell = Eml(Source(source), state)
        assert cell.attempt() is None
        state = cell.state
    return "\n".join(cell.listing())


ORDER = """signature ORDER = sig
    type t
    val le : t * t -> bool
    axiom forall a => le (a, a) (* reflexive *)
    and forall (a, b) =>
          le (a, b) (* total *)
            orelse le (b, a)
end"""


def test_a_signature_shows_its_axioms_as_written_and_those_that_it_includes():
    assert listing(ORDER, "signature LEAST = sig include ORDER val z : t axiom le (z, z) end") == (
        """signature LEAST = sig
  type t
  val le : t * t -> bool
  val z : t
  axiom forall a => le (a, a)
  axiom forall (a, b) =>
    le (a, b)
      orelse le (b, a)
  axiom le (z, z)
end
(* 3 axioms: well typed, not proved *)"""
    )


def test_hidden_specifications_sharing_and_exceptions():
    source = """functor Min (O : ORDER) : sig
        structure Key : ORDER sharing Key = O
        exception None of {why : string}
        local type h val f : h -> O.t in axiom forall x => f x proper end
    end = ?"""
    assert listing(ORDER, source) == (
        """functor Min (O : sig
  type t
  val le : O.t * O.t -> bool
  (* and the axioms of ORDER *)
end) : sig
  structure Key : sig
    type t = O.t
    val le : O.t * O.t -> bool
    (* and the axioms of ORDER *)
  end
  sharing Key = O
  exception None of {why : string}
  local
    type h
    val f : h -> O.t
  in
    axiom forall x => f x proper
  end
end
(* 3 axioms: well typed, not proved *)"""
    )


BODY = "struct type t = int fun le _ = true end"


@pytest.mark.parametrize(
    ("earlier", "cell"),
    [
        ("", f"structure A : ORDER = {BODY}"),
        ("", "structure A : ORDER = ? and B : ORDER = ?"),
        ("", "structure A : sig include ORDER end = ?"),
        ("", "structure A : sig structure B : ORDER end = ?"),
        ("", f"structure A = struct structure B : ORDER = {BODY} end"),
        ("", f"functor F () : ORDER = {BODY}"),
        ("signature MORE = sig include ORDER end", "structure A : MORE = ?"),
        ("functor F () : ORDER = ?", "structure A = F ()"),
        ("functor F (X : ORDER) = struct end", f"structure A = F ({BODY})"),
        ("functor F () : ORDER = ? structure A = F ()", "structure B = A"),
        ("structure A : sig structure B : ORDER axiom true end = ?", "structure C = A.B"),
        ("structure A = struct structure B : ORDER = ? end", "open A"),
    ],
)
def test_the_axioms_of_earlier_cells_are_not_proved_either(earlier, cell):
    assert listing(ORDER, earlier, cell).endswith("\n(* 2 axioms: well typed, not proved *)")


def test_a_cell_that_rests_on_no_axiom_says_nothing_of_proof():
    cell = "structure B = struct val f = A.le end"
    assert "proved" not in listing(ORDER, "structure A : ORDER = ?", cell)


def test_a_type_that_a_later_cell_shadows_is_marked_only_there():
    first = Eml(Source("datatype t = A"))
    first.attempt()
    for source, type_ in [("datatype t = B val p = (A, B)", "?.t * t"), ("val p = A", "t")]:
        later = Eml(Source(source), first.state)
        later.attempt()
        assert later.types["p"] == type_


def test_a_signature_shadows_a_type_too():
    source = "signature S = sig val x : t type t val y : t end"
    assert "  val x : ?.t\n  val y : t\n" in listing("datatype t = A", source)


def test_datatypes_that_share_say_so():
    source = "signature S = sig datatype a = X datatype b = X sharing type a = b end"
    assert "  datatype b = X\n  sharing type b = a\n" in listing(source)


def test_only_the_directives_that_last_are_listed():
    source = "infixr 2 a local infix b in nonfix + end val n = let infix c in 1 end"
    assert listing(source) == "infixr 2 a\nnonfix +\nval n : int"


def test_the_example_checks():
    _, out, _ = cases.wpp("check", cases.ROOT / "examples/collections.eml", "--json")
    result = json.loads(out)
    assert result["diagnostics"] == []
    assert result["types"]["counted"] == "{item : string, times : int} list"
    assert result["types"]["corner"] == "Point.elem"


def test_each_file_of_a_project_sees_those_before_it(tmp_path):
    sources = {
        "a.eml": "infix to fun a to b = [a, b]",
        "b.eml": "val xs = 1 to 2",
        "c.eml": "\nxs 1",
    }
    a, b, c = paths = [tmp_path / name for name in sources]
    for path in paths:
        path.write_text(sources[path.name])
    assert cases.wpp("run", a, b)[1].endswith(f"(* {b} *)\nval xs : int list\n")
    types = json.loads(cases.wpp("check", a, b, "--json")[1])["types"]
    assert types == {"to": "'a * 'a -> 'a list", "xs": "int list"}
    status, out, _ = cases.wpp("check", a, b, c, "--json")
    (failure,) = json.loads(out)["diagnostics"]
    assert (status, failure["file"], failure["line"]) == (1, str(c), 2)
    assert cases.wpp("check", a, tmp_path / "d.wpp")[0] == 2
    assert cases.wpp("check", a, tmp_path / "missing.eml")[0] == 2


def test_a_type_may_double_a_dozen_times():
    source = "fun f x = (x, x)" + " val g = f fun f x = g (g x)" * 12
    assert listing(source + " val n = length [f 1, f 2]").endswith("val n : int")
