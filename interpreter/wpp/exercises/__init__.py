"""Exercises that mark themselves, by the real checker and machine, one rule at a time."""

# Here, so that a kernel can list the magics without loading them.
USAGES = {
    "%%derive": "%%derive [--depth N] [--slides] [--save FILE]",
    "%%reduce": "%%reduce [--save FILE]",
    "%expect": "%expect [--in LANGUAGE] [--timeout SECONDS] [--derived] [--reduced] CLAIM",
    "%%expect": "%%expect [--points N] [--in LANGUAGE] [--timeout SECONDS]",
    "%%safety": "%%safety [CHANGE, …]",
}
