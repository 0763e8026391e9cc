"""An uwu cell or file, through the whole pipeline: parse, infer, generate, run."""

import json
import re
from typing import Any, NamedTuple

from wpp.common.bindings.frozen_map import FrozenMap
from wpp.common.bindings.scope import Scope
from wpp.common.errors.diagnostics import WppError, error
from wpp.common.errors.layout import printable
from wpp.common.guard.task import out_of_memory
from wpp.common.parsing.nodes import walk
from wpp.common.shapes.case_trees import case_trees
from wpp.common.shapes.view import Shown
from wpp.common.text.source import Span
from wpp.companions.companion import Companion
from wpp.companions.unification import Applied, Scheme, Type, Unifier, Variable, resolve, subterms
from wpp.companions.uwu.javascript.engine import Engine, Script
from wpp.companions.uwu.javascript.generator import DROP, EQUAL, Generator
from wpp.companions.uwu.javascript.names import words_in
from wpp.companions.uwu.javascript.process import EngineError
from wpp.companions.uwu.statics.cases import checked_cases
from wpp.companions.uwu.statics.inference import Inference
from wpp.companions.uwu.statics.reading import read_type
from wpp.companions.uwu.statics.steps import LoggingUnifier
from wpp.companions.uwu.statics.types import BUILT_IN_NAMES, BUILT_IN_VALUES, Enum, Names, show
from wpp.companions.uwu.syntax import tree as u
from wpp.companions.uwu.syntax.parser import parse

_BUILT_IN_CODE = FrozenMap[str]().updated({"id": "(x) => x", "unit": "undefined"})
_VALUE = "$value"
_NO_MEMORY = re.compile(
    r"(Internal|Range)Error: (out of memory|string too long|invalid \w+ length)"
)
_TOO_DEEP = re.compile(r"(Internal|Range)Error: (Maximum call stack size|stack overflow)")


class State(NamedTuple):
    """`code` is the JavaScript that gives the value of each name in `values`."""

    values: FrozenMap[Scheme]
    names: Names
    code: FrozenMap[str]
    script: Script | None
    engine: Engine


