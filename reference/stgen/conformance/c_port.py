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

_FLAGS = [f"-std=c99 {f}" for f in ("-O3 -march=native", "-O3 -mcpu=native", "-O3", "-O2")]
"""The fastest first. The loops are written to be vectorised, which most compilers do at -O3."""
_KINDS = [("-std=",), ("-O",), ("-march=", "-mcpu=")]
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
    cc, cflags, ldflags = compiler(), _flags("CFLAGS"), _flags("LDFLAGS")
    sources = sorted(map(str, source_folder().glob("*.c")))
    if not sources:
        raise StGenError("the sources of the C port are missing; reinstall stgen")
    taken = [kind for kind in _KINDS if any(word.startswith(kind) for word in cc + cflags)]
    choices = ([f for f in flags.split() if not any(map(f.startswith, taken))] for flags in _FLAGS)
    for command in dict.fromkeys((*cc, *ours, *cflags) for ours in choices):
        whole = [*command, *sources, "-o", str(program), *ldflags]
        status, said = _run(whole, str(program.absolute().parent), starting)
        if not status:
            return Built(shlex.join([*command, *ldflags]), _passed(program))
    cause = [*(line for line in said if "error" in line), *said, f"status {status}"][0]
    raise StGenError(f"{cc[0]} cannot compile the C port: {cause}")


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
        said = process.communicate()[0]
    return process.returncode, said.decode(errors="replace").strip().splitlines()


def compiler() -> list[str]:
    """The command that $CC names, or else the first usual compiler."""
    if not (named := os.environ.get("CC", "").strip()):
        if found := next(filter(shutil.which, ["cc", "gcc", "clang"]), None):
            return [found]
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
    if wrong := [outcome.case.id for outcome in run.outcomes if outcome.status != "passed"]:
        cause = run.fault or "a wrong reply"
        raise StGenError(f"the compiled port fails {wrong[0]} ({cause}); try another $CC")
    return len(cases)
