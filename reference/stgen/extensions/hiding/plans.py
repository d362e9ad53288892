"""The reference's choices in a container: its version and spread, and destroying an old message."""

import math
from dataclasses import replace
from functools import partial

from stgen.errors import NotFoundError
from stgen.extensions.hiding import version1, version2
from stgen.extensions.hiding.cover import Cover, residues_at
from stgen.extensions.hiding.keys import Secret
from stgen.extensions.hiding.layout import CoverBlock
from stgen.extensions.hiding.report import Embedded, Hidden
from stgen.extensions.hiding.sender import Sender
from stgen.extensions.hiding.survey import Survey, survey_samples

_SPREADS_WITHOUT_COSTS = (8, 7, 6)
_FEW_PLACES = 2**19
"""Without costs, take the widest spread that needs at most this many places, or the narrowest."""
_BITS_PER_SAMPLE_IN_VERSION_1 = 0.8


def write(
    sender: Sender, cover: Cover, secret: Secret, message: bytes, versions: tuple[int, ...]
) -> Hidden:
    """Change the samples so that they hold the first of these versions for which there is a way."""
    length = len(message)
    survey = survey_samples(cover, 8 * length)
    causes = {}
    for version in versions:
        write_version = _write_version1 if version == version1.VERSION else _write_version2
        try:
            stego, rate = write_version(sender, cover, survey, secret, message)
        except NotFoundError as cause:
            causes[version] = cause
            continue
        capacity = version1.capacity(len(cover.samples))
        return Hidden(length, capacity, rate=rate, version=version, **vars(stego))

    nearest = min(versions, key=lambda version: _needed(version, survey, length))
    needed = _needed(nearest, survey, length)
    needed_when_empty = min(_needed(version, survey, 0) for version in versions)
    may_shorten = length > 0 and survey.usable >= needed_when_empty
    raise survey.no_room(f"hide {length} bytes", needed, causes[nearest], may_shorten=may_shorten)


def _write_version1(
    sender: Sender, cover: Cover, survey: Survey, secret: Secret, message: bytes
) -> tuple[Embedded, float]:
    """The stego, and the rate of the message's blocks."""
    N = len(cover.samples)
    layout = version1.layout(secret, N, version1.blocks(N, len(message)))
    stego = sender.write(cover, survey, layout, version1.payload(secret, N, message))
    rate = version1.block_bits(N, len(message)) / version1.BLOCK_SAMPLES
    return stego, rate


def _write_version2(
    sender: Sender, cover: Cover, survey: Survey, secret: Secret, message: bytes
) -> tuple[Embedded, float]:
    """The stego, and the rate of the message's blocks."""
    N = len(cover.samples)
    spread = version2.WHOLE_COVER if cover.costs else _spread(len(message))
    blocks = [version2.header_block(N), *version2.body_blocks(N, len(message), spread)]
    layout = version2.layout(secret, N, blocks)
    spoiled = replace(cover, settled=_spoiler(cover, secret))
    stego = sender.write(spoiled, survey, layout, version2.payload(secret, message, spread))
    return stego, _rate(blocks[-1])


def _needed(version: int, survey: Survey, length: int) -> float:
    """About how many samples must be usable. The block with the highest rate decides."""
    N = survey.sample_count
    if version == version1.VERSION:
        rate = max(block.r / block.n for block in version1.blocks(N, length))
        return N * rate / _BITS_PER_SAMPLE_IN_VERSION_1
    body = version2.body_blocks(N, length, version2.WHOLE_COVER)
    rate = max(_rate(version2.header_block(N)), _rate(body[0]))
    return N * rate / survey.bits_per_sample


def _spoiler(cover: Cover, secret: Secret) -> dict[int, int]:
    """If the cover holds a message of version 1 under this key, a step that destroys it."""
    N = len(cover.samples)
    try:
        version1.read(secret, N, partial(residues_at, cover.samples))
    except NotFoundError:
        return {}
    positions = secret.positions(N, version1.HEADER_SAMPLES)
    _, up, down = cover.offers(positions)
    changes = [(cost, position, +1) for cost, position in zip(up, positions, strict=True)]
    changes += [(cost, position, -1) for cost, position in zip(down, positions, strict=True)]
    cost, position, step = min(changes)
    if cost == math.inf:
        raise NotFoundError("the cover holds an older message, whose header may not change")
    return {position: step}


def _spread(length: int) -> int:
    bits = version2.body_bits(length)
    for spread in _SPREADS_WITHOUT_COSTS:
        if bits * 2**spread <= _FEW_PLACES:
            return spread
    return _SPREADS_WITHOUT_COSTS[-1]


def _rate(block: CoverBlock) -> float:
    return version2.LAYERS * block.r / block.place_count
