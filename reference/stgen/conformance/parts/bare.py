"""The part `bare`: plain bits, with no key, header or check value (clause C.13)."""

from stgen.conformance import hints, locations
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Operation, Part, Tokens
from stgen.conformance.parts.container2 import first_places, residues_of, run_text
from stgen.conformance.protocol import Fields, parse_bytes, word_field
from stgen.extensions.hiding import bare, version2
from stgen.extensions.hiding.keys import Secret


def secret_of(asked: Tokens) -> Secret:
    """That of the request's seed."""
    return Secret.from_seed(bare.LABEL, parse_bytes(asked["seed"]))


def _extract_samples(asked: Tokens) -> Fields:
    secret = secret_of(asked)
    length = asked.number("length")
    low = asked.word("low_bits")
    residues = residues_of(low, asked.word("high_bits"))
    return {"bits": word_field(bare.read(secret, len(low), residues, length))}


def _working(asked: Tokens) -> Fields:
    secret = secret_of(asked)
    low = asked.word("low_bits")
    N = len(low)
    blocks = bare.blocks(N, asked.number("length"))
    residues = residues_of(low, asked.word("high_bits"))
    return first_places(secret, N, residues) | {"run": run_text(blocks)}


def _block_of(asked: Tokens, bit: int) -> str | None:
    N = len(asked.word("low_bits"))
    layout = version2.layout(secret_of(asked), N, bare.blocks(N, asked.number("length")))
    return locations.in_layout(layout, bit)


def _random(dice: Dice) -> Fields:
    N = dice.scaled(2, 100_000)
    most_bits_per_layer = 3 * N // 4
    capacity = version2.LAYERS * most_bits_per_layer
    length = dice.scaled(1, min(capacity, 10_000))
    seed = dice.seed_word()
    return {"seed": seed, "length": length, "low_bits": dice.word(N), "high_bits": dice.word(N)}


_EXTRACT_SAMPLES = Operation(
    "extract-samples",
    inputs={"seed": "word", "length": "number", "low_bits": "word", "high_bits": "word"},
    outputs={"bits": "word"},
    answer=_extract_samples,
    hints=[hints.word],
    working=_working,
    block_of=_block_of,
)
PART = Part(
    "bare", rank=11, operations=[_EXTRACT_SAMPLES], draws=[Draw("extract-samples", "C.13", _random)]
)
