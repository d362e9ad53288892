"""The `stgen` command. It exits 0 on success, 1 if a check or search fails, 2 on bad input."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

import stgen
from stgen.cli import codes, conform, demo, embedding, estimate, hiding
from stgen.errors import ArgumentError, StGenError
from stgen.notation import printable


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
    for module in demo, codes, embedding, estimate, conform, hiding:
        module.register(commands.add_parser)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        options = vars(build_parser().parse_args(arguments))
        options.pop("run")(options)
        sys.stdout.flush()
    except StGenError as error:
        return _fail(str(error), 2 if isinstance(error, ArgumentError) else 1)
    except BrokenPipeError:
        _discard_output()
        return 1
    except OSError as error:
        if error.filename is None:
            _discard_output()
        cause = error.strerror or str(error)
        return _fail(f"{error.filename}: {cause}" if error.filename else cause, 2)
    except MemoryError:
        return _fail("out of memory; try a smaller list size or cover", 2)
    except KeyboardInterrupt:
        return _fail("interrupted", 128 + signal.SIGINT)
    return 0


def _fail(cause: str, status: int) -> int:
    print(f"stgen: {printable(cause)}", file=sys.stderr)
    return status


def _discard_output() -> None:
    """Keep Python from complaining, as it exits, about output that it cannot flush."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
