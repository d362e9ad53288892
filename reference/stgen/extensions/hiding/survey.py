"""What a whole cover offers: the bound for a message, and the advice if it cannot be embedded."""

import math
import random
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from stgen.errors import NotFoundError
from stgen.extensions.guided import ideal
from stgen.extensions.hiding.cover import BitCover, Cover

_MOST_DRAWN_WITH_COSTS = 2**19
_MOST_DRAWN_WITHOUT_COSTS = 2**12
"""A larger cover is judged by this many samples, drawn at random."""
_FINENESS = 128
_TOLERANCE = 0.1
"""These two keep the bound within about 0.5%."""
_BITS_PER_SAMPLE = 1.1
_BITS_PER_ONE_WAY_SAMPLE = 0.88
"""Roughly the most bits that a sample carries: if it may change both ways, and if only one way."""


class Survey(NamedTuple):
    """A cover in four numbers."""

    sample_count: int
    usable: int
    """How many samples may change."""
    one_way: int
    """How many of those allow only one of the two steps."""
    least_cost: float
    """The rate-distortion bound for the message."""

    @property
    def bits_per_sample(self) -> float:
        """About the most that two layers carry in one of the usable samples."""
        one_way_share = self.one_way / max(self.usable, 1)
        return one_way_share * _BITS_PER_ONE_WAY_SAMPLE + (1 - one_way_share) * _BITS_PER_SAMPLE

    def no_room(
        self, task: str, needed: float, cause: NotFoundError, *, may_shorten: bool = True
    ) -> NotFoundError:
        """Say what is lacking, and only such remedies as can help.

        If the `needed` samples are usable, the shortage is in one part, which `cause` names.
        """
        lack = f"{self.usable} of the {self.sample_count} samples are usable"
        remedies = []
        if self.usable < needed:
            lack += f", and about {math.ceil(needed)} are needed"
        else:
            lack += f", but {cause}"
            remedies.append("try another key or seed")
        if may_shorten:
            remedies.append("shorten the message")
        if self.usable < self.sample_count:
            remedies.append("allow more samples to change, if need be at a finite wet cost")
        if self.one_way > self.usable / 10:
            remedies.append("allow both +1 and -1")
        if self.usable == self.sample_count:
            remedies.append("use a larger cover")
        return NotFoundError(
            f"found no way to {task} without a forbidden change: {lack}; {', or '.join(remedies)}"
        )


def survey_bits(cover: BitCover, bits: int) -> Survey:
    """Count the usable bits, and work out what an ideal coder would spend on a message.

    That coder makes wet changes only if the dry ones cannot carry the message.
    """
    N = len(cover.samples)
    if not cover.costs:
        all_alike = ([1.0], N)
        least_cost = ideal.bound([all_alike], bits, _TOLERANCE)
        return Survey(N, usable=N, one_way=0, least_cost=least_cost)
    ordered = cover.sorted_costs
    dry = bisect_left(ordered, cover.wet_cost)
    usable = bisect_left(ordered, math.inf)
    allowed = dry if dry >= bits else usable
    groups = ideal.grouped(ordered[:allowed], bits)
    least_cost = ideal.bound(groups, bits, _TOLERANCE)
    return Survey(N, usable, one_way=0, least_cost=least_cost)


def survey_samples(cover: Cover, bits: int) -> Survey:
    """The same for samples, each of which offers up to two changes."""
    N = len(cover.samples)
    most_drawn = _MOST_DRAWN_WITH_COSTS if cover.costs else _MOST_DRAWN_WITHOUT_COSTS
    drawn: Sequence[int] = range(N)
    if most_drawn < N:
        drawn = sorted(random.Random(0).sample(range(N), most_drawn))
    weight = N / len(drawn)  # Each drawn sample stands for this many.
    _, up, down = cover.offers(drawn)
    cheaper = [plus if plus < minus else minus for plus, minus in zip(up, down, strict=True)]
    in_order = sorted(range(len(drawn)), key=cheaper.__getitem__)

    for ceiling in [cover.wet_cost, math.inf]:  # The dry changes alone, then the wet ones too.
        allowed = bisect_left(in_order, ceiling, key=cheaper.__getitem__)
        groups: list[ideal.Group] = []
        for sample, count in _representatives(in_order[:allowed]):
            offers = [cost for cost in (up[sample], down[sample]) if cost < ceiling]
            groups.append((offers, weight * count))
        capacity = sum(count * math.log2(1 + len(offers)) for offers, count in groups)
        if capacity >= bits:
            break

    forbidden = cheaper.count(math.inf)
    one_way = up.count(math.inf) + down.count(math.inf) - 2 * forbidden
    return Survey(
        sample_count=N,
        usable=round(N - weight * forbidden),
        one_way=round(weight * one_way),
        least_cost=ideal.bound(groups, bits, _TOLERANCE),
    )


def _representatives(in_order: Sequence[int]) -> list[tuple[int, int]]:
    """Cut samples, the cheapest first, into runs. Give each run's middle sample and its length.

    The cheap samples matter most, so the first runs are the shortest.
    """
    runs = []
    start = 0
    while start < len(in_order):
        odd_length = 2 * (start // (2 * _FINENESS)) + 1
        length = min(odd_length, len(in_order) - start)
        runs.append((in_order[start + length // 2], length))
        start += length
    return runs
