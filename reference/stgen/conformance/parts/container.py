"""The part `container`: revealing version 1 (clauses C.1 to C.6)."""

from array import array
from contextlib import suppress
from functools import lru_cache

from bitarray import bitarray

from stgen.conformance import hints, locations
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Operation, Part, Tokens
from stgen.conformance.protocol import Fields, expanded, parse_bytes, word_field
from stgen.errors import ArgumentError
from stgen.extensions.hiding import version1
from stgen.extensions.hiding.keys import Secret
from stgen.extensions.hiding.layout import Residues
from stgen.notation import from_bytes

_SHOWN_BLOCKS = 8


class _RememberingSecret(Secret):
    """Keeps its last shuffles, since a container is built and then read."""

    def positions(self, total: int, wanted: int) -> "array[int]":
        return _kept_positions(self, total, wanted)


_kept_positions = lru_cache(maxsize=4)(Secret.positions)


@lru_cache(maxsize=16)
def stretched(key: bytes) -> Secret:
    """The secret of a key. Stretching is slow on purpose, and many cases share a key."""
    return _RememberingSecret.from_key(key)


def _low(bits: bitarray) -> Residues:
    return lambda positions: bits[[*positions]].unpack()


def _reveal(asked: Tokens) -> Fields:
    bits = asked.word("low_bits")
    message = version1.read(stretched(parse_bytes(asked["key"])), len(bits), _low(bits))
    return {"message": word_field(from_bytes(message))}


def working(asked: Tokens) -> Fields:
    """What a receiver finds, as far as the header lets it go."""
    secret, bits = stretched(parse_bytes(asked["key"])), asked.word("low_bits")
    version1.capacity(len(bits))
    head = version1.layout(secret, len(bits), [version1.HEADER])
    header = head.read(_low(bits)).tobytes()
    values: Fields = {
        "secret": secret.value.hex(),
        "code_seed": head.code_seed.hex(),
        "first_positions": [*head.positions[:8]],
        "header": header.hex(),
    }
    with suppress(ArgumentError):  # The length may be past the capacity.
        blocks = version1.blocks(len(bits), version1.FIELDS.unpack_from(header)[2])
        values["last_position"] = secret.positions(len(bits), blocks[-1].places.stop)[-1]
        if len(blocks) <= _SHOWN_BLOCKS:
            values["blocks"] = [[n, r] for _, n, r in blocks]
        values["block_count"] = len(blocks)
        values["block_sizes"] = [[*size] for size in dict.fromkeys(b[1:] for b in blocks)]
    return values


def block_of(asked: Tokens, bit: int) -> str | None:
    """The block that carries this bit of the message. The first after the header is block 0."""
    secret = stretched(parse_bytes(asked["key"]))
    bits = asked.word("low_bits")
    message = version1.read(secret, len(bits), _low(bits))
    _header, *blocks = version1.blocks(len(bits), len(message))
    block = locations.in_layout(version1.layout(secret, len(bits), blocks), bit)
    return block and f"{block} of the message"


def payload(secret: Secret, header: bytes, message: bytes, forger: Dice | None) -> bitarray:
    """Either version's fields, check value and message. A forger inverts one bit, as often
    before the check value is computed as after."""
    fields, early = bitarray(from_bytes(header)), forger and forger.getrandbits(1)
    if forger and early:
        fields.invert(forger.randrange(len(fields)))
    bits = fields + from_bytes(secret.check_value(fields.tobytes() + message) + message)
    if forger and not early:
        bits.invert(forger.randrange(len(bits)))
    return bits


def container(key: bytes, cover: Fields, length: int, forger: Dice | None = None) -> Fields:
    """The fields of a request whose message is the `length` bytes that the recipe `cover` already
    carries. Only bits of the header change, so the recipe stays short."""
    secret, low_bits = stretched(key), expanded(cover)
    N, blocks = len(low_bits), version1.blocks(len(low_bits), length)
    layout = version1.layout(secret, N, blocks)
    carried = layout.read(_low(low_bits))
    fields = version1.FIELDS.pack(version1.VERSION, version1.block_bits(N, length), length)
    wanted = payload(secret, fields, carried[version1.HEADER_BITS :].tobytes(), forger)
    parity = [at for block in blocks for at in layout.positions[block.places][-block.r :]]
    flips = sorted(parity[bit] for bit in (carried ^ wanted).search(1))
    return {"key": word_field(from_bytes(key)), "low_bits": {**cover, "flips": [*flips]}}


def _random(dice: Dice) -> Fields:
    length = dice.scaled(0, 1000)
    N = version1.HEADER_SAMPLES + 10 * length + dice.scaled(0, dice.choice([200 * length, 1 << 21]))
    return container(dice.key(), dice.word(N), length, dice if dice.random() < 0.25 else None)


_REVEAL = Operation(
    "reveal",
    {"key": "word", "low_bits": "word"},
    {"message": "word"},
    _reveal,
    [hints.word],
    working,
    block_of=block_of,
)
PART = Part("container", 6, [_REVEAL], [Draw("reveal", "C.6", _random)])
