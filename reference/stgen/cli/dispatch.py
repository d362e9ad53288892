"""From the command line to a subcommand, and from its outcome to the exit status."""

import argparse
import shutil
import sys
from collections.abc import Sequence
from dataclasses import fields
from typing import Any, NoReturn

import stgen
from stgen.cli import build_port, codes, conform, demo, embedding, estimate, files, hiding, vectors
from stgen.cli.arguments import Subcommand
from stgen.cli.processes import supervised
from stgen.conformance import c_port
from stgen.conformance.cases import vector_folder
from stgen.errors import ArgumentError, StGenError
from stgen.extensions.adapters import command_words, kill_all
from stgen.notation import printable

_FAILURE = 1
_BAD_INPUT = 2


class _Parser(argparse.ArgumentParser):
    """Reports a usage error on one line, and takes no abbreviated flags."""

    def __init__(self, prog: str, **options: str) -> None:
        super().__init__(
            prog,
            options.get("usage"),
            options.get("description"),
            options.get("epilog"),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )

    def error(self, message: str) -> NoReturn:
        raise ArgumentError(f"{message} (see {self.prog} --help)")


def build_parser() -> argparse.ArgumentParser:
    """The parser of every subcommand."""
    parser = _Parser(
        "stgen",
        description="Staircase-Generator codes: hide message bits in a cover with few changes.",
        epilog="Start with `stgen demo`. A file name of - means standard input or output.\n"
        "Exit status: 0 success, 1 a check failed or nothing was found, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"stgen {stgen.__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in demo, codes, embedding, estimate, conform, vectors, hiding, build_port:
        for each in vars(module).values():
            if isinstance(each, Subcommand):
                each.add_to(commands.add_parser)
    return parser


def exit_status(arguments: Sequence[str] | None) -> int:
    """Run the command, and report a failure on one line."""
    with files.standard_streams():
        try:
            _run(arguments)
        except ArgumentError as error:
            return _fail(str(error), _BAD_INPUT)
        except StGenError as error:
            return _fail(str(error), _FAILURE)
        except OSError as error:
            if files.is_closed_pipe(error):
                return _FAILURE
            cause = error.strerror or str(error)
            return _fail(f"{error.filename}: {cause}" if error.filename else cause, _BAD_INPUT)
        except MemoryError:
            return _fail("out of memory; try a smaller list size or cover", _BAD_INPUT)
    return 0


def _run(arguments: Sequence[str] | None) -> None:
    try:
        given = vars(build_parser().parse_args(arguments))
        command: Subcommand = given.pop("command")
        with supervised(kill_all):
            _check_files(command, given)
            command.run(command.options(**given))
    finally:
        sys.stdout.flush()  # Output that cannot be written is an error, even that of --help.


def _check_files(command: Subcommand, options: dict[str, Any]) -> None:
    """Before any work: the output can be written, and none replaces an input but hide's cover."""
    named = {f.name: f.metadata["metavar"] for f in fields(command.options) if options[f.name]}
    outputs = [options[name] for name in ("output", "junit") if named.pop(name, None)]
    read = {name: options[name] for name in named if named[name] in ("FILE", "IMAGE")}
    if [*read.values()].count("-") > 1:
        raise ArgumentError("only one input can be -, standard input")
    files.check_output(options.get("output"))  # Without one, it is standard output.
    if command is hiding.hide:
        read.pop("image", None)
    port = options.get("port")
    words = [*options.get("adapter", []), *(command_words(port, "--port") if port else [])]
    words += c_port.compiler() if command is build_port.build_port else []
    if not outputs:
        return
    programs = [*words, *filter(None, map(shutil.which, words))]
    ours = [*vector_folder().glob("*"), *c_port.source_folder().glob("*")]
    for output in outputs:
        files.check_not_replaced([*read.values(), *programs, *ours], output)


def _fail(cause: str, status: int) -> int:
    files.report(f"stgen: {printable(cause)}")
    return status
