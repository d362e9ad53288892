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

from bitarray import bitarray, bits2bytes

from stgen import checks
from stgen.algorithm2 import ListDecoder, ListResult
from stgen.bits import Vector
from stgen.block_codes import check_decodable
from stgen.construction import StaircaseCode
from stgen.extensions.packed import error_of, pack, packed_rows
from stgen.list_memory import Budget

ByWeight = dict[int, list[int]]

_DIGIT_BITS = 30
_DIGIT_BYTES = 4
"""The size of a digit of a CPython int. A mask within the lowest digit is the cheapest to test."""
_ENTRY_BYTES = 56
"""What an entry takes besides its digits: the rest of its int, and its places in lists."""
_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
"""Each byte with its bits in reverse order."""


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
        p_mask = 2**N - 1
        p_bytes = bits2bytes(N)
        p_padding = 8 * p_bytes - N
        e_bytes = bits2bytes(K + N)
        e_padding = 8 * e_bytes - (K + N)
        for entry in chain(*self.entries.values()):
            u = entry >> (n - K)
            # An entry holds check 0 in its lowest bit, and a word in its highest.
            mirrored = (entry & p_mask).to_bytes(p_bytes, "little").translate(_MIRRORED)
            p = int.from_bytes(mirrored, "big") >> p_padding
            e = (u << N) | p
            yield (e << e_padding).to_bytes(e_bytes, "big")

    def result(self, code: StaircaseCode, z: Vector) -> Vector:
        """The e of clause 5.7, if this is the last step."""
        lightest = self.entries[min(self.entries)]
        checks_held = self.N - self.dropped
        return error_of(code, z, min(lightest) >> checks_held)


@dataclass(frozen=True)
class FastListDecoder(ListDecoder):
    """The paper's Algorithm 2, with exactly the results of `stgen.ListDecoder`, in less time.

    See that for `list_size`, `start_limit`, `round_limit` and `memory_limit`.
    """

    def decode(self, code: StaircaseCode, c0: bitarray) -> ListResult:
        """Return the lightest e of L_v; of several, the lexicographically least."""
        sizes = []
        limits = []
        for step in self._steps(code, c0, _DIGIT_BITS):
            sizes.append(step.size)
            limits.append(step.weight_limit)
        return ListResult(step.result(code, code.syndrome(c0)), tuple(sizes), tuple(limits))

    def _steps(self, code: StaircaseCode, c0: bitarray, kept_checks: int) -> Iterator[PackedStep]:
        """Steps 1 to v. Finished checks are dropped once there are more than `kept_checks`."""
        check_decodable(code, self.start_limit, self.round_limit)
        z = code.syndrome(checks.word("c0", c0, code.n))
        budget = Budget(code, self, partial(_entry_bytes, code.n), table_bytes=0)
        all_rows = packed_rows(code)
        entries = {0: [pack(z)]}
        size = 1
        dropped = 0
        w_i = int(self.start_limit)
        for i, block in enumerate(code.blocks, 1):
            first_check, N = block.columns.start, block.columns.stop
            budget.begin(i, w_i, size, partial(_counts, entries))
            if N - dropped > kept_checks:
                budget.check(size)
                _drop_checks(entries, first_check - dropped)
                dropped = first_check
            rows = [row >> dropped for row in all_rows[block.rows]]
            own_checks = (2**N - 2**first_check) >> dropped
            w_b = int(self.round_limit) if i > 1 else code.n
            while not (extended := _extend(entries, rows, own_checks, w_i, w_b, budget)):
                w_i += 1
            entries = extended
            size = sum(map(len, entries.values()))
            yield PackedStep(w_i, entries, size, block.rows.stop, N, dropped)
            if size < self.list_size:
                w_i += 1


def whole_steps(
    decoder: FastListDecoder, code: StaircaseCode, c0: bitarray
) -> Iterator[PackedStep]:
    """Steps 1 to v with no check dropped, for the trace of clause 5.10."""
    return decoder._steps(code, c0, code.n)


def _drop_checks(entries: ByWeight, count: int) -> None:
    for same_weight in entries.values():
        same_weight[:] = [entry >> count for entry in same_weight]


def _extend(
    previous: ByWeight, rows: list[int], mask: int, w_i: int, w_b: int, budget: Budget
) -> ByWeight:
    """L_i, for the block that has these packed rows, and whose checks `mask` selects.

    Only the changes to its information bits are listed, since they decide its parity bits. The sum
    of the rows that such a change selects is a *flip*.
    """
    most_changes = min(w_b, w_i - min(previous), len(rows))
    held = sum([comb(len(rows), count) for count in range(most_changes + 1)])
    budget.check(held)
    flips = [
        (count, reduce(xor, chosen, 0))
        for count in range(most_changes + 1)
        for chosen in combinations(rows, count)
    ]
    patterns: dict[int, ByWeight] = {}  # By syndrome.
    extended: ByWeight = defaultdict(list)
    for weight, entries in previous.items():
        if weight == w_i:  # Most entries are here, and only an unchanged block keeps them.
            kept = [entry for entry in entries if not entry & mask]
            if kept:
                extended[weight] += kept
                held += len(kept)
            continue
        room = min(w_b, w_i - weight)
        by_syndrome = defaultdict(list)
        for entry in entries:
            by_syndrome[entry & mask].append(entry)
        for syndrome, group in by_syndrome.items():
            if syndrome not in patterns:
                patterns[syndrome] = _by_added_weight(flips, mask, syndrome, w_b)
            for added, fitting in patterns[syndrome].items():
                if added > room:
                    continue
                held += len(group) * len(fitting)
                budget.check(held)
                for flip in fitting:
                    extended[weight + added] += [entry ^ flip for entry in group] if flip else group
    return extended


def _by_added_weight(flips: list[tuple[int, int]], mask: int, syndrome: int, w_b: int) -> ByWeight:
    """The flips, by the weight of their whole pattern, for entries with this syndrome."""
    found: ByWeight = defaultdict(list)
    for information_changes, flip in flips:
        parity_changes = ((flip & mask) ^ syndrome).bit_count()
        if information_changes + parity_changes <= w_b:
            found[information_changes + parity_changes].append(flip)
    return found


def _counts(entries: ByWeight) -> dict[int, int]:
    return {weight: len(same_weight) for weight, same_weight in entries.items()}


def _entry_bytes(n: int, K_i: int, N_i: int) -> int:
    """The size of an entry of L_i, from which about N_i checks have been shifted out."""
    return _ENTRY_BYTES + (n - N_i) * _DIGIT_BYTES // _DIGIT_BITS
