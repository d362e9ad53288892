"""The staircase generator matrix (paper §3, equation (2); clauses 3.1 to 3.4).

     | B_1  B'_2  B'_3 ... |
P =  |  0   B_2    ⋮       |        G = [I_k | P]
     |  0    0    B_3      |

B_i has k_i rows and n_i columns, and B'_i is all that lies above it. The *shape* is the pairs
(k_i, n_i) for i = 1..v. K_i is k_1 + ... + k_i, and N_i is n_1 + ... + n_i.

>>> code = StaircaseCode.from_shape([(4, 2), (1, 2), (1, 2)], seed=b"example")
>>> [row.to01() for row in code.P]
['011001', '100010', '000000', '011001', '001100', '000011']
"""

import hashlib
import struct
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from bitarray import bitarray, bits2bytes

from stgen import checks, tables
from stgen.bits import Draft, Matrix, concatenated, transposed
from stgen.checks import BytesLike, Shape
from stgen.errors import ArgumentError
from stgen.linear_code import LinearCode

LABEL = b"stgen-code-v1"


@dataclass(frozen=True)
class Block:
    """One stair: where B_i lies in P, and the small code C_i with generator [I | B_i]."""

    rows: slice
    columns: slice
    code: LinearCode


@dataclass(frozen=True, init=False, repr=False)
class StaircaseCode(LinearCode):
    """A St-Gen code. Two are equal if their shapes and matrices are."""

    shape: Shape
    seed: bytes | None = field(compare=False)
    """The seed that gives this code together with the shape, if it is known."""

    def __init__(self, shape: Iterable[Sequence[int]], P: Sequence[bitarray]) -> None:
        """Take the whole of P, which must be zero below the stairs."""
        super().__init__(P)
        object.__setattr__(self, "shape", checks.shape(shape))
        object.__setattr__(self, "seed", None)
        _check_staircase(self.shape, self.P)

    def __hash__(self) -> int:  # Without this, `dataclass` would write one of its own.
        return super().__hash__()

    @classmethod
    def from_preset(cls, name: str, seed: BytesLike) -> "StaircaseCode":
        """Derive a code of Table 2, named "n-k"."""
        return cls.from_shape(tables.preset_shape(name), seed)

    @classmethod
    def from_shape(cls, shape: Iterable[Sequence[int]], seed: BytesLike) -> "StaircaseCode":
        """Derive B_1 and every B'_i from the seed; every later B_i is all ones."""
        pairs = checks.shape(shape)
        seed = checks.octets("seed", seed)
        code = cls(pairs, _derive(pairs, seed).matrix())
        object.__setattr__(code, "seed", seed)
        return code

    @classmethod
    def from_blocks(
        cls,
        blocks: Sequence[Sequence[bitarray]],
        upper_blocks: Sequence[Sequence[bitarray]] | None = None,
        *,
        seed: BytesLike | None = None,
    ) -> "StaircaseCode":
        """Take B_1..B_v as given, and either B'_2..B'_v or a seed to derive those from."""
        if (upper_blocks is None) == (seed is None):
            raise ArgumentError("give either upper_blocks or a seed")
        if not isinstance(blocks, Sequence) or not isinstance(upper_blocks, Sequence | None):
            raise ArgumentError("blocks and upper_blocks must be sequences of matrices", "matrix")
        B = [checks.matrix(f"B_{i}", B_i) for i, B_i in enumerate(blocks, 1)]
        shape = checks.shape((len(B_i), len(B_i[0])) for B_i in B)
        if upper_blocks is None:
            P = _derive(shape, checks.octets("seed", seed))
        else:
            P = _with_upper_blocks(shape, upper_blocks)
        for (rows, columns), B_i in zip(stairs(shape), B, strict=True):
            P.fill(rows, columns, concatenated(B_i))
        return cls(shape, P.matrix())

    @cached_property
    def blocks(self) -> tuple[Block, ...]:
        """The stairs, from the first to the last."""
        blocks = []
        codes: dict[tuple[str, ...], LinearCode] = {}  # Equal blocks share one small code.
        for rows, columns in stairs(self.shape):
            B_i = [row[columns] for row in self.P[rows]]
            key = tuple(row.to01() for row in B_i)
            if key not in codes:
                codes[key] = LinearCode(B_i)
            blocks.append(Block(rows, columns, codes[key]))
        return tuple(blocks)

    @cached_property
    def upper_columns(self) -> tuple[Matrix, ...]:
        """The columns of each B'_i. Those of B'_1 are empty."""
        columns_of_P = transposed(self.P)
        found = []
        for rows, columns in stairs(self.shape):
            B_prime = tuple(column[: rows.start] for column in columns_of_P[columns])
            found.append(B_prime)
        return tuple(found)


