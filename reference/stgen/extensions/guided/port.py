"""A conforming port as the engine of the guided search, through `guided-embed` (clause P.3)."""

import multiprocessing
import os
import secrets
from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter
from pathlib import Path
from typing import Self, TypeAlias

from bitarray import bitarray

from stgen.bits import Vector, concatenated
from stgen.checks import brief
from stgen.construction import StaircaseCode
from stgen.errors import ArgumentError
from stgen.extensions.adapters import AdapterError, AdapterProcess
from stgen.extensions.guided.pool import LEAST_SECONDS, AdapterPool, current_folder, port_is_closed
from stgen.extensions.guided.rules import WholeCosts
from stgen.limits import MAX_COST, MAX_LINE
from stgen.notation import from_hex, shape_text, to_hex

Command: TypeAlias = "str | os.PathLike[str] | Sequence[str | os.PathLike[str]]"
"""A program, or a program and its arguments. No shell reads it."""

_SECONDS_PER_STEP = 2e-6
_CELLS_PER_STEP = 8
_COST_TEXT: dict[int | None, str] = {cost: str(cost) for cost in range(1, MAX_COST + 1)}
_COST_TEXT[None] = "x"


class Port:
    """An adapter that stays alive, so that calls, decoders and threads can share it.

    It runs one process for each thread that is searching at once. They start when first needed, in
    the folder in which the port was made, and end with `close` or the `with` block. Closing a copy
    closes no other. The copies in a worker process share processes, which end with the worker.
    """

    def __init__(self, command: Command) -> None:
        self.command = _words(command)
        self._pool = AdapterPool(self.command, current_folder())
        self._owns_pool = True
        self._name = secrets.token_bytes(8)
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[object, ...]:
        self._check_open()
        return _copy, (self.command, self._pool.folder, self._name, os.getpid(), self._pool.build())

    def close(self) -> None:
        """End the processes, even those that are searching. The port cannot be used again."""
        self._closed = True
        if self._owns_pool:
            self._pool.close()

    def error(
        self, code: StaircaseCode, z: Vector, costs: WholeCosts, L: int, D: int
    ) -> Vector | None:
        """The port's result of clause G.5, once it is checked; None if that is `not-found`."""
        zero_cover = f"{code.n}:{to_hex(bitarray(code.n))}"
        message = f"{len(z)}:{to_hex(z)}"
        search = f"{_code_text(code)} {L} {D} {_costs_text(costs)}"
        request = f"guided-embed {search} {zero_cover} {message}"
        if len(request) >= MAX_LINE:
            raise ArgumentError("this code is too large for a port's line; use a seed", "limit")

        def ask(process: AdapterProcess) -> Vector | None:
            return _checked(process.ask(request, _seconds(code, L, D)), code, z, costs)

        self._check_open()
        return self._pool.run(ask)

    def _check_open(self) -> None:
        if self._closed:
            raise port_is_closed()


def _words(command: Command) -> tuple[str, ...]:
    """The command as text. A path object always names a file, and never a program on the PATH."""
    given = [command] if isinstance(command, str | os.PathLike) else command
    try:
        words = tuple(
            os.fsdecode(Path(word).absolute() if isinstance(word, os.PathLike) else word)
            for word in given
        )
    except TypeError:
        words = ()
    if not words or "\0" in "".join(words):
        raise ArgumentError(f"port is a command, such as ['./adapter'], not {brief(command)}")
    return words


def _copy(
    command: tuple[str, ...], folder: str | None, name: bytes, maker: int, build: object
) -> Port:
    """A copy of the port `name` of the process `maker`."""
    port = Port(command)
    is_in_worker = maker != os.getpid() and multiprocessing.parent_process() is not None
    if is_in_worker:
        port._pool = _workers_pool(command, folder, name, build)
        port._owns_pool = False
    else:
        port._pool = AdapterPool(command, folder)
    return port


@lru_cache(maxsize=4)
def _workers_pool(
    command: tuple[str, ...], folder: str | None, _name: bytes, _build: object
) -> AdapterPool:
    """A worker keeps a port's processes for its next job, unless the program has been rebuilt."""
    return AdapterPool(command, folder)


def _seconds(code: StaircaseCode, L: int, D: int) -> float:
    """The wait for a reply grows with the search, at a pace that a port in Python can keep."""
    cells = 1 << min(D, code.n - code.k)
    steps_per_bit = L + cells // _CELLS_PER_STEP
    return LEAST_SECONDS + _SECONDS_PER_STEP * code.n * steps_per_bit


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
