"""Algorithm 2: list decoding, line by line.

Read `lists` and `extensions` beside the box in §3.1 of the paper; their comments quote it. On
vectors, `+` is the paper's || and `^` is its +. The box's bold x_i and e_i span blocks 1 to i, and
are `x` and `e` here. Its plain x_i and e_i belong to block i alone, and keep their names.

The code departs from the box in four places. Clauses are those of spec/specification.md.

- `b` holds only block i + 1, and is computed from c_0 (spec/errata.md, E1).
- Step 1 has no round limit (clause 5.3).
- A step whose list comes out empty is repeated with a higher w_i (clause 5.5).
- Of several lightest e, the lexicographically least is returned (clause 5.7).

`stgen.extensions.FastListDecoder` gives the same results in less time.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Generic, NamedTuple

from bitarray import bitarray

from stgen import checks, memory
from stgen.bits import AnyVector, Matrix, Vector, remembered, times_columns, wt
from stgen.block_codes import check_decodable, patterns_by_syndrome
from stgen.construction import StaircaseCode
from stgen.limits import DEFAULT_MEMORY_LIMIT
from stgen.linear_code import Decoded, LinearCode
from stgen.list_memory import Budget


class Triple(NamedTuple, Generic[AnyVector]):
    """An entry of L_i.

    Equation (3) asks for x·G_i = e + b_(i-1), where the box's b_(i-1) stands for c_0 on the columns
    of G_i. If a triple of L_(i-1) meets it, only block i's columns are left to solve. There the
    earlier bits x contribute x·B'_i, which `b` has already moved to the right-hand side.
    """

    x: AnyVector
    """The first K_i information bits."""
    e: AnyVector
    """The error so far: K_i information columns, then N_i parity columns."""
    b: AnyVector
    """The word that block i + 1 must approximate; see `next_target`."""


Entries = tuple[Triple[bitarray], ...]
Extend = Callable[[StaircaseCode, bitarray, int, Entries, int, int], Iterable[Triple[bitarray]]]
EMPTY = bitarray(endian="big")
"""The vector of dimension 0."""


def lists(
    code: StaircaseCode, c0: bitarray, L: int, w_1: int, w_b: int, extend: Extend
) -> Iterator[tuple[int, Entries]]:
    """The box's procedure, which yields w_i and L_i for i = 1..v. `code` holds G.

    `extend` is `extensions` below, or a function that passes on its entries.
    """
    # "Step 0"
    b_0 = next_target(EMPTY, block_ahead(code, c0, 0))
    previous: Entries = (Triple(x=EMPTY, e=EMPTY, b=b_0),)
    w_i = w_1

    # "Step 1 <= i <= v"
    for i in range(1, len(code.blocks) + 1):
        while True:
            L_i = tuple(extend(code, c0, i, previous, w_i, w_b))
            if L_i:
                break
            w_i += 1  # This ends, since `check_decodable` found that w_b leaves every b a solution.
        yield w_i, L_i

        # "If |L_i| < L then w_(i+1) = w_i + 1, otherwise w_(i+1) = w_i"
        if len(L_i) < L:
            w_i += 1
        previous = L_i


def extensions(
    code: StaircaseCode, c0: bitarray, i: int, previous: Entries, w_i: int, w_b: int
) -> Iterator[Triple[bitarray]]:
    """The entries of L_i, from `previous`, which is L_(i-1)."""
    C_i = code.blocks[i - 1].code
    if i == 1:
        w_b = w_i  # Unlike the box, Theorem 1 has no round limit at step 1 (clause 5.3).
    solutions_of_block = remembered(partial(solutions, C_i, w_b))  # Computed once for each b.
    ahead = block_ahead(code, c0, i)

    # "For each (x, e, b) in L_(i-1), add all that satisfy (3) and wt(e_i) <= w_b"
    for x, e, b in previous:
        room = w_i - wt(e)  # The second half of (3): wt(e || e_i) <= w_i.
        for x_i, e_i in solutions_of_block(b):
            if wt(e_i) > room:
                break  # The later solutions are no lighter.
            longer_x = x + x_i
            yield Triple(longer_x, extended(e, e_i, len(x), len(x_i)), next_target(longer_x, ahead))


def solutions(C_i: LinearCode, w_b: int, b: bitarray) -> list[tuple[bitarray, bitarray]]:
    """Every x_i and e_i with x_i·[I | B_i] = e_i + b and wt(e_i) <= w_b, the lighter first.

    This is the first half of (3) on the columns of block i; it already holds on the earlier ones.
    """
    # e_i + b is a codeword exactly if e_i has the syndrome of b. Patterns come sorted by weight.
    errors = patterns_by_syndrome(C_i, w_b).get(C_i.syndrome(b), [])
    return [((b ^ e_i)[: C_i.k], e_i) for e_i in map(bitarray, errors)]


def extended(e: bitarray, e_i: bitarray, K: int, k_i: int) -> bitarray:
    """The box's e || e_i, in the column order of G.

    Information bits come first: the K of e, then the k_i of e_i. The parity bits of both follow.
    """
    longer = e + e_i[k_i:]  # Append the parity bits.
    longer[K:K] = e_i[:k_i]  # Insert the information bits after the first K.
    return longer


class Ahead(NamedTuple):
    """What step i needs to know of block i + 1."""

    information: bitarray
    """The bits of c_0 in its information columns."""
    parity: bitarray
    """The bits of c_0 in its parity columns."""
    B_prime: Matrix
    """The columns of B'_(i+1)."""


