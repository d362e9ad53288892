"""Builds the two bits of a version-2 container, whole or forged, for vectors and random cases."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass

from bitarray import bitarray

from stgen.conformance.containers import stretched
from stgen.conformance.protocol import Fields, expanded, word_field
from stgen.extensions.hiding import version2
from stgen.extensions.hiding.keys import CHECK_BYTES
from stgen.notation import from_bytes

_HEADER = struct.Struct(">BBI")
MESSAGE_START = 8 * (_HEADER.size + CHECK_BYTES)
"""The message's first bit among those of the header and the body."""


@dataclass(frozen=True)
class Forgery:
    """Where a container departs from clause C.11. The check value covers the forged fields."""

    version: int = version2.VERSION
    claimed_spread: int | None = None
    """The header's spread, if it is not the one that the blocks are laid out for."""
    claimed_length: int | None = None
    wrong_bits: tuple[int, ...] = ()
    """The bits of the header and body to invert after the check value is computed."""


def container(
    key: bytes,
    low: Fields,
    high: Fields,
    spread: int,
    message: bytes | int,
    forgery: Forgery | None = None,
    padding: int = 0,
) -> tuple[Fields, Fields]:
    """The fields of a `reveal-any` request, and its working values.

    `low` and `high` are recipes for the cover's bits. If `message` is only a length, the message is
    what the cover already carries, so that few bits change and the recipes stay short.
    """
    secret, forgery = stretched(key), forgery or Forgery()
    low_bits, high_bits = bitarray(expanded(low)), bitarray(expanded(high))
    N, length = len(low_bits), message if isinstance(message, int) else len(message)
    blocks = [version2.header_block(N), *version2.body_blocks(N, length, spread)]
    positions = [*secret.positions(N, blocks[-1].places.stop)]
    keys = version2.layer_keys(secret, len(positions))[: len(positions)]
    first = high_bits[positions] ^ (low_bits[positions] & keys)
    layers = first, first ^ low_bits[positions]

    carried, parity_bits = bitarray(endian="big"), list[tuple[bitarray, int]]()
    for block in blocks:
        end = block.places.start + block.n
        for layer in layers:
            carried += version2.carried(block, layer[block.places], secret.code_seed())
            parity_bits += [(layer, place) for place in range(end - block.r, end)]
    if isinstance(message, int):
        message = carried[MESSAGE_START:].tobytes()[:length]
    claimed_spread = spread if forgery.claimed_spread is None else forgery.claimed_spread
    claimed_length = length if forgery.claimed_length is None else forgery.claimed_length
    header = _HEADER.pack(forgery.version, claimed_spread, claimed_length)
    payload = bitarray(from_bytes(header + secret.check_value(header + message) + message))
    payload.extend([padding] * (len(carried) - len(payload)))
    for bit in forgery.wrong_bits:
        payload.invert(bit)

    for bit in (carried ^ payload).search(1):
        layer, place = parity_bits[bit]
        layer.invert(place)
    low_bits[positions] = layers[0] ^ layers[1]
    high_bits[positions] = layers[0] ^ (low_bits[positions] & keys)
    fields: Fields = {
        "key": word_field(from_bytes(key)),
        "low_bits": _recipe(low, low_bits),
        "high_bits": _recipe(high, high_bits),
    }
    return fields, {
        "secret": secret.value.hex(),
        "first_positions": [*positions[:8]],
        "first_layers": [layer[:16].to01() for layer in layers],
        "header": payload[: 8 * _HEADER.size].tobytes().hex(),
        "runs": [_run(blocks[:1]), _run(blocks[1:])],
        "check": payload[8 * _HEADER.size : MESSAGE_START].tobytes().hex(),
    }


def _recipe(cover: Fields, word: bitarray) -> Fields:
    """The word as flips of the cover's noise, or as hex if that is shorter."""
    flips = (word ^ expanded({**cover, "flips": []})).search(1)
    recipe: Fields = {**cover, "flips": [*flips]}
    return recipe if len(str(recipe)) < len(word) // 4 else word_field(word)


def _run(blocks: Sequence[version2.Block]) -> str:
    P = blocks[-1].places.stop - blocks[0].places.start
    return f"P={P},c={len(blocks)},r={blocks[0].r},n={blocks[0].n}"
