"""Hide bytes in a sequence of integer samples, and reveal them from the samples and the key."""

import math
import operator
from array import array
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, MutableSequence, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass, field
from typing import Protocol, SupportsIndex

from bitarray import bitarray

from stgen import checks
from stgen.bits import Vector, indicator
from stgen.errors import ArgumentError
from stgen.extensions.guided import GuidedDecoder
from stgen.extensions.guided.costs import Costs, checked_cost
from stgen.extensions.hiding import version1
from stgen.extensions.hiding.keys import Secret
from stgen.limits import MAX_PARAMETER
from stgen.notation import from_bytes

DEFAULT_LIST_SIZE = 32
_BLOCKS_IN_FLIGHT = 256

Progress = Callable[[int, int], None]
"""Called with the blocks done and the blocks in all."""


class Samples(Protocol):
    """A flat sequence of integers: bytes, a list, an `array`, a NumPy array."""

    def __len__(self) -> int: ...
    def __getitem__(self, position: int, /) -> SupportsIndex: ...


class EditableSamples(Samples, Protocol):
    """Samples that can be changed in place."""

    def __setitem__(self, position: int, value: int, /) -> None: ...


@dataclass(frozen=True)
class Report:
    """What hiding a message took."""

    message_bytes: int
    capacity: int
    """The most bytes that the cover holds."""
    changes: int
    """How many samples changed, the header's included."""
    rate: float
    """Message bits per sample in the message's blocks."""

    @property
    def efficiency(self) -> float:
        """Message bits per change."""
        return 8 * self.message_bytes / self.changes if self.changes else math.inf


@dataclass(frozen=True)
class Hidden(Report):
    """The stego samples, with their report."""

    samples: Sequence[int] = field(repr=False)
    """An `array` if the cover was bytes or an array of any kind; otherwise a list."""


def capacity(samples: Samples) -> int:
    """The most bytes that `hide` can put into these samples."""
    return version1.capacity(checks.flat_length("samples", samples))


