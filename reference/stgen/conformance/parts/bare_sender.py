"""The part `bare-sender`: writing a bare embedding (clause P.8)."""

from functools import partial

from stgen.conformance import senders
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Operation, Part, Tokens
from stgen.conformance.parts.bare import secret_of
from stgen.conformance.protocol import Fields, parse_bytes
from stgen.extensions.hiding import bare, version2
from stgen.extensions.hiding.cover import residues_at


def _embed_samples(asked: Tokens) -> Fields:
    request, seed = senders.parse_request(asked), parse_bytes(asked["seed"])
    embed = partial(bare.embed_samples, costs=request.maps(), list_size=senders.LIST_SIZE)
    ends = request.least, request.greatest
    stego = embed(request.samples, asked.word("payload"), seed, sample_range=ends)
    return {"stego_samples": [*stego.samples]}


def _receive(asked: Tokens, samples: list[int]) -> senders.Received:
    N, m = len(samples), len(asked.word("payload"))
    layout = version2.layout(secret_of(asked), N, bare.blocks(N, m))
    bits = layout.read(partial(residues_at, samples))
    return senders.Received(bits[:m], bits[m:])


def _random(dice: Dice) -> Fields:
    m = dice.scaled(400, 800)
    cover = senders.random_cover(dice, 2 * m + dice.scaled(0, 1000))
    return {"seed": dice.word(8 * dice.scaled(0, 300)), **cover, "payload": dice.word(m)}


_EMBED_SAMPLES = Operation(
    "embed-samples",
    {"seed": "word", **senders.COVER, "payload": "word"},
    {"stego_samples": "items"},
    _embed_samples,
    judge=senders.Sender(lambda asked: senders.parse_request(asked).bounds(asked), _receive),
)
PART = Part("bare-sender", 14, [_EMBED_SAMPLES], [Draw("embed-samples", "P.8", _random)])
