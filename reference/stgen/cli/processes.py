"""Makes sure that no process we start outlives an interruption."""

import multiprocessing
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from types import FrameType
from typing import ParamSpec, TypeVar

from stgen.limits import MAX_WINDOWS_JOBS

_P = ParamSpec("_P")
_T = TypeVar("_T")
_INTERRUPTS = [getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, n)]


class Supervisor:
    """Handles Ctrl-C and requests to terminate: kills the processes, then raises KeyboardInterrupt.

    The handler itself kills, so it does not matter which clean-up code the exception skips.
    """

    def __init__(self, kill: Callable[[], None]) -> None:
        self._kill = kill
        self._holding = False
        self.interrupted = False

    @contextmanager
    def starting(self) -> Iterator[None]:
        """Hold interrupts back while a process exists that `kill` does not know yet."""
        self._holding = True
        try:
            yield
        finally:
            self._holding = False
            if self.interrupted:
                self._stop()

    def handle(self, _number: int, _frame: FrameType | None) -> None:
        """The signal handler. A second signal does not cut into the clean-up after the first."""
        repeated, self.interrupted = self.interrupted, True
        if not (repeated or self._holding):
            self._stop()

    def _stop(self) -> None:
        self._kill()
        raise KeyboardInterrupt


@contextmanager
def supervised(kill: Callable[[], None]) -> Iterator[Supervisor]:
    """Within this block, an interrupt calls `kill`. A signal that is ignored stays so."""
    supervisor = Supervisor(kill)
    usual = signal.SIG_DFL, signal.default_int_handler
    before = {n: signal.getsignal(n) for n in _INTERRUPTS if signal.getsignal(n) in usual}
    try:
        for number in before:
            signal.signal(number, supervisor.handle)
        yield supervisor
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        if supervisor.interrupted:  # Python drops an exception that lands in a finaliser.
            raise KeyboardInterrupt


class _Pool(ProcessPoolExecutor):
    """A pool whose workers may be killed at any moment."""

    def __init__(self, workers: int | None, supervisor: Supervisor) -> None:
        if workers and sys.platform == "win32":
            workers = min(workers, MAX_WINDOWS_JOBS)
        super().__init__(workers, initializer=_leave_interrupts_to_the_parent)
        self._supervisor = supervisor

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
    for worker in multiprocessing.active_children():
        worker.kill()


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if hasattr(signal, "SIGHUP"):
        signal.signal(signal.SIGHUP, signal.SIG_IGN)
