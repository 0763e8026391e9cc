"""Exercises that mark themselves, by the real checker and machine, one rule at a time."""

# Here, so that a kernel can list the magics without loading them.
USAGES = {
    "%%derive": "%%derive [--depth N] [--slides] [--save FILE]",
    "%%reduce": "%%reduce [--save FILE]",
    "%expect": "%expect [--timeout SECONDS] [--derived] [--reduced] CLAIM",
}
