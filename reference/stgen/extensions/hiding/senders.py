"""The reference's choices as a sender: for each version of the container, the jobs to solve."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import repeat
from typing import NamedTuple

from bitarray import bitarray

from stgen.bits import Vector
from stgen.errors import NotFoundError
from stgen.extensions.guided.rules import no_way
from stgen.extensions.hiding import version1, version2
from stgen.extensions.hiding.cover import Cover
from stgen.extensions.hiding.jobs import Change, Job, Word
from stgen.extensions.hiding.keys import Secret
from stgen.notation import from_bytes

DEFAULT_LIST_SIZE = 32
"""For version 1."""
_LIST_SIZES = ((40, 112), (10, 48), (0, 32))
"""For version 2 without costs: from how many bits per carried bit on, which list size. At low
rates a longer list gains more, and costs less."""
_LIST_SIZE_WITH_COSTS = 80
_LEAST_SHARED_LOOKAHEAD = 7
_SHARED_CELLS = 3 << 23
"""The most cells, n·2^D, of the tables that blocks share."""
_SPREADS_WITHOUT_COSTS = (8, 7, 6)
_FEW_PLACES = 1 << 19
"""Without costs, a message takes the widest spread that stays within this, or else the last."""
_BITS_PER_USABLE_SAMPLE = {1: 0.8, 2: 1.1}
"""About the most that each version's search achieves."""


class Plan(NamedTuple):
    """How one version would carry the message."""

    jobs: Iterator[Job]
    job_count: int
    rate: float
    """Bits per place in the message's blocks."""
    first_changes: Sequence[Change] = ()
    """Changes that are made besides those of the jobs."""


