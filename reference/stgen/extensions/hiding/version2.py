"""Container version 2: two bits of each sample, in two layers of blocks (clauses C.8 to C.12)."""

import hmac
import math
import struct
from typing import NamedTuple

from stgen.bits import Vector
from stgen.checks import Shape
from stgen.extensions.hiding import version1
from stgen.extensions.hiding.keys import CHECK_BYTES, Secret, no_message
from stgen.extensions.hiding.layout import CoverBlock, Layout, Residues
from stgen.extensions.sizes import ceil_div, even_shape
from stgen.notation import from_bytes

VERSION = 2
FIELDS = struct.Struct(">BBI")  # version, spread, message bytes
WHOLE_COVER = 0
SPREADS = (WHOLE_COVER, 2, 3, 4, 5, 6, 7, 8)
LAYERS = 2
HEADER_BITS = 8 * FIELDS.size // LAYERS
"""What each layer of the header carries."""

_LONGEST_WORD = 16384
_LOWEST_RATE = 256
"""A word has at most this many bits for each bit that it carries."""
_FEWEST_BITS = 64
_MOST_BITS = 1024
"""A word should carry between these two."""


def header_places(sample_count: int) -> int:
    """H of clause C.10."""
    return min(sample_count // 4, math.isqrt(64 * sample_count))


def body_bits(length: int) -> int:
    """What each layer of the body carries."""
    return 8 * (CHECK_BYTES + length) // LAYERS


def header_block(sample_count: int) -> CoverBlock:
    """The header's only block."""
    return run_blocks(0, header_places(sample_count), HEADER_BITS)[0]


def body_blocks(sample_count: int, length: int, spread: int) -> list[CoverBlock]:
    """The blocks of the check value and the message (clause C.10)."""
    start = header_places(sample_count)
    R = body_bits(length)
    P = sample_count - start
    if spread != WHOLE_COVER:
        P = min(P, R * 2**spread)
    return run_blocks(start, P, R)


def run_blocks(start: int, P: int, R: int) -> list[CoverBlock]:
    """Clause C.9: a run of P places that carries R bits in each layer."""
    fewest_blocks = ceil_div(R, _MOST_BITS)
    most_blocks = R // _FEWEST_BITS
    blocks_without_folding = ceil_div(P, _LONGEST_WORD)
    c = max(fewest_blocks, min(blocks_without_folding, most_blocks))
    r = ceil_div(R, c)
    n = min(P // c, _LOWEST_RATE * r, _LONGEST_WORD)
    blocks = []
    for t in range(c):
        places = slice(start + t * P // c, start + (t + 1) * P // c)
        blocks.append(CoverBlock(places, n, r))
    return blocks


def layout(secret: Secret, sample_count: int, blocks: list[CoverBlock]) -> Layout:
    """Clauses C.8 and C.9: these blocks have two layers."""
    return Layout(secret, sample_count, blocks, LAYERS, _shape)


def _shape(n: int, r: int) -> Shape:
    return even_shape(n, r, first_block_bits=10)


def payload(secret: Secret, message: bytes, spread: int) -> Vector:
    """What the header's block and the body's carry, in order (clause C.11)."""
    header = FIELDS.pack(VERSION, spread, len(message))
    return from_bytes(header + secret.check_value(header + message) + message)


class Header(NamedTuple):
    """The header's fields (clause C.11)."""

    version: int
    spread: int
    length: int


def read_header(secret: Secret, sample_count: int, residues: Residues) -> Header:
    """What the header's block carries, whether or not that is a header."""
    bits = layout(secret, sample_count, [header_block(sample_count)]).read(residues)
    return Header(*FIELDS.unpack(bits.tobytes()))


def body_layout(secret: Secret, sample_count: int, header: Header) -> Layout:
    """The blocks of the check value and the message that a valid header announces."""
    return layout(secret, sample_count, body_blocks(sample_count, header.length, header.spread))


def read(secret: Secret, sample_count: int, residues: Residues) -> bytes:
    """Clause C.12, for version 2."""
    if sample_count < version1.HEADER_SAMPLES:
        raise no_message()
    header = read_header(secret, sample_count, residues)
    if header.version != VERSION or header.spread not in SPREADS:
        raise no_message()
    if header.length > version1.capacity(sample_count):
        raise no_message()

    body = body_layout(secret, sample_count, header).read(residues).tobytes()
    check = body[:CHECK_BYTES]
    message = body[CHECK_BYTES : CHECK_BYTES + header.length]
    if not hmac.compare_digest(check, secret.check_value(FIELDS.pack(*header) + message)):
        raise no_message()
    return message
