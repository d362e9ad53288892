"""The paper's empirical claims, each with what we measure and the verdict that follows."""

from collections.abc import Iterable, Iterator

from evaluation.data import Z_95, Results
from evaluation.plan import LIST_SIZES, Setting, at_ldgm_rates, n_and_k, r_alg
from stgen import bounds, tables

DECODERS = {"list": "Algorithm 2", "guided": "GuidedDecoder"}
_CLEAR_OFFSET = 4
"""An offset of more than this many standard errors is taken to be real."""

_Row = tuple[str, str, str]
"""A claim, what was measured, and the verdict."""


def _span(values: Iterable[float], form: str) -> str:
    ordered = sorted(values)
    return f"{ordered[0]:{form}} to {ordered[-1]:{form}}"


def against_ldgm(results: Results, method: str, ldgm_length: int | None) -> tuple[str, str]:
    """A decoder at n = 1000 and 1500 against LDGM codes of the given length, or else the same."""
    gains = []
    held = 0
    for n in 1000, 1500:
        our_settings = at_ldgm_rates(n, method)
        their_settings = at_ldgm_rates(n if ldgm_length is None else ldgm_length)
        for our_setting, their_setting in zip(our_settings, their_settings, strict=True):
            ours = results.efficiency(our_setting)
            theirs = results.efficiency(their_setting)
            gains.append(ours.mean / theirs.mean - 1)
            lead = ours.less(theirs)
            margin = Z_95 * lead.error
            # To beat is to be ahead by the margin. To match is not to be behind by as much.
            needed = margin if ldgm_length is None else -margin
            if lead.mean > needed:
                held += 1
    verdict = f"Holds at {held} of {len(gains)} sizes." if held else "Fails at every size."
    return f"{DECODERS[method]}: {_span(gains, '+.1%')} in efficiency", verdict


def rows(results: Results) -> Iterator[_Row]:
    """The table. Unless a row says otherwise, it covers the twelve presets at L = 256."""
    yield "claim", "measured", "verdict"
    yield _near_the_bound(results)
    yield _round_limit(results)
    yield _lists_shrink(results)
    yield _list_lengths(results)
    yield _theorem1_offset(results)
    yield (
        "Decoding takes time O(Lkn).",
        "See the growth in [decoders.md](decoders.md#time-and-memory).",
        "Holds as an upper bound; the time grows about as L·n at these lengths.",
    )
    for method in DECODERS:
        measured, verdict = against_ldgm(results, method, 10_000)
        yield "The codes match LDGM codes of n = 10,000.", measured, verdict
    for method in DECODERS:
        measured, verdict = against_ldgm(results, method, None)
        yield "The codes beat those of equal n.", measured, verdict


def _near_the_bound(results: Results) -> _Row:
    shares = []
    for preset in tables.TABLE_2:
        n, k = n_and_k(preset)
        efficiency = bounds.efficiency(n, k, results.of(Setting(preset)).mean)
        shares.append(efficiency / bounds.efficiency_bound(bounds.rate(n, k)))
    return (
        "The efficiency almost reaches bound (1).",
        f"{_span(shares, '.0%')} of it",
        f"Holds loosely: the gap is up to {1 - min(shares):.0%}.",
    )


def _round_limit(results: Results) -> _Row:
    gains = []
    clear = 0
    for preset in tables.TABLE_2:
        with_one = results.of(Setting(preset, round_limit=1))
        with_two = results.of(Setting(preset, round_limit=2))
        gain = with_one.less(with_two)
        gains.append(gain.mean)
        if gain.mean > Z_95 * gain.error:
            clear += 1
    return (
        "w_b = 2 beats w_b = 1.",
        f"{_span(gains, '.1f')} fewer changes",
        f"Holds beyond sampling error on {clear} of {len(gains)} presets.",
    )


def _lists_shrink(results: Results) -> _Row:
    settings = [Setting(preset) for preset in tables.TABLE_2]
    short = [results.of(setting, "short_waits").mean for setting in settings]
    longest = max(results.of(setting, "longest_wait").greatest for setting in settings)
    return (
        "Once the limit stops rising, a list shrinks within a couple of steps.",
        f"It grows for at most two steps in {_span(short, '.1%')} of such stretches; "
        f"the longest growth is {longest:.0f} steps.",
        "Holds as a rule, not always." if longest > 2 else "Holds.",
    )


def _list_lengths(results: Results) -> _Row:
    peaks = []
    phrases = []
    for L in LIST_SIZES:
        settings = [Setting(preset, "list", L) for preset in tables.TABLE_2]
        peak = max(results.of(setting, "peak").greatest for setting in settings)
        peaks.append(peak)
        phrases.append(f"{peak:.1f}·L at L = {L}")
    return (
        "Lists have O(L) entries.",
        f"The longest is {', '.join(phrases)}.",
        "Holds, with a constant well above 1." if peaks[-1] < 2 * peaks[0] else "Fails.",
    )


def _theorem1_offset(results: Results) -> _Row:
    offsets = []
    is_clear = []
    for preset in tables.TABLE_2:
        changes = results.of(Setting(preset))
        offset = changes.mean - r_alg(preset, 256)
        offsets.append(offset)
        is_clear.append(offset > _CLEAR_OFFSET * changes.error)
    return (
        "Theorem 1 is off by a small offset, which may not be significant.",
        f"It is {_span(offsets, '.1f')} changes too low.",
        "The offset is real." if all(is_clear) else "Not settled by these trials.",
    )
