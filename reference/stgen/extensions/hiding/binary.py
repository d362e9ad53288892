"""Binary embedding: m bits in a cover of N bits, for any m from 1 to N (clause C.14)."""

import math
from concurrent.futures import Executor
from functools import lru_cache

from bitarray import bitarray

from stgen import checks
from stgen.checks import BytesLike
from stgen.errors import ArgumentError, NotFoundError
from stgen.extensions import arrays
from stgen.extensions.arrays import Numbers
from stgen.extensions.guided.port import Command, Port
from stgen.extensions.hiding.cover import BitCover
from stgen.extensions.hiding.keys import Secret
from stgen.extensions.hiding.layout import CoverBlock, Layout
from stgen.extensions.hiding.report import Embedded
from stgen.extensions.hiding.sender import Progress, Sender
from stgen.extensions.hiding.survey import survey_bits
from stgen.extensions.sizes import ceil_div, sloped_shape
from stgen.limits import DEFAULT_MEMORY_LIMIT, MAX_LENGTH

LABEL = b"stgen-bits-v1"
_FEWEST_BITS = 64
"""A long cover is folded rather than cut into blocks that carry fewer bits than this."""


def embed_bits(
    cover: Numbers,
    message: Numbers,
    seed: BytesLike,
    *,
    costs: Numbers | None = None,
    wet_cost: float | None = None,
    list_size: int | None = None,
    memory_limit: int = DEFAULT_MEMORY_LIMIT,
    port: "Port | Command | None" = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Embedded:
    """Return a copy of the cover that carries the message, with few or cheap changes.

    Each is a bitarray, or a list or array of 0s and 1s. The result's `like(cover)` is the copy in
    the cover's type and shape. `seed` is bytes. The receiver must know it and the message's length.

    `costs` has one number for each cover bit, and `math.inf` forbids a change. Only that can cause
    a `NotFoundError`. See `hide` for `wet_cost`, `list_size`, `memory_limit`, `port`, `executor`
    and `progress`.
    """
    bits = BitCover(cover, costs, wet_cost)
    payload = arrays.bit_row("the message", message)
    N, m = len(bits.samples), len(payload)
    places = layout(seed, N, m)
    with Sender(list_size, memory_limit, port, executor, progress) as sender:
        survey = survey_bits(bits, m)
        try:
            return sender.write(bits, survey, places, payload)
        except NotFoundError as cause:
            raise survey.no_room(f"embed {m} bits", m, cause) from None


def extract_bits(stego: Numbers, length: int, seed: BytesLike) -> bitarray:
    """Return the `length` bits that `embed_bits` put into `stego` under `seed`.

    Nothing is checked: any other stego, length or seed gives other bits.
    """
    bits = arrays.bit_row("the stego", stego)
    places = layout(seed, len(bits), length)
    message = places.read(lambda positions: bits[positions].unpack())
    return bitarray(message)


def layout(seed: BytesLike, N: int, length: int) -> Layout:
    """Clause C.14."""
    m = checks.integer("the number of message bits", length, 1, math.inf)
    if m > N:
        raise ArgumentError(f"{N} cover bits carry at most {N}, not {checks.brief(m)}", "length")
    return _layout(Secret.from_seed(LABEL, seed), N, m)


@lru_cache(maxsize=2)  # Covers of one size and seed share their shuffle.
def _layout(secret: Secret, N: int, m: int) -> Layout:
    blocks_without_folding = ceil_div(N, MAX_LENGTH)
    most_blocks = max(m // _FEWEST_BITS, 1)
    c = min(blocks_without_folding, most_blocks)
    blocks = []
    start = 0
    for t in range(c):
        place_count = _share(N, c, t)
        n = min(place_count, MAX_LENGTH)
        r = _share(m, c, t)
        blocks.append(CoverBlock(slice(start, start + place_count), n, r))
        start += place_count
    return Layout(secret, N, blocks, layer_count=1, shape_rule=sloped_shape)


def _share(total: int, c: int, t: int) -> int:
    """What block t of c gets of a total. The first blocks share the remainder."""
    each, remainder = divmod(total, c)
    return each + 1 if t < remainder else each
