"""The part `container`: revealing version 1 (clauses C.1 to C.6)."""

from array import array
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from bitarray import bitarray

from stgen.conformance import hints, locations
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Operation, Part, Tokens
from stgen.conformance.protocol import Fields, Json, expanded, parse_bytes, word_field
from stgen.errors import ArgumentError
from stgen.extensions.hiding import version1
from stgen.extensions.hiding.keys import Secret
from stgen.extensions.hiding.layout import CoverBlock, Residues
from stgen.notation import from_bytes

SHOWN_POSITIONS = 8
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
    return lambda positions: bits[list(positions)].unpack()


def _reveal(asked: Tokens) -> Fields:
    bits = asked.word("low_bits")
    secret = stretched(parse_bytes(asked["key"]))
    message = version1.read(secret, len(bits), _low(bits))
    return {"message": word_field(from_bytes(message))}


def working(asked: Tokens) -> Fields:
    """What a receiver finds, as far as the header lets it go."""
    secret = stretched(parse_bytes(asked["key"]))
    bits = asked.word("low_bits")
    N = len(bits)
    version1.capacity(N)  # Refuses a cover that is too short for a header.
    head = version1.layout(secret, N, [version1.HEADER])
    header = head.read(_low(bits)).tobytes()
    values: Fields = {
        "secret": secret.value.hex(),
        "code_seed": head.code_seed.hex(),
        "first_positions": list(head.positions[:SHOWN_POSITIONS]),
        "header": header.hex(),
    }
    _version, _block_bits, length = version1.FIELDS.unpack_from(header)
    with suppress(ArgumentError):  # The length may be past the capacity.
        blocks = version1.blocks(N, length)
        used_positions = secret.positions(N, blocks[-1].places.stop)
        values["last_position"] = used_positions[-1]
        if len(blocks) <= _SHOWN_BLOCKS:
            values["blocks"] = [[block.n, block.r] for block in blocks]
        values["block_count"] = len(blocks)
        values["block_sizes"] = distinct_sizes(blocks)
    return values


def distinct_sizes(blocks: Iterable[CoverBlock]) -> list[Json]:
    """Each [n, r] that occurs, in the order of the blocks."""
    sizes = dict.fromkeys((block.n, block.r) for block in blocks)
    return [[n, r] for n, r in sizes]


def block_of(asked: Tokens, bit: int) -> str | None:
    """The block that carries this bit of the message. The first after the header is block 0."""
    secret = stretched(parse_bytes(asked["key"]))
    bits = asked.word("low_bits")
    message = version1.read(secret, len(bits), _low(bits))
    _header, *blocks = version1.blocks(len(bits), len(message))
    block = locations.in_layout(version1.layout(secret, len(bits), blocks), bit)
    return None if block is None else f"{block} of the message"


def payload(secret: Secret, header: bytes, message: bytes, forger: Dice | None) -> bitarray:
    """Either version's fields, check value and message. A forger inverts one bit, as often
    before the check value is computed as after."""
    fields = bitarray(from_bytes(header))
    is_early = forger is not None and forger.getrandbits(1) == 1
    if forger and is_early:
        fields.invert(forger.randrange(len(fields)))
    check_value = secret.check_value(fields.tobytes() + message)
    bits = fields + from_bytes(check_value + message)
    if forger and not is_early:
        bits.invert(forger.randrange(len(bits)))
    return bits


def container(key: bytes, cover: Fields, length: int, forger: Dice | None = None) -> Fields:
    """The fields of a request whose message is the `length` bytes that the recipe `cover` already
    carries. Only bits of the header change, so the recipe stays short."""
    secret = stretched(key)
    low_bits = expanded(cover)
    N = len(low_bits)
    blocks = version1.blocks(N, length)
    layout = version1.layout(secret, N, blocks)
    carried = layout.read(_low(low_bits))
    fields = version1.FIELDS.pack(version1.VERSION, version1.block_bits(N, length), length)
    message = carried[version1.HEADER_BITS :].tobytes()
    wanted = payload(secret, fields, message, forger)

    parity_positions: list[int] = []
    for block in blocks:
        positions = layout.positions[block.places]
        parity_positions += positions[-block.r :]
    wrong_bits = (carried ^ wanted).search(1)
    flips = [parity_positions[bit] for bit in wrong_bits]
    return {"key": word_field(from_bytes(key)), "low_bits": with_flips(cover, flips)}


def with_flips(recipe: Fields, positions: Iterable[int]) -> Fields:
    """The recipe with the bits at these positions inverted."""
    ascending = sorted(positions)
    return {**recipe, "flips": list(ascending)}


def random_sample_count(dice: Dice, length: int, most_spare: int) -> int:
    """Enough samples for a message of `length` bytes, and some to spare."""
    needed = version1.HEADER_SAMPLES + version1.SAMPLES_PER_BYTE * length
    return needed + dice.scaled(0, most_spare)


def random_forger(dice: Dice) -> Dice | None:
    """A forger for one case in four."""
    return dice if dice.random() < 0.25 else None


def _random(dice: Dice) -> Fields:
    length = dice.scaled(0, 1000)
    most_spare = dice.choice([200 * length, 2**21])
    N = random_sample_count(dice, length, most_spare)
    cover = dice.word(N)
    return container(dice.key(), cover, length, random_forger(dice))


_REVEAL = Operation(
    "reveal",
    inputs={"key": "word", "low_bits": "word"},
    outputs={"message": "word"},
    answer=_reveal,
    hints=[hints.word],
    working=working,
    block_of=block_of,
)
PART = Part("container", rank=6, operations=[_REVEAL], draws=[Draw("reveal", "C.6", _random)])
