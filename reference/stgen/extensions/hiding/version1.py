"""Container version 1: a header block, then the message in blocks (clauses C.3 to C.6)."""

import hmac
import struct
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from bitarray import bitarray

from stgen.bits import Vector, concatenated
from stgen.construction import StaircaseCode
from stgen.errors import ArgumentError
from stgen.extensions.hiding.keys import CHECK_BYTES, Secret, no_message
from stgen.extensions.sizes import code_for_size
from stgen.notation import from_bytes

VERSION = 1
_FIELDS = struct.Struct(">BHI")  # version, message bits per full block, message bytes
HEADER_BITS = 8 * (_FIELDS.size + CHECK_BYTES)
HEADER_SAMPLES = 480
BLOCK_SAMPLES = 2000
_LEAST_BLOCK_BITS = BLOCK_SAMPLES // 20


@dataclass(frozen=True)
class Span:
    """One block: its places in the spread of positions, and its bits in the payload."""

    places: slice
    bits: slice

    @property
    def size(self) -> tuple[int, int]:
        """The cover length and message length of the block's code."""
        return self.places.stop - self.places.start, self.bits.stop - self.bits.start


HEADER = Span(slice(0, HEADER_SAMPLES), slice(0, HEADER_BITS))


def capacity(sample_count: int) -> int:
    """The most message bytes that this many samples hold."""
    if sample_count < HEADER_SAMPLES:
        raise ArgumentError(
            f"the cover has {sample_count} usable samples; the header alone needs {HEADER_SAMPLES}",
            "length",
        )
    return min((sample_count - HEADER_SAMPLES) // 10, (1 << 32) - 1)


def check_length(sample_count: int, length: int) -> None:
    """Refuse a message past the capacity."""
    room = capacity(sample_count)
    if length > room:
        raise ArgumentError(f"the message has {length} bytes; the cover holds {room}", "length")


def block_bits(sample_count: int, length: int) -> int:
    """Message bits per full block: the lowest rate at which `length` bytes fit."""
    check_length(sample_count, length)
    body = max(sample_count - HEADER_SAMPLES, 1)
    return max(_LEAST_BLOCK_BITS, -(-8 * length * BLOCK_SAMPLES // body))


def spans(sample_count: int, length: int) -> list[Span]:
    """The header block and the message's blocks. The last one takes the remainder too."""
    per_block, total = block_bits(sample_count, length), 8 * length
    count = max(total // per_block, 1) if length else 0
    layout = [HEADER]
    for i in range(count):
        bits = per_block if i < count - 1 else total - i * per_block
        place, bit = layout[-1].places.stop, layout[-1].bits.stop
        samples = -(-bits * BLOCK_SAMPLES // per_block)
        layout.append(Span(slice(place, place + samples), slice(bit, bit + bits)))
    return layout


def payload(secret: Secret, sample_count: int, message: bytes) -> Vector:
    """The header and the message, as the bits that the blocks carry."""
    fields = _FIELDS.pack(VERSION, block_bits(sample_count, len(message)), len(message))
    return from_bytes(fields + secret.check_value(fields + message) + message)


@lru_cache(maxsize=4)
def code_of(size: tuple[int, int], seed: bytes) -> StaircaseCode:
    """The code of a block."""
    return code_for_size(*size, seed)


def read(secret: Secret, sample_count: int, low_bits: Callable[[Sequence[int]], bitarray]) -> bytes:
    """The message, given a way to get the low bits of the samples at some positions."""

    def carried(layout: list[Span]) -> bytes:
        positions = secret.positions(sample_count, layout[-1].places.stop)
        seed = secret.code_seed()
        parts = (code_of(s.size, seed).syndrome(low_bits(positions[s.places])) for s in layout)
        return concatenated(parts).tobytes()

    if sample_count >= HEADER_SAMPLES:
        version, per_block, length = _FIELDS.unpack_from(carried([HEADER]))
        fits = length <= capacity(sample_count)
        if version == VERSION and fits and per_block == block_bits(sample_count, length):
            data = carried(spans(sample_count, length))
            fields, message = data[: _FIELDS.size], data[HEADER_BITS // 8 :]
            check = data[_FIELDS.size : HEADER_BITS // 8]
            if hmac.compare_digest(check, secret.check_value(fields + message)):
                return message
    raise no_message()
