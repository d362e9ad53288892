"""What a sender knows of a cover: its samples, and what each change would cost."""

import math
import random
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from stgen.extensions.guided import ideal
from stgen.extensions.hiding.arrays import CostMaps, Numbers, whole

_SURVEY_WITH_COSTS = 1 << 19
_SURVEY_WITHOUT_COSTS = 1 << 12
"""A larger cover is judged by this many samples, drawn at random."""
_FINENESS = 256
_TOLERANCE = 1e-5


def values_at(samples: Numbers, positions: Sequence[int]) -> list[int]:
    """These samples, as ints."""
    values = [samples[position] for position in positions]
    return [value if type(value) is int else whole(value) for value in values]


def residues_at(samples: Numbers, positions: Sequence[int]) -> bytes:
    """These samples modulo 4, which is all that a receiver reads."""
    return bytes([value & 3 for value in values_at(samples, positions)])


class Survey(NamedTuple):
    """What a whole cover offers."""

    usable: int
    """How many samples may change."""
    least_cost: float
    """The rate-distortion bound for the message."""


@dataclass
class Cover:
    """Samples that may each change once, by +1 or -1."""

    samples: Numbers
    allows: Callable[[int, int], bool]
    costs: CostMaps | None
    settled: dict[int, int] = field(default_factory=dict)
    """Steps that are already decided, by position. Those samples count as changed."""

    def residues(self, positions: Sequence[int]) -> bytes:
        """These samples modulo 4."""
        residues = residues_at(self.samples, positions)
        if not self.settled:
            return residues
        steps = (self.settled.get(position, 0) for position in positions)
        return bytes((residue + step) % 4 for residue, step in zip(residues, steps, strict=True))

    def prices(self, positions: Sequence[int]) -> tuple[list[float], list[float]]:
        """What +1 and what -1 cost at these positions; infinite where it is not allowed."""
        values = values_at(self.samples, positions)
        return self._prices(positions, values, 1), self._prices(positions, values, -1)

    def cost(self, position: int, step: int) -> float:
        """What one change costs."""
        if self.costs is None:
            return 1.0
        return (self.costs.up if step > 0 else self.costs.down)[position]

    def _prices(self, positions: Sequence[int], values: list[int], step: int) -> list[float]:
        allows, settled = self.allows, self.settled
        if self.costs is None:
            costs = [1.0] * len(positions)
        else:
            cost_map = self.costs.up if step > 0 else self.costs.down
            costs = [cost_map[position] for position in positions]
        return [
            cost if allows(position, value + step) and position not in settled else math.inf
            for position, value, cost in zip(positions, values, costs, strict=True)
        ]

    def survey(self, message_bits: int) -> Survey:
        """Count the usable samples, and work out what an ideal coder would spend on them."""
        count = len(self.samples)
        most = _SURVEY_WITHOUT_COSTS if self.costs is None else _SURVEY_WITH_COSTS
        positions = range(count) if count <= most else random.Random(0).sample(range(count), most)
        share = count / len(positions)
        up, down = self.prices(positions)
        cheaper = list(map(min, up, down))
        usable = [i for i, cost in enumerate(cheaper) if cost < math.inf]
        usable.sort(key=cheaper.__getitem__)
        alike = Counter[tuple[float, float]]()
        for i, length in ideal.runs(len(usable), _FINENESS):
            alike[up[usable[i]], down[usable[i]]] += length
        groups = [([*filter(math.isfinite, costs)], share * n) for costs, n in alike.items()]
        return Survey(round(share * len(usable)), _least_cost(groups, message_bits))


def _least_cost(groups: Sequence[ideal.Group], bits: int) -> float:
    dearest = max((cost for costs, _ in groups for cost in costs), default=0)
    if not (bits and dearest):
        return 0.0
    scaled = [([cost / dearest for cost in costs], count) for costs, count in groups]
    return dearest * ideal.expected_cost(scaled, ideal.slope(scaled, bits, _TOLERANCE))
