"""The part `sender`: writing a container of either version (clause P.8)."""

from functools import partial

from stgen.conformance import senders
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Operation, Part, Tokens
from stgen.conformance.parts.container import stretched
from stgen.conformance.protocol import Fields, parse_bytes, word_field
from stgen.conformance.senders import Received, least_cost, parse_request
from stgen.errors import NotFoundError
from stgen.extensions.hiding import api, hide_in_place, version1, version2
from stgen.extensions.hiding.cover import residues_at
from stgen.notation import from_bytes


def _hide(asked: Tokens) -> Fields:
    request = parse_request(asked)
    hide_in_place(
        request.samples,
        lambda _, value: request.least <= value <= request.greatest,
        parse_bytes(asked["payload"]),
        stretched(parse_bytes(asked["key"])),
        edges={request.least, request.greatest},
        costs=request.maps(),
        list_size=senders.LIST_SIZE,
    )
    return {"stego_samples": [*request.samples]}


def _bounds(asked: Tokens) -> Fields:
    request, secret = parse_request(asked), stretched(parse_bytes(asked["key"]))
    N, length = len(request.samples), len(parse_bytes(asked["payload"]))
    offers = [request.offers(position) for position in secret.positions(N, N)]
    cheaper = [costs[:1] for costs in offers]  # In version 1, +1 and -1 flip the same bit.
    blocks, H = version1.blocks(N, length), version2.header_places(N)
    first = sum(least_cost(cheaper[block.places], block.r) for block in blocks)
    runs = (offers[:H], version2.HEADER_BITS), (offers[H:], version2.body_bits(length))
    second = sum(least_cost(run, version2.LAYERS * R) for run, R in runs)
    return {"bounds": [round(first), round(second)]}


def _receive(asked: Tokens, samples: list[int]) -> Received:
    secret, N = stretched(parse_bytes(asked["key"])), len(samples)
    residues = partial(residues_at, samples)
    try:
        version, message = api.read(secret, N, residues)
    except NotFoundError:
        return Received(None)
    if version == version1.VERSION:
        return Received(from_bytes(message))
    spread = version2.layout(secret, N, [version2.header_block(N)]).read(residues).tobytes()[1]
    body = version2.layout(secret, N, version2.body_blocks(N, len(message), spread)).read(residues)
    padding = body[version2.LAYERS * version2.body_bits(len(message)) :]
    return Received(from_bytes(message), padding, bound=1)


def _random(dice: Dice) -> Fields:
    """The message is long enough for luck to matter little."""
    length = dice.scaled(48, 96)
    cover = senders.random_cover(dice, version1.HEADER_SAMPLES + 20 * length + dice.scaled(0, 1000))
    return {"key": word_field(from_bytes(dice.key())), **cover, "payload": dice.word(8 * length)}


_HIDE = Operation(
    "hide",
    {"key": "word", **senders.COVER, "payload": "word"},
    {"stego_samples": "items"},
    _hide,
    judge=senders.Sender(_bounds, _receive),
)
PART = Part("sender", 10, [_HIDE], [Draw("hide", "P.8", _random)])
