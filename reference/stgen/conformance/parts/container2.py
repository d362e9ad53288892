"""The part `container2`: revealing either version (clauses C.8 to C.12)."""

from collections.abc import Sequence
from contextlib import suppress

from bitarray import bitarray

from stgen.conformance import hints, locations
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Operation, Part, Tokens
from stgen.conformance.parts import container as first_version
from stgen.conformance.parts.container import payload, stretched, with_flips
from stgen.conformance.protocol import Fields, expanded, parse_bytes, word_field
from stgen.errors import ArgumentError, NotFoundError
from stgen.extensions.hiding import api, version1, version2
from stgen.extensions.hiding.keys import CHECK_BYTES, Secret
from stgen.extensions.hiding.layout import CoverBlock, Layout, Residues
from stgen.notation import from_bytes

_SHOWN_PLACES = 16


def residues_of(low: bitarray, high: bitarray) -> Residues:
    """The samples that a request gives as two words."""
    if len(low) != len(high):
        raise ArgumentError("each sample has a low bit and a high bit", "length")
    # With a byte for each sample nothing carries, so one sum gives every 2·h + l at once.
    high_bytes = int.from_bytes(high.unpack())
    low_bytes = int.from_bytes(low.unpack())
    samples = (2 * high_bytes + low_bytes).to_bytes(len(low))
    return lambda positions: bytes([samples[position] for position in positions])


def _reveal_any(asked: Tokens) -> Fields:
    low = asked.word("low_bits")
    residues = residues_of(low, asked.word("high_bits"))
    secret = stretched(parse_bytes(asked["key"]))
    _version, message = api.read(secret, len(low), residues)
    return {"message": word_field(from_bytes(message))}


def _working(asked: Tokens) -> Fields:
    """What a receiver finds, as far as the header lets it go."""
    secret = stretched(parse_bytes(asked["key"]))
    low = asked.word("low_bits")
    N = len(low)
    residues = residues_of(low, asked.word("high_bits"))
    with suppress(NotFoundError):
        version1.read(secret, N, residues)
        return first_version.working(asked)
    capacity = version1.capacity(N)
    head = [version2.header_block(N)]
    header = version2.layout(secret, N, head).read(residues).tobytes()
    values = first_places(secret, N, residues)
    values["header"] = header.hex()
    _version, spread, length = version2.FIELDS.unpack(header)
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
    version, _message = api.read(secret, N, residues)
    if version == version1.VERSION:
        return first_version.block_of(asked, bit)
    header = version2.read_header(secret, N, residues)
    bit_of_body = 8 * CHECK_BYTES + bit
    block = locations.in_layout(version2.body_layout(secret, N, header), bit_of_body)
    return None if block is None else f"{block} of the body"


def first_places(secret: Secret, N: int, residues: Residues) -> Fields:
    """The working values of clauses C.2 and C.8."""
    first = CoverBlock(slice(0, min(N, _SHOWN_PLACES)), n=0, r=0)
    layout = version2.layout(secret, N, [first])
    layers = layout.layers(first, residues(layout.positions))
    return {
        "secret": secret.value.hex(),
        "first_positions": list(layout.positions[: first_version.SHOWN_POSITIONS]),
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
    secret = stretched(key)
    low_bits = expanded(low)
    high_bits = expanded(high)
    N = len(low_bits)
    blocks = [version2.header_block(N), *version2.body_blocks(N, length, spread)]
    layout = version2.layout(secret, N, blocks)
    carried = layout.read(residues_of(low_bits, high_bits))
    message_start = version2.FIELDS.size + CHECK_BYTES
    message = carried.tobytes()[message_start : message_start + length]
    header = version2.FIELDS.pack(version2.VERSION, spread, length)
    wanted = payload(secret, header, message, forger)
    low_flips, high_flips = _flips(layout, carried[: len(wanted)] ^ wanted)
    return {
        "key": word_field(from_bytes(key)),
        "low_bits": with_flips(low, low_flips),
        "high_bits": with_flips(high, high_flips),
    }


def _flips(layout: Layout, wrong: bitarray) -> tuple[set[int], set[int]]:
    """Where to invert low bits and high bits, so that the carried bits in `wrong` change."""
    parity_places = []
    for block in layout.blocks:
        for is_first_layer in True, False:
            for bit in range(block.n - block.r, block.n):
                parity_places.append((block.places.start + bit, is_first_layer))

    low_flips: set[int] = set()
    high_flips: set[int] = set()
    for bit in wrong.search(1):
        place, is_first_layer = parity_places[bit]
        position = layout.positions[place]
        low_flips ^= {position}
        if is_first_layer != layout.keys[place]:  # Clause C.8, solved for h.
            high_flips ^= {position}
    return low_flips, high_flips


def _random(dice: Dice) -> Fields:
    length = dice.scaled(0, 1000)
    spread = dice.choice([version2.WHOLE_COVER, version2.WHOLE_COVER, *version2.SPREADS])
    uses_few_places = spread != version2.WHOLE_COVER and length < 32
    most_spare = 2**20 if uses_few_places else 60_000
    N = first_version.random_sample_count(dice, length, most_spare)
    low = dice.word(N)
    high = dice.word(N)
    if dice.random() < 0.15:
        return first_version.container(dice.key(), low, length) | {"high_bits": high}
    return container(dice.key(), low, high, spread, length, first_version.random_forger(dice))


_REVEAL_ANY = Operation(
    "reveal-any",
    inputs={"key": "word", "low_bits": "word", "high_bits": "word"},
    outputs={"message": "word"},
    answer=_reveal_any,
    hints=[hints.word],
    working=_working,
    block_of=_block_of,
)
PART = Part(
    "container2", rank=8, operations=[_REVEAL_ANY], draws=[Draw("reveal-any", "C.12", _random)]
)
