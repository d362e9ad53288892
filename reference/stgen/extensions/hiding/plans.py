"""The reference's choices in a container: its version and spread, and destroying an old message."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import repeat

from stgen.errors import NotFoundError
from stgen.extensions.guided.rules import no_way
from stgen.extensions.hiding import version1, version2
from stgen.extensions.hiding.cover import Cover, Survey, residues_at
from stgen.extensions.hiding.keys import Secret
from stgen.extensions.hiding.layout import Block
from stgen.extensions.hiding.report import Hidden
from stgen.extensions.hiding.sender import Sender

_SPREADS_WITHOUT_COSTS = (8, 7, 6)
_FEW_PLACES = 1 << 19
"""Without costs, take the widest spread that needs at most this many places, or the narrowest."""
_BITS_PER_SAMPLE_IN_VERSION_1 = 0.8


def write(
    sender: Sender, cover: Cover, secret: Secret, message: bytes, versions: tuple[int, ...]
) -> Hidden:
    """Change the samples so that they hold the first of these versions for which there is a way."""
    N, length, survey = len(cover.samples), len(message), cover.survey(8 * len(message))
    for version in versions:
        with suppress(NotFoundError):
            if version == version1.VERSION:
                layout = version1.layout(secret, N, version1.blocks(N, length))
                stego = sender.write(cover, survey, layout, version1.payload(secret, N, message))
                rate = version1.block_bits(N, length) / version1.BLOCK_SAMPLES
            else:
                spread = version2.WHOLE_COVER if cover.costs else _spread(length)
                blocks = [version2.header_block(N), *version2.body_blocks(N, length, spread)]
                spoiled = replace(cover, settled=_spoiler(cover, secret))
                payload, rate = version2.payload(secret, message, spread), _rate(blocks[-1])
                stego = sender.write(spoiled, survey, version2.layout(secret, N, blocks), payload)
            return Hidden(length, version1.capacity(N), rate=rate, version=version, **vars(stego))
    needed, least = (min(_needed(v, survey, size) for v in versions) for size in (length, 0))
    may_shorten = length > 0 and survey.usable >= least
    raise survey.no_room(f"hide {length} bytes", needed, may_shorten=may_shorten)


def _needed(version: int, survey: Survey, length: int) -> float:
    """About how many samples must be usable. The block with the highest rate decides."""
    N = survey.sample_count
    if version == version1.VERSION:
        rate = max(block.r / block.n for block in version1.blocks(N, length))
        return N * rate / _BITS_PER_SAMPLE_IN_VERSION_1
    body = version2.body_blocks(N, length, version2.WHOLE_COVER)
    return N * max(_rate(version2.header_block(N)), _rate(body[0])) / survey.bits_per_sample


def _spoiler(cover: Cover, secret: Secret) -> dict[int, int]:
    """If the cover holds a message of version 1 under this key, a step that destroys it."""
    try:
        version1.read(secret, len(cover.samples), partial(residues_at, cover.samples))
    except NotFoundError:
        return {}
    at = secret.positions(len(cover.samples), version1.HEADER_SAMPLES)
    _, up, down = cover.offers(at)
    cost, position, step = min((*zip(up, at, repeat(1)), *zip(down, at, repeat(-1))))
    if cost == math.inf:
        raise no_way()
    return {position: step}


def _spread(length: int) -> int:
    bits = version2.body_bits(length)
    fitting = (spread for spread in _SPREADS_WITHOUT_COSTS if bits << spread <= _FEW_PLACES)
    return next(fitting, _SPREADS_WITHOUT_COSTS[-1])


def _rate(block: Block) -> float:
    return version2.LAYERS * block.r / int(block.places.stop - block.places.start)
