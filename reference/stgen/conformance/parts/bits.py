"""The part `bits`: extracting from a binary cover (clause C.14)."""

from stgen.conformance import hints, locations
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Operation, Part, Tokens
from stgen.conformance.protocol import Fields, parse_bytes, word_field
from stgen.extensions.hiding import binary
from stgen.extensions.hiding.layout import Layout


def _extract_bits(asked: Tokens) -> Fields:
    stego, seed = asked.word("stego"), parse_bytes(asked["seed"])
    return {"bits": word_field(binary.extract_bits(stego, asked.number("length"), seed))}


def _layout(asked: Tokens) -> Layout:
    N = len(asked.word("stego"))
    return binary.layout(parse_bytes(asked["seed"]), N, asked.number("length"))


def _working(asked: Tokens) -> Fields:
    layout = _layout(asked)
    return {
        "secret": layout.secret.value.hex(),
        "first_positions": [*layout.positions[:8]],
        "block_count": len(layout.blocks),
        "block_sizes": [[*size] for size in dict.fromkeys(b[1:] for b in layout.blocks)],
    }


def _block_of(asked: Tokens, bit: int) -> str | None:
    return locations.in_layout(_layout(asked), bit)


def _random(dice: Dice) -> Fields:
    N, seed = dice.scaled(1, 100_000), dice.word(8 * dice.scaled(0, 300))
    return {"seed": seed, "length": dice.scaled(1, min(N, 3000)), "stego": dice.word(N)}


_EXTRACT_BITS = Operation(
    "extract-bits",
    {"seed": "word", "length": "number", "stego": "word"},
    {"bits": "word"},
    _extract_bits,
    [hints.word],
    _working,
    block_of=_block_of,
)
PART = Part("bits", 13, [_EXTRACT_BITS], [Draw("extract-bits", "C.14", _random)])
