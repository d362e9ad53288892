"""What an image file holds besides its pixels."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

METRES_PER_INCH = 0.0254
_GREATEST_DPI = 5e7
"""PNG and BMP count pixels per metre in 31 bits."""
_ASPECT_STEPS = 65535
UPRIGHT = 1
"""The EXIF orientation of an image that is shown as it is stored."""


class Resolution(NamedTuple):
    """Pixels per inch, across and down. Without `per_inch`, only their ratio has a meaning."""

    x: float
    y: float
    per_inch: bool


def resolution(x: float, y: float, units_per_inch: float | None) -> Resolution | None:
    """A file's pixels per unit, or None if they say nothing."""
    if units_per_inch is not None:
        x, y = x * units_per_inch, y * units_per_inch
        plausible = min(x, y) >= METRES_PER_INCH and max(x, y) < _GREATEST_DPI
        return Resolution(x, y, True) if plausible else None
    if min(x, y) <= 0 or max(x, y) > min(x, y) * _ASPECT_STEPS:
        return None
    ratio = Fraction(min(x, y) / max(x, y)).limit_denominator(_ASPECT_STEPS)
    if ratio == 1:
        return None
    return Resolution(*(ratio if x < y else 1 / ratio).as_integer_ratio(), False)


class Chunk(NamedTuple):
    """A PNG chunk."""

    kind: bytes
    content: bytes | memoryview
    after_pixels: bool = False


@dataclass(frozen=True)
class Metadata:
    """What can be written back, and the names of what cannot."""

    profile: bytes | None = None
    resolution: Resolution | None = None
    orientation: int = UPRIGHT
    exif: bytes | None = None
    chunks: tuple[Chunk, ...] | None = None
    """Of a PNG, the chunks that stay true when samples change. They include the fields above."""
    turn: int = UPRIGHT
    """An orientation that a sender applies to the pixels, and does not write."""
    dropped: tuple[str, ...] = ()