def hide(
    samples: Samples,
    message: bytes,
    key: str | bytes,
    *,
    sample_range: tuple[int, int] = (0, 255),
    costs: Costs | None = None,
    list_size: int = DEFAULT_LIST_SIZE,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Hidden:
    """Return a copy of the samples that carries `message`; each change is ±1 within the range.

    `costs` has one number per sample, with `math.inf` where none may change. An `executor`
    spreads the blocks over its workers and does not alter the result.
    """
    stego, low, high = _copy_within(samples, sample_range)
    report = hide_in_place(
        stego,
        lambda _, value: low <= value <= high,
        message,
        key,
        costs=costs,
        list_size=list_size,
        executor=executor,
        progress=progress,
    )
    return Hidden(report.message_bytes, report.capacity, report.changes, report.rate, stego)


def reveal(samples: Samples, key: str | bytes) -> bytes:
    """Return the hidden bytes, or raise `NotFoundError`."""
    count = checks.flat_length("samples", samples)
    return version1.read(Secret.from_key(key), count, lambda at: _low_bits(samples, at))


def hide_in_place(
    samples: EditableSamples,
    allows: Callable[[int, int], bool],
    message: bytes,
    key: str | bytes,
    *,
    costs: Costs | None = None,
    list_size: int = DEFAULT_LIST_SIZE,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Report:
    """Change the samples themselves. `allows(position, value)` must allow +1 or -1 everywhere."""
    message, count = checks.octets("message", message), len(samples)
    layout = version1.spans(count, len(message))
    checks.integer("the list size", list_size, 1, MAX_PARAMETER)
    if executor is not None and not hasattr(executor, "submit"):
        raise ArgumentError("executor must be a concurrent.futures.Executor")
    if progress is not None and not callable(progress):
        raise ArgumentError("progress must be a function of the blocks done and the blocks in all")
    if costs is not None:
        _check_costs(costs, count)
    secret = Secret.from_key(key)
    payload, seed = version1.payload(secret, count, message), secret.code_seed()
    positions = secret.positions(count, layout[-1].places.stop)
    upward = from_bytes(secret.expand(b"directions", len(positions) // 8 + 1))
    uses = Counter(span.size for span in layout)

    def job(span: version1.Span) -> _Job:
        at = positions[span.places]
        syndrome = version1.code_of(span.size, seed).syndrome(_low_bits(samples, at))
        if costs is None:  # A table is worth more depth the more blocks share it.
            depth = max(9, min(uses[span.size].bit_length() + 4, 13))
            decoder = GuidedDecoder(list_size, lookahead=depth)
        else:
            decoder = GuidedDecoder(list_size, [costs[position] for position in at])
        return _Job(span.size, seed, syndrome ^ payload[span.bits], decoder)

    changes = 0
    results = _solve_all(map(job, layout), executor)
    for done, (span, flips) in enumerate(zip(layout, results, strict=True), 1):
        for place in (span.places.start + flip for flip in flips):
            position, step = positions[place], 1 if upward[place] else -1
            value = operator.index(samples[position])
            samples[position] = value + step if allows(position, value + step) else value - step
        changes += len(flips)
        if progress is not None:
            progress(done, len(layout))
    rate = version1.block_bits(count, len(message)) / version1.BLOCK_SAMPLES
    return Report(len(message), version1.capacity(count), changes, rate)


@dataclass(frozen=True)
class _Job:
    """One block to decode, small enough to send to a worker."""

    size: tuple[int, int]
    seed: bytes
    syndrome: Vector
    decoder: GuidedDecoder

    def solve(self) -> list[int]:
        code = version1.code_of(self.size, self.seed)
        return list(self.decoder.decode(code, indicator(code.k) + self.syndrome).error.search(1))


def _solve_all(jobs: Iterable[_Job], executor: Executor | None) -> Iterator[list[int]]:
    """Each job's result in order. Unlike `Executor.map`, this holds few jobs at a time."""
    if executor is None:
        yield from map(_Job.solve, jobs)
        return
    waiting: deque[Future[list[int]]] = deque()
    try:
        for job in jobs:
            waiting.append(executor.submit(job.solve))
            if len(waiting) == _BLOCKS_IN_FLIGHT:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()


def _low_bits(samples: Samples, positions: Sequence[int]) -> bitarray:
    try:
        return bitarray([operator.index(samples[at]) & 1 for at in positions], endian="big")
    except TypeError as error:
        raise ArgumentError(f"samples must be integers: {error}") from None


def _check_costs(costs: Costs, count: int) -> None:
    if checks.flat_length("costs", costs) != count:
        raise ArgumentError(f"costs: expected {count}, one per sample, got {len(costs)}", "length")
    for position, cost in enumerate(costs):
        checked_cost(position, cost)


def _copy_within(
    samples: Samples, sample_range: tuple[int, int]
) -> tuple[MutableSequence[int], int, int]:
    """A copy of the samples, and the range that both they and their type keep to."""
    try:
        low, high = map(operator.index, sample_range)
    except (TypeError, ValueError):
        raise ArgumentError(
            "sample_range must be two integers, the least and the greatest"
        ) from None
    copy = _copy(samples)
    may_stray = True
    if isinstance(copy, array):
        values = 1 << 8 * copy.itemsize
        least = -values // 2 if copy.typecode.islower() else 0
        may_stray = low > least or high < least + values - 1
        low, high = max(low, least), min(high, least + values - 1)
    if low >= high:
        raise ArgumentError(f"sample_range must hold at least two values, not {low} to {high}")
    if may_stray and copy and not low <= min(copy) <= max(copy) <= high:
        raise ArgumentError(
            f"the samples run from {min(copy)} to {max(copy)}, outside {low} to {high}; "
            "set sample_range"
        )
    return copy, low, high


def _copy(samples: Samples) -> MutableSequence[int]:
    count = checks.flat_length("samples", samples)
    try:
        view = memoryview(samples)  # type: ignore[arg-type]  # Not every sequence is a buffer.
    except (TypeError, ValueError):
        view = None
    if view is not None and view.format in tuple("bBhHiIlLqQ"):
        return array(view.format, view.tobytes())
    try:
        return [operator.index(samples[position]) for position in range(count)]
    except TypeError as error:
        raise ArgumentError(f"samples must be integers: {error}") from None
