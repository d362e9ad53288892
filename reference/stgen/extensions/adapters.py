"""Talks to an adapter's process, with bounded time and memory whatever the adapter does."""

import contextlib
import io
import os
import queue
import shlex
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Self
from weakref import WeakSet

from stgen.errors import ArgumentError, StGenError
from stgen.limits import MAX_LINE

VERSION = 1
HELLO = f"hello {VERSION}"
_EXIT_SECONDS = 3.0
_STDERR_BYTES = 2000
_MOST_UNREAD_LINES = 8
_STARTED: "WeakSet[AdapterProcess]" = WeakSet()


class AdapterError(StGenError):
    """The adapter broke the protocol, or gave an answer that is of no use."""


class AdapterProcess:
    """A context manager that starts the adapter, without a shell, and leaves nothing running."""

    def __init__(
        self,
        command: Sequence[str],
        timeout: float,
        advice: str = "",
        *,
        folder: str | None = None,
        starts_now: bool = True,
    ) -> None:
        """`advice` ends the message of a time-out. The adapter runs in `folder`, if one is given.

        Without `starts_now`, call `start`. That lets a caller arrange for `close` first.
        """
        self._command = command
        self._folder = folder
        self._timeout = timeout
        self._advice = advice
        self._requests = queue.SimpleQueue[bytes]()
        self._replies = queue.SimpleQueue[bytes]()
        self._stderr = b""
        self._owner = os.getpid()
        self._process: subprocess.Popen[bytes]
        self._threads: list[threading.Thread] = []
        self._lock = threading.Lock()  # Held while the process starts.
        self._is_started = False
        self._closed = False
        if starts_now:
            self.start()

    def start(self) -> None:
        """Start the adapter. Another thread does that, since Ctrl-C cannot cut it off halfway."""
        outcomes = queue.SimpleQueue[Exception | None]()
        try:
            _start(partial(self._launch_unless_closed, outcomes.put))
            error = outcomes.get()
            if error is not None:
                raise error
        except BaseException:
            self.close()
            raise

    def _launch_unless_closed(self, tell: Callable[[Exception | None], None]) -> None:
        try:
            with self._lock:
                if self._closed:
                    raise AdapterError("the adapter was closed before it started")
                self._launch()
        except Exception as error:
            tell(error)
        else:
            tell(None)

    def _launch(self) -> None:
        program, *arguments = self._command
        located = program
        if self._folder is not None and os.path.dirname(program):
            located = os.path.join(self._folder, program)  # Windows would not look in `cwd`.
        try:
            self._process = subprocess.Popen(
                [located, *arguments],
                cwd=self._folder,
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                start_new_session=True,
            )
        except OSError as error:
            hint = "; give each word as its own argument" if " " in program else ""
            cause = f"cannot start the adapter {program!r}: {error.strerror}{hint}"
            raise ArgumentError(cause) from None
        self._is_started = True
        _STARTED.add(self)
        self._threads = [_start(work) for work in (self._write, self._read, self._read_stderr)]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Kill the adapter, and wait for it."""
        with self._lock:
            is_running = self._is_started and not self._closed
            self._closed = True
        if not is_running:
            return
        kill_tree(self._process)
        self._process.wait()
        self._requests.put(b"")
        self._replies.put(b"")  # Wakes a thread that is waiting in `ask`.
        for thread in self._threads:
            thread.join(0.5)

    @property
    def has_ended(self) -> bool:
        """Has the adapter exited, or been killed?"""
        return not self._is_started or self._process.poll() is not None

    @property
    def stderr(self) -> str:
        """The end of what the adapter wrote to standard error."""
        return self._stderr.decode(errors="replace")

    def ask(self, request: str, timeout: float | None = None) -> str:
        """Send one line and return the next line of output."""
        timeout = timeout or self._timeout
        self._requests.put(request.encode() + b"\n")
        try:
            line = self._replies.get(timeout=timeout)
        except queue.Empty:
            if self.has_ended:
                raise AdapterError(f"the adapter {self._ending(wait=0)} without a reply") from None
            advice = f"flush the output after each line{self._advice}"
            raise AdapterError(f"no reply within {timeout:.3g} s; {advice}") from None
        if len(line) > MAX_LINE:
            raise AdapterError(f"the adapter wrote a line of more than {MAX_LINE} bytes")
        if not line:
            raise AdapterError(f"the adapter {self._ending(wait=1)} without a reply")
        return line.decode("utf-8-sig", errors="backslashreplace").strip()

    def finish(self) -> None:
        """End the input; the adapter must then exit with status 0 and say no more."""
        self._requests.put(b"")
        try:
            status = self._process.wait(_EXIT_SECONDS)
        except subprocess.TimeoutExpired:
            raise AdapterError("the adapter did not exit at the end of its input") from None
        if status:
            raise AdapterError(f"the adapter {self._ending(wait=0)} at the end of its input")
        with contextlib.suppress(queue.Empty):
            if self._replies.get(timeout=0.5).strip():
                raise AdapterError("the adapter wrote more lines than it was asked for")

    def _ending(self, wait: float) -> str:
        try:
            status = self._process.wait(wait)
        except subprocess.TimeoutExpired:
            return "closed its output"
        if status < 0:
            return f"was killed by signal {-status} ({signal.strsignal(-status)})"
        return f"exited with status {status}"

    def _write(self) -> None:
        pipe = self._process.stdin
        assert isinstance(pipe, io.RawIOBase)
        with contextlib.suppress(OSError), io.BufferedWriter(pipe) as stream:
            while request := self._requests.get():
                stream.write(request)
                stream.flush()

    def _read(self) -> None:
        pipe = self._process.stdout
        assert isinstance(pipe, io.RawIOBase)
        with io.BufferedReader(pipe) as stream:
            while not self._closed:
                if self._replies.qsize() >= _MOST_UNREAD_LINES:
                    time.sleep(0.001)
                    continue
                line = stream.readline(MAX_LINE + 1)
                self._replies.put(line)
                if not line:
                    return

    def _read_stderr(self) -> None:
        pipe = self._process.stderr
        assert pipe is not None
        with pipe:
            while chunk := pipe.read(1 << 16):
                self._stderr = (self._stderr + chunk)[-_STDERR_BYTES:]


def kill_tree(process: "subprocess.Popen[bytes]") -> None:
    """Kill a process that has a session of its own, and the processes that it started."""
    with contextlib.suppress(OSError):
        if sys.platform != "win32":
            os.killpg(process.pid, signal.SIGKILL)
        elif process.poll() is None:  # Windows finds a tree only from a living root.
            subprocess.run(["taskkill", "/f", "/t", "/pid", str(process.pid)], capture_output=True)
    process.kill()


def command_words(text: str, name: str) -> list[str]:
    """A command that a user gave as one text: a file, or else words that may be quoted."""
    if os.path.isfile(text):
        return [text if os.path.dirname(text) else os.path.join(os.curdir, text)]
    try:
        words = shlex.split(text.replace("\\", "/") if sys.platform == "win32" else text)
    except ValueError as error:
        raise ArgumentError(f"{name} is no command: {str(error).lower()}") from None
    if not words:
        raise ArgumentError(f"{name} is empty")
    return words


def greet(ask: Callable[[str], str]) -> None:
    """Open a conversation (clause P.1)."""
    greeting = ask(HELLO)
    if greeting.lower().split() != ["ok", str(VERSION)]:
        raise AdapterError(f"expected 'ok {VERSION}' in reply to {HELLO!r}, got {greeting[:80]!r}")


def kill_all() -> None:
    """Kill the adapters that this process has started. A signal handler may call this."""
    for adapter in list(_STARTED):
        if adapter._owner == os.getpid() and not adapter._closed:
            kill_tree(adapter._process)


def _start(work: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    return thread
