"""A search for the words on which Algorithm 2 makes the most changes.

The opponent picks the syndrome block by block, and watches the decoder's list. It prefers the picks
that leave the least *promise*: the sum over the list of 5^(-weight). It follows several picks at
once, as a beam. With a beam of one, it is greedy.
"""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from bitarray import bitarray
from bitarray.util import int2ba

import stgen
from stgen.bits import indicator
from stgen.construction import stairs
from stgen.extensions.packed import pack

_BASE = 5.0
"""Of the values from 2 to 30 that were tried, those from 4 to 8 found the hardest words."""

Entries = dict[int, list[int]]
"""By weight, what each entry has added to the checks that are still open. Bit 0 is the first."""
Patterns = list[list[tuple[int, int]]]
"""By the block's syndrome, each pattern's weight and what it adds to the later checks."""


class _Play(NamedTuple):
    """The opponent's picks so far, and the decoder's state after them."""

    z: int
    entries: Entries
    next_limit: int


class _Pick(NamedTuple):
    """A way to go on, before its list is built."""

    promise: float
    play_index: int
    z_i: int
    w_i: int


def hard_word(code: stgen.StaircaseCode, decoder: stgen.ListDecoder, beam: int) -> bitarray:
    """A c_0 on which the decoder makes many changes."""
    plays = [_Play(z=0, entries={0: [0]}, next_limit=decoder.start_limit)]
    for i, (rows, columns) in enumerate(stairs(code.shape), 1):
        n_i = columns.stop - columns.start
        block_rows = [pack(row) >> columns.start for row in code.P[rows]]
        w_b = decoder.round_limit if i > 1 else max(decoder.start_limit, n_i)
        patterns = _patterns(block_rows, n_i, w_b)
        lightest = min(min(play.entries) for play in plays)
        picks: list[_Pick] = []
        for play_index, play in enumerate(plays):
            picks.extend(_picks(play_index, play, patterns, lightest))
        plays = [
            _after(plays[pick.play_index], pick, patterns, columns, decoder.list_size)
            for pick in heapq.nsmallest(beam, picks)
        ]
    hardest = max(plays, key=lambda play: min(play.entries))
    z = int2ba(hardest.z, code.n - code.k, "little")
    return bitarray(indicator(code.k) + bitarray(z, "big"))


def _patterns(rows: list[int], n_i: int, w_b: int) -> Patterns:
    columns_of_H = rows + [1 << j for j in range(n_i)]
    patterns: Patterns = [[] for _ in range(2**n_i)]
    for weight in range(w_b + 1):
        for changed in combinations(columns_of_H, weight):
            total = 0
            for column in changed:
                total ^= column
            later, own = divmod(total, 2**n_i)
            patterns[own].append((weight, later))
    return patterns


def _picks(play_index: int, play: _Play, patterns: Patterns, lightest: int) -> Iterator[_Pick]:
    """Each value of the block's checks, with its promise in units of 5^(-lightest)."""
    mask = len(patterns) - 1
    counts = {}
    for weight, entries in play.entries.items():
        counts[weight] = Counter([entry & mask for entry in entries])
    for z_i in range(len(patterns)):
        by_weight: dict[int, int] = defaultdict(int)
        for weight, by_syndrome in counts.items():
            for syndrome, count in by_syndrome.items():
                for added, _ in patterns[syndrome ^ z_i]:
                    by_weight[weight + added] += count
        w_i = max(play.next_limit, min(by_weight))  # An empty list raises the limit (clause 5.5).
        promise = sum(count * _BASE ** (lightest - w) for w, count in by_weight.items() if w <= w_i)
        yield _Pick(promise, play_index, z_i, w_i)


def _after(play: _Play, pick: _Pick, patterns: Patterns, columns: slice, L: int) -> _Play:
    """One step of Algorithm 2."""
    n_i = columns.stop - columns.start
    mask = len(patterns) - 1
    extended: Entries = defaultdict(list)
    for weight, entries in play.entries.items():
        for syndrome, fitting in enumerate(patterns):
            admitted = [(added, later) for added, later in fitting if weight + added <= pick.w_i]
            if not admitted:
                continue
            own = syndrome ^ pick.z_i
            group = [entry >> n_i for entry in entries if entry & mask == own]
            if not group:
                continue
            for added, later in admitted:
                if later == 0:
                    extended[weight + added] += group
                else:
                    extended[weight + added] += [entry ^ later for entry in group]
    size = sum(len(entries) for entries in extended.values())
    next_limit = pick.w_i + 1 if size < L else pick.w_i
    z = play.z | (pick.z_i << columns.start)
    return _Play(z, extended, next_limit)
