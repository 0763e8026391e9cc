"""The `wpp` command: its arguments and its exit status."""

import errno
import io
import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable
from typing import NoReturn

from wpp import WppError, __version__
from wpp.common.errors.diagnostics import error
from wpp.common.errors.wording import did_you_mean
from wpp.common.guard.task import interrupted
from wpp.common.shapes.view import PICTURES
from wpp.common.text.source import NOWHERE
from wpp_kernel.cli import subcommands
from wpp_kernel.cli.terminal import Terminal
from wpp_kernel.files import file_error

_ORIGINAL_FLAGS = {"-eval": ["run", "--unchecked"], "-tc": ["check"]}
_EPILOG = """\
the original interpreter's calls:
  wpp FILE          the same as `wpp run FILE`
  wpp -eval FILE    the same as `wpp run --unchecked FILE`
  wpp -tc FILE      the same as `wpp check FILE`
  wpp -tok FILE     lists the tokens

The ending of FILE picks its language: .bolek, .zolw, .uwu, .eml, or anything else for W++.
FILE may be `-`, for standard input. `wpp COMMAND --help` shows a command's options.
Exit status: 0 success, 1 the program was refused or failed, 2 wrong call or unreadable file."""


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise error("usage", NOWHERE, message, self.format_usage().strip())


def _seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise ArgumentTypeError(f"needs a positive number, not {text!r}")


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise ArgumentTypeError(f"needs a whole number, not {text!r}")
    return int(text)


def _parser() -> tuple[ArgumentParser, list[str]]:
    parser = _Parser(
        prog="wpp",
        description="Runs, checks and explains W++ programs.",
        epilog=_EPILOG,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"wpp {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(action: Callable[[Namespace, Terminal], None], summary: str) -> ArgumentParser:
        made = subparsers.add_parser(
            action.__name__, help=summary, description=summary, allow_abbrev=False
        )
        made.set_defaults(action=action)
        return made

    command(subcommands.lab, "open the lectures in JupyterLab, and pass it any further arguments")
    run = command(subcommands.run, "check and run a program, and print its memory and heap")
    check = command(subcommands.check, "check a program, and print its types")
    trace = command(subcommands.trace, "print the small steps of a program")
    for each in (run, check, trace):
        each.add_argument("file", metavar="FILE")
        each.add_argument("--json", action="store_true", help="print one JSON object")
    for each in (run, check):
        meaning = "further .eml files, each of which sees those before it"
        each.add_argument("more", metavar="FILE.eml", nargs="*", default=[], help=meaning)
    explore = command(subcommands.explore, "save the explorer as a page that needs no kernel")
    explore.add_argument("file", metavar="FILE")
    explore.add_argument("-o", dest="output", metavar="OUT.html", required=True)
    for each in (run, trace, explore):
        each.add_argument("--unchecked", action="store_true", help="skip the type checker")
    run.add_argument("--timeout", type=_seconds, metavar="SECONDS", help="stop a longer run")
    trace.add_argument("--steps", type=_count, metavar="N", help="stop after N steps")

    trace.add_argument("--types", action="store_true", help="say whether each step stays typed")
    draw = command(subcommands.draw, "save a picture of a program")
    draw.add_argument("picture", choices=PICTURES)
    draw.add_argument("file", metavar="FILE")
    endings = "ends in .svg, .png, .pdf or .dot; a derivation also in .tex"
    draw.add_argument("-o", dest="output", metavar="OUT", required=True, help=endings)
    folds = "fold what is more than N bars above the conclusion"
    draw.add_argument("--depth", type=_count, metavar="N", help=folds)
    for flag, meaning in (
        ("--all", "draw routine side proofs too, and the stores of Żółw"),
        ("--slides", "cut a derivation into 16:9 parts: pages of a PDF, or numbered files"),
        ("--live", "hide garbage"),
        ("--plain", "mark nothing as set by the last run"),
    ):
        draw.add_argument(
            flag, dest="looks", action="append_const", const=flag, default=[], help=meaning
        )
    compiler = command(subcommands.compile, "compile uwu to JavaScript, beside each file")
    compiler.add_argument("files", metavar="FILE.uwu", nargs="+")

    manual = command(subcommands.help, "print a page of the manual, or a section of one")
    manual.add_argument("words", metavar="PAGE [SECTION]", nargs="*")

    where = command(subcommands.install, "register the kernel with another Jupyter")
    group = where.add_mutually_exclusive_group()
    group.add_argument("--user", action="store_true", help="for this user (the default)")
    group.add_argument("--sys-prefix", action="store_true", help="in this Python environment")
    group.add_argument("--prefix", metavar="DIR", help="in DIR/share/jupyter")
    return parser, list(subparsers.choices)


def _options(arguments: list[str]) -> Namespace:
    parser, names = _parser()
    if not arguments:
        parser.print_help(sys.stderr)
        sys.exit(2)
    first, *rest = arguments
    if first == "lab" and rest not in (["--help"], ["-h"]):
        return Namespace(action=subcommands.lab, arguments=rest)
    if first in names or first in ("-h", "--help", "--version"):
        return parser.parse_args(arguments)
    if "-tok" in arguments:
        listing = _Parser(prog="wpp -tok")
        listing.add_argument("file", metavar="FILE")
        others = [word for word in arguments if word != "-tok"]
        return listing.parse_args(others, Namespace(action=subcommands.tokens))
    if first.isalpha() and not os.path.exists(first):
        hint = did_you_mean(first, names) or "`wpp --help` lists the commands."
        raise error("usage", NOWHERE, f"there is no command or file {first!r}", hint)
    flag = next((word for word in arguments if word in _ORIGINAL_FLAGS), "")
    others = [word for word in arguments if word != flag]
    return parser.parse_args([*_ORIGINAL_FLAGS.get(flag, ["run"]), *others])


def exit_status(arguments: list[str]) -> int:
    terminal = Terminal(as_json="--json" in arguments)
    try:
        options = _options(arguments)
        options.action(options, terminal)
    except WppError as failure:
        terminal.report(failure.diagnostics)
        return 2 if failure.code in ("usage", "file") else 1
    except KeyboardInterrupt:
        terminal.report(interrupted(NOWHERE).diagnostics)
        return 1
    return 0


def main() -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        status = exit_status(sys.argv[1:])
        sys.stdout.flush()
    except OSError as problem:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        # As in `wpp trace FILE | head`. On Windows, a closed pipe is an invalid argument.
        if problem.errno == errno.EPIPE or (problem.errno, sys.platform) == (errno.EINVAL, "win32"):
            return 0
        Terminal(as_json=False).report(file_error("write", "standard output", problem).diagnostics)
        return 2
    return status
