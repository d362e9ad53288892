"""How hard a search tries by default: its list size L and its look-ahead D (clause S.6)."""

from typing import NamedTuple

from stgen.extensions.guided.costs import favours_positions

DEFAULT_LIST_SIZE = 32
"""The shortest list that a sender takes by default."""

_DEEPEST = 14
_SHALLOWEST = 8
_MOST_CELLS = 2**24
_MOST_SHARED_CELLS = 3 * 2**23
_SHORT_WORD = 512
_LONG_WORD = 4096


class Effort(NamedTuple):
    """L and D."""

    list_size: int
    lookahead: int


def default_lookahead(n: int, list_size: int, *, has_costs: bool) -> int:
    """D is at most 14, with at most 2^24 cells. Tables with costs serve only one word, so they
    should take about as long as its search: D is 8 at a list of 64, and 14 at 1024."""
    deepest = min(_DEEPEST, _depth_within(_MOST_CELLS, n))
    if not has_costs:
        return deepest
    balanced = 3 * (_floor_log2(list_size) + 1) // 2 - 2
    return min(max(balanced, _SHALLOWEST), deepest)


def shared_lookahead(n: int, word_count: int) -> int:
    """D for tables that this many words share. Twice the words pay for one more check."""
    affordable = _SHALLOWEST + _floor_log2(word_count)
    return min(affordable, _depth_within(_MOST_SHARED_CELLS, n))


def _depth_within(cells: int, n: int) -> int:
    """The greatest D with n·2^D at most `cells`."""
    return _floor_log2(cells // n)


def _floor_log2(x: int) -> int:
    return x.bit_length() - 1


def for_bits(n: int, r: int, list_size: int | None, *, has_port: bool, has_costs: bool) -> Effort:
    """For `embed_bits`: a port then beats STC at height 12, and Python beats it at height 10.

    Long words help STC more than us, so they get the longest list. With equal costs and no noise
    the tables are reused, so D can be greater. A low rate needs many tables, so D stays small.
    """
    if not has_port:
        is_shallow = has_costs or favours_positions(n, r) or n > _LONG_WORD
        usual = Effort(list_size=128, lookahead=10 if is_shallow else 12)
    elif n > _LONG_WORD:
        usual = Effort(list_size=384, lookahead=11)
    elif has_costs:
        gains_little = n <= _SHORT_WORD or 4 * r >= 3 * n  # A longer list would save under 0.3%.
        usual = Effort(list_size=176 if gains_little else 224, lookahead=11)
    elif n >= 4 * r:
        usual = Effort(list_size=160, lookahead=10)
    else:
        usual = Effort(list_size=224, lookahead=12)
    return Effort(list_size or usual.list_size, usual.lookahead)


def for_samples(
    n: int, r: int, list_size: int | None, *, has_port: bool, has_costs: bool
) -> Effort:
    """For `embed_samples` and `hide`. A longer list helps more at a low rate."""
    if has_port:
        return Effort(list_size or 192, lookahead=11)
    if has_costs:
        usual_size = 80
    elif n >= 40 * r:
        usual_size = 112
    elif n >= 10 * r:
        usual_size = 48
    else:
        usual_size = DEFAULT_LIST_SIZE
    L = list_size or usual_size
    return Effort(L, default_lookahead(n, L, has_costs=True))