def block_ahead(code: StaircaseCode, c0: bitarray, i: int) -> Ahead:
    """Block i + 1, which is `code.blocks[i]` since Python counts from 0."""
    if i == len(code.blocks):
        return Ahead(EMPTY, EMPTY, ())  # No columns are left, so b_v is empty.
    block = code.blocks[i]
    information, parity = c0[: code.k], c0[code.k :]  # Row t of G has its 1 in column t.
    return Ahead(information[block.rows], parity[block.columns], B_prime=code.upper_columns[i])


def next_target(x: bitarray, ahead: Ahead) -> bitarray:
    """b_i: block i + 1 of c_0, with x·B'_(i+1) added to its parity bits.

    For i = 0 this is the box's b_0. The box's update "b_i = b_(i-1) || x || x·B'_i" has the wrong
    length and never reads c_0 again, so this stands in its place (erratum E1). It keeps only the
    next block's columns, since the earlier ones are settled.
    """
    return ahead.information + (ahead.parity ^ times_columns(x, ahead.B_prime))


def lightest(L_v: Entries) -> Triple[bitarray]:
    """The box's "Return": the triple of least wt(e), and of several the least e (clause 5.7)."""
    return min(L_v, key=lambda triple: (wt(triple.e), triple.e))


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
        sizes, limits = [], []
        for w_i, L_i in self._lists(code, c0):
            sizes.append(len(L_i))
            limits.append(w_i)
        return ListResult(Vector(lightest(L_i).e), tuple(sizes), tuple(limits))

    def steps(self, code: StaircaseCode, c0: bitarray) -> Iterator[Step]:
        """Yield steps 1 to v with their whole lists, frozen, to compare a port against."""
        return (
            Step(w_i, tuple(Triple(Vector(x), Vector(e), Vector(b)) for x, e, b in L_i))
            for w_i, L_i in self._lists(code, c0)
        )

    def _lists(self, code: StaircaseCode, c0: bitarray) -> Iterator[tuple[int, Entries]]:
        check_decodable(code, self.start_limit, self.round_limit)
        c0 = bitarray(checks.word("c0", c0, code.n))
        extend = partial(Budget(code, self).collect, extensions)
        return lists(code, c0, self.list_size, int(self.start_limit), self.round_limit, extend)
