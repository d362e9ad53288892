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
from stgen.extensions.hiding.cover import Cover, checked_costs, copied, residues_at
from stgen.extensions.hiding.keys import Secret
from stgen.extensions.hiding.layout import Residues
from stgen.extensions.hiding.report import Hidden, Report
from stgen.extensions.hiding.sender import Progress, Sender
from stgen.limits import DEFAULT_MEMORY_LIMIT

VERSIONS = (version2.VERSION, version1.VERSION)
"""The versions of the container, in the order in which a sender tries them."""
_Key = str | BytesLike | Secret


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
    wet_cost: float | None = None,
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
    wet_cost: a change that costs this much or more is made only if there is no other way. The
        default is 1e8, or less if the costs leap below that. `math.inf` turns the rule off.
    version: of the container, 1 or 2. By default it is 2 wherever that can serve.
    list_size: the decoder's list. A longer one is slower and costs less.
    memory_limit: the most bytes that decoding one block in Python may take.
    port: a `Port` that does the search, or its command, such as ["./adapter"].
    executor: spreads the blocks over its workers, and does not alter the result.
    progress: is called with the blocks done and the blocks in all.

    Raises `ArgumentError` on bad input, and `NotFoundError` if too few samples may change.
    """
    cover = copied(samples, sample_range, costs, wet_cost)
    if version is None and costs is None and _has_two_values(cover):
        version = version1.VERSION  # Version 2 needs two bits of each sample.
    with Sender(list_size, memory_limit, port, executor, progress) as sender:
        return _write(sender, cover, message, key, version)


def reveal(samples: Numbers, key: str | BytesLike) -> bytes:
    """Return the bytes that `hide` put into `samples` under `key`, or raise `NotFoundError`."""
    flat = arrays.flat_samples(samples)
    _, message = read(Secret.from_key(key), len(flat), partial(residues_at, flat))
    return message


def read(secret: Secret, sample_count: int, residues: Residues) -> tuple[int, bytes]:
    """Clause C.12: the version of the container, and its message."""
    with suppress(NotFoundError):
        return version1.VERSION, version1.read(secret, sample_count, residues)
    return version2.VERSION, version2.read(secret, sample_count, residues)


def hide_in_place(
    samples: EditableSamples,
    allows: Callable[[int, int], bool],
    message: BytesLike,
    key: _Key,
    *,
    edges: Set[int] | None = None,
    costs: Numbers | None = None,
    wet_cost: float | None = None,
    version: int | None = None,
    list_size: int | None = None,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    port: "Port | Command | None" = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Report:
    """Change flat samples in place, where `allows(position, value)`. A failure changes nothing.

    The key may be a `Secret`, which is stretched already. `edges` saves time: it holds the only
    values from which `allows` may refuse a step.
    """
    maps, least_wet_cost = checked_costs(costs, wet_cost, shape=(len(samples),))
    cover = Cover(samples, allows, edges, maps, least_wet_cost)
    with Sender(list_size, memory_limit, port, executor, progress) as sender:
        hidden = _write(sender, cover, message, key, version)
    fields = dict(vars(hidden))
    del fields["samples"]
    return Report(**fields)


def _has_two_values(cover: Cover) -> bool:
    """Are the two ends of the samples' range next to each other?"""
    if not cover.edges:
        return False
    return max(cover.edges) - min(cover.edges) == 1


def _write(sender: Sender, cover: Cover, data: BytesLike, key: _Key, version: int | None) -> Hidden:
    message = checks.octets("message", data)
    version1.check_length(len(cover.samples), len(message))
    if isinstance(version, bool) or version not in (None, *VERSIONS):
        raise ArgumentError(f"the container's version is 1 or 2, not {checks.brief(version)}")
    secret = key if isinstance(key, Secret) else Secret.from_key(key)
    versions = VERSIONS if version is None else (int(version),)
    return plans.write(sender, cover, secret, message, versions)
