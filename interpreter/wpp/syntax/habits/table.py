"""The habits that W++ knows. The first that fits wins, so the larger constructs come first."""

from wpp.common.parsing.habits import Habit
from wpp.syntax import idioms
from wpp.syntax.foreign import FOREIGN_WORDS
from wpp.syntax.habits import arms, calls, conditions, functions, loops, types, values, variables

_CALL = "a call cannot stand here: in W++ a call is a command, not an expression"
_COMMAND = "a `case` and its arms are expressions, not commands"
_ARMS = "this is not how W++ writes a `case`"
_FUNCTION = "this is not how W++ writes a function"
_VARIABLE = "this is not how W++ declares a variable"
_LAMBDA = "W++ has no anonymous functions, and a function is not a value"
_SUM = "W++ writes such a type as a `Sum`"
_RECORD = "W++ has no records: the fields of a tuple have no names"
_FOR = "W++ has no `for`"
_PARALLEL = "an assignment has one target"
_DOT = "a dot only puts a label on a value, and reads nothing"
_CASE = "case $subject:any of|{ {? $arms:all }"
_PARAMS = "$open:( $params:any )"
_MODIFIERS = "public|private? static?"

_FUNCTIONS = (
    Habit(
        f"START {_MODIFIERS} $type:type $f:name {_PARAMS} {{ $body:all }}",
        _FUNCTION,
        functions.function,
    ),
    Habit(
        f"function|fn|fun|func|def $f:name {_PARAMS} ->|:|=? int? {{ $body:all }}",
        _FUNCTION,
        functions.function,
    ),
    Habit(f"def $f:name {_PARAMS} ->? int? $colon::", _FUNCTION, functions.function),
    Habit(f"function|fun|def $f:name {_PARAMS} = $e:rest", _FUNCTION, functions.function),
    Habit(
        "START let|val? $f:name =|:= lambda|fn|fun|\\ $params:any :|=>|-> $e:rest",
        _LAMBDA,
        functions.function,
    ),
    Habit("lambda|fn|\\ $params:any :|=>|-> $e:rest", _LAMBDA, functions.function),
    Habit("START fun|let rec? $f:name $params:any = $e:rest", _FUNCTION, functions.ml_function),
    Habit("START $f:name $params:any = $e:rest", _FUNCTION, functions.haskell_function),
    Habit(f"START $f:name {_PARAMS} = $e:rest", _FUNCTION, functions.function),
    Habit(
        f"START int|void $f:name {_PARAMS} END",
        "W++ has no prototypes",
        "A function is declared once, before its first use. Functions that call each other "
        f"become one.\n{idioms.see('Mutual recursion')}",
    ),
    Habit(f"function $f:name {_PARAMS}", "", functions.untyped_parameters),
    Habit(
        f"function $f:name {_PARAMS} ^ :|->",
        "a function's result has no annotation",
        "Its type is that of the `return` expression. Write `function $f($params) = …`.",
    ),
    Habit("^ return $e:rest", "", functions.last_return, expecting="skip"),
)

_TYPES = (
    Habit("typedef struct $name:name? { $fields:all } $alias:name", _RECORD, types.record),
    Habit("struct|class|record $name:name { $fields:all }", _RECORD, types.record),
    Habit("START class $name:name :|(", _RECORD, types.record),
    Habit("type $name:name = struct? { $fields:all }", _RECORD, types.record),
    Habit("enum $name:name { $variants:any }", _SUM, types.sum_type),
    Habit("$word:datatype|data $name:name = $variants:any END", _SUM, types.sum_type),
    Habit("$word:type|Type $name:name = $variants:any END", _SUM, types.sum_type),
    Habit("type $name:name = $t:rest", "", types.product_type),
    Habit("typedef $t:type $name:name", "W++ has no `typedef`", types.product_type),
    Habit(
        "Tuple ( $fields:any )",
        "the fields of a tuple have no names",
        types.named_fields,
        despite_a_slip=True,
    ),
    Habit(
        "type $a:name = $t:type ^ and $b:name",
        "W++ declares one type at a time",
        "A type sees only itself and earlier types. Write the definition of `$b` out inside that "
        f"of `$a`, and declare `$b` after a `;`.\n{idioms.see('Mutual recursion')}",
    ),
    Habit("Sum ( $variants:any )", "", types.sum_variants),
    Habit(
        "START type $name:name < $parameter:name",
        "W++ has no type parameters",
        "Declare a type for each use, such as `type $name = Tuple(int, int)`.",
    ),
)

