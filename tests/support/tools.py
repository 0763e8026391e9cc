"""Programs that some tests need. Without one a test is skipped, except in CI, where it fails."""

import os
import shutil

import pytest


def lacking(message):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(message)


def need(program):
    return shutil.which(program) or lacking(f"no {program}")
