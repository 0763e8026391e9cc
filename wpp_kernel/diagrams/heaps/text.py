"""Memory and heap as text, for consoles and untrusted notebooks."""

from wpp.common.shapes.snapshot import Atom, Datum, Snapshot


def heap_text(snapshot: Snapshot) -> str:
    lines = [snapshot.frame.title]
    for v in snapshot.frame.variables:
        typed = f" : {v.type}" if v.type else ""
        lines.append(f"  {v.name}{typed} = {value_text(v.value)}" + "  (changed)" * v.changed)
    lines += ["heap"] * bool(snapshot.boxes)
    for box in snapshot.boxes:
        remarks = ", ".join(filter(None, [box.change, "unreachable" * box.unreachable]))
        lines.append(f"  {box.title} = {value_text(box.datum)}" + (remarks and f"  ({remarks})"))
    return "\n".join([*lines, *snapshot.legend, snapshot.omissions]).rstrip()


def value_text(datum: Datum) -> str:
    if isinstance(datum, Atom):
        return "tuple()" if datum.text == "()" else datum.text
    fields = [value_text(inner) for inner in datum.fields]
    if datum.names:
        named = ", ".join(f"{k} = {v}" for k, v in zip(datum.names, fields, strict=True))
        return f"{datum.label or ''} {{{named}}}".lstrip()
    return f"tuple({', '.join(fields)})" if datum.label is None else f"{datum.label}.{fields[0]}"
