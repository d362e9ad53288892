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
from stgen.extensions.hiding.layout import CoverBlock, Residues
from stgen.extensions.hiding.report import Embedded
from stgen.extensions.hiding.sender import Progress, Sender
from stgen.extensions.hiding.survey import survey_samples
from stgen.extensions.sizes import ceil_div
from stgen.limits import DEFAULT_MEMORY_LIMIT

LABEL = b"stgen-bare-v1"


def embed_samples(
    samples: Numbers,
    bits: Numbers,
    seed: BytesLike,
    *,
    sample_range: tuple[int, int] = (0, 255),
    costs: Numbers | None = None,
    wet_cost: float | None = None,
    list_size: int | None = None,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    port: "Port | Command | None" = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Embedded:
    """Return a copy of the samples that carries `bits`; each change is ±1 within the range.

    `bits` is a bitarray, or a list or array of 0s and 1s. `seed` is bytes, and gives the order of
    the samples. The receiver must know it and the number of bits, which may be up to about 1.1
    for each dry sample. See `hide` for `sample_range`, `costs`, `wet_cost`, `list_size`,
    `memory_limit`, `port`, `executor` and `progress`.
    """
    payload = arrays.bit_row("bits", bits)
    secret = Secret.from_seed(LABEL, seed)
    cover = copied(samples, sample_range, costs, wet_cost)
    N, m = len(cover.samples), len(payload)
    layout = version2.layout(secret, N, blocks(N, m))
    with Sender(list_size, memory_limit, port, executor, progress) as sender:
        survey = survey_samples(cover, m)
        try:
            return sender.write(cover, survey, layout, payload)
        except NotFoundError as cause:
            needed = m / survey.bits_per_sample
            raise survey.no_room(f"embed {m} bits", needed, cause) from None


def extract_samples(samples: Numbers, length: int, seed: BytesLike) -> bitarray:
    """Return the `length` bits that `embed_samples` put into `samples` under `seed`.

    Nothing is checked: any other samples, length or seed give other bits.
    """
    flat = arrays.flat_samples(samples)
    return read(Secret.from_seed(LABEL, seed), len(flat), partial(residues_at, flat), length)


def read(secret: Secret, sample_count: int, residues: Residues, length: int) -> bitarray:
    """Clause C.13, for a receiver."""
    layout = version2.layout(secret, sample_count, blocks(sample_count, length))
    return bitarray(layout.read(residues)[:length])


def blocks(sample_count: int, length: int) -> list[CoverBlock]:
    """The run that carries this many bits."""
    m = checks.integer("the number of bits", length, 1, math.inf)
    most = version2.LAYERS * (3 * sample_count // 4)
    if m > most:
        raise ArgumentError(
            f"{sample_count} samples carry at most {most} bits, not {checks.brief(m)}", "length"
        )
    return version2.run_blocks(0, sample_count, ceil_div(m, version2.LAYERS))
