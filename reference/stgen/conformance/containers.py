"""Builds the low bits of a version-1 container, whole or forged, for vectors and random cases."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from bitarray import bitarray

from stgen.conformance.protocol import Fields, expanded, word_field
from stgen.construction import StaircaseCode
from stgen.extensions.hiding import version1
from stgen.extensions.hiding.keys import Secret
from stgen.notation import from_bytes

_FIELDS = struct.Struct(">BHI")
_DIGITS_PER_FLIP = 8
"""About what one position takes in a vector file."""


class _RememberingSecret(Secret):
    """Keeps its last shuffles, since a container is built and then read."""

    def positions(self, total: int, wanted: int) -> Sequence[int]:
        return _kept_positions(self, total, wanted)


_kept_positions = lru_cache(maxsize=4)(Secret.positions)


@lru_cache(maxsize=16)
def stretched(key: bytes) -> Secret:
    """The secret of a key. Stretching is slow on purpose, and many cases share a key."""
    return _RememberingSecret.from_key(key)


def block_sizes(length: int, M: int) -> list[tuple[int, int]]:
    """The places and bits of the header and of each block, by clause C.4 and for any M."""
    count = max(1, 8 * length // M) if length else 0
    bits = [M if i < count - 1 else 8 * length - i * M for i in range(count)]
    return [version1.HEADER.size, *((-(-version1.BLOCK_SAMPLES * b // M), b) for b in bits)]


@dataclass(frozen=True)
class Forgery:
    """Where a container departs from clause C.5. The check value covers the forged fields."""

    version: int = version1.VERSION
    claimed_rate: int | None = None
    """The header's M, if it is not the one that the blocks are laid out for."""
    claimed_length: int | None = None
    wrong_bits: tuple[int, ...] = ()
    """The bits of the header and message to invert after the check value is computed."""


def container(
    key: bytes,
    cover: Fields,
    M: int,
    message: bytes | int,
    forgery: Forgery | None = None,
) -> tuple[Fields, Fields]:
    """The fields of a `reveal` request, and its working values.

    `cover` is a recipe. If `message` is only a length, the message is what the cover already
    carries, so that only bits of the header change and the recipe stays short.
    """
    secret, low_bits, forgery = stretched(key), bitarray(expanded(cover)), forgery or Forgery()
    length = message if isinstance(message, int) else len(message)
    sizes = block_sizes(length, M)
    positions = secret.positions(len(low_bits), sum(n for n, _ in sizes))
    carried, parity_positions, end = bitarray(endian="big"), list[int](), 0
    for n, r in sizes:
        end += n
        carried += _code(n, r, secret.code_seed()).syndrome(low_bits[[*positions[end - n : end]]])
        parity_positions += positions[end - r : end]
    if isinstance(message, int):
        message = carried[version1.HEADER_BITS :].tobytes()
    claimed_rate = M if forgery.claimed_rate is None else forgery.claimed_rate
    claimed_length = length if forgery.claimed_length is None else forgery.claimed_length
    fields = _FIELDS.pack(forgery.version, claimed_rate, claimed_length)
    payload = bitarray(from_bytes(fields + secret.check_value(fields + message) + message))
    for bit in forgery.wrong_bits:
        payload.invert(bit)
    flips = sorted(parity_positions[bit] for bit in (carried ^ payload).search(1))
    word: Fields = {**cover, "flips": [*flips]}
    if _DIGITS_PER_FLIP * len(flips) > len(low_bits) // 4:
        word = word_field(expanded(word))
    return {"key": word_field(from_bytes(key)), "low_bits": word}, {
        "secret": secret.value.hex(),
        "code_seed": secret.code_seed().hex(),
        "first_positions": [*positions[:8]],
        "last_position": positions[-1],
        "header": payload[: version1.HEADER_BITS].tobytes().hex(),
        "block_count": len(sizes),
        "block_sizes": [[*size] for size in dict.fromkeys(sizes)],
    }


def _code(n: int, r: int, seed: bytes) -> StaircaseCode:
    """The code of clause 3.9. Past the capacity, what its formulas give for the refused rate."""
    if 5 * r <= 4 * n:
        return version1.code_of((n, r), seed)
    later = n - r - 1
    return StaircaseCode.from_shape([(1, r - 4 * later)] + [(1, 4)] * later, seed)
