"""Compiling the C port from the sources that come with stgen, and trying the result."""

import os
import shlex
import shutil
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, nullcontext
from pathlib import Path
from subprocess import DEVNULL, PIPE, STDOUT, Popen
from typing import NamedTuple

from stgen.conformance.cases import read_cases, vector_folder
from stgen.conformance.runner import run_cases
from stgen.errors import ArgumentError, StGenError
from stgen.extensions.adapters import AdapterProcess, command_words, kill_tree

_FLAGS = [
    ["-std=c99", "-O3", "-march=native"],
    ["-std=c99", "-O3", "-mcpu=native"],
    ["-std=c99", "-O3"],
    ["-std=c99", "-O2"],
]
"""The fastest first. The loops are written to be vectorised, which most compilers do at -O3."""
_KINDS = [("-std=",), ("-O",), ("-march=", "-mcpu=")]
"""For each kind of flag, how one may start."""
_TIMEOUT = 60.0
_Guard = Callable[[], AbstractContextManager[None]]


class Built(NamedTuple):
    """A port that works."""

    command: str
    """The compiler and its flags."""
    cases: int
    """How many vectors it has passed."""


def source_folder() -> Path:
    """Where the C files are."""
    return vector_folder().parent / "ports" / "c"


def build(program: Path, starting: _Guard = nullcontext) -> Built:
    """Compile with $CC and the best flags that it accepts, and run guided vectors on `program`.

    Each of our flags gives way to one of its kind in $CC or $CFLAGS. `starting` holds back
    interrupts while the compiler starts, since it could not yet be killed.
    """
    cc = compiler()
    cflags = _flags("CFLAGS")
    ldflags = _flags("LDFLAGS")
    sources = sorted(map(str, source_folder().glob("*.c")))
    if not sources:
        raise StGenError("the sources of the C port are missing; reinstall stgen")
    for command in _commands(cc, cflags):
        whole = [*command, *sources, "-o", str(program), *ldflags]
        status, said = _run(whole, str(program.absolute().parent), starting)
        if status == 0:
            return Built(shlex.join([*command, *ldflags]), _passed(program))
    raise StGenError(f"{cc[0]} cannot compile the C port: {_cause(status, said)}")


def _commands(cc: list[str], cflags: list[str]) -> list[list[str]]:
    """The compiler with each distinct choice of flags, the fastest first."""
    taken_prefixes: tuple[str, ...] = ()
    for prefixes in _KINDS:
        if any(word.startswith(prefixes) for word in cc + cflags):
            taken_prefixes += prefixes
    commands = []
    for flags in _FLAGS:
        ours = [flag for flag in flags if not flag.startswith(taken_prefixes)]
        command = cc + ours + cflags
        if command not in commands:
            commands.append(command)
    return commands


def _cause(status: int, said: list[str]) -> str:
    """The line that best tells why the compiler failed."""
    for line in said:
        if "error" in line:
            return line
    return said[0] if said else f"status {status}"


def _flags(name: str) -> list[str]:
    text = os.environ.get(name, "").strip()
    return command_words(text, f"${name}") if text else []


def _run(command: list[str], folder: str, starting: _Guard) -> tuple[int, list[str]]:
    """The compiler's status and messages. Its temporary files go into `folder`."""
    env = os.environ | dict.fromkeys(["TMPDIR", "TMP", "TEMP"], folder)
    with ExitStack() as stack:
        with starting():
            process = Popen(
                command, stdin=DEVNULL, stdout=PIPE, stderr=STDOUT, env=env, start_new_session=True
            )
            stack.enter_context(process)
            stack.push(lambda error, *_: kill_tree(process) if error else None)
        said, _ = process.communicate()
    return process.returncode, said.decode(errors="replace").strip().splitlines()


def compiler() -> list[str]:
    """The command that $CC names, or else the first usual compiler."""
    named = os.environ.get("CC", "").strip()
    if not named:
        for usual in "cc", "gcc", "clang":
            if shutil.which(usual):
                return [usual]
        raise ArgumentError(
            "found no C compiler; install gcc or clang, or name one in $CC. "
            "stgen also works without a port"
        )
    words = command_words(named, "$CC")
    if not shutil.which(words[0]):
        raise ArgumentError(f"found no C compiler {words[0]!r}, which $CC names")
    return words


def _passed(program: Path) -> int:
    cases = read_cases(vector_folder() / "guided-embed.json")
    with AdapterProcess([str(program.absolute())], _TIMEOUT) as adapter:
        run = run_cases(cases, adapter.ask)
    wrong = [outcome.case.id for outcome in run.outcomes if outcome.status != "passed"]
    if wrong:
        cause = run.fault or "a wrong reply"
        raise StGenError(f"the compiled port fails {wrong[0]} ({cause}); try another $CC")
    return len(cases)
