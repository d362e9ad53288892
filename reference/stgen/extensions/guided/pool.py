"""The processes of one port: one for each thread that is searching at once."""

import os
from collections import defaultdict
from collections.abc import Callable
from multiprocessing.util import Finalize
from typing import TypeVar

from stgen.errors import ArgumentError
from stgen.extensions.adapters import AdapterError, AdapterProcess, greet

LEAST_SECONDS = 15.0
"""The least wait for a reply."""
_T = TypeVar("_T")


def current_folder() -> str | None:
    """The working folder, unless it has been deleted."""
    try:
        return os.getcwd()
    except FileNotFoundError:
        return None


def port_is_closed() -> ArgumentError:
    """The refusal of a closed port."""
    return ArgumentError("the port is closed; use it within its `with` block")


class AdapterPool:
    """Its processes end with `close`, with the pool itself, or with the program."""

    def __init__(self, command: tuple[str, ...], folder: str | None) -> None:
        self.folder = folder
        self._command = command
        self._idle = defaultdict[int, list[AdapterProcess]](list)  # By owner, in case of a fork.
        self._closers: dict[AdapterProcess, Callable[[], object]] = {}
        self._closed = False

    def build(self) -> tuple[int, ...]:
        """When the files that the command names were last changed."""
        paths = [os.path.join(self.folder or "", word) for word in self._command]
        return tuple(os.stat(path).st_mtime_ns for path in paths if os.path.isfile(path))

    def close(self) -> None:
        """End the processes, even those that are busy."""
        self._closed = True
        for process in list(self._closers):
            self._end(process)

    def run(self, work: Callable[[AdapterProcess], _T]) -> _T:
        """Do the work in an idle process or a new one. An idle one that has died is replaced."""
        try:
            idle = self._idle[os.getpid()].pop()
        except IndexError:  # Another thread may take the last one at any moment.
            return self._run_in(self._new_process(), work, is_new=True)
        return self._run_in(idle, work, is_new=False)

    def _new_process(self) -> AdapterProcess:
        """One that has not started yet."""
        folder = self.folder if self.folder and os.path.isdir(self.folder) else None
        return AdapterProcess(self._command, LEAST_SECONDS, folder=folder, starts_now=False)

    def _run_in(
        self, process: AdapterProcess, work: Callable[[AdapterProcess], _T], *, is_new: bool
    ) -> _T:
        try:
            if is_new:
                self._start(process)
            result = work(process)
        except AdapterError as error:
            has_died = process.has_ended
            self._end(process)
            if has_died and not is_new:
                return self._run_in(self._new_process(), work, is_new=True)
            raise self._failure(process, error) from None
        except BaseException:
            self._end(process)
            raise
        self._idle[os.getpid()].append(process)
        return result

    def _start(self, process: AdapterProcess) -> None:
        self._closers[process] = Finalize(self, process.close, exitpriority=0)
        if self._closed:  # Another thread's `close` may have missed this process.
            raise port_is_closed()
        process.start()
        greet(process.ask)

    def _end(self, process: AdapterProcess) -> None:
        close = self._closers.pop(process, None)
        if close is not None:
            close()

    def _failure(self, process: AdapterProcess, error: AdapterError) -> AdapterError:
        cause = f"the port {self._command[0]} failed: {error}"
        said = process.stderr.splitlines()
        return AdapterError(f"{cause}; it said {said[-1]!r}" if said else cause)