_CONTROL = (
    Habit("for ( int|var|let? $i:name =|:= $a:any ; $c:any ; $step:any )", _FOR, loops.c_for),
    Habit("for $i:name in range ( $range:any )", _FOR, loops.python_for),
    Habit("for $i:name =|:= $a:expr $way:to|downto $b:expr", _FOR, loops.pascal_for),
    Habit("for (? int? $i:name in|: $xs:name", _FOR, loops.for_each),
    Habit(
        "START do|repeat $body:all $while:while|until $c:test",
        "a loop tests before each round",
        loops.do_while,
    ),
    Habit("switch $subject:expr { $arms:all }", "W++ has no `switch`", arms.switch),
    Habit("$word:match|case $subject:expr with|of", _ARMS, arms.unbraced),
    Habit(_CASE, _CALL, arms.calls),
    Habit(_CASE, _COMMAND, arms.commands),
    Habit("$word:match|case $subject:any of|with|{ {? $arms:all }", _ARMS, arms.respelled),
    Habit("^ $if:if|ifz $c:test then $a:expr else $b:expr", "", conditions.choice, "case"),
    Habit("$c:test ? $a:expr : $b:expr", "W++ has no `? :`", conditions.ternary),
    Habit("$a:expr ^ if $c:test else $b:expr", "", conditions.choice),
    Habit("while $c:test", "", loops.loop),
    Habit("$if:if|ifz|elif|elsif|elseif $c:test", "", conditions.branch),
    Habit(
        "^ return",
        "a function returns only at its end",
        "`return` comes once, last in a function, outside its braces. Let each branch assign the "
        "result: `function f(int n) = vars(r := 0) in { ifz n then r = 1 else r = n } return r`.\n"
        + idioms.see("Early exit"),
        expecting="skip",
    ),
    Habit("START break END", "W++ has no `break`", idioms.EARLY_EXIT),
    Habit("START pass END", "W++ has no `pass`", "The command that does nothing is `skip`."),
    Habit("else ^ :", "", "No `:` follows `else`. Braces group commands: `else { …; … }`."),
    Habit(
        "START $word:try|throw|raise|goto|assert",
        "W++ has no `$word`",
        "Give a failure a label, as in `Sum(ok -> int | failed -> Tuple()) r := failed.tuple()`, "
        f"and branch on it.\n{idioms.see('Branching on a label')}",
        despite_a_slip=True,
    ),
    Habit(
        "START $word:import|using|open|package $module:name",
        "W++ has no `$word`",
        "There are no libraries. What an earlier cell declares stays for the later ones.",
        despite_a_slip=True,
    ),
)

_ASSIGNMENTS = (
    Habit("START $star:*? $x:name $op:+=|-=|*= $e:rest", "W++ has no `$op`", variables.update),
    Habit("START $a:term $op:/=|%= $b:expr", "W++ has no `$op`", values.division),
    Habit("START (? $star:*? $x:name )? $op:++|-- END", "W++ has no `$op`", variables.update),
    Habit("$x:name $op:++ END", "W++ has no `$op`", variables.update),
    Habit("$op:++|-- $x:name END", "W++ has no `$op`", variables.prefix_update),
    Habit(
        "START $let:let|val? tuple? ( $first:any , $others:any ) $is:=|:= $e:rest",
        _PARALLEL,
        variables.parallel,
    ),
    Habit("START $star:*? $x:name , $others:any $is:=|:= $e:rest", _PARALLEL, variables.parallel),
    Habit(
        "START $x:name = $y:name ^ = $e:expr END",
        _PARALLEL,
        "Assign one by one: `{ $y = $e; $x = $y }`.",
    ),
    Habit("START $x:name ^ < - $e:expr END", "W++ has no `<-`", "Write `$x = $e`."),
    Habit("START $t:name [ $i:int ] ^ , $others:any = $e:rest", _PARALLEL, variables.swap_fields),
    Habit("START $t:name [ $i:int ] ^ = $e:rest", "", variables.set_field),
    Habit("START ( * $p:name ) [ $i:int ] ^ = $e:rest", "", variables.set_field),
    Habit("START $p:name -> $i:int = $e:rest", "W++ reads no field with `->`", variables.set_field),
    Habit("START $x:name = ^ new $e:expr END", "", variables.new_cell),
    Habit(
        "^ & $x:name",
        "W++ has no `&`",
        values.address,
        expecting="case",
    ),
)

