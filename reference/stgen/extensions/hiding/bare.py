"""Bare embedding: plain bits in one run over all the samples, with no header (clause C.13)."""

import math
from concurrent.futures import Executor
from functools import partial

from bitarray import bitarray

from stgen import checks
from stgen.checks import BytesLike
from stgen.errors import ArgumentError, NotFoundError
from stgen.extensions import arrays
from stgen.extensions.arrays import Numbers
from stgen.extensions.guided.port import Command, Port
from stgen.extensions.hiding import version2
from stgen.extensions.hiding.cover import copied, residues_at
from stgen.extensions.hiding.keys import Secret
from stgen.extensions.hiding.report import Embedded
from stgen.extensions.hiding.sender import Progress, Sender, effort_of
from stgen.limits import DEFAULT_MEMORY_LIMIT


def embed_samples(
    samples: Numbers,
    bits: bitarray,
    seed: BytesLike,
    *,
    sample_range: tuple[int, int] = (0, 255),
    costs: Numbers | None = None,
    list_size: int | None = None,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    port: "Port | Command | None" = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Embedded:
    """Return a copy of the samples that carries `bits`; each change is ±1 within the range.

    `samples` are whole numbers in any shape, read in C order: bytes, lists, a NumPy array. The
    result's `like(samples)` is the copy in that type and shape. `seed` is bytes, and gives the
    order of the samples. The receiver must know it and the number of bits, which may be up to
    about 1.3 a sample.

    sample_range: the least and the greatest value that a sample may have.
    costs: what changing each sample costs, in the samples' shape or in a row, with `math.inf`
        where none may change; or a pair of such maps, for +1 and for -1. By default all cost 1.
    list_size: the decoder's list: by default 32 to 112, and more with a port. A longer one is
        slower and costs less.
    memory_limit: the most bytes that decoding one block in Python may take.
    port: the command of an adapter that does the search, such as ["./adapter"] from
        `stgen build-port`.
    executor: spreads the blocks over its workers, and does not alter the result.
    progress: is called with the blocks done and the blocks in all.

    Raises `ArgumentError` on bad input, and `NotFoundError` if too few samples may change.
    """
    payload = checks.word("bits", bits, len(bits) if isinstance(bits, bitarray) else 0)
    secret, cover = Secret.from_seed(seed), copied(samples, sample_range, costs)
    count, m = len(cover.samples), len(payload)
    layout = blocks(count, m)
    with effort_of(list_size, memory_limit, port, executor, progress) as effort:
        sender = Sender(secret, cover, cover.survey(m), effort)
        try:
            spent = sender.write(sender.layered_jobs(layout, payload), len(layout))
        except NotFoundError:
            raise NotFoundError(
                f"found no way to embed {m} bits without a forbidden change: "
                f"{sender.survey.usable} of the {count} samples are usable; "
                "allow more samples to change, or embed fewer bits"
            ) from None
    return Embedded(cover.samples, **spent._asdict())


def extract_samples(samples: Numbers, length: int, seed: BytesLike) -> bitarray:
    """Return the `length` bits that `embed_samples` put into `samples` under `seed`.

    Nothing is checked: any other samples, length or seed give other bits.
    """
    flat = arrays.flat_samples(samples)
    return read(Secret.from_seed(seed), len(flat), partial(residues_at, flat), length)


def read(secret: Secret, sample_count: int, residues: version2.Residues, length: int) -> bitarray:
    """Clause C.13, for a receiver."""
    layout = blocks(sample_count, length)
    return bitarray(version2.read_blocks(secret, sample_count, residues, layout)[:length])


def blocks(sample_count: int, length: int) -> list[version2.Block]:
    """The run that carries this many bits."""
    m = checks.integer("the number of bits", length, 1, math.inf)
    most = version2.LAYERS * (3 * sample_count // 4)
    if m > most:
        raise ArgumentError(
            f"{sample_count} samples carry at most {most} bits, not {checks.brief(m)}", "length"
        )
    return version2.run_blocks(0, sample_count, -(-m // version2.LAYERS))
