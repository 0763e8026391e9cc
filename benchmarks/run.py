"""Prints every measure beside its target. Usage: run.py [GROUP…]. Fails if a target is missed."""

import sys
from importlib import import_module

GROUPS = (
    "engine",
    "startup",
    "scaling",
    "pictures",
    "explorer",
    "browser",
    "marking",
    "safety",
    "first_visit",
)


def main() -> int:
    missed = 0
    print("| Measure | Result | Target |\n|---|--:|--:|")
    for group in sys.argv[1:] or GROUPS:
        for what, measured, target, unit in import_module(group).rows():
            result = f"{measured:.{2 if unit == '×' else 0}f}{unit}"
            missed += measured > target
            print(
                f"| {what} | {result}{' MISSED' * (measured > target)} | {target:g}{unit} |",
                flush=True,
            )
    return int(missed > 0)


if __name__ == "__main__":
    sys.exit(main())
