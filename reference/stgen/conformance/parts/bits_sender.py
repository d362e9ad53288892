"""The part `bits-sender`: writing a binary embedding (clause P.8)."""

from stgen.bits import vector
from stgen.conformance import senders
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Operation, Part, Tokens
from stgen.conformance.protocol import Fields, parse_bytes, parse_costs, parse_word, word_field
from stgen.extensions import embed_bits, extract_bits


def _request(asked: Tokens) -> senders.Request:
    """A bit is a sample from 0 to 1."""
    cover = asked.word("cover")
    costs = parse_costs(asked["costs"], len(cover))
    return senders.Request(0, 1, cover.tolist(), costs, costs)


def _embed_bits(asked: Tokens) -> Fields:
    cover, message, maps = asked.word("cover"), asked.word("payload"), _request(asked).maps()
    seed, costs = parse_bytes(asked["seed"]), maps[0] if maps else None
    stego = embed_bits(cover, message, seed, costs=costs, list_size=senders.LIST_SIZE)
    return {"stego": word_field(stego.like(cover))}


def _receive(asked: Tokens, bits: list[int]) -> senders.Received:
    m, seed = len(asked.word("payload")), parse_bytes(asked["seed"])
    return senders.Received(extract_bits(vector(bits), m, seed))


def _random(dice: Dice) -> Fields:
    m, seed = dice.scaled(200, 400), dice.word(8 * dice.scaled(0, 300))
    N = 2 * m + dice.scaled(0, 1000)
    costs = dice.choice(["equal", senders.random_costs(dice, N)])
    return {"seed": seed, "cover": dice.word(N), "costs": costs, "payload": dice.word(m)}


_EMBED_BITS = Operation(
    "embed-bits",
    {"seed": "word", "cover": "word", "costs": "items", "payload": "word"},
    {"stego": "word"},
    _embed_bits,
    judge=senders.Sender(
        lambda asked: _request(asked).bounds(asked), _receive, _request, lambda t: [*parse_word(t)]
    ),
)
PART = Part("bits-sender", 15, [_EMBED_BITS], [Draw("embed-bits", "P.8", _random)])
