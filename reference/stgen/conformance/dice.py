"""What random cases are drawn from: numbers, words, shapes and codes."""

import random
from collections.abc import Iterable

from bitarray.util import int2ba

from stgen.bits import concatenated
from stgen.checks import Shape
from stgen.conformance.protocol import Fields, word_field
from stgen.construction import StaircaseCode, n_and_k
from stgen.limits import MAX_LENGTH
from stgen.notation import shape_text

_MOST_SEED_BYTES = 70_000
_MOST_MATRIX_BITS = 1 << 16
"""A larger code is always derived, and never given as a matrix."""


class Dice(random.Random):
    """The chance of one case."""

    run_seed = ""

    def scaled(self, low: int, high: int) -> int:
        """A number whose order of magnitude is uniform, so that small and large ones both occur."""
        span = high - low
        magnitude = self.randint(0, span.bit_length())
        return low + self.randint(0, min(span, 2**magnitude))

    def word(self, length: int) -> Fields:
        """A recipe for random bits."""
        return {"length": length, "noise": self.randbytes(8).hex()}

    def key(self) -> bytes:
        """The one key of the whole run, since stretching is slow."""
        keys = random.Random(self.run_seed.encode(errors="backslashreplace"))
        return keys.randbytes(keys.randint(1, 130))

    def seed_word(self, most_bytes: int = 300) -> Fields:
        """A recipe for a seed, which is whole bytes."""
        return self.word(8 * self.scaled(0, most_bytes))

    def items(self, count: int, among: Iterable[int | str]) -> Fields:
        """A recipe for a list of random items."""
        return {"count": count, "noise": self.randbytes(8).hex(), "among": list(among)}


def seeded(dice: Dice, shape: Shape) -> Fields:
    """A derived code."""
    return {"shape": shape_text(shape), "source": {"seed": dice.seed_word(_MOST_SEED_BYTES)}}


def any_code(dice: Dice, shape: Shape) -> Fields:
    """A derived code or, if it is not large, as often one with random blocks."""
    n, k = n_and_k(shape)
    if k * (n - k) > _MOST_MATRIX_BITS or dice.random() < 0.5:
        return seeded(dice, shape)
    blocks = []
    for k_i, n_i in shape:
        rows = [int2ba(dice.getrandbits(n_i), n_i) for _ in range(k_i)]
        blocks.append(rows)
    code = StaircaseCode.from_blocks(blocks, seed=dice.randbytes(8))
    return {"shape": shape_text(shape), "source": {"matrix": word_field(concatenated(code.P))}}


def mixed_shape(dice: Dice, first: tuple[int, int], kinds: list[tuple[int, int]], v: int) -> Shape:
    """Up to v blocks, within the limit on n."""
    longest_kind = max(k_i + n_i for k_i, n_i in kinds)
    blocks_that_fit = (MAX_LENGTH - sum(first)) // longest_kind
    later_count = dice.scaled(0, min(v - 1, blocks_that_fit))
    return (first, *dice.choices(kinds, k=later_count))


def wide_shape(dice: Dice, v: int) -> Shape:
    """Blocks of any size, which no decoder need accept."""
    first = dice.scaled(1, 8000), dice.scaled(1, 600)
    kind_count = dice.randint(1, 3)
    kinds = [(dice.scaled(1, 300), dice.scaled(1, 100)) for _ in range(kind_count)]
    return mixed_shape(dice, first, kinds, v)


def cover_and_message(dice: Dice, shape: Shape) -> Fields:
    """The two words of an embedding."""
    n, k = n_and_k(shape)
    return {"cover": dice.word(n), "message": dice.word(n - k)}
