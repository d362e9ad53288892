"""Algorithm 2: list decoding (paper §3.1, section 5 of spec/specification.md).

>>> from bitarray import bitarray
>>> from stgen import ListDecoder, StaircaseCode
>>> code = StaircaseCode.from_shape([(4, 2), (1, 2), (1, 2)], seed=b"example")
>>> result = ListDecoder(list_size=4).decode(code, c0=bitarray("000000 001100"))
>>> result.error.to01(), result.list_sizes
('000010000000', (6, 3, 3))

Lay `lists` beside the paper's box; its comments quote the box. On vectors, `+` is the paper's ||
and `^` is its +. The box's bold x_i, e_i and b_i are `x`, `e` and `b` here. Its plain x_i and e_i
belong to block i alone, and keep their names. The code departs from the box in four places:

- `b` holds only the next block, and is computed from c_0 (spec/errata.md, E1).
- Step 1 has no round limit (clause 5.3).
- A step whose list comes out empty is repeated with a higher w_i (clause 5.5).
- Of several lightest e, the lexicographically least is returned (clause 5.7).

`stgen.extensions.FastListDecoder` gives the same results in less time.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Generic, NamedTuple

from bitarray import bitarray

from stgen import checks, memory
from stgen.bits import AnyVector, Matrix, Vector, times_columns, wt
from stgen.block_codes import check_decodable, patterns_by_syndrome
from stgen.construction import StaircaseCode
from stgen.limits import DEFAULT_MEMORY_LIMIT
from stgen.linear_code import Decoded, LinearCode
from stgen.list_memory import LiteralGuard


class Triple(NamedTuple, Generic[AnyVector]):
    """An entry of L_i. It meets equation (3): x·G_i = e + c_0, on the columns of G_i."""

    x: AnyVector
    """The first K_i information bits."""
    e: AnyVector
    """The error so far, in the column order of G: K_i information bits, then N_i parity bits."""
    b: AnyVector
    """What block i + 1 must approximate: its part of c_0, plus x·B'_(i+1) on its parity bits."""


Entries = list[Triple[bitarray]]


def lists(
    code: StaircaseCode, c0: bitarray, L: int, w_1: int, w_b: int
) -> Iterator[tuple[int, Entries]]:
    """The box's procedure, which yields w_i and L_i for i = 1..v. `code` holds G."""
    # "Step 0: Let b_0 = c_0[1..k_1] || c_0[k+1..k+n_1], and x_0 and e_0 be vectors of dimension 0"
    next_information, next_parity, _ = next_block(code, c0, 0)
    b_0 = Vector(next_information + next_parity)
    empty = bitarray(0, "big")
    previous = [Triple(x=empty, e=empty, b=b_0)]
    w_i = w_1

    # "Step 1 <= i <= v"
    for i, block in enumerate(code.blocks, 1):
        K = block.rows.start  # K_(i-1)
        k_i = block.code.k
        next_information, next_parity, next_B_prime = next_block(code, c0, i)
        L_i: Entries = []
        while True:
            round_limit = w_b if i > 1 else w_i
            solutions_for = cache(partial(solutions, block.code, round_limit))  # Once for each b.

            # "For each (x, e, b) in L_(i-1), add all triples that satisfy (3) and wt(e_i) <= w_b"
            for x, e, b in previous:
                room = w_i - wt(e)  # The second half of (3): wt(e || e_i) <= w_i.
                for x_i, e_i in solutions_for(b):
                    if wt(e_i) > room:
                        break  # The later solutions are no lighter.
                    new_x = x + x_i
                    new_e = e[:K] + e_i[:k_i] + e[K:] + e_i[k_i:]  # e || e_i, in the order of G.
                    new_b = next_information + (next_parity ^ times_columns(new_x, next_B_prime))
                    L_i.append(Triple(new_x, new_e, Vector(new_b)))
            if L_i:
                break
            w_i += 1  # The list is empty, so repeat the step. By clause 5.8, this ends.
        yield w_i, L_i

        # "If |L_i| < L then w_(i+1) = w_i + 1, otherwise w_(i+1) = w_i"
        if len(L_i) < L:
            w_i += 1
        previous = L_i


