"""What `hide`, `embed_samples` and `embed_bits` return."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from stgen.extensions.arrays import shaped_like

_Cover = TypeVar("_Cover")


@dataclass(frozen=True, kw_only=True)
class _Costs:
    cost: float = math.nan
    """The total cost of the changes. Without costs, each counts 1."""
    least_cost: float = math.nan
    """The rate-distortion bound: what an ideal coder would spend on the message alone."""
    wet_changes: int = 0
    """How many changes had a wet cost, since their word had no solution without."""

    @property
    def cost_ratio(self) -> float:
        """The total cost over the bound; 1 is ideal."""
        if not self.least_cost or self.cost == math.inf:
            return math.inf if self.cost else 1.0
        return self.cost / self.least_cost


@dataclass(frozen=True)
class _Stego:
    samples: Sequence[int] = field(repr=False)
    """In a row. From `embed_bits` this is always a bitarray, which NumPy would read as packed
    bytes, so use `like`. From the others it is a bitarray for a bitarray, an `array` for bytes and
    arrays, and otherwise a list."""

    def like(self, cover: _Cover) -> _Cover:
        """The stego samples in the type and shape of `cover`.

        An array that is no `ndarray`, such as a DataFrame, gives an `ndarray`. Any type but that, a
        bitarray, bytes, a bytearray, an `array`, an `mmap` or a tuple gives lists.
        """
        return shaped_like(cover, self.samples)


@dataclass(frozen=True)
class Report(_Costs):
    """What hiding a message took."""

    message_bytes: int
    capacity: int
    """The most bytes that the cover holds."""
    changes: int
    """How many samples changed, the header's included."""
    rate: float
    """Message bits per sample in the message's blocks."""
    version: int = field(default=1, kw_only=True)
    """The version of the container that was written."""

    @property
    def efficiency(self) -> float:
        """Message bits per change."""
        return 8 * self.message_bytes / self.changes if self.changes else math.inf


@dataclass(frozen=True)
class Hidden(_Stego, Report):
    """The stego `samples` in a row, with a `Report`: the container's `version`, the `changes`,
    their `cost`, the `wet_changes` among them, and the bound `least_cost`."""


@dataclass(frozen=True)
class Embedded(_Stego, _Costs):
    """The stego `samples` in a row, the `changes`, their `cost`, the `wet_changes` among them,
    and the bound `least_cost`."""

    changes: int
