"""Keeps Algorithm 2 within a memory limit (clause 7.1). Sizes are those of 64-bit CPython."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from math import comb
from typing import Protocol, TypeVar

from bitarray import bitarray

from stgen import memory
from stgen.bits import Vector, wt
from stgen.block_codes import CACHED_TABLES, patterns_by_syndrome
from stgen.construction import StaircaseCode
from stgen.linear_code import LinearCode

_REMEDY = "lower L, w_1 or w_b"
_SMALL_LISTS = 16 << 20
"""Lists of up to this many bytes are not worth a forecast."""
_CLEARLY = 2
"""A forecast is a mean, so it must be this many times the limit to count."""
_LIST_SIZE_FACTORS = (0.25, 0.5, 1.0, 2.0, 4.0)
"""A real list may fall on the other side of L than its mean, so forecasts vary L."""
_FEW = 16
"""What becomes of fewer entries than this is luck, so a forecast does not count on them."""

# What Python's objects take besides their bits.
_PATTERN_BYTES = 200
_SYNDROME_BYTES = 600
_TRIPLE_BYTES = 370

_Triples = Sequence[tuple[bitarray, bitarray, bitarray]]
_List = TypeVar("_List", bound=_Triples)


class Parameters(Protocol):
    """The fields of a list decoder."""

    @property
    def list_size(self) -> int: ...
    @property
    def start_limit(self) -> int: ...
    @property
    def round_limit(self) -> int: ...
    @property
    def memory_limit(self) -> int: ...


class Budget:
    """The memory of one decoding: the tables of patterns, and L_(i-1) and L_i at each step."""

    def __init__(
        self,
        code: StaircaseCode,
        decoder: Parameters,
        entry_bytes: Callable[[int, int], int],
        table_bytes: int,
    ) -> None:
        """Take a decodable code. `entry_bytes` gives the size of an entry from K_i and N_i."""
        self._code = code
        self._decoder = decoder
        self._entry_bytes = entry_bytes
        self._tables = table_bytes
        self._limit = memory.check_limit(decoder.memory_limit)
        memory.require(self._tables, self._limit, "the error patterns", "lower w_1 or w_b")
        largest_entry = max(entry_bytes(0, 0), entry_bytes(code.k, code.n - code.k))
        self.few_entries = min(_SMALL_LISTS, self._limit - self._tables) // largest_entry
        """Two lists with this many entries in all need no check."""
        self._forecast_made = False

    def begin(self, i: int, w_i: int, size: int, weights: Callable[[], Mapping[int, int]]) -> None:
        """Step i begins. L_(i-1) has `size` entries, and `weights` counts them by weight."""
        self._i = i
        self._w_i = int(w_i)
        self._previous_size = size
        self._weights = weights

    def check(self, new_entries: int) -> None:
        """Refuse if this step cannot hold so many new entries, or if a later one clearly cannot."""
        entries = self._previous_size + new_entries
        if entries <= self.few_entries:
            return
        memory.require(self._bytes(self._i, entries), self._limit, f"list {self._i}", _REMEDY)
        if not self._forecast_made:
            self._forecast_made = True
            self._forecast()

    def _forecast(self) -> None:
        """Refuse if the lists outgrow the limit whichever way the close decisions on w_i go."""
        excesses = []
        for factor in _LIST_SIZE_FACTORS:
            excess = self._first_excess(factor * self._decoder.list_size)
            if excess is None:
                return
            excesses.append(excess)
        needed, i = min(excesses)
        memory.require(needed, self._limit, f"by Theorem 1, list {i}", _REMEDY)

    def _first_excess(self, L: float) -> tuple[float, int] | None:
        """The bytes and number of the first step to pass the limit clearly, if there is one.

        This is Theorem 1's recursion in floats, starting from the real L_(i-1).
        """
        V: Mapping[int, float] = self._weights()
        w_i = self._w_i
        for i in range(self._i, len(self._code.shape) + 1):
            w_b = w_i if i == 1 else int(self._decoder.round_limit)
            previous_size = sum(V.values())
            V = _next_counts(V, *self._code.shape[i - 1], w_i, w_b)
            size = sum(V.values())
            needed = self._bytes(i, previous_size + size)
            if needed > _CLEARLY * self._limit:
                return needed, i
            if size < L:
                w_i += 1
        return None

    def _bytes(self, i: int, entries: float) -> float:
        block = self._code.blocks[i - 1]
        return self._tables + entries * self._entry_bytes(block.rows.stop, block.columns.stop)


def _next_counts(
    V: Mapping[int, float], k_i: int, n_i: int, w_i: int, w_b: int
) -> dict[int, float]:
    """V_i from V = V_(i-1), without the offspring of its few lightest entries."""
    lightest = min((j for j, count in V.items() if count >= _FEW), default=max(V))
    V_i: dict[int, float] = defaultdict(float)
    for ell in range(min(k_i + n_i, w_b) + 1):
        share = comb(k_i + n_i, ell) / 2**n_i
        for j, count in V.items():
            if lightest <= j <= w_i - ell:
                V_i[j + ell] += share * count
    return V_i


class LiteralGuard:
    """Watches `algorithm2.lists` from outside. It counts each list before that is built."""

    def __init__(self, code: StaircaseCode, decoder: Parameters) -> None:
        self._code = code
        self._decoder = decoder
        self._budget = Budget(code, decoder, _triple_bytes, _bytes_of_tables(code, decoder))

    def watch(
        self, steps: Iterator[tuple[int, _List]], c0: bitarray
    ) -> Iterator[tuple[int, _List]]:
        """Pass on each w_i and L_i. A step runs only once the one before has been taken."""
        k = self._code.k
        k_1, n_1 = self._code.shape[0]
        b_0 = Vector(c0[:k_1] + c0[k : k + n_1])
        self._check_step(1, int(self._decoder.start_limit), [(c0[:0], c0[:0], b_0)])
        for i, (w_i, L_i) in enumerate(steps, 1):
            yield w_i, L_i
            if i < len(self._code.shape):
                next_limit = w_i + 1 if len(L_i) < self._decoder.list_size else w_i
                self._check_step(i + 1, next_limit, L_i)

    def _check_step(self, i: int, w_i: int, previous: _Triples) -> None:
        k_i, _ = self._code.shape[i - 1]
        most_new_entries = len(previous) * 2**k_i
        if len(previous) + most_new_entries <= self._budget.few_entries:
            return
        kinds = Counter((wt(e), b) for _, e, b in previous)
        while (new_entries := self._count_extensions(i, w_i, kinds)) == 0:
            w_i += 1
        self._budget.begin(i, w_i, len(previous), partial(_counts_by_weight, previous))
        self._budget.check(new_entries)

    def _count_extensions(self, i: int, w_i: int, kinds: Counter[tuple[int, bitarray]]) -> int:
        """|L_i|, from how many entries of L_(i-1) have each weight and each b."""
        C_i = self._code.blocks[i - 1].code
        patterns = patterns_by_syndrome(C_i, self._decoder.round_limit if i > 1 else w_i)
        total = 0
        for (weight, b), count in kinds.items():
            fitting = patterns.get(C_i.syndrome(b), [])
            total += count * bisect_right(fitting, w_i - weight, key=wt)
        return total


def _counts_by_weight(triples: _Triples) -> Counter[int]:
    return Counter(wt(e) for _, e, _ in triples)


def _triple_bytes(K_i: int, N_i: int) -> int:
    """The size of a triple of L_i, whose x has K_i bits and whose e has K_i + N_i."""
    return _TRIPLE_BYTES + (2 * K_i + N_i) // 8


def _bytes_of_tables(code: StaircaseCode, decoder: Parameters) -> int:
    first, *later = (block.code for block in code.blocks)
    sizes = [_bytes_of_table(C_i, decoder.round_limit) for C_i in set(later)]
    sizes.append(_bytes_of_table(first, decoder.start_limit))
    return sum(sorted(sizes)[-CACHED_TABLES:])


def _bytes_of_table(C_i: LinearCode, weight: int) -> int:
    patterns = sum(comb(C_i.n, w) for w in range(min(int(weight), C_i.n) + 1))
    syndromes = min(patterns, 1 << (C_i.n - C_i.k))
    return patterns * (_PATTERN_BYTES + C_i.n // 8) + syndromes * _SYNDROME_BYTES
