"""A limit on memory, in bytes, which the user can raise.

Callers work out what their data will take before they build it, so the same call is refused on
every machine, and nothing depends on what else the process holds.
"""

import re
from fractions import Fraction

from stgen import checks
from stgen.errors import ArgumentError

_UNITS = {"": 1, "K": 1 << 10, "M": 1 << 20, "G": 1 << 30, "T": 1 << 40}
_SIZE = re.compile(r"([0-9]{1,20}(?:\.[0-9]{1,20})?) ?(?:([KMGT])I?)?B?")
_ADDRESS_SPACE = 1 << 64


def check_limit(limit: object) -> int:
    """Return a caller's `memory_limit` as an int."""
    return checks.integer("the memory limit, in bytes,", limit, 1, _ADDRESS_SPACE)


def require(needed: float, limit: int, cause: str, remedy: str) -> None:
    """Refuse if `cause`, such as "the tables", needs more than `limit` bytes."""
    if needed <= limit:
        return
    allowed = size_text(limit)
    wanted = size_text(needed)
    excess = "" if wanted == allowed else f", with {wanted} or more"
    raise ArgumentError(
        f"{cause} would pass the memory limit of {allowed}{excess}; {remedy}, "
        "or raise the limit (--memory-limit, or memory_limit in Python)",
        "limit",
    )


def parse_size(text: str) -> int:
    """Read a number of bytes such as 4G, 1.5GiB or 500mb. Every unit is a power of 1024."""
    match = _SIZE.fullmatch(text.strip().upper())
    if not match:
        raise ArgumentError(f"{checks.brief(text)} is no size; write one such as 500M or 8G")
    number, unit = match.groups(default="")
    return int(Fraction(number) * _UNITS[unit])


def size_text(size: float) -> str:
    """Write a number of bytes in the largest unit that it reaches."""
    for unit in "TGMK":
        if size >= _UNITS[unit]:
            return f"{size / _UNITS[unit]:.4g} {unit}iB"
    return f"{size:.0f} bytes"
