"""The part `bare-sender`: writing a bare embedding (clause P.8)."""

from functools import partial

from stgen.conformance import covers, random_covers, senders
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Operation, Part, Tokens
from stgen.conformance.parts.bare import secret_of
from stgen.conformance.protocol import Fields, parse_bytes
from stgen.extensions.hiding import bare, version2
from stgen.extensions.hiding.cover import residues_at
from stgen.extensions.hiding.layout import Layout
from stgen.limits import MAX_LENGTH


def _embed_samples(asked: Tokens) -> Fields:
    request = covers.parse_request(asked)
    seed = parse_bytes(asked["seed"])
    stego = bare.embed_samples(
        request.samples,
        asked.word("payload"),
        seed,
        sample_range=(request.least, request.greatest),
        costs=request.maps(),
        list_size=senders.LIST_SIZE,
    )
    return {"stego_samples": list(stego.samples)}


def _layout(asked: Tokens) -> Layout:
    N = asked["samples"].count(",") + 1
    secret = secret_of(asked)
    m = len(asked.word("payload"))
    return version2.layout(secret, N, bare.blocks(N, m))


def _receive(asked: Tokens, samples: list[int]) -> senders.Received:
    m = len(asked.word("payload"))
    bits = _layout(asked).read(partial(residues_at, samples))
    return senders.Received(message=bits[:m], padding=bits[m:])


def _random(dice: Dice) -> Fields:
    kind = dice.choice(random_covers.KINDS)
    if kind == "one block":
        m = dice.scaled(400, 800)
        cover = random_covers.random_cover(dice, 2 * m + dice.scaled(0, 1000))
    elif kind == "several blocks":
        m = dice.randint(2049, 2500)
        cover = random_covers.random_cover(dice, 2 * m + dice.scaled(0, 1000))
    else:
        m = dice.randint(200, 254)  # One block.
        cover = random_covers.long_random_cover(dice, dice.randint(2 * MAX_LENGTH, 3 * MAX_LENGTH))
    return {"seed": dice.seed_word(), **cover, "payload": dice.word(m)}


JUDGE = senders.SenderJudge(_receive, layout=_layout)
_EMBED_SAMPLES = Operation(
    "embed-samples",
    inputs={"seed": "word", **covers.COVER, "payload": "word"},
    outputs={"stego_samples": "items"},
    answer=_embed_samples,
    judge=JUDGE,
)
PART = Part(
    "bare-sender",
    rank=14,
    operations=[_EMBED_SAMPLES],
    draws=[Draw("embed-samples", "P.8", _random)],
)
