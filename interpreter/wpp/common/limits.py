"""Every limit, in one place. Past one, the answer is a `limit` error or a marked cut."""

SOURCE_BYTES = 2 * 2**20
NESTING = 256
COMPILED_BLOCKS = 600  # nested in compiled code: anything deeper runs on the machine
CALL_DEPTH = 200_000
INTEGER_BITS = 2**20
RUN_MEMORY_BYTES = 2 * 2**30
HEAP_CELL_BYTES = 96  # at least, with its pointer: so endless `new 0` also ends soon
PICTURE_NODES = 150
SLIDES_NODES = 2_000  # of a derivation that is cut into slides
PICTURE_ROWS = 1_000  # of a table that is saved
OUTPUT_LINES = 100_000
TYPE_NODES = 1_000_000  # made by inference in one cell: let-polymorphism can square a type
LARGE_TYPE_NODES = 100_000  # of those, past the first 1,000 of each type: a line can double one
TYPE_NAMES = 100_000  # and structure names: each signature can double the one before
COMPONENTS = 20_000  # of one structure or signature
PROOF_STEPS = 100_000  # of the derivation of a run, which may have no end
ANSWER_CHARACTERS = 50_000  # of one term in an exercise
CONTEXT_VARIABLES = 1_000  # that one line of a derivation adds
EXPECT_SECONDS = 5
POINTS = 1_000_000
SEARCH_SECONDS = 5
PROGRAMS_A_SECOND = 500  # what a search counts as a second, however busy the machine is
TRIAL_STEPS = 20_000  # of a program under changed rules
TRACE_STEPS = 200
EXPLORED_STEPS = 1_000_000
SAVED_STEPS = 2_000
RECHECKED_VALUES = 5_000  # that sound earlier cells left, and that a typed run looks at again
SCREEN_CHARACTERS = 2_000
JSON_CHARACTERS = 1_000_000

# The work allowed for one `case`: its tree can be exponentially larger than its patterns.
DECISION_TREE_WORK = 1_000_000

# How much of what a cell declared or changed is listed under it.
LISTED_NAMES = 100
LISTED_OUTPUT = 2_000
LISTED_CELLS = 20
LISTED_WARNINGS = 20