class Uwu(Companion[State]):
    static_views = ("derivation", "cases")
    verbatim = r"""'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|`[^`]*`|#[^\n\v\u2028\u2029]*"""

    def check(self) -> None:
        self._before = self.state or State(
            BUILT_IN_VALUES, BUILT_IN_NAMES, _BUILT_IN_CODE, None, Engine()
        )
        self._program = parse(self.source)
        self._unifier = LoggingUnifier() if "steps" in self.views else Unifier()
        self._facts = Inference(
            self._before.values, self._before.names, self._unifier, self.proof, self.warnings
        )
        self._type: Type | None = None
        self._type = self._facts.program(self._program)
        self.warnings.sort(key=lambda warning: (warning.line, warning.column))
        table = self._facts.scope.table
        self.types = {
            name: show(table[name].body, self.width) for name in _bound(self._facts.scope)
        }
        self.declared = [f"{name} : {type_}" for name, type_ in self.types.items()]

    def view(self, name: str) -> Shown | None:
        if name == "steps" and isinstance(self._unifier, LoggingUnifier):
            return self._unifier.table()
        if name == "cases":
            found = checked_cases(self._program, self._facts.matches)
            return case_trees(found) if found else "There is no `case` here."
        if name == "js":
            return None if self._type is None else self.javascript()
        return super().view(name)

    def restore_built_in_types(self) -> None:
        if self.state is not None:
            names = self.state.names
            types = names.types.updated(BUILT_IN_NAMES.types)
            self.state = self.state._replace(names=names._replace(types=types))

    def has_type(self, written: str) -> tuple[bool, str]:
        """An enum whose name means another type by now is written `?.Name`, as in Extended ML."""
        self.check()
        assert self._type is not None
        types = self._facts.names.types
        heads = {part.head for part in subterms(self._type) if isinstance(part, Applied)}
        shadowed = {h: f"?.{h.name}" for h in heads if types.get(h.name, h) is not h}
        found = show(self._type, self.width, names=shadowed)
        return found == show(read_type(written, self.source.start), self.width), found

    def javascript(self) -> str:
        """The program on its own, for people and for Node.js."""
        generator = self._generator(imports=self._before.script is None)
        generator.block(self._program, DROP)
        generator.close_to(0)
        return f"{EQUAL}\n" * generator.needs_equal + generator.text()

    def _generator(self, *, imports: bool) -> Generator:
        """With what the program takes from earlier cells, or from the built-ins, declared."""
        externals = [node.code for node in walk(self._program) if isinstance(node, u.External)]
        generator, earlier = Generator(self._facts, externals), self._before.code
        for name in dict.fromkeys([*self._facts.imported, *words_in(" ".join(externals))]):
            if name in earlier:
                js = generator.names.declare(name)
                if imports or not earlier[name].startswith("$cells"):
                    generator.emit(f"const {js} = {earlier[name]};")
        return generator

    def evaluate(self) -> None:
        before, lines = self._before, self._program.lines
        generator = self._generator(imports=True)
        generator.emit(f"let {_VALUE};")
        for number, line in enumerate(lines):
            generator.emit(f"$line = {number};")
            if line is lines[-1]:
                generator.deliver(line, f"{_VALUE} = ")
            else:
                generator.statement(line)
        exported = [f"[{json.dumps(x)}]: {generator.names.current[x]}" for x in self.types]
        generator.emit(f"return {{ {', '.join([_VALUE, *exported])} }};")
        generator.close_to(0)

        before.engine.scripts += 1
        script = Script(
            before.engine.scripts, f"(() => {{{EQUAL}\n{generator.text()}}})()", before.script
        )
        table, graph = self._facts.scope.table, _TypeGraph()
        assert self._type is not None
        shown = [(x, graph.add(table[x].body)) for x in self.types] + [
            (_VALUE, graph.add(self._type))
        ]
        request = {"shown": shown, "types": graph.nodes, "width": self.width}
        try:
            answer = before.engine.run(script, request, self._log)
        except EngineError as problem:
            raise error("engine", self.source.start, *map(printable, problem.args)) from None
        if "error" in answer:
            raise self._failure(answer, script)
        *values, self.value = map(_whole_characters, answer["shown"])
        self.memory = dict(zip(self.types, values, strict=True))
        self.declared = [
            f"{line} = {value}" for line, value in zip(self.declared, values, strict=True)
        ]
        self.value_is_shown = not lines or isinstance(lines[-1], u.Let | u.Def | u.Enum)
        code = before.code.updated(
            {x: f"$cells[{script.number}][{json.dumps(x)}]" for x in self.types}
        )
        self.state = State(table, self._facts.names, code, script, before.engine)

    def _log(self, text: str) -> None:
        for line in _whole_characters(text).split("\n"):
            self.print(line, self.source.start)

    def _failure(self, answer: dict[str, Any], script: Script) -> WppError:
        message, number = _whole_characters(answer["error"]), answer.get("line", 0)
        if message.startswith("SyntaxError") and (at := re.search(r":(\d+)", answer["stack"])):
            read = "\n".join(script.code.split("\n")[: int(at[1])])
            number = int([number, *re.findall(r"\$line = (\d+);", read)][-1])
        lines = self._program.lines
        span: Span = (
            lines[number].span
            if isinstance(number, int) and number < len(lines)
            else self.source.start
        )
        # With no memory left even for an error, QuickJS throws null.
        no_memory = message == "null" and "throw" not in self.source.text
        if no_memory or _NO_MEMORY.match(message):
            return out_of_memory(span)
        if _TOO_DEEP.match(message):
            hint = "Does every recursive call get closer to one that does not recurse?"
            return error("limit", span, "the calls here are past the limit on depth", hint)
        hint = "JavaScript between backticks is not checked, and hints on it are trusted."
        return error("stuck", span, f"JavaScript failed with {printable(message)}", hint)


def _whole_characters(text: str) -> str:
    """A JavaScript string may hold half of a pair, which no file or message can."""
    return text.encode("utf-8", "replace").decode()


def _bound(scope: Scope[Scheme]) -> list[str]:
    """The names that the cell itself bound, in order."""
    names: list[str] = []
    while scope.parent is not None:
        names += scope.newest
        scope = scope.parent
    return list(dict.fromkeys(reversed(names)))


class _TypeGraph:
    """Types for `runtime.js`, as numbered nodes, since they share parts and enums recur."""

    def __init__(self) -> None:
        self.nodes: list[dict[str, object]] = []
        self._numbers: dict[object, int] = {}

    def add(self, item: Type | Enum) -> int:
        item = item if isinstance(item, Enum) else resolve(item)
        if item not in self._numbers:
            node: dict[str, object] = {}
            self._numbers[item] = len(self.nodes)
            self.nodes.append(node)
            if isinstance(item, Variable):
                node["variable"] = True
            elif isinstance(item, Applied):
                node["args"] = [self.add(argument) for argument in item.arguments]
                if isinstance(item.head, Enum):
                    node["enum"] = self.add(item.head)
            else:
                node["parameters"] = [self.add(parameter) for parameter in item.parameters]
                node["fields"] = {
                    c: [self.add(f) for f in fields] for c, fields in item.fields.items()
                }
        return self._numbers[item]


CELL = Uwu
