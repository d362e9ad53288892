"""`stgen build-port`: the C port, compiled for this machine."""

import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

from stgen.cli import files
from stgen.cli.arguments import command, option
from stgen.cli.options import Options, print_json
from stgen.cli.processes import supervised
from stgen.conformance import c_port
from stgen.errors import ArgumentError
from stgen.extensions.adapters import kill_all
from stgen.notation import printable


@dataclass(frozen=True)
class BuildOptions(Options):
    """The arguments of `stgen build-port`."""

    output: str = option("FILE", "the program", "-o", "--output", file="output")


@command("compile the C port with $CC, for use as --port", "stgen build-port -o adapter")
def build_port(options: BuildOptions) -> None:
    """The program takes its name only once it has passed its vectors."""
    if files.is_standard_output(options.output) or files.is_stream(options.output):
        raise ArgumentError("the port is a program; give -o the name of a file")
    target = Path(os.path.realpath(options.output))
    with tempfile.TemporaryDirectory(prefix=".stgen-", dir=target.parent) as folder:
        draft = Path(folder, "adapter.exe")  # A compiler on Windows would add this suffix.
        with supervised(kill_all) as supervisor:
            built = c_port.build(draft, supervisor.starting)
        program = draft.read_bytes()
    files.write_bytes(options.output, program, is_program=True)
    if options.json:
        print_json(built._asdict())
    line = f"built {options.output} with {built.command}; it passes {built.cases} guided vectors"
    if "=native" in built.command:
        line += "; it runs only on processors like this one, unless $CFLAGS names another -march"
    files.report(printable(line))
