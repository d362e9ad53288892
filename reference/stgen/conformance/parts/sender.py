"""The part `sender`: writing a container of either version (clause P.8)."""

from functools import partial

from stgen.conformance import covers, random_covers, senders
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Operation, Part, Tokens
from stgen.conformance.parts.container import stretched
from stgen.conformance.protocol import Fields, parse_bytes, word_field
from stgen.conformance.senders import Received
from stgen.errors import NotFoundError
from stgen.extensions.hiding import api, hide_in_place, version1, version2
from stgen.extensions.hiding.cover import residues_at
from stgen.notation import from_bytes


def _hide(asked: Tokens) -> Fields:
    request = covers.parse_request(asked)
    hide_in_place(
        request.samples,
        lambda _, value: request.least <= value <= request.greatest,
        parse_bytes(asked["payload"]),
        stretched(parse_bytes(asked["key"])),
        edges={request.least, request.greatest},
        costs=request.maps(),
        list_size=senders.LIST_SIZE,
    )
    return {"stego_samples": list(request.samples)}


class _ContainerJudge(senders.SenderJudge):
    def expected(self, asked: Tokens) -> Fields:
        """A bound for each version."""
        request = covers.parse_request(asked)
        N = len(request.samples)
        length = len(parse_bytes(asked["payload"]))
        order = stretched(parse_bytes(asked["key"])).positions(N, N)
        version1_bound = sum(
            request.least_cost(order[block.places], block.r, most_offers=1)
            for block in version1.blocks(N, length)
        )
        H = version2.header_places(N)
        header = request.least_cost(order[:H], version2.LAYERS * version2.HEADER_BITS)
        body = request.least_cost(order[H:], version2.LAYERS * version2.body_bits(length))
        version2_bound = header + body
        return {"bounds": [round(version1_bound), round(version2_bound)]}


def _receive(asked: Tokens, samples: list[int]) -> Received:
    secret = stretched(parse_bytes(asked["key"]))
    N = len(samples)
    residues = partial(residues_at, samples)
    try:
        version, message = api.read(secret, N, residues)
    except NotFoundError:
        return Received(None)
    if version == version1.VERSION:
        return Received(from_bytes(message))
    header = version2.read_header(secret, N, residues)
    body = version2.body_layout(secret, N, header).read(residues)
    padding_start = version2.LAYERS * version2.body_bits(len(message))
    padding = body[padding_start:]
    return Received(from_bytes(message), padding, bound=1)


def _random(dice: Dice) -> Fields:
    """The message is long enough for luck to matter little."""
    has_several_blocks = dice.choice(random_covers.KINDS) == "several blocks"
    length = dice.randint(249, 300) if has_several_blocks else dice.scaled(48, 96)
    N = version1.HEADER_SAMPLES + 20 * length + dice.scaled(0, 1000)
    cover = random_covers.random_cover(dice, N)
    return {"key": word_field(from_bytes(dice.key())), **cover, "payload": dice.word(8 * length)}


_HIDE = Operation(
    "hide",
    inputs={"key": "word", **covers.COVER, "payload": "word"},
    outputs={"stego_samples": "items"},
    answer=_hide,
    judge=_ContainerJudge(_receive),
)
PART = Part("sender", rank=10, operations=[_HIDE], draws=[Draw("hide", "P.8", _random)])
