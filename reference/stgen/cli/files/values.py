"""Files of bits and of costs."""

import math
import re
import string

from bitarray import bitarray

from stgen import checks
from stgen.bits import Vector, vector
from stgen.cli.files import doubts
from stgen.cli.files.listing import Listing, listing_of
from stgen.cli.files.reading import label, read_text
from stgen.cli.files.streams import report
from stgen.errors import ArgumentError
from stgen.notation import from_hex, printable, to_hex

_BIT_STRING = re.compile("[01]+")
_ZERO = re.compile(r"[-+]?0(\.0*)?(e[-+]?0+)?|false_?", re.IGNORECASE)
_ONE = re.compile(r"\+?1(\.0*)?(e[-+]?0+)?|true_?", re.IGNORECASE)
_HEX = re.compile("(?:0[xX])?([0-9a-fA-F]*)")
_INFINITY = ("inf", "infinity", "∞")
_DECIMAL_COMMA = re.compile(r"""(?<![^\s;])["']?\d++,\d++([eE][-+]?\d++)?["']?(?![^\s;])""")
"""A cell such as 0,5, which may be one number or two."""


def read_bits(path: str, role: str, length: int | None, as_hex: bool) -> Vector:
    """A word of `length` bits, or of as many as the file holds."""
    parse = parse_hex if as_hex else parse_bits
    return parse(read_text(path), f"{role} ({label(path)})", length)


def read_costs(path: str, count: int) -> list[float]:
    """`count` costs."""
    return parse_costs(read_text(path), f"costs ({label(path)})", count)


def bits_text(word: bitarray, as_hex: bool) -> str:
    """A word as `read_bits` reads it."""
    return to_hex(word) if as_hex else word.to01()


def parse_bits(text: str, name: str, length: int | None) -> Vector:
    """Strings of 0s and 1s, or one number or truth value for each bit."""
    listing = listing_of(text, name, _is_bits)
    if length is None:
        doubts.check_titles(listing, "01", _is_bits)
        doubts.check_cells(listing)
    items = listing.items()
    bits_of: dict[str, str] = {}
    for item in dict.fromkeys(items):
        bits = _bits(item)
        if bits is None:
            hint = "; for hex, pass --hex" if _HEX.fullmatch(item) else ""
            raise listing.bad_item(item, f"is not 0 or 1{_culprit(item, '01')}{hint}")
        bits_of[item] = bits

    spelled_out = any(item != bits for item, bits in bits_of.items())
    if spelled_out or _is_list_of_numbers(listing):
        for item, bits in bits_of.items():
            if len(bits) > 1:
                raise listing.bad_item(item, "is ambiguous among numbers; give each bit apart")
    digits = "".join(map(bits_of.__getitem__, items))
    if length is not None:
        listing.check_count(len(digits), length, "bits")
    _report_titles(listing)
    return vector(digits)


def parse_hex(text: str, name: str, length: int | None) -> Vector:
    """Groups of hex digits, each with or without 0x."""
    listing = listing_of(text, name, _is_hex)
    if length is None:
        doubts.check_titles(listing, string.hexdigits, _is_hex)
        doubts.check_cells(listing)
    items = listing.items()
    among_numbers = _is_list_of_numbers(listing)
    digits_of: dict[str, str] = {}
    for item in dict.fromkeys(items):
        match = _HEX.fullmatch(item)
        if not match:
            raise listing.bad_item(item, f"is not hex{_culprit(item, '0-9a-fA-FxX')}")
        if among_numbers and item.isdecimal():
            raise listing.bad_item(item, "in a list may be decimal; write hex with 0x")
        digits_of[item] = match[1]
    digits = "".join(map(digits_of.__getitem__, items))
    if length is None:
        if len(digits) % 2:
            raise ArgumentError(
                f"{name}: whole bytes are needed, but there are {len(digits)} hex digits; "
                "a message that ends within a byte takes a 0 at its end, and --length",
                "length",
            )
        length = 4 * len(digits)
    listing.check_count(len(digits), 2 * math.ceil(length / 8), f"hex digits for {length} bits")
    word = from_hex(digits, length, name)
    _report_titles(listing)
    return word


def parse_costs(text: str, name: str, count: int) -> list[float]:
    """Numbers from 0 up, or inf."""
    listing = listing_of(text, name, lambda item: _cost(item) is not None)
    commas_separate = listing.bracketed or "." in listing.text
    if not commas_separate and (cell := _DECIMAL_COMMA.search(listing.text)):
        raise ArgumentError(
            f"{name}: {checks.brief(cell[0])} is ambiguous; write decimals with a point, "
            "or put a space after a separating comma",
            "encoding",
        )
    items = listing.items()
    cost_of: dict[str, float] = {}
    for item in dict.fromkeys(items):
        cost = _cost(item)
        if cost is None:
            raise listing.bad_item(item, "is not a number from 0 up, or inf")
        cost_of[item] = cost
    listing.check_count(len(items), count, "numbers")
    _report_titles(listing)
    return [cost_of[item] for item in items]


def _report_titles(listing: Listing) -> None:
    for line, title in listing.titles:
        report(printable(f"{listing.name}, line {line}: skipped the title {checks.brief(title)}"))


def _is_bits(item: str) -> bool:
    return _bits(item) is not None


def _is_hex(item: str) -> bool:
    return _HEX.fullmatch(item) is not None


def _bits(item: str) -> str | None:
    if _BIT_STRING.fullmatch(item):
        return item
    if _ZERO.fullmatch(item):
        return "0"
    return "1" if _ONE.fullmatch(item) else None


def _cost(item: str) -> float | None:
    if item.lower().removeprefix("+") in _INFINITY:
        return math.inf
    try:
        cost = float(item)
    except ValueError:
        return None
    return cost if 0 <= cost < math.inf else None  # 1e999 was not meant to forbid a change.


def _is_list_of_numbers(listing: Listing) -> bool:
    """In [10, 11], unlike in ["10", "11"], the items are ten and eleven."""
    return listing.bracketed and '"' not in listing.text and "'" not in listing.text


def _culprit(item: str, digits: str) -> str:
    """Points to the wrong character of an item that a message cannot show whole."""
    stray = re.search(f"[^{digits}]", item)
    if stray is None or checks.brief(item) == repr(item):
        return ""
    return f" (its character {stray.end()} is {stray[0]!r})"