@dataclass(frozen=True)
class Sender:
    """A message to hide, and how hard to search."""

    secret: Secret
    message: bytes
    list_size: int | None
    memory_limit: int

    def plan(self, version: int, cover: Cover) -> Plan:
        """The work that this version takes."""
        return self._version1(cover) if version == version1.VERSION else self._version2(cover)

    def _version1(self, cover: Cover) -> Plan:
        count, seed = len(cover.samples), self.secret.code_seed()
        spans = version1.spans(count, len(self.message))
        payload = version1.payload(self.secret, count, self.message)
        positions = self.secret.positions(count, spans[-1].places.stop)
        coins = from_bytes(self.secret.expand(b"directions", len(positions) // 8 + 1))
        list_size, uses = self.list_size or DEFAULT_LIST_SIZE, Counter(s.size for s in spans)

        def job(span: version1.Span) -> Job:
            at, code = positions[span.places], partial(version1.code_of, span.size, seed)
            syndrome = code().syndrome(version2.low_bits(cover.residues(at))) ^ payload[span.bits]
            up, down = cover.prices(at)
            choices = zip(up, down, coins[span.places], strict=True)
            rises = [coin if plus == minus else plus < minus for plus, minus, coin in choices]
            depth = _shared_lookahead(cover, span.size[0], uses[span.size])
            word = Word(syndrome, at, rises, list(map(min, up, down)))
            return Job(code, [word], list_size, depth, self.memory_limit)

        rate = version1.block_bits(count, len(self.message)) / version1.BLOCK_SAMPLES
        return Plan(map(job, spans), len(spans), rate)

    def _version2(self, cover: Cover) -> Plan:
        count, length = len(cover.samples), len(self.message)
        spread = _spread(length) if cover.costs is None else version2.WHOLE_COVER
        blocks = [version2.header_block(count), *version2.body_blocks(count, length, spread)]
        spoiler = self._spoiler(cover)
        jobs = self._version2_jobs(replace(cover, settled=dict(spoiler)), blocks, spread)
        return Plan(jobs, len(blocks), _rate(blocks[-1]), spoiler)

    def _version2_jobs(
        self, cover: Cover, blocks: list[version2.Block], spread: int
    ) -> Iterator[Job]:
        places, seed = blocks[-1].places.stop, self.secret.code_seed()
        payload, sent = version2.payload(self.secret, self.message, spread, blocks), 0
        positions = self.secret.positions(len(cover.samples), places)
        keys = version2.layer_keys(self.secret, places)
        for block in blocks:
            at, syndromes = positions[block.places], []
            residues = cover.residues(at)
            for layer in version2.layers(residues, keys[block.places]):
                syndromes.append(
                    version2.carried(block, layer, seed) ^ payload[sent : sent + block.r]
                )
                sent += block.r
            rises_first = version2.low_bits(residues) ^ keys[block.places]
            words = _folded_words(cover, at, syndromes, [rises_first, ~rises_first], block.n)
            list_size = self.list_size or _default_list_size(cover, block)
            code = partial(version2.code_of, (block.n, block.r), seed)
            uses = version2.LAYERS * (1 if block is blocks[0] else len(blocks) - 1)
            depth = _shared_lookahead(cover, block.n, uses)
            yield Job(code, words, list_size, depth, self.memory_limit)

    def _spoiler(self, cover: Cover) -> list[Change]:
        """If the cover holds a message of version 1 under this key, a change that destroys it."""
        count = len(cover.samples)
        try:
            version1.read(self.secret, count, lambda at: version2.low_bits(cover.residues(at)))
        except NotFoundError:
            return []
        at = self.secret.positions(count, version1.HEADER_SAMPLES)
        up, down = cover.prices(at)
        cost, position, step = min((*zip(up, at, repeat(1)), *zip(down, at, repeat(-1))))
        if cost == math.inf:
            raise no_way()
        return [(position, step)]


def samples_needed(version: int, count: int, length: int) -> int:
    """About how many of `count` samples must be usable: the densest block decides."""
    if version == version1.VERSION:
        rate = max(r / n for n, r in (span.size for span in version1.spans(count, length)))
    else:
        body = version2.body_blocks(count, length, version2.WHOLE_COVER)
        rate = max(_rate(version2.header_block(count)), _rate(body[0]))
    return math.ceil(count * rate / _BITS_PER_USABLE_SAMPLE[version])


def _default_list_size(cover: Cover, block: version2.Block) -> int:
    if cover.costs is not None:
        return _LIST_SIZE_WITH_COSTS
    return next(size for ratio, size in _LIST_SIZES if block.n >= ratio * block.r)


def _shared_lookahead(cover: Cover, n: int, uses: int) -> int | None:
    """Tables are worth more depth the more words share them."""
    if cover.costs is not None:
        return None
    return min(_LEAST_SHARED_LOOKAHEAD + uses.bit_length(), (_SHARED_CELLS // n).bit_length() - 1)


def _spread(length: int) -> int:
    bits = version2.body_bits(length)
    fitting = (spread for spread in _SPREADS_WITHOUT_COSTS if bits << spread <= _FEW_PLACES)
    return next(fitting, _SPREADS_WITHOUT_COSTS[-1])


def _rate(block: version2.Block) -> float:
    return version2.LAYERS * block.r / int(block.places.stop - block.places.start)


def _folded_words(
    cover: Cover, at: Sequence[int], syndromes: list[Vector], rises: list[bitarray], n: int
) -> list[Word]:
    """Each layer's word. Of the places that fold into one bit, the cheapest is to change."""
    costs = [[math.inf] * n for _ in rises]
    chosen = [list(range(n)) for _ in rises]
    for start in range(0, len(at), n):
        up, down = cover.prices(at[start : start + n])
        for least, places, layer_rises in zip(costs, chosen, rises, strict=True):
            for bit, rise in enumerate(layer_rises[start : start + n]):
                if (cost := up[bit] if rise else down[bit]) < least[bit]:
                    least[bit], places[bit] = cost, start + bit
    return [
        Word(syndrome, [at[place] for place in places], layer_rises[places].tolist(), least)
        for syndrome, least, places, layer_rises in zip(
            syndromes, costs, chosen, rises, strict=True
        )
    ]
