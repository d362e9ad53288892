"""Where two words first differ: the bit, and the block that it belongs to."""

from bisect import bisect_right
from itertools import accumulate

from bitarray import bitarray

from stgen.conformance.operations import Tokens
from stgen.construction import n_and_k
from stgen.extensions.hiding.layout import Layout
from stgen.notation import parse_shape


def first_wrong_bit(expected: bitarray, received: bitarray) -> int:
    """The first bit at which two unequal words differ, or at which the shorter one ends."""
    shared = min(len(expected), len(received))
    bit = (expected[:shared] ^ received[:shared]).find(1)
    return shared if bit < 0 else bit


def in_word(asked: Tokens, bit: int) -> str | None:
    """The block of the request's shape that owns this bit of a word of n bits."""
    shape = parse_shape(asked["shape"])
    _, k = n_and_k(shape)
    if bit >= k:
        return in_message(asked, bit - k)
    return _of_the_shape([k_i for k_i, _ in shape], bit)


def in_message(asked: Tokens, check: int) -> str | None:
    """The block of the request's shape that owns this check."""
    return _of_the_shape([n_i for _, n_i in parse_shape(asked["shape"])], check)


def in_matrix(asked: Tokens, bit: int) -> str | None:
    """The block of the request's shape whose columns hold this bit of P's flat form."""
    n, k = n_and_k(parse_shape(asked["shape"]))
    row, column = divmod(bit, n - k)
    return in_message(asked, column) if row < k else None


def in_layout(layout: Layout, bit: int) -> str | None:
    """The block of a run or a binary embedding that carries this bit, and its layer."""
    sizes = [block.r for block in layout.blocks for _ in range(layout.layer_count)]
    index = _index(sizes, bit)
    if index is None:
        return None
    t, layer = divmod(index, layout.layer_count)
    if layout.layer_count == 1:
        return f"block {t}"
    ordinal = "first" if layer == 0 else "second"
    return f"the {ordinal} layer of block {t}"


def _of_the_shape(sizes: list[int], bit: int) -> str | None:
    index = _index(sizes, bit)
    return None if index is None else f"block {index + 1} of the shape"


def _index(sizes: list[int], bit: int) -> int | None:
    """Which of consecutive runs of these sizes holds the bit, if any does."""
    index = bisect_right(list(accumulate(sizes)), bit)
    return index if index < len(sizes) else None
