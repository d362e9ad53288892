"""The part `bits`: extracting from a binary cover (clause C.14)."""

from stgen.conformance import hints, locations
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Operation, Part, Tokens
from stgen.conformance.parts.container import SHOWN_POSITIONS, distinct_sizes
from stgen.conformance.protocol import Fields, parse_bytes, word_field
from stgen.extensions.hiding import binary
from stgen.extensions.hiding.layout import Layout


def _extract_bits(asked: Tokens) -> Fields:
    stego = asked.word("stego")
    seed = parse_bytes(asked["seed"])
    return {"bits": word_field(binary.extract_bits(stego, asked.number("length"), seed))}


def _layout(asked: Tokens) -> Layout:
    N = len(asked.word("stego"))
    return binary.layout(parse_bytes(asked["seed"]), N, asked.number("length"))


def _working(asked: Tokens) -> Fields:
    layout = _layout(asked)
    return {
        "secret": layout.secret.value.hex(),
        "first_positions": list(layout.positions[:SHOWN_POSITIONS]),
        "block_count": len(layout.blocks),
        "block_sizes": distinct_sizes(layout.blocks),
    }


def _block_of(asked: Tokens, bit: int) -> str | None:
    return locations.in_layout(_layout(asked), bit)


def _random(dice: Dice) -> Fields:
    N = dice.scaled(1, 100_000)
    seed = dice.seed_word()
    length = dice.scaled(1, min(N, 3000))
    return {"seed": seed, "length": length, "stego": dice.word(N)}


_EXTRACT_BITS = Operation(
    "extract-bits",
    inputs={"seed": "word", "length": "number", "stego": "word"},
    outputs={"bits": "word"},
    answer=_extract_bits,
    hints=[hints.word],
    working=_working,
    block_of=_block_of,
)
PART = Part(
    "bits", rank=13, operations=[_EXTRACT_BITS], draws=[Draw("extract-bits", "C.14", _random)]
)
