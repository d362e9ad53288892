"""Makes sure that a signal ends the command cleanly, and that no process outlives it."""

import multiprocessing.connection
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from types import FrameType
from typing import ParamSpec, TypeVar

from stgen.limits import MAX_WINDOWS_JOBS

_P = ParamSpec("_P")
_T = TypeVar("_T")
_GRACE_SECONDS = 0.5
_LEFT_ALONE = (
    *("SIGCHLD", "SIGCONT", "SIGINFO", "SIGURG", "SIGWINCH", "SIGTSTP", "SIGTTIN", "SIGTTOU"),
    *("SIGKILL", "SIGSTOP", "SIGBUS", "SIGFPE", "SIGILL", "SIGSEGV", "SIGSYS", "SIGTRAP"),
)
"""Signals that end no process, that cannot be caught, or after which Python cannot go on."""
_INTERRUPTS = signal.valid_signals() - {getattr(signal, name, None) for name in _LEFT_ALONE}


class Supervisor:
    """Handles every signal to end as Ctrl-C: kills the processes, then raises KeyboardInterrupt.

    The handler itself kills, so it does not matter which clean-up code the exception skips.
    """

    def __init__(self, kill: Callable[[], None]) -> None:
        self._kill = kill
        self._holding = False
        self.interrupted = False

    @contextmanager
    def starting(self) -> Iterator[None]:
        """Hold interrupts back while a module loads, or a process is unknown to `kill`."""
        self._holding = True
        try:
            yield
        finally:
            self._holding = False
            if self.interrupted:
                self._stop()

    def handle(self, _number: int, _frame: FrameType | None) -> None:
        """The signal handler. A second signal does not cut into the clean-up after the first."""
        is_repeated = self.interrupted
        self.interrupted = True
        if not (is_repeated or self._holding):
            self._stop()

    def _stop(self) -> None:
        self._kill()
        raise KeyboardInterrupt


@contextmanager
def supervised(kill: Callable[[], None] = lambda: None) -> Iterator[Supervisor]:
    """Within this block, an interrupt calls `kill`. Of nested blocks, the innermost is in charge.

    A signal that is ignored, or that the caller handles, stays so.
    """
    supervisor = Supervisor(kill)
    may_handle = threading.current_thread() is threading.main_thread()
    before = {n: signal.getsignal(n) for n in _INTERRUPTS if may_handle and _is_ours_to_take(n)}
    try:
        for number in before:
            signal.signal(number, supervisor.handle)
        yield supervisor
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if supervisor.interrupted:  # Python drops an exception that lands in a finaliser.
            raise KeyboardInterrupt


def _is_ours_to_take(number: int) -> bool:
    handler = signal.getsignal(number)
    is_usual = handler in (signal.SIG_DFL, signal.default_int_handler)
    return is_usual or isinstance(getattr(handler, "__self__", None), Supervisor)


class _Pool(ProcessPoolExecutor):
    """A pool whose workers may be killed at any moment."""

    def __init__(self, workers: int | None, supervisor: Supervisor) -> None:
        if workers and sys.platform == "win32":
            workers = min(workers, MAX_WINDOWS_JOBS)
        super().__init__(workers, initializer=_leave_interrupts_to_the_parent)
        self._supervisor = supervisor
        if sys.version_info < (3, 11, 5):
            # Such a pool waits for ever on the thread that is sending work to a dead worker.
            self._call_queue.cancel_join_thread()  # type: ignore[attr-defined]

    def submit(self, fn: Callable[_P, _T], /, *args: _P.args, **kwargs: _P.kwargs) -> Future[_T]:
        """Start the work, and workers if they are needed. The work cannot be cancelled."""
        with self._supervisor.starting():
            future = super().submit(fn, *args, **kwargs)
            # Python 3.11's pool crashes if a worker dies while it still holds cancelled work.
            future.cancel = lambda: False  # type: ignore[method-assign]
        return future


@contextmanager
def worker_pool(workers: int | None) -> Iterator[Executor]:
    """A process pool that, on any failure, stops at once instead of finishing its work."""
    with supervised(_kill_workers) as supervisor, _Pool(workers, supervisor) as pool:
        try:
            yield pool
        except BaseException:
            _kill_workers()
            raise


def _kill_workers() -> None:
    """Each worker gets a moment to kill its port, which is in a process group of its own."""
    workers = multiprocessing.active_children()
    for worker in workers:
        worker.terminate()
    for worker in workers:
        multiprocessing.connection.wait([worker.sentinel], _GRACE_SECONDS)
        worker.kill()


def _leave_interrupts_to_the_parent() -> None:
    from stgen.extensions.adapters import kill_all  # This module must load before all others.

    def end(_number: int, _frame: FrameType | None) -> None:
        kill_all()
        os._exit(1)

    for number in _INTERRUPTS:  # A port would inherit SIG_IGN, but not a handler that does nothing.
        signal.signal(number, end if number == signal.SIGTERM else lambda *_: None)
