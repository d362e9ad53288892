"""The part `bits-sender`: writing a binary embedding (clause P.8)."""

from stgen.bits import vector
from stgen.conformance import covers, random_covers, senders
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Operation, Part, Tokens
from stgen.conformance.protocol import Fields, parse_bytes, parse_costs, parse_word, word_field
from stgen.extensions import embed_bits
from stgen.extensions.hiding import binary
from stgen.extensions.hiding.layout import Layout
from stgen.limits import MAX_LENGTH


def _request(asked: Tokens) -> covers.Request:
    """A bit is a sample from 0 to 1."""
    cover = asked.word("cover")
    costs = parse_costs(asked["costs"], len(cover))
    return covers.Request(least=0, greatest=1, samples=cover.tolist(), up=costs, down=costs)


def _embed_bits(asked: Tokens) -> Fields:
    cover = asked.word("cover")
    message = asked.word("payload")
    maps = _request(asked).maps()
    seed = parse_bytes(asked["seed"])
    costs = maps[0] if maps else None
    stego = embed_bits(cover, message, seed, costs=costs, list_size=senders.LIST_SIZE)
    return {"stego": word_field(stego.like(cover))}


def _layout(asked: Tokens) -> Layout:
    N = len(asked.word("cover"))
    m = len(asked.word("payload"))
    return binary.layout(parse_bytes(asked["seed"]), N, m)


def _stego(text: str) -> list[int]:
    return parse_word(text).tolist()


def _receive(asked: Tokens, bits: list[int]) -> senders.Received:
    m = len(asked.word("payload"))
    message = binary.extract_bits(vector(bits), m, parse_bytes(asked["seed"]))
    return senders.Received(message)


def _random(dice: Dice) -> Fields:
    kind = dice.choice(random_covers.KINDS)
    if kind == "one block":
        m = dice.scaled(200, 400)
        N = 2 * m + dice.scaled(0, 1000)
        costs = dice.choice(["equal", random_covers.random_costs(dice, N)])
    elif kind == "several blocks":
        m = dice.randint(1000, 2000)
        N = MAX_LENGTH + dice.scaled(1, 2000)
        costs = random_covers.random_costs(dice, N)
    else:
        m = dice.randint(200, 255)  # Three blocks.
        N = dice.randint(4 * MAX_LENGTH, 6 * MAX_LENGTH)
        costs = random_covers.rarely_cheap_costs(dice, N)
    seed = dice.seed_word()
    return {"seed": seed, "cover": dice.word(N), "costs": costs, "payload": dice.word(m)}


JUDGE = senders.SenderJudge(_receive, _request, _stego, _layout)
_EMBED_BITS = Operation(
    "embed-bits",
    inputs={"seed": "word", "cover": "word", "costs": "items", "payload": "word"},
    outputs={"stego": "word"},
    answer=_embed_bits,
    judge=JUDGE,
)
PART = Part(
    "bits-sender", rank=15, operations=[_EMBED_BITS], draws=[Draw("embed-bits", "P.8", _random)]
)
