"""Container version 1: a header block, then the message in blocks (clauses C.3 to C.6)."""

import hmac
import struct

from stgen.bits import Vector
from stgen.errors import ArgumentError
from stgen.extensions.hiding.keys import CHECK_BYTES, Secret, no_message
from stgen.extensions.hiding.layout import CoverBlock, Layout, Residues
from stgen.extensions.sizes import ceil_div, shape_for_size
from stgen.notation import from_bytes

VERSION = 1
FIELDS = struct.Struct(">BHI")  # version, message bits per full block, message bytes
HEADER_BITS = 8 * (FIELDS.size + CHECK_BYTES)
HEADER_SAMPLES = 480
BLOCK_SAMPLES = 2000
_LEAST_BLOCK_BITS = BLOCK_SAMPLES // 20
SAMPLES_PER_BYTE = 10
"""At the highest rate, which is 4/5."""
_LONGEST_MESSAGE = 2**32 - 1
HEADER = CoverBlock(slice(0, HEADER_SAMPLES), HEADER_SAMPLES, HEADER_BITS)


def capacity(sample_count: int) -> int:
    """The most message bytes that this many samples hold."""
    if sample_count < HEADER_SAMPLES:
        raise ArgumentError(
            f"the cover has {sample_count} usable samples; the header alone needs {HEADER_SAMPLES}",
            "length",
        )
    body = sample_count - HEADER_SAMPLES
    return min(body // SAMPLES_PER_BYTE, _LONGEST_MESSAGE)


def check_length(sample_count: int, length: int) -> None:
    """Refuse a message past the capacity."""
    room = capacity(sample_count)
    if length > room:
        raise ArgumentError(f"the message has {length} bytes; the cover holds {room}", "length")


def block_bits(sample_count: int, length: int) -> int:
    """Message bits per full block: the lowest rate at which `length` bytes fit."""
    check_length(sample_count, length)
    body = max(sample_count - HEADER_SAMPLES, 1)
    return max(_LEAST_BLOCK_BITS, ceil_div(8 * length * BLOCK_SAMPLES, body))


def blocks(sample_count: int, length: int) -> list[CoverBlock]:
    """The header block and the message's blocks. The last one takes the remainder too."""
    per_block = block_bits(sample_count, length)
    found = [HEADER]
    if length == 0:
        return found
    total = 8 * length
    count = max(total // per_block, 1)
    for i in range(count):
        is_last = i == count - 1
        r = total - i * per_block if is_last else per_block
        n = ceil_div(r * BLOCK_SAMPLES, per_block)
        start = found[-1].places.stop
        found.append(CoverBlock(slice(start, start + n), n, r))
    return found


def layout(secret: Secret, sample_count: int, blocks: list[CoverBlock]) -> Layout:
    """Clause C.4: these blocks have one layer, and the shapes of clause 3.9."""
    return Layout(secret, sample_count, blocks, layer_count=1, shape_rule=shape_for_size)


def payload(secret: Secret, sample_count: int, message: bytes) -> Vector:
    """The header and the message, as the bits that the blocks carry."""
    fields = FIELDS.pack(VERSION, block_bits(sample_count, len(message)), len(message))
    return from_bytes(fields + secret.check_value(fields + message) + message)


def read(secret: Secret, sample_count: int, residues: Residues) -> bytes:
    """Clause C.6."""
    if sample_count < HEADER_SAMPLES:
        raise no_message()
    header = layout(secret, sample_count, [HEADER]).read(residues).tobytes()
    version, per_block, length = FIELDS.unpack_from(header)
    if version != VERSION or length > capacity(sample_count):
        raise no_message()
    if per_block != block_bits(sample_count, length):
        raise no_message()

    whole = layout(secret, sample_count, blocks(sample_count, length))
    data = whole.read(residues).tobytes()
    header_bytes = HEADER_BITS // 8
    fields = data[: FIELDS.size]
    check = data[FIELDS.size : header_bytes]
    message = data[header_bytes:]
    if not hmac.compare_digest(check, secret.check_value(fields + message)):
        raise no_message()
    return message
