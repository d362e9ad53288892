"""Algorithm 2 on syndromes: the literal decoder's results in a fraction of its time.

An entry is a packed int (see `packed`), and a list is a dict from weight to entries.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial, reduce
from itertools import chain, combinations
from math import comb
from operator import xor
from typing import NamedTuple

from bitarray import bitarray

from stgen import checks
from stgen.algorithm2 import ListDecoder, ListResult
from stgen.bits import Vector
from stgen.block_codes import check_decodable
from stgen.construction import StaircaseCode
from stgen.extensions.packed import error_of, pack, packed_rows
from stgen.list_memory import Budget

ByWeight = dict[int, list[int]]

_DIGIT, _DIGIT_BYTES = 30, 4
"""The size of a digit of a CPython int. A mask within the lowest digit is the cheapest to test."""
_ENTRY_BYTES = 56
"""What an entry takes besides its digits: the rest of its int, and its places in lists."""
_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


class PackedStep(NamedTuple):
    """w_i and L_i, for a block that ends at row K and column N of P."""

    weight_limit: int
    entries: ByWeight
    size: int
    K: int
    N: int
    dropped: int
    """How many finished checks have been shifted out of the entries."""

    def errors(self, n: int) -> Iterator[bytes]:
        """Each entry's u ‖ p, as the bytes of clause 1.2. No check may have been dropped."""
        K, N = self.K, self.N
        size, p_size, p_mask = (K + N + 7) // 8, (N + 7) // 8, (1 << N) - 1
        for e in chain(*self.entries.values()):
            p = int.from_bytes((e & p_mask).to_bytes(p_size, "little").translate(_MIRRORED))
            yield ((e >> n - K << N | p >> -N % 8) << -(K + N) % 8).to_bytes(size)

    def result(self, code: StaircaseCode, z: Vector) -> Vector:
        """The e of clause 5.7, if this is the last step."""
        return error_of(code, z, min(self.entries[min(self.entries)]) >> self.N - self.dropped)


@dataclass(frozen=True)
class FastListDecoder(ListDecoder):
    """The paper's Algorithm 2, with exactly the results of `stgen.ListDecoder`, in less time.

    See that for `list_size`, `start_limit`, `round_limit` and `memory_limit`.
    """

    def decode(self, code: StaircaseCode, c0: bitarray) -> ListResult:
        """Return the lightest e of L_v; of several, the lexicographically least."""
        sizes, limits = [], []
        for step in self._steps(code, c0, _DIGIT):
            sizes.append(step.size)
            limits.append(step.weight_limit)
        return ListResult(step.result(code, code.syndrome(c0)), tuple(sizes), tuple(limits))

    def _steps(self, code: StaircaseCode, c0: bitarray, kept_checks: int) -> Iterator[PackedStep]:
        """Steps 1 to v. Finished checks are dropped once there are more than `kept_checks`."""
        check_decodable(code, self.start_limit, self.round_limit)
        entries, size = {0: [pack(code.syndrome(checks.word("c0", c0, code.n)))]}, 1
        budget, all_rows = Budget(code, self, partial(_entry_bytes, code.n), 0), packed_rows(code)
        w_i, dropped = int(self.start_limit), 0
        for i, block in enumerate(code.blocks, 1):
            first, N = block.columns.start, block.columns.stop
            budget.begin(i, w_i, size, partial(_counts, entries))
            if N - dropped > kept_checks:
                budget.check(size)
                for same_weight in entries.values():
                    same_weight[:] = [e >> first - dropped for e in same_weight]
                dropped = first
            rows = [row >> dropped for row in all_rows[block.rows]]
            mask = (1 << N) - (1 << first) >> dropped
            w_b = int(self.round_limit) if i > 1 else code.n
            while not (extended := _extend(entries, rows, mask, w_i, w_b, budget)):
                w_i += 1
            entries, size = extended, sum(map(len, extended.values()))
            yield PackedStep(w_i, entries, size, block.rows.stop, N, dropped)
            if size < self.list_size:
                w_i += 1


def whole_steps(
    decoder: FastListDecoder, code: StaircaseCode, c0: bitarray
) -> Iterator[PackedStep]:
    """Steps 1 to v with no check dropped, for the trace of clause 5.10."""
    return decoder._steps(code, c0, code.n)


def _extend(
    previous: ByWeight, rows: list[int], mask: int, w_i: int, w_b: int, budget: Budget
) -> ByWeight:
    """L_i, for the block that has these packed rows, and whose checks `mask` selects.

    Only the changes to its information bits are listed, since they decide its parity bits.
    """
    weights = range(min(w_b, w_i - min(previous), len(rows)) + 1)
    budget.check(held := sum([comb(len(rows), weight) for weight in weights]))
    flips = [(w, reduce(xor, chosen, 0)) for w in weights for chosen in combinations(rows, w)]
    patterns: dict[int, ByWeight] = {}  # By syndrome, and then by the weight that a flip adds.
    extended: ByWeight = defaultdict(list)
    for weight, entries in previous.items():
        if weight == w_i:  # Most entries are here, and only an unchanged block keeps them.
            if kept := [e for e in entries if not e & mask]:
                extended[weight] += kept
                held += len(kept)
            continue
        groups, room = defaultdict(list), min(w_b, w_i - weight)
        for e in entries:
            groups[e & mask].append(e)
        for syndrome, group in groups.items():
            if syndrome not in patterns:
                patterns[syndrome] = defaultdict(list)
                for w, flip in flips:
                    if (added := w + (flip & mask ^ syndrome).bit_count()) <= w_b:
                        patterns[syndrome][added].append(flip)
            for added, fitting in patterns[syndrome].items():
                if added <= room:
                    budget.check(held := held + len(group) * len(fitting))
                    for flip in fitting:
                        extended[weight + added] += [e ^ flip for e in group] if flip else group
    return extended


def _counts(entries: ByWeight) -> dict[int, int]:
    return {weight: len(same_weight) for weight, same_weight in entries.items()}


def _entry_bytes(n: int, K_i: int, N_i: int) -> int:
    """The size of an entry of L_i, from which about N_i checks have been shifted out."""
    return _ENTRY_BYTES + (n - N_i) * _DIGIT_BYTES // _DIGIT
