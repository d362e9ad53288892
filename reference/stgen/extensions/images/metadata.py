"""What an image file holds besides its pixels."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

METRES_PER_INCH = 0.0254
_LEAST_DPI = METRES_PER_INCH
"""One pixel per metre."""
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
    if units_per_inch is None:
        return _pixel_aspect(x, y)
    x_dpi = x * units_per_inch
    y_dpi = y * units_per_inch
    if min(x_dpi, y_dpi) >= _LEAST_DPI and max(x_dpi, y_dpi) < _GREATEST_DPI:
        return Resolution(x_dpi, y_dpi, per_inch=True)
    return None


def _pixel_aspect(x: float, y: float) -> Resolution | None:
    """The ratio in small whole numbers, or None if it is 1 or implausible."""
    smaller = min(x, y)
    larger = max(x, y)
    if smaller <= 0 or larger > smaller * _ASPECT_STEPS:
        return None
    ratio = Fraction(smaller / larger).limit_denominator(_ASPECT_STEPS)
    if ratio == 1:
        return None
    if x < y:
        return Resolution(ratio.numerator, ratio.denominator, per_inch=False)
    return Resolution(ratio.denominator, ratio.numerator, per_inch=False)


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
