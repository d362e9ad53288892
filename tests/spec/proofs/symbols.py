"""Words of polynomials over GF(2), and the stand-ins that let the package compute with them.

sympy is slow in a ring of 1500 unknowns, so unknown i is written as t^(4^i). The digits of an
exponent in base 4 are then the degrees in the unknowns. This is one-to-one while no digit carries,
and `dot`, the only place that multiplies, makes sure of that.
"""

from contextlib import contextmanager
from functools import partial

from sympy import GF
from sympy.polys.rings import ring

from spec.proofs.faults import patched
from spec.proofs.small_codes import corners, indents
from stgen import StaircaseCode, algorithm1, algorithm2, block_codes, construction, linear_code

RING, t = ring("t", GF(2))
MOST_UNKNOWNS = 2000
SQUARES = int("2" * MOST_UNKNOWNS, 4)


def unknowns():
    return (t ** (4**i) for i in range(MOST_UNKNOWNS))


def take(supply, length):
    return Word([next(supply) for _ in range(length)])


def dot(x, y):
    """No factor has a square, so no product has a digit above 2."""
    pairs = [(a, b) for a, b in zip(x, y, strict=True) if a and b]
    assert not any(power & SQUARES for a, b in pairs for (power,) in (*a, *b)), "a square"
    return sum((a * b for a, b in pairs), RING.zero)


class Word(list):
    """Stands in for bitarray: `+` concatenates, and `^` adds."""

    def __getitem__(self, where):
        found = super().__getitem__(where)
        return Word(found) if isinstance(where, slice) else found

    def __add__(self, other):
        return Word([*self, *other])

    def __xor__(self, other):
        return Word(a + b for a, b in zip(self, other, strict=True))

    def count(self, one, start, stop):
        return wt(self[start:stop])

    def tobytes(self):
        """Here the package uses this and `to01` only to tell words apart."""
        return b";".join(b"+".join(b"%x" % power for power in sorted(bit)) for bit in self)

    to01 = tobytes

    def __hash__(self):
        return hash(self.tobytes())


def indicator(length, ones=()):
    return Word(RING.one if position in ones else RING.zero for position in range(length))


def times_columns(x, columns):
    return Word(dot(x, column) for column in columns)


def times(x, M):
    return times_columns(x, transposed(M))


def transposed(M):
    return tuple(map(Word, zip(*M, strict=True)))


def concatenated(parts):
    return Word(bit for part in parts for bit in part)


def wt(x):
    """The weight of a constant word, and an upper bound for any other."""
    return sum(map(bool, x))


def ball(patterns, length, radius):
    """A word of unknowns stands for every word, so the radius must leave none out."""
    assert radius >= length
    return [pattern for pattern in patterns if len(pattern) == length]


def checked_word(name, value, length):
    assert len(value) == length, name
    return Word(value)


def checked_matrix(name, rows):
    return tuple(checked_word(name, row, len(rows[0])) for row in rows)


@contextmanager
def any_code(shape, supply, patterns):
    """The code with an unknown for each free entry of P. `patterns` is what `ball` offers."""
    primitives = indicator, times_columns, times, transposed, concatenated, wt
    stand_ins = {function.__name__: function for function in primitives}
    stand_ins |= {
        "ball": partial(ball, patterns),
        "bitarray": lambda bits, _endian="big": Word(bits or ()),
        "Vector": Word,
    }
    with patched() as patch:
        for module in algorithm1, algorithm2, block_codes, construction, linear_code:
            for name in stand_ins.keys() & vars(module).keys():
                patch.setattr(module, name, stand_ins[name])
        patch.setattr("stgen.checks.word", checked_word)
        patch.setattr("stgen.checks.matrix", checked_matrix)
        r = corners(shape)[-1][1]
        yield StaircaseCode(shape, [indicator(N) + take(supply, r - N) for N in indents(shape)])