_DECLARATIONS = (
    Habit("let val? $x:name = $e:any in $body:expr end? END", "W++ has no `let`", variables.let_in),
    Habit("int $x:name [ $n:expr ] END", "W++ has no arrays", variables.array),
    Habit("int [ ] $x:name", "W++ has no arrays", variables.array),
    Habit("START let|val|var? $x:name : $type:type =|:= $e:rest", _VARIABLE, variables.annotated),
    Habit("START const|final? $type:type $x:name END", _VARIABLE, variables.variable),
    Habit("START const|final? $type:type mut? $x:name $rest:rest", _VARIABLE, variables.variable),
    Habit("vars ( $decls:any )", _VARIABLE, variables.in_vars),
    Habit("$t:type", "a pointer type is written `Ptr(…)`", types.starred),
    Habit(
        "=|:=|+|-|* ( ^ int ) $e:atom", "W++ has no casts", "No value changes its type: write `$e`."
    ),
    Habit("new $name:name ( $fields:any )", "W++ has no constructors", values.constructor),
    Habit("new int END", "", "`new` takes the cell's first value, not its type: `new 0`."),
)

_CALLS = (
    Habit("$l:name ( $fields:any )", "a label takes a dot, not brackets", values.label_as_call),
    Habit(
        "START System|console . out|log .? println|print? ( $e:any )",
        "W++ has no output",
        "A cell shows its variables, and the value of its last expression: end it with `$e`.",
    ),
    Habit(
        "START printf|puts|print|cout $text:rest",
        "W++ has no output",
        lambda seen: FOREIGN_WORDS["print"] * (seen["text"][0] not in "=:."),
    ),
    Habit("$xs:name . $method:name ^ ( $arguments:any )", "W++ has no methods", values.method),
    Habit("$x:name := $e:expr", _CALL, calls.in_vars),
    Habit("START $star:*? $x:name = $e:rest", _CALL, calls.in_an_assignment),
    Habit("START $x:name := $new:new? $e:rest", _CALL, calls.in_a_declaration),
    Habit("START $type:type $x:name := $new:new? $e:rest", _CALL, calls.in_a_declaration),
    Habit("return $e:rest", _CALL, calls.in_a_result),
    Habit(
        "START $f:name ^ ( $arguments:any ) END",
        "the result of a call must be assigned",
        calls.unassigned,
    ),
    Habit("START $e:rest END", _CALL, calls.in_a_value),
)

_EXPRESSIONS = (
    Habit("$l:name . ( $fields:any )", "", values.bare_payload),
    Habit("$p:name ^ -> $i:int", "W++ reads no field with `->`", "Write `(*$p)[$i]`."),
    Habit("$e:name ^ $arrow:-> $l:name", "W++ reads no field with `->`", values.arrow_field),
    Habit("$t:name . $i:int ^ . $j:int", _DOT, "Fields are read with `$t[$i][$j]`."),
    Habit("$e:atom ^ . $i:int", _DOT, values.numbered_field),
    Habit("$e:atom ^ . $l:name", _DOT, values.named_field),
    Habit("^ [ $items:all ]", "W++ has no list literals", values.sequence, "case"),
    Habit("^ { $fields:all }", _RECORD, values.braces, "case"),
    Habit(
        "$head:expr ^ :: $tail:name",
        "W++ has no `::`",
        f"A longer list is a new cell: `Ptr(List) longer := new cons.tuple($head, $tail)`.\n"
        f"{idioms.see('Lists')}",
    ),
    Habit("( $items:any )", "", values.bare_tuple),
    Habit("$a:term $op:/|%|div|mod $b:atom", "", values.division),
    Habit("^ ! $p:name +|-|*", "W++ has no `!`", "A pointer is read with `*$p`."),
    Habit(
        "$a:atom ^ $op:<<|&|~ $b:atom",
        "W++ has no operators on bits",
        f"{idioms.DIVIDE}\n{idioms.see('Arithmetic')}",
    ),
    Habit("START $x:name $is:=|:= $c:test END", "", conditions.value),
    Habit("$return:return $c:test END", "", conditions.value),
    Habit("START $c:test END", "", conditions.value),
    Habit(
        "START -- $word:name $more:name",
        "`--` starts no comment",
        "A comment starts with `#` or `//`.",
    ),
    Habit("do|then|else|in $a:rest ^ $b:rest", "", loops.indented, despite_a_slip=True),
    Habit(
        "$f:name $a:atom END", "nothing joins `$f` and `$a`", values.juxtaposed, despite_a_slip=True
    ),
)

HABITS = _FUNCTIONS + _TYPES + _CONTROL + _ASSIGNMENTS + _DECLARATIONS + _CALLS + _EXPRESSIONS
