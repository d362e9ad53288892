"""Container version 1: a header block, then the message in blocks (clauses C.3 to C.6)."""

import hmac
import struct

from stgen.bits import Vector
from stgen.errors import ArgumentError
from stgen.extensions.hiding.keys import CHECK_BYTES, Secret, no_message
from stgen.extensions.hiding.layout import CoverBlock, Layout, Residues
from stgen.extensions.sizes import shape_for_size
from stgen.notation import from_bytes

VERSION = 1
FIELDS = struct.Struct(">BHI")  # version, message bits per full block, message bytes
HEADER_BITS = 8 * (FIELDS.size + CHECK_BYTES)
HEADER_SAMPLES = 480
BLOCK_SAMPLES = 2000
_LEAST_BLOCK_BITS = BLOCK_SAMPLES // 20
HEADER = CoverBlock(slice(0, HEADER_SAMPLES), HEADER_SAMPLES, HEADER_BITS)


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


def blocks(sample_count: int, length: int) -> list[CoverBlock]:
    """The header block and the message's blocks. The last one takes the remainder too."""
    per_block, total = block_bits(sample_count, length), 8 * length
    count = max(total // per_block, 1) if length else 0
    found = [HEADER]
    for i in range(count):
        r = per_block if i < count - 1 else total - i * per_block
        start, n = found[-1].places.stop, -(-r * BLOCK_SAMPLES // per_block)
        found.append(CoverBlock(slice(start, start + n), n, r))
    return found


def layout(secret: Secret, sample_count: int, blocks: list[CoverBlock]) -> Layout:
    """Clause C.4: these blocks have one layer, and the shapes of clause 3.9."""
    return Layout(secret, sample_count, blocks, 1, shape_for_size)


def payload(secret: Secret, sample_count: int, message: bytes) -> Vector:
    """The header and the message, as the bits that the blocks carry."""
    fields = FIELDS.pack(VERSION, block_bits(sample_count, len(message)), len(message))
    return from_bytes(fields + secret.check_value(fields + message) + message)


def read(secret: Secret, sample_count: int, residues: Residues) -> bytes:
    """Clause C.6."""
    if sample_count >= HEADER_SAMPLES:
        header = layout(secret, sample_count, [HEADER]).read(residues).tobytes()
        version, per_block, length = FIELDS.unpack_from(header)
        fits = length <= capacity(sample_count)
        if version == VERSION and fits and per_block == block_bits(sample_count, length):
            whole = layout(secret, sample_count, blocks(sample_count, length))
            data = whole.read(residues).tobytes()
            fields, message = data[: FIELDS.size], data[HEADER_BITS // 8 :]
            check = data[FIELDS.size : HEADER_BITS // 8]
            if hmac.compare_digest(check, secret.check_value(fields + message)):
                return message
    raise no_message()
