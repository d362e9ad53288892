"""Hide bytes in integer samples, and reveal them from the samples and the key."""

from collections.abc import Callable, Set
from concurrent.futures import Executor
from contextlib import suppress
from functools import partial
from typing import Protocol, SupportsIndex

from stgen import checks
from stgen.checks import BytesLike
from stgen.errors import ArgumentError, NotFoundError
from stgen.extensions import arrays
from stgen.extensions.arrays import Numbers
from stgen.extensions.guided.port import Command, Port
from stgen.extensions.hiding import plans, version1, version2
from stgen.extensions.hiding.cover import Cover, copied, residues_at
from stgen.extensions.hiding.keys import Secret
from stgen.extensions.hiding.report import Hidden, Report
from stgen.extensions.hiding.sender import Effort, Progress, Sender, effort_of
from stgen.limits import DEFAULT_MEMORY_LIMIT

VERSIONS = (version2.VERSION, version1.VERSION)
"""The versions of the container, in the order in which a sender tries them."""


class Samples(Protocol):
    """A flat sequence of integers: bytes, a list, an `array`, a NumPy array."""

    def __len__(self) -> int: ...
    def __getitem__(self, position: int, /) -> SupportsIndex: ...


class EditableSamples(Samples, Protocol):
    """Samples that can be changed in place."""

    def __setitem__(self, position: int, value: int, /) -> None: ...


def capacity(samples: Numbers) -> int:
    """The most bytes that `hide` can put into these `samples`."""
    return version1.capacity(len(arrays.flat_samples(samples)))


def hide(
    samples: Numbers,
    message: BytesLike,
    key: str | BytesLike,
    *,
    sample_range: tuple[int, int] = (0, 255),
    costs: Numbers | None = None,
    version: int | None = None,
    list_size: int | None = None,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    port: "Port | Command | None" = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Hidden:
    """Return a copy of the samples that carries `message`; each change is ±1 within the range.

    `samples` are whole numbers in any shape, read in C order: bytes, lists, a NumPy array. The
    result's `like(samples)` is the copy in that type and shape. `key` is text or bytes.

    sample_range: the least and the greatest value that a sample may have.
    costs: what changing each sample costs, in the samples' shape or in a row, with `math.inf`
        where none may change; or a pair of such maps, for +1 and for -1. By default all cost 1.
    version: of the container, 1 or 2. By default it is 2 wherever that can serve.
    list_size: the decoder's list: by default 32 to 112, and more with a port. A longer one is
        slower and costs less.
    memory_limit: the most bytes that decoding one block in Python may take.
    port: the command of an adapter that does the search, such as ["./adapter"] from
        `stgen build-port`.
    executor: spreads the blocks over its workers, and does not alter the result.
    progress: is called with the blocks done and the blocks in all.

    Raises `ArgumentError` on bad input, and `NotFoundError` if too few samples may change.
    """
    cover = copied(samples, sample_range, costs)
    if version is None and costs is None and cover.edges and max(cover.edges) - 1 in cover.edges:
        version = version1.VERSION  # Two values have no second bit to offer.
    with effort_of(list_size, memory_limit, port, executor, progress) as effort:
        return Hidden(**vars(_write(cover, message, key, version, effort)), samples=cover.samples)


def reveal(samples: Numbers, key: str | BytesLike) -> bytes:
    """Return the bytes that `hide` put into `samples` under `key`, or raise `NotFoundError`."""
    flat = arrays.flat_samples(samples)
    return read(Secret.from_key(key), len(flat), partial(residues_at, flat))


def read(secret: Secret, sample_count: int, residues: version2.Residues) -> bytes:
    """Clause C.12: version 1, and then version 2."""
    try:
        return version1.read(secret, sample_count, lambda at: version2.low_bits(residues(at)))
    except NotFoundError:
        pass
    return version2.read(secret, sample_count, residues)


def hide_in_place(
    samples: EditableSamples,
    allows: Callable[[int, int], bool],
    message: BytesLike,
    key: str | BytesLike | Secret,
    *,
    edges: Set[int] | None = None,
    costs: Numbers | None = None,
    version: int | None = None,
    list_size: int | None = None,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    port: "Port | Command | None" = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Report:
    """Change flat samples themselves, where `allows(position, value)`; on failure, none.

    The key may be a `Secret`, which is stretched already. `edges` saves time: it holds the only
    values from which `allows` may refuse a step.
    """
    maps = None if costs is None else arrays.cost_maps(costs, (len(samples),))
    with effort_of(list_size, memory_limit, port, executor, progress) as effort:
        return _write(Cover(samples, allows, edges, maps), message, key, version, effort)


def _write(
    cover: Cover,
    data: BytesLike,
    key: str | BytesLike | Secret,
    version: int | None,
    effort: Effort,
) -> Report:
    message, count = checks.octets("message", data), len(cover.samples)
    version1.check_length(count, len(message))
    versions = _versions(version)
    secret = key if isinstance(key, Secret) else Secret.from_key(key)
    survey = cover.survey(8 * len(message))
    for tried in versions:
        with suppress(NotFoundError):
            spent, rate = plans.write(tried, Sender(secret, cover, survey, effort), message)
            room = version1.capacity(count)
            return Report(len(message), room, rate=rate, version=tried, **spent._asdict())
    raise _no_room(versions, count, survey.usable, len(message))


def _no_room(versions: tuple[int, ...], count: int, usable: int, length: int) -> NotFoundError:
    """Say what is lacking, and only such remedies as can help."""
    needed, least = (
        min(plans.samples_needed(v, count, size) for v in versions) for size in (length, 0)
    )
    remedies = ["allow more samples to change"]
    if usable >= least and length:
        remedies.append("shorten the message")
    if usable >= needed:
        remedies.append("raise the list size")
    return NotFoundError(
        f"found no way to hide {length} bytes without a forbidden change: {usable} of the {count} "
        f"samples are usable, and about {needed} are needed; {', or '.join(remedies)}"
    )


def _versions(version: int | None) -> tuple[int, ...]:
    if version is None:
        return VERSIONS
    if isinstance(version, bool) or version not in VERSIONS:
        raise ArgumentError(f"the container's version is 1 or 2, not {checks.brief(version)}")
    return (int(version),)
