"""A conforming port as the engine of the guided search, through `guided-embed` (clause P.3)."""

import os
import secrets
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from multiprocessing.util import Finalize
from operator import itemgetter
from pathlib import Path
from typing import Self, TypeAlias

from bitarray import bitarray

from stgen.bits import Vector, concatenated
from stgen.checks import brief
from stgen.construction import StaircaseCode
from stgen.errors import ArgumentError
from stgen.extensions.adapters import AdapterError, AdapterProcess, greet
from stgen.extensions.guided.rules import WholeCosts
from stgen.limits import MAX_COST, MAX_LINE
from stgen.notation import from_hex, shape_text, to_hex

Command: TypeAlias = "str | os.PathLike[str] | Sequence[str | os.PathLike[str]]"
"""A program, or a program and its arguments. No shell reads it."""

_LEAST_SECONDS = 15.0
_SECONDS_PER_STEP = 2e-6
_COST_TEXT = {cost or None: str(cost or "x") for cost in range(MAX_COST + 1)}


class Port:
    """An adapter that stays alive, so that calls, decoders and threads can share it.

    It runs one process for each thread that is searching at once. They start when first needed,
    and end with `close` or the `with` block. A worker process starts its own, which end with it.
    """

    def __init__(self, command: Command) -> None:
        words = [command] if isinstance(command, str | os.PathLike) else command
        try:
            self.command = tuple(
                os.fsdecode(Path(word).absolute() if isinstance(word, os.PathLike) else word)
                for word in words
            )
        except TypeError:
            self.command = ()
        if not self.command or "\0" in "".join(self.command):
            raise ArgumentError(f"port is a command, such as ['./adapter'], not {brief(command)}")
        self._idle = defaultdict[int, list[AdapterProcess]](list)  # By owner, in case of a fork.
        self._closers: dict[AdapterProcess, Callable[[], object]] = {}
        self._name, self._closed = secrets.token_bytes(8), False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[object, ...]:
        self._check_open()
        changed = [os.stat(word).st_mtime_ns for word in self.command if os.path.isfile(word)]
        return _copy_in_worker, (self.command, self._name, *changed)

    def close(self) -> None:
        """End the processes, even those that are searching. The port cannot be used again."""
        self._closed = True
        for process in [*self._closers]:
            self._end(process)

    def error(
        self, code: StaircaseCode, z: Vector, costs: WholeCosts, L: int, D: int
    ) -> Vector | None:
        """The port's result of clause G.5, once it is checked; None if that is `not-found`."""
        words = f"{code.n}:{to_hex(bitarray(code.n))} {len(z)}:{to_hex(z)}"
        request = f"guided-embed {_code_text(code)} {L} {D} {_costs_text(costs)} {words}"
        if len(request) >= MAX_LINE:
            raise ArgumentError("this code is too large for a port's line; use a seed", "limit")

        def search(process: AdapterProcess) -> Vector | None:
            return _checked(process.ask(request, _seconds(code, L, D)), code, z, costs)

        idle = None
        with suppress(IndexError):  # Another thread may take the last idle process at any moment.
            idle = self._idle[os.getpid()].pop()
        return self._run(search, idle)

    def _run(
        self, search: Callable[[AdapterProcess], Vector | None], idle: AdapterProcess | None
    ) -> Vector | None:
        """Search in an idle process or a new one. An idle one that has died is replaced once."""
        self._check_open()
        process = idle or AdapterProcess(self.command, _LEAST_SECONDS)
        try:
            if idle is None:
                self._closers[process] = Finalize(self, process.close, exitpriority=0)
                self._check_open()  # Another thread's `close` may have missed this process.
                greet(process.ask)
            e = search(process)
        except AdapterError as error:
            has_died = process.has_ended
            self._end(process)
            if idle and has_died:
                return self._run(search, None)
            said = "".join(f"; it said {line!r}" for line in process.stderr.splitlines()[-1:])
            raise AdapterError(f"the port {self.command[0]} failed: {error}{said}") from None
        except BaseException:
            self._end(process)
            raise
        self._idle[os.getpid()].append(process)
        return e

    def _end(self, process: AdapterProcess) -> None:
        self._closers.pop(process, lambda: None)()

    def _check_open(self) -> None:
        if self._closed:
            raise ArgumentError("the port is closed; use it within its `with` block")


@lru_cache(maxsize=4)
def _copy_in_worker(command: tuple[str, ...], *_identity: object) -> Port:
    """A worker keeps its copy of a port for the next job, unless the program has been rebuilt."""
    return Port(command)


def _seconds(code: StaircaseCode, L: int, D: int) -> float:
    """The wait for a reply grows with the search, at a pace that a port in Python can keep."""
    return _LEAST_SECONDS + _SECONDS_PER_STEP * code.n * (L + (1 << min(D, code.n - code.k)) // 8)


@lru_cache(maxsize=1)
def _code_text(code: StaircaseCode) -> str:
    if code.seed is not None:
        return f"{shape_text(code.shape)} seed:{code.seed.hex()}"
    flat = concatenated(code.P)
    return f"{shape_text(code.shape)} matrix:{len(flat)}:{to_hex(flat)}"


def _costs_text(costs: WholeCosts) -> str:
    """Costs that are all the same become `equal`, so that the port can keep its tables."""
    first = costs[0]
    if first is not None and first == costs[-1] and costs.count(first) == len(costs):
        return "equal"
    return ",".join(itemgetter(*costs)(_COST_TEXT))


def _checked(reply: str, code: StaircaseCode, z: Vector, costs: WholeCosts) -> Vector | None:
    match reply.lower().split():
        case ["error", "not-found", *_] if None in costs:
            return None
        case ["error", "limit", *_]:
            raise AdapterError("the search is past its limits; lower the list size")
        case ["skip", *_]:
            raise AdapterError("it skips guided-embed; test it with stgen conform --part guided")
        case ["ok", word]:
            length, _, digits = word.partition(":")
        case _:
            raise AdapterError(f"it answers {brief(reply)} to a request that has a result")
    try:
        e = from_hex(digits if length == str(code.n) else "", code.n)
    except ArgumentError:
        raise AdapterError(f"its answer {brief(word)} is no word of {code.n} bits") from None
    if code.syndrome(e) != z:
        raise AdapterError("its answer does not carry the message")
    if None in [costs[bit] for bit in e.search(1)]:
        raise AdapterError("its answer changes a forbidden bit")
    return e
