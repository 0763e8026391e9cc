"""An Extended ML cell or file. It is elaborated, and nothing is evaluated."""

from wpp.common.bindings.scope import Scope
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.wording import count
from wpp.common.shapes.view import Shown
from wpp.common.text.naming import Line
from wpp.common.text.source import Source
from wpp.companions.companion import Companion
from wpp.companions.eml.basis import State, initial_state
from wpp.companions.eml.listing import Listing, directive_line
from wpp.companions.eml.modules.naming import as_seen_from
from wpp.companions.eml.modules.steps import two_passes
from wpp.companions.eml.modules.structures import Modules
from wpp.companions.eml.objects import Value
from wpp.companions.eml.printing import scheme_line, show
from wpp.companions.eml.syntax.lexis import STRING
from wpp.companions.eml.syntax.parser import parse
from wpp.companions.eml.trace import close


class Eml(Companion[State]):
    verbatim = rf"{STRING}|\(\*[^*\n\v]*\*\)"

    def check(self) -> None:
        self.elaborator = elaborator = Modules(self.warnings)
        self.proof = elaborator.proof

        def entry(name: str, value: Value) -> Line:
            scheme = elaborator.shared.scheme(value.scheme)
            return [
                f"{'op ' * (not name[0].isalpha())}{name} : ",
                *scheme_line(scheme, elaborator.symbols),
            ]

        earlier, known = self.state or initial_state()
        basis = earlier._replace(values=Scope(entry, earlier.values.table))
        program, vocabulary, directives = parse(self.source, known)
        try:
            made = elaborator.program(basis, program)
        except WppError as failure:
            if self.has_views_after(failure):
                self._close()
            raise
        self._close()
        self._after = State(basis.plus(made), vocabulary)
        values = ((path + x, v) for path, inner in made.nested() for x, v in inner.values.items())
        spellings = as_seen_from(self._after.basis, [made])
        self.types = {x: show(v.scheme.body, self.width, names=spellings) for x, v in values}
        listing = Listing(self.width, set(elaborator.names), spellings)
        self.declared = [directive_line(each) for each in directives]
        self.declared += listing.top_level(made, self._after.basis)
        if unproved := len(elaborator.unproved):
            self.declared.append(f"(* {count(unproved, 'axiom')}: well typed, not proved *)")

    def _close(self) -> None:
        if (trace := self.elaborator.proof.derivation) is not None:
            close(trace, self.elaborator.shared)

    def evaluate(self) -> None:
        self.state = self._after

    def restore_built_in_types(self) -> None:
        if self.state is not None:
            basis = self.state.basis
            types = basis.types.updated(initial_state().basis.types)
            self.state = self.state._replace(basis=basis._replace(types=types))

    def has_value(self, written: str) -> tuple[bool, str]:
        said = "Extended ML is checked and not run, so a test can only ask for a type"
        raise error("usage", self.source.start, said)

    def has_type(self, written: str) -> tuple[bool, str]:
        """Both are the result of a function, where abbreviations and variables print alike."""

        def result(declaration: str) -> str:
            self.source = Source(declaration, "", self.source.first_line).keeping(self.verbatim)
            self.check()
            return self.types["it'"].removeprefix("unit -> ")

        found = result(f"val it' = fn () => ({self.source.text})")
        return found == result(f"fun it' () : {written} = it' ()"), found

    def view(self, name: str) -> Shown | None:
        return two_passes(self.elaborator.passes) if name == "steps" else super().view(name)


CELL = Eml
