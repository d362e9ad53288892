"""The part `container2`: revealing either version (clauses C.8 to C.12)."""

from collections.abc import Sequence
from contextlib import suppress

from bitarray import bitarray

from stgen.conformance import hints, locations
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Operation, Part, Tokens
from stgen.conformance.parts import container as first_version
from stgen.conformance.parts.container import payload, stretched
from stgen.conformance.protocol import Fields, expanded, parse_bytes, word_field
from stgen.errors import ArgumentError, NotFoundError
from stgen.extensions.hiding import api, version1, version2
from stgen.extensions.hiding.keys import CHECK_BYTES, Secret
from stgen.extensions.hiding.layout import CoverBlock, Residues
from stgen.notation import from_bytes


def residues_of(low: bitarray, high: bitarray) -> Residues:
    """The samples that a request gives as two words."""
    if len(low) != len(high):
        raise ArgumentError("each sample has a low bit and a high bit", "length")
    samples = (2 * int.from_bytes(high.unpack()) + int.from_bytes(low.unpack())).to_bytes(len(low))
    return lambda positions: bytes([samples[position] for position in positions])


def _reveal_any(asked: Tokens) -> Fields:
    low, high = asked.word("low_bits"), asked.word("high_bits")
    residues = residues_of(low, high)
    _, message = api.read(stretched(parse_bytes(asked["key"])), len(low), residues)
    return {"message": word_field(from_bytes(message))}


def _working(asked: Tokens) -> Fields:
    """What a receiver finds, as far as the header lets it go."""
    secret, low = stretched(parse_bytes(asked["key"])), asked.word("low_bits")
    N, residues = len(low), residues_of(low, asked.word("high_bits"))
    with suppress(NotFoundError):
        version1.read(secret, N, residues)
        return first_version.working(asked)
    capacity, head = version1.capacity(N), [version2.header_block(N)]
    header = version2.layout(secret, N, head).read(residues).tobytes()
    values = first_places(secret, N, residues) | {"header": header.hex()}
    _, spread, length = version2.FIELDS.unpack(header)
    if spread in version2.SPREADS and length <= capacity:
        body = version2.body_blocks(N, length, spread)
        values["runs"] = [run_text(head), run_text(body)]
        first = version2.layout(secret, N, body[:1]).read(residues)
        values["check"] = first.tobytes()[:CHECK_BYTES].hex()
    return values


def _block_of(asked: Tokens, bit: int) -> str | None:
    secret = stretched(parse_bytes(asked["key"]))
    N = len(asked.word("low_bits"))
    residues = residues_of(asked.word("low_bits"), asked.word("high_bits"))
    version, message = api.read(secret, N, residues)
    if version == version1.VERSION:
        return first_version.block_of(asked, bit)
    blocks = version2.body_blocks(N, len(message), version2.read_header(secret, N, residues).spread)
    block = locations.in_layout(version2.layout(secret, N, blocks), 8 * CHECK_BYTES + bit)
    return block and f"{block} of the body"


def first_places(secret: Secret, N: int, residues: Residues) -> Fields:
    """The working values of clauses C.2 and C.8."""
    first = CoverBlock(slice(0, min(N, 16)), 0, 0)
    layout = version2.layout(secret, N, [first])
    at, layers = layout.positions, layout.layers(first, residues(layout.positions))
    return {
        "secret": secret.value.hex(),
        "first_positions": [*at[:8]],
        "first_layers": [layer.to01() for layer in layers],
    }


def run_text(blocks: Sequence[CoverBlock]) -> str:
    """The working values of clause C.9."""
    P = blocks[-1].places.stop - blocks[0].places.start
    return f"P={P},c={len(blocks)},r={blocks[0].r},n={blocks[0].n}"


def container(
    key: bytes, low: Fields, high: Fields, spread: int, length: int, forger: Dice | None = None
) -> Fields:
    """The fields of a request whose message is the `length` bytes that the recipes for the low and
    high bits already carry. The padding stays as it is too, so the recipes stay short."""
    secret, low_bits, high_bits = stretched(key), expanded(low), expanded(high)
    N = len(low_bits)
    blocks = [version2.header_block(N), *version2.body_blocks(N, length, spread)]
    layout = version2.layout(secret, N, blocks)
    carried = layout.read(residues_of(low_bits, high_bits))
    message = carried.tobytes()[version2.FIELDS.size + CHECK_BYTES :][:length]
    header = version2.FIELDS.pack(version2.VERSION, spread, length)
    wanted = payload(secret, header, message, forger)
    at, keys = layout.positions, layout.keys
    parity = [
        (block.places.start + bit, is_first)
        for block in blocks
        for is_first in (True, False)
        for bit in range(block.n - block.r, block.n)
    ]
    low_flips, high_flips = set[int](), set[int]()
    for bit in (carried[: len(wanted)] ^ wanted).search(1):
        place, is_first = parity[bit]
        low_flips ^= {at[place]}
        if is_first != keys[place]:  # Clause C.8, solved for h.
            high_flips ^= {at[place]}
    return {
        "key": word_field(from_bytes(key)),
        "low_bits": {**low, "flips": [*sorted(low_flips)]},
        "high_bits": {**high, "flips": [*sorted(high_flips)]},
    }


def _random(dice: Dice) -> Fields:
    length, spread = dice.scaled(0, 1000), dice.choice([0, 0, *version2.SPREADS])
    most_spare = 1 << 20 if spread and length < 32 else 60_000
    N = version1.HEADER_SAMPLES + 10 * length + dice.scaled(0, most_spare)
    low, high = dice.word(N), dice.word(N)
    if dice.random() < 0.15:
        return first_version.container(dice.key(), low, length) | {"high_bits": high}
    return container(dice.key(), low, high, spread, length, dice if dice.random() < 0.25 else None)


_REVEAL_ANY = Operation(
    "reveal-any",
    {"key": "word", "low_bits": "word", "high_bits": "word"},
    {"message": "word"},
    _reveal_any,
    [hints.word],
    _working,
    block_of=_block_of,
)
PART = Part("container2", 8, [_REVEAL_ANY], [Draw("reveal-any", "C.12", _random)])
