"""From the command line to a subcommand, and from its outcome to the exit status."""

import argparse
import shutil
import sys
from collections.abc import Sequence
from typing import NoReturn

import stgen
from stgen.cli import build_port, codes, conform, demo, embedding, estimate, files, hiding, vectors
from stgen.cli.arguments import Arguments, Subcommand
from stgen.cli.options import SearchOptions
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
        options = command.options(**given)
        with supervised(kill_all):
            _check_files(command, options)
            command.run(options)
    finally:
        sys.stdout.flush()  # Output that cannot be written is an error, even that of --help.


def _check_files(command: Subcommand, options: Arguments) -> None:
    """Before any work: the output can be written, and none replaces an input but hide's cover."""
    inputs = options.files("input")
    outputs = options.files("output")
    if list(inputs.values()).count("-") > 1:
        raise ArgumentError("only one input can be -, standard input")
    files.check_output(getattr(options, "output", None))  # Without one, it is standard output.
    if command is hiding.hide:
        inputs.pop("image", None)
    programs = _programs(command, options)
    if not outputs:
        return
    ours = [*vector_folder().glob("*"), *c_port.source_folder().glob("*")]
    for output in outputs.values():
        files.check_not_replaced([*inputs.values(), *programs, *ours], output)


def _programs(command: Subcommand, options: Arguments) -> list[str]:
    """The files that the command may run: the words of its commands, and where PATH finds them."""
    words: list[str] = []
    if isinstance(options, conform.ConformOptions):
        words += options.adapter
    if isinstance(options, SearchOptions) and options.port:
        words += command_words(options.port, "--port")
    if command is build_port.build_port:
        words += c_port.compiler()
    on_path = [shutil.which(word) for word in words]
    return words + [path for path in on_path if path is not None]


def _fail(cause: str, status: int) -> int:
    files.report(f"stgen: {printable(cause)}")
    return status