def n_and_k(shape: Shape) -> tuple[int, int]:
    """The length and the dimension of the codes of a shape."""
    n = sum(k_i + n_i for k_i, n_i in shape)
    k = sum(k_i for k_i, _ in shape)
    return n, k


def stairs(shape: Shape) -> list[tuple[slice, slice]]:
    """For each B_i, its rows K_(i-1)..K_i and its columns N_(i-1)..N_i in P."""
    found = []
    K = 0
    N = 0
    for k_i, n_i in shape:
        found.append((slice(K, K + k_i), slice(N, N + n_i)))
        K += k_i
        N += n_i
    return found


def stream_input(shape: Shape, seed: bytes) -> bytes:
    """What SHAKE256 absorbs: the label, the shape and the seed (clause 3.3)."""
    v = struct.pack(">I", len(shape))
    pairs = b"".join(struct.pack(">II", k_i, n_i) for k_i, n_i in shape)
    seed_length = struct.pack(">Q", len(seed))
    return LABEL + v + pairs + seed_length + seed


def _derive(shape: Shape, seed: bytes) -> Draft:
    """Clause 3.4: the P that a seed gives."""
    n, k = n_and_k(shape)
    stream = _Stream(shape, seed, most_bits=k * (n - k))
    P = Draft(k, n - k)
    for i, (rows, columns) in enumerate(stairs(shape), 1):
        k_i, n_i = shape[i - 1]
        if i == 1:
            B_1 = stream.next_bits(k_i * n_i)
            P.fill(rows, columns, B_1)
        else:
            K = rows.start  # K_(i-1)
            B_prime = stream.next_bits(K * n_i)
            B_i = bitarray("1" * (k_i * n_i), "big")
            P.fill(slice(0, K), columns, B_prime)
            P.fill(rows, columns, B_i)
    return P


class _Stream:
    """The stream of clause 3.3."""

    def __init__(self, shape: Shape, seed: bytes, most_bits: int) -> None:
        shake = hashlib.shake_256(stream_input(shape, seed))
        output = shake.digest(bits2bytes(most_bits))
        self._bits = bitarray(endian="big")
        self._bits.frombytes(output)
        self._taken = 0

    def next_bits(self, count: int) -> bitarray:
        """The next `count` bits."""
        start = self._taken
        self._taken += count
        return self._bits[start : self._taken]


def _with_upper_blocks(shape: Shape, given: Sequence[Sequence[bitarray]]) -> Draft:
    """A P that holds the given B'_2..B'_v."""
    if len(given) != len(shape) - 1:
        raise ArgumentError(f"expected {len(shape) - 1} upper blocks, got {len(given)}", "matrix")
    n, k = n_and_k(shape)
    P = Draft(k, n - k)
    for i, (rows, columns) in enumerate(stairs(shape)[1:], 2):
        _, n_i = shape[i - 1]
        K = rows.start  # K_(i-1)
        B_prime = checks.matrix(f"B'_{i}", given[i - 2])  # `given` starts at B'_2.
        _check_size(f"B'_{i}", B_prime, K, n_i)
        P.fill(slice(0, K), columns, concatenated(B_prime))
    return P


def _check_staircase(shape: Shape, P: Matrix) -> None:
    n, k = n_and_k(shape)
    _check_size("P", P, k, n - k)
    for i, (rows, columns) in enumerate(stairs(shape)[1:], 2):
        ones_on_the_left = sum(row.count(1, 0, columns.start) for row in P[rows])
        if ones_on_the_left > 0:
            raise ArgumentError(f"P is no staircase: it has a 1 left of B_{i}", "matrix")


def _check_size(name: str, M: Matrix, height: int, width: int) -> None:
    if (len(M), len(M[0])) != (height, width):
        raise ArgumentError(
            f"{name}: expected {height} x {width} bits, got {len(M)} x {len(M[0])}", "length"
        )