def lightest(L_v: Entries) -> Triple[bitarray]:
    """The box's "Return": the triple of least wt(e), and of several the least e."""
    return min(L_v, key=lambda triple: (wt(triple.e), triple.e))


def solutions(C_i: LinearCode, w_b: int, b: bitarray) -> list[tuple[bitarray, bitarray]]:
    """Every x_i and e_i with x_i·[I | B_i] = e_i + b and wt(e_i) <= w_b, the lighter first.

    This is the first half of (3) on the columns of block i; it already holds on the earlier ones.
    """
    found = []
    # e_i + b is a codeword exactly if e_i has the syndrome of b.
    patterns = patterns_by_syndrome(C_i, w_b)
    for pattern in patterns.get(C_i.syndrome(b), []):
        e_i = bitarray(pattern)
        codeword = e_i ^ b
        x_i = codeword[: C_i.k]  # The generator starts with I.
        found.append((x_i, e_i))
    return found


def next_block(code: StaircaseCode, c0: bitarray, i: int) -> tuple[bitarray, bitarray, Matrix]:
    """Of block i + 1: its information bits in c_0, its parity bits in c_0, and the columns of
    B'_(i+1). After the last block, all three are empty."""
    if i == len(code.blocks):
        empty = c0[:0]
        return empty, empty, ()
    block = code.blocks[i]  # Python counts from 0, so this is block i + 1.
    information, parity = c0[: code.k], c0[code.k :]
    return information[block.rows], parity[block.columns], code.upper_columns[i]


# The box ends here. What follows checks a caller's arguments and memory, and reports the result.


@dataclass(frozen=True)
class Step:
    """The outcome of step i."""

    weight_limit: int
    """w_i, after any repeats."""
    entries: tuple[Triple, ...]
    """L_i, in no particular order."""


@dataclass(frozen=True)
class ListResult(Decoded):
    """The `error` e, with each step's `list_sizes` |L_i| and `weight_limits` w_i."""

    error: Vector
    list_sizes: tuple[int, ...]
    weight_limits: tuple[int, ...]


@dataclass(frozen=True)
class ListDecoder:
    """The paper's Algorithm 2, which finds a close codeword by extending a list block by block.

    list_size: L. While the list is shorter, the limit on an entry's weight rises by 1 a step.
        A greater L is slower and makes fewer changes. The list is never cut, so it may pass L.
    start_limit: w_1, the limit on the weight at the first block.
    round_limit: w_b, the most changes within any later block.
    memory_limit: the most bytes that a decoding may take; past it, `ArgumentError` is raised.
    """

    list_size: int = 256
    start_limit: int = 2
    round_limit: int = 2
    memory_limit: int = field(default=DEFAULT_MEMORY_LIMIT, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        checks.list_parameters(self.list_size, self.start_limit, self.round_limit)
        memory.check_limit(self.memory_limit)

    def decode(self, code: StaircaseCode, c0: bitarray) -> ListResult:
        """Find a light error e such that the n-bit word c0 + e is in the code."""
        sizes = []
        limits = []
        for w_i, L_i in self._checked_lists(code, c0):
            sizes.append(len(L_i))
            limits.append(w_i)
        L_v = L_i  # The last list.
        e = lightest(L_v).e
        return ListResult(Vector(e), tuple(sizes), tuple(limits))

    def steps(self, code: StaircaseCode, c0: bitarray) -> Iterator[Step]:
        """Yield steps 1 to v with their whole lists, frozen, to compare a port against."""
        steps = self._checked_lists(code, c0)
        return (Step(w_i, _frozen(L_i)) for w_i, L_i in steps)

    def _checked_lists(self, code: StaircaseCode, c0: bitarray) -> Iterator[tuple[int, Entries]]:
        check_decodable(code, self.start_limit, self.round_limit)
        c0 = bitarray(checks.word("c0", c0, code.n))
        w_1 = int(self.start_limit)  # A NumPy integer would overflow as w_i grows.
        steps = lists(code, c0, self.list_size, w_1, self.round_limit)
        return LiteralGuard(code, self).watch(steps, c0)


def _frozen(L_i: Entries) -> tuple[Triple, ...]:
    return tuple(Triple(Vector(x), Vector(e), Vector(b)) for x, e, b in L_i)
